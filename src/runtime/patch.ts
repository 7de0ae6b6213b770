/** Applies pending updates to a document's text, so that every byte that they do not concern stays. */
import { present } from '../base/collections.js';
import { fail } from '../base/diagnostic.js';
import type { LoadedDocument } from './document.js';
import type { PendingUpdate } from './engine.js';
import { Edits } from './write/edits.js';
import { writeChanges } from './write/element.js';
import { Spelling } from './write/spelling.js';
import { inOrder, type Splice } from './write/splice.js';
import type { Layout } from './write/writing.js';

export { patchText } from './write/splice.js';
export type { Layout, Splice };

/**
 * Takes any list of updates that do not conflict, with the joint meaning that XQuery Update gives it. One
 * thing is added: an element that the list removes and also inserts elsewhere is moved, with
 * the updates at and under it.
 */
export function splicesFor(
  document: LoadedDocument,
  updates: PendingUpdate[],
  layout: Layout = {},
): Splice[] {
  const { decoded, bytes, source, tree } = document;
  const writing = { document, edits: new Edits(updates), spelling: new Spelling(document), layout };
  const found: Splice[] = [];
  writeChanges(writing, present(tree.elements[0]), undefined, found);
  const splices = inOrder(found);
  if (splices.length > 0 && !decoded.encode(decoded.text).equals(bytes)) {
    const message =
      "In this file's encoding, the bytes around an edit would not be written back as they are.";
    fail('encoding', { file: source.name }, message, 'Save the document as UTF-8.');
  }
  return splices;
}
