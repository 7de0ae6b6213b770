/** Between bytes and text, for one file in a named encoding. */
import { AGREED, type Charset, CHARSETS } from './charsets.js';
import { remember } from './collections.js';
import loadIconv from './iconv.cjs';

export interface Codec {
  /** Gives U+FFFD for what is not in the encoding. */
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
  /** Whether XML parsers read the encoded text back as it is. */
  canEncode(text: string): boolean;
  wider?: string;
}

export const UTF8: Codec = {
  decode: (bytes) => bytes.toString('utf8'),
  encode: (text) => Buffer.from(text),
  canEncode: (text) => Buffer.from(text).toString() === text,
};

export const simplified = (name: string): string => name.toLowerCase().replace(/:\d{4}$|[^a-z\d]/g, '');

/** Parsers treat the controls and the private characters of other encodings each in their own way, and U+FFFD marks a fault. */
const UNPORTABLE = /[\x7f-\x9f\p{Co}\uFFFD]/u;

function plainCodec(name: string, isPortable: (text: string) => boolean): Codec {
  const iconv = loadIconv();
  const decode = (bytes: Buffer): string => iconv.decode(bytes, name, { stripBOM: false });
  const encode = (text: string): Buffer => iconv.encode(text, name, { addBOM: false });
  return { decode, encode, canEncode: (text) => isPortable(text) && decode(encode(text)) === text };
}

/** Reads a name as browsers do, which is often as a wider code page. */
export const widenedCodec = (name: string): Codec => plainCodec(name, () => true);

const wordsOf = (list = ''): string[] => list.split(/\s+/).filter(Boolean);

/** A byte sequence is held as a string with a character for each byte. */
const sequenceOf = (hex: string): string => Buffer.from(hex, 'hex').toString('latin1');

function rangesOf(list: string[]): (sequence: string) => boolean {
  const ranges = list.map((range) => range.split('-').map(sequenceOf));
  return (sequence) =>
    ranges.some(
      ([from = '', to = from]) => sequence.length === from.length && from <= sequence && sequence <= to,
    );
}

function correctedCodec(name: string, charset: Charset): Codec {
  const plain = widenedCodec(name);
  const corrections = wordsOf(charset.corrected).map((entry) => entry.split('='));
  const isAbsent = rangesOf(wordsOf(charset.absent));
  const isDoubtful = rangesOf([...wordsOf(charset.doubtful), ...corrections.map(([hex = '']) => hex)]);
  const characters = new Map<string, string>();
  const sequences = new Map<string, string>();
  for (const [hex = '', code = ''] of corrections) {
    characters.set(sequenceOf(hex), String.fromCodePoint(parseInt(code, 16)));
    sequences.set(String.fromCodePoint(parseInt(code, 16)), sequenceOf(hex));
  }
  const pattern = new RegExp(`${charset.multibyte ?? '(?!)'}|[\\x80-\\xff]`, 'g');
  const read = (sequence: string): string =>
    remember(characters, sequence, () =>
      isAbsent(sequence) ? '\uFFFD' : plain.decode(Buffer.from(sequence, 'latin1')),
    );
  const spell = (character: string): string =>
    remember(sequences, character, () => plain.encode(character).toString('latin1'));
  return {
    decode: (bytes) =>
      bytes.toString('latin1').replace(pattern, (sequence) => {
        const character = read(sequence);
        // Some characters have two sequences, and the file's own must be written back.
        sequences.set(character, sequence);
        return character;
      }),
    encode: (text) => Buffer.from(text.replace(/[^\p{ASCII}]/gu, spell), 'latin1'),
    canEncode: (text) =>
      !UNPORTABLE.test(text) &&
      [...text].every((each) => !isDoubtful(spell(each)) && spell(each).replace(pattern, read) === each),
    wider: charset.wider,
  };
}

export function codecFor(name: string): Codec | undefined {
  const simple = simplified(name);
  if (/^(unicode11)?utf8$/.test(simple)) return UTF8;
  const iconv = loadIconv();
  if (/^(base64|hex|(unicode11)?utf7.*)$/.test(simple) || !iconv.encodingExists(name)) return undefined;
  if (simple.startsWith('utf')) return plainCodec(name, () => true);
  const charset = CHARSETS.find(({ names }) => names.test(simple));
  if (charset) return correctedCodec(name, charset);
  const isAgreed = AGREED.some(
    (each) => iconv.encodingExists(each) && iconv.getCodec(each) === iconv.getCodec(name),
  );
  const isAscii = (text: string): boolean => iconv.encode(text, name).equals(Buffer.from(text));
  return plainCodec(name, (text) => !UNPORTABLE.test(text) && (isAgreed || isAscii(text)));
}
