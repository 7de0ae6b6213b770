/** Reads a literal element of an operation. It is XML, so the lexer takes it whole as one token. */
import { LIMITS } from '../src/base/limits.js';
import { NCNAME, normalizeLineEnds, QNAME, referencedText } from '../src/base/xml.js';

export type LiteralText =
  /** `plain` is false where the text was written as a reference or in a CDATA section. */
  | { kind: 'text'; value: string; plain: boolean; cdata?: boolean }
  /** A parameter, or a reference to one of the DTD's entities. */
  | { kind: 'parameter' | 'entity'; name: string; start: number; end: number };

export type LiteralContent =
  | LiteralText
  | LiteralElement
  | { kind: 'comment'; value: string }
  | { kind: 'instruction'; target: string; value: string };

export interface LiteralElement {
  kind: 'element';
  name: string;
  start: number;
  attributes: { name: string; start: number; value: LiteralText[] }[];
  content: LiteralContent[];
}

export interface LiteralFault {
  kind: 'fault';
  start: number;
  message: string;
  hint: string;
  tooDeep: boolean;
}

const sticky = (source: string): RegExp => new RegExp(source, 'uy');
const SPACE = '[ \\t\\r\\n]';
const START_TAG = sticky(`<(${QNAME})`);
const ATTRIBUTE = sticky(`(${SPACE}+)(${QNAME})${SPACE}*=${SPACE}*(["'])`);
const TAG_END = sticky(`${SPACE}*(/?)>`);
const END_TAG = sticky(`</(${QNAME})${SPACE}*>`);
const PARAMETER = sticky(`\\{${SPACE}*\\$(${NCNAME})${SPACE}*\\}`);
const ENTITY = sticky(`&(${QNAME});`);
const INSTRUCTION = sticky(`<\\?(?![xX][mM][lL][ \\t\\r\\n?])(${NCNAME})(?:${SPACE}+([^]*?))?\\?>`);

class Malformed extends Error {
  constructor(readonly fault: LiteralFault) {
    super(fault.message);
  }
}

class Reader {
  constructor(
    private readonly input: string,
    public at: number,
  ) {}

  element(depth: number): LiteralElement {
    const start = this.at;
    if (depth > LIMITS.literalDepth) {
      this.stop(
        `Elements nest more than ${LIMITS.literalDepth} deep.`,
        'Pass the nodes as a parameter.',
        true,
      );
    }
    const name =
      this.take(START_TAG)?.[1] ?? this.stop('This < starts no tag.', 'Write &lt; for the character.');
    const element: LiteralElement = { kind: 'element', name, start: start + 1, attributes: [], content: [] };
    for (let match; (match = this.take(ATTRIBUTE));) {
      const [, space = '', attribute = '', quote = ''] = match;
      const value = this.value(quote);
      element.attributes.push({ name: attribute, start: match.index + space.length, value });
    }
    const end =
      this.take(TAG_END) ??
      this.stop(
        `The tag <${name}> is malformed.`,
        'Write attributes as name="value", and end the tag with >.',
      );
    if (end[1]) return element;
    while (!this.input.startsWith('</', this.at)) {
      if (this.at >= this.input.length) {
        this.at = start;
        this.stop(`<${name}> is never closed.`, `Add </${name}>.`);
      }
      element.content.push(this.content(depth));
    }
    const closing = this.at;
    if (this.take(END_TAG)?.[1] === name) return element;
    this.at = closing;
    return this.stop(`This end tag does not close <${name}>.`, `Write </${name}>.`);
  }

  private content(depth: number): LiteralContent {
    let match;
    if (this.input[this.at] !== '<') return this.text(/[^<&{}]+/y);
    if ((match = this.take(/<!\[CDATA\[([^]*?)\]\]>/y))) return { ...text(match[1], false), cdata: true };
    if ((match = this.take(/<!--((?:(?!--)[^])*)-->/y)))
      return { kind: 'comment', value: text(match[1]).value };
    if ((match = this.take(INSTRUCTION))) {
      return { kind: 'instruction', target: match[1] ?? '', value: text(match[2]).value };
    }
    return this.element(depth + 1);
  }

  private value(quote: string): LiteralText[] {
    const parts: LiteralText[] = [];
    for (;;) {
      if (this.input.startsWith(quote + quote, this.at)) {
        parts.push(text(quote));
        this.at += 2;
      } else if (this.input[this.at] === quote) {
        this.at++;
        return parts;
      } else {
        const part = this.text(quote === '"' ? /[^<&{}"]+/y : /[^<&{}']+/y);
        parts.push(part.kind === 'text' && part.plain ? text(part.value.replace(/[\t\n]/g, ' ')) : part);
      }
    }
  }

  private text(plain: RegExp): LiteralText {
    const start = this.at;
    let match;
    if ((match = this.take(plain))) return text(match[0]);
    if ((match = this.take(/\{\{|\}\}/y))) return text(match[0][0]);
    if ((match = this.take(PARAMETER)))
      return { kind: 'parameter', name: match[1] ?? '', start, end: this.at };
    const value = referencedText(this.take(/&([#\w]+);/y)?.[1] ?? '');
    if (value !== undefined) return { kind: 'text', value, plain: false };
    this.at = start;
    if ((match = this.take(ENTITY))) return { kind: 'entity', name: match[1] ?? '', start, end: this.at };
    switch (this.input[start]) {
      case '&':
        return this.stop(
          'This & starts no reference to a character or an entity.',
          'Write &amp; for an ampersand, and other characters as themselves or as &#8212;.',
        );
      case '{':
      case '}':
        return this.stop(
          'Braces in a literal can hold only a parameter.',
          'Write {$name}, or {{ and }} for braces.',
        );
      default:
        return this.stop(
          'An attribute value is never closed.',
          'Add the closing quote, and write &lt; for <.',
        );
    }
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.input);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private stop(message: string, hint: string, tooDeep = false): never {
    throw new Malformed({ kind: 'fault', start: this.at, message, hint, tooDeep });
  }
}

function text(value = '', plain = true): LiteralText & { kind: 'text' } {
  return { kind: 'text', value: normalizeLineEnds(value), plain };
}

/** Reads the element at `start`. After a fault, `end` is the end of that line, where lexing can resume. */
export function readLiteral(
  input: string,
  start: number,
): { end: number; result: LiteralElement | LiteralFault } {
  const reader = new Reader(input, start);
  try {
    const result = reader.element(1);
    return { end: reader.at, result };
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    const lineEnd = input.indexOf('\n', reader.at);
    return { end: lineEnd < 0 ? input.length : lineEnd, result: error.fault };
  }
}
