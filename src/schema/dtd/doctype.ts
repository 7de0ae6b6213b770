/** The DTD of a document that is named in place of one: its internal subset, then its external one. */
import fs from 'node:fs';
import { fail } from '../../base/diagnostic.js';
import { decode, XML_DECLARATION } from '../../base/encoding.js';
import { displayPath, readBytes } from '../../base/files.js';
import { LIMITS } from '../../base/limits.js';
import { Source } from '../../base/source.js';

export interface Doctype {
  root: string;
  /** The declarations as a DTD of their own, each on the line that it has in the document. */
  text: string;
}

const LITERAL = `"[^"]*"|'[^']*'`;
const ASIDE = '<!--[^]*?-->|<\\?[^]*?\\?>';
const HEAD = `<!DOCTYPE\\s+([^\\s[>]+)((?:\\s+(?:SYSTEM|PUBLIC)(?:\\s+(?:${LITERAL})){1,2})?)\\s*([[>])`;

/** The offset after a run of pieces that match a pattern. */
function skip(text: string, start: number, piece: string): number {
  const pattern = new RegExp(piece, 'y');
  let end = (pattern.lastIndex = start);
  while (pattern.test(text)) end = pattern.lastIndex;
  return end;
}

/** Undefined if the file is not a document. */
export function doctypeOf(file: string): Doctype | undefined {
  // A pipe can be read only once.
  if (!fs.existsSync(file) || !fs.statSync(file).isFile()) return undefined;
  const name = displayPath(file);
  const { text } = decode(readBytes(file, 'the DTD', LIMITS.documentBytes), name, XML_DECLARATION);
  const start = skip(text, 0, `\\s+|${ASIDE}`);
  const where = new Source(name, text).span(start);
  if (/^<[^!?]/.test(text.slice(start, start + 2))) {
    fail(
      'bad-dtd',
      where,
      'This is a document without a DOCTYPE, so it holds no DTD.',
      'Name its DTD instead.',
    );
  }
  if (!text.startsWith('<!DOCTYPE', start)) return undefined;
  const malformed = (): never => fail('bad-dtd', where, 'The DOCTYPE is malformed.', 'Mend it.');
  const [head, root = '', externalId, opener] = new RegExp(HEAD, 'y').exec(text.slice(start)) ?? malformed();
  const from = start + head.length;
  const to = opener === '[' ? skip(text, from, `${ASIDE}|${LITERAL}|<(?!!--|\\?)|[^\\]<"']+`) : from;
  if (opener === '[' && text[to] !== ']') malformed();
  const external = externalId ? `<!ENTITY % polc.external${externalId}>%polc.external;` : '';
  return { root, text: text.slice(0, from).replace(/[^\r\n]/g, ' ') + text.slice(from, to) + external };
}
