/** The one place where bytes become text. */
import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { fail } from './diagnostic.js';
import { Source } from './source.js';

export interface Decoded {
  /** The text without its byte-order mark, line ends as they were. */
  text: string;
  /** The bytes of a whole file in the same encoding, with the same byte-order mark. */
  encode(text: string): Buffer;
  canEncode(text: string): boolean;
}

interface Codec {
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

/** How a kind of file names its encoding. */
export interface Declaration {
  pattern: RegExp;
  example: string;
}

export const XML_DECLARATION: Declaration = {
  pattern: /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/,
  example: '<?xml version="1.0" encoding="windows-1252"?>',
};

export const POLICY_DECLARATION: Declaration = {
  pattern: /^#[ \t]*encoding:[ \t]*([\w.:-]+)/,
  example: '# encoding: windows-1252',
};

const UTF8: Codec = { decode: (bytes) => bytes.toString('utf8'), encode: (text) => Buffer.from(text) };

const MARKS: [name: string, bytes: number[]][] = [
  ['UTF-8', [0xef, 0xbb, 0xbf]],
  ['UTF-32LE', [0xff, 0xfe, 0, 0]],
  ['UTF-32BE', [0, 0, 0xfe, 0xff]],
  ['UTF-16LE', [0xff, 0xfe]],
  ['UTF-16BE', [0xfe, 0xff]],
];

function codecFor(name: string): Codec | undefined {
  if (/^utf-?8$/i.test(name)) return UTF8;
  // Loaded on demand, since nearly every file is UTF-8.
  const iconv = createRequire(import.meta.url)('iconv-lite') as typeof import('iconv-lite');
  if (!iconv.encodingExists(name) || /^(base64|hex|utf-?7.*)$/i.test(name)) return undefined;
  return {
    decode: (bytes) => iconv.decode(bytes, name, { stripBOM: false }),
    encode: (text) => iconv.encode(text, name, { addBOM: false }),
  };
}

function unmarkedEncoding(bytes: Buffer, declaration: Declaration): string {
  if (bytes.length > 1 && (bytes[0] === 0) !== (bytes[1] === 0)) return bytes[0] ? 'UTF-16LE' : 'UTF-16BE';
  const declared = declaration.pattern.exec(bytes.toString('latin1', 0, 256))?.[1];
  // A declaration that reads as ASCII is not itself in UTF-16: an editor converted the file and left it.
  return declared === undefined || /^(utf-?(16|32)|ucs)/i.test(declared) ? 'UTF-8' : declared;
}

export function decode(bytes: Buffer, file: string, declaration: Declaration): Decoded {
  const mark = MARKS.find(([, start]) => start.every((byte, i) => bytes[i] === byte));
  const bom = Buffer.from(mark?.[1] ?? []);
  const body = bytes.subarray(bom.length);
  const name = mark?.[0] ?? unmarkedEncoding(body, declaration);
  const codec =
    codecFor(name) ??
    fail('encoding', { file, line: 1 }, `The encoding ${name} is unknown.`, 'Save the file as UTF-8.');
  const text = codec.decode(body);
  const suspect = text.indexOf('\uFFFD');
  const sound = /^utf/i.test(name)
    ? codec === UTF8
      ? isUtf8(body)
      : codec.encode(text).equals(body)
    : suspect < 0;
  if (!sound) {
    fail(
      'encoding',
      new Source(file, text).span(suspect < 0 ? text.length : suspect),
      `The file is not valid ${name}.`,
      `Save it as UTF-8, or name its encoding on the first line: ${declaration.example}`,
    );
  }
  return {
    text,
    encode: (changed) => Buffer.concat([bom, codec.encode(changed)]),
    canEncode: (part) => codec.decode(codec.encode(part)) === part,
  };
}
