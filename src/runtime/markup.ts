/** Splits XML into its pieces. It checks nothing: libxml2 is the judge of what is well formed. */
import type { Extent } from './node.js';

export type MarkupKind = 'start' | 'empty' | 'end' | 'text' | 'cdata' | 'comment' | 'instruction' | 'doctype';

export interface Markup {
  kind: MarkupKind;
  start: number;
  end: number;
}

const DELIMITED: [open: string, close: string, MarkupKind][] = [
  ['<!--', '-->', 'comment'],
  ['<![CDATA[', ']]>', 'cdata'],
  ['<?', '?>', 'instruction'],
];

function after(text: string, close: string, from: number): number {
  const at = text.indexOf(close, from);
  return at < 0 ? text.length : at + close.length;
}

/** The rest of a tag without attributes, as most are. */
const SIMPLE_TAG = /[^<>"'[]*>/y;

/** The end of a tag or a DOCTYPE, whose quoted parts and internal subset may hold `>`. */
function tagEnd(text: string, start: number): number {
  SIMPLE_TAG.lastIndex = start + 1;
  if (SIMPLE_TAG.test(text)) return SIMPLE_TAG.lastIndex;
  for (let at = start + 1, inSubset = false; at < text.length;) {
    const character = text[at];
    const nested = character === '<' ? DELIMITED.find(([open]) => text.startsWith(open, at)) : undefined;
    if (nested) at = after(text, nested[1], at + nested[0].length);
    else if (character === '"' || character === "'") at = after(text, character, at + 1);
    else if (character === '>' && !inSubset) return at + 1;
    else {
      if (character === '[' || character === ']') inSubset = character === '[';
      at++;
    }
  }
  return text.length;
}

export function markupAt(text: string, start: number): Markup {
  if (text[start] !== '<') {
    const next = text.indexOf('<', start);
    return { kind: 'text', start, end: next < 0 ? text.length : next };
  }
  const second = text[start + 1];
  if (second === '/') return { kind: 'end', start, end: after(text, '>', start) };
  if (second === '!' || second === '?') {
    const [open, close, kind] = DELIMITED.find(([each]) => text.startsWith(each, start)) ?? [];
    return open && close && kind
      ? { kind, start, end: after(text, close, start + open.length) }
      : { kind: 'doctype', start, end: tagEnd(text, start) };
  }
  const end = tagEnd(text, start);
  return { kind: text[end - 2] === '/' ? 'empty' : 'start', start, end };
}

export interface WrittenAttribute {
  name: string;
  value: string;
  /** Offsets in the tag: of the space before it, of its value, and past its closing quote. */
  start: number;
  valueStart: number;
  end: number;
}

export function nameOfTag(tag: string): string {
  return /^<\/?([^ \t\r\n/>]*)/.exec(tag)?.[1] ?? '';
}

export function attributesOfTag(tag: string): WrittenAttribute[] {
  if (!tag.includes('=')) return [];
  const pattern = /[ \t\r\n]+([^ \t\r\n=]+)[ \t\r\n]*=[ \t\r\n]*("[^"]*"|'[^']*')/gy;
  pattern.lastIndex = nameOfTag(tag).length + 1;
  return Array.from(tag.matchAll(pattern), ({ 0: whole, 1: name = '', 2: quoted = '', index }) => {
    const end = index + whole.length;
    return { name, value: quoted.slice(1, -1), start: index, valueStart: end - quoted.length + 1, end };
  });
}

/** The attributes of an element's start tag, with their offsets in the file. */
export function attributesAt(text: string, { start: offset, contentStart }: Extent): WrittenAttribute[] {
  return attributesOfTag(text.slice(offset, contentStart)).map(({ start, valueStart, end, ...rest }) => ({
    ...rest,
    start: start + offset,
    valueStart: valueStart + offset,
    end: end + offset,
  }));
}
