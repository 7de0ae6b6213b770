/** Text with the places where it may break, in the form that Prettier's printer takes. */
import type { Doc } from 'prettier';

export type { Doc };

/** A space, or a new line if its group is too long for one. */
export const LINE: Doc = { type: 'line' };
const NOTHING_OR_LINE: Doc = { type: 'line', soft: true };
export const NEW_LINE: Doc = [{ type: 'line', hard: true }, { type: 'break-parent' }];

export const group = (...contents: Doc[]): Doc => ({ type: 'group', contents }) as Doc;
export const indent = (...contents: Doc[]): Doc => ({ type: 'indent', contents });

export const joined = (separator: Doc, parts: Doc[]): Doc =>
  parts.flatMap((part, i) => (i === 0 ? [part] : [separator, part]));

export const commaList = (parts: Doc[]): Doc => joined([',', LINE], parts);

export const enclosed = (open: Doc, inside: Doc, close: string, space: Doc = NOTHING_OR_LINE): Doc =>
  group(open, indent(space, inside), space, close);

/** What follows a keyword: on its line if it fits, or else indented under it. */
export const following = (part: Doc): Doc => group(indent(LINE, part));

/** The text, broken only where it must be. */
export function flat(doc: Doc): string {
  if (typeof doc === 'string') return doc;
  if (Array.isArray(doc)) return doc.map(flat).join('');
  if (doc.type === 'line') return doc.hard ? '\n' : doc.soft ? '' : ' ';
  return 'contents' in doc ? flat(doc.contents) : '';
}
