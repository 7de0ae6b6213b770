/** The one place where bytes become text. */
import { isAscii, isUtf8 } from 'node:buffer';
import { AMBIGUOUS } from './charsets.js';
import { codecFor, simplified, UTF8, widenedCodec } from './codecs.js';
import { fail } from './diagnostic.js';
import { Source } from './source.js';

export interface Decoded {
  /** The text without its byte-order mark, line ends as they were. */
  text: string;
  /** The bytes of a whole file in the same encoding, with the same byte-order mark. */
  encode(text: string): Buffer;
  /** Whether new text can be written as it is, and be read back the same by XML parsers. */
  canEncode(text: string): boolean;
}

/** How a kind of file names its encoding. */
export interface Declaration {
  pattern: RegExp;
  /** It names no encoding: a wrong guess would change what the file says without any error. */
  form: string;
  /** Whether other programs read the file too, and must find the same characters in it. */
  isShared: boolean;
}

export const XML_DECLARATION: Declaration = {
  pattern: /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/,
  form: '<?xml version="1.0" encoding="NAME"?>',
  isShared: true,
};

export const POLICY_DECLARATION: Declaration = {
  pattern: /^#[ \t]*encoding:[ \t]*([\w.:-]+)/,
  form: '# encoding: NAME',
  isShared: false,
};

const MARKS: [name: string, bytes: number[]][] = [
  ['UTF-8', [0xef, 0xbb, 0xbf]],
  ['UTF-32LE', [0xff, 0xfe, 0, 0]],
  ['UTF-32BE', [0, 0, 0xfe, 0xff]],
  ['UTF-16LE', [0xff, 0xfe]],
  ['UTF-16BE', [0xfe, 0xff]],
];

/** The encoding that a file names, unless that is a form of Unicode. */
function declaredIn(bytes: Buffer, { pattern }: Declaration): string | undefined {
  const declared = pattern.exec(bytes.toString('latin1', 0, Math.max(256, bytes.indexOf('>'))))?.[1];
  // A declaration that reads as ASCII is not itself in UTF-16: an editor converted the file and left it.
  return /^((unicode11)?utf(8|16|32)|ucs)/.test(simplified(declared ?? '')) ? undefined : declared;
}

function unmarkedUtf16(bytes: Buffer): string | undefined {
  if (bytes.length < 2 || (bytes[0] === 0) === (bytes[1] === 0)) return undefined;
  return bytes[0] ? 'UTF-16LE' : 'UTF-16BE';
}

interface Doubt {
  message: string;
  hint: string;
}

/** Why a file's declaration can be relied on for ASCII alone, if that is so. */
function doubtAbout(declared: string, body: Buffer, isMarked: boolean, kind: Declaration): Doubt | undefined {
  if (kind.isShared ? isMarked : !isMarked && !isAscii(body) && isUtf8(body)) {
    return {
      message: `The file is saved as UTF-8, but declares ${declared}.`,
      hint: 'Declare UTF-8 on its first line.',
    };
  }
  const [, instead] = AMBIGUOUS.find(([names]) => names.test(simplified(declared))) ?? [];
  if (!kind.isShared || instead === undefined) return undefined;
  return {
    message: `XML parsers mean different code pages by ${declared}.`,
    hint: `Save the file as ${instead}, and declare that.`,
  };
}

/** Anything but ASCII, and the backslash and the tilde, which some code pages replace. */
const UNCERTAIN = /[^\t\n\r -[\]-}]/;

export function decode(bytes: Buffer, file: string, declaration: Declaration): Decoded {
  const mark = MARKS.find(([, start]) => start.every((byte, i) => bytes[i] === byte));
  const bom = Buffer.from(mark?.[1] ?? []);
  const body = bytes.subarray(bom.length);
  const declared = declaredIn(body, declaration);
  const name = mark?.[0] ?? unmarkedUtf16(body) ?? declared ?? 'UTF-8';
  const exact =
    codecFor(name) ??
    fail('encoding', { file, line: 1 }, `The encoding ${name} is unknown.`, 'Save the file as UTF-8.');
  // Editors save a wider code page under its base's name. Only a file that others read too is refused for that.
  const isWider = !declaration.isShared && !/^utf/i.test(name) && exact.decode(body).includes('\uFFFD');
  const codec = isWider ? widenedCodec(name) : exact;
  const text = codec.decode(body);
  const refuse = (offset: number, { message, hint }: Doubt): never =>
    fail('encoding', new Source(file, text).span(offset < 0 ? text.length : offset), message, hint);

  const suspect = text.indexOf('\uFFFD');
  const sound = /^utf/i.test(name)
    ? codec === UTF8
      ? isUtf8(body)
      : codec.encode(text).equals(body)
    : suspect < 0;
  if (!sound) {
    const wider = codec.wider === undefined ? '' : ` Some programs write ${codec.wider} under this name.`;
    refuse(suspect, {
      message: `The file is not valid ${name}.`,
      hint: `Save it as UTF-8. Or, if you know its encoding, name that on the first line: ${declaration.form}${wider}`,
    });
  }
  const doubt =
    declared === undefined ? undefined : doubtAbout(declared, body, mark !== undefined, declaration);
  const uncertain = mark ? /[^\p{ASCII}]/u : UNCERTAIN;
  if (doubt && uncertain.test(text)) refuse(text.search(uncertain), doubt);
  return {
    text,
    encode: (changed) => Buffer.concat([bom, codec.encode(changed)]),
    canEncode: (part) => !(doubt && uncertain.test(part)) && codec.canEncode(part),
  };
}
