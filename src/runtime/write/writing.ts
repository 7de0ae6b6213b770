/** What the parts of the writer share while they write one list of updates. */
import type { LoadedDocument } from '../document.js';
import type { Edits } from './edits.js';
import type { Spelling } from './spelling.js';

export interface Layout {
  /** Element content follows its siblings' indentation and line ends. */
  indent?: boolean;
}

export interface Writing {
  document: LoadedDocument;
  edits: Edits;
  spelling: Spelling;
  layout: Layout;
}
