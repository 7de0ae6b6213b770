/** The regular expressions of XML Schema: as XQuery writes them, and strings that match them. */
import { compile } from 'xspattern';
import { remember } from '../../base/collections.js';

/** An escape, a class with its subtractions, a quantifier, or one character. */
const PIECE = /\\[pP]\{[^}]*\}|\\.|\[(?:\\.|[^\]\\])*\]+|\{\d+(?:,\d*)?\}|./gsu;

const piecesOf = (pattern: string): string[] => pattern.match(PIECE) ?? [];

const matchers = new Map<string, (text: string) => boolean>();

/** A count of more than this is too much for the engines' matchers. */
export const LARGEST_COUNT = 2000;

export const largestCountIn = (pattern: string): number =>
  Math.max(
    0,
    ...piecesOf(pattern)
      .flatMap((piece) => (/^\{\d/.test(piece) ? (piece.match(/\d+/g) ?? []) : []))
      .map(Number),
  );

/** Throws if the pattern is malformed. */
export const matcherOf = (pattern: string): ((text: string) => boolean) =>
  remember(matchers, pattern, () => compile(pattern));

/** For `fn:matches`, which anchors nothing by itself, and whose dot differs between engines. */
export function forXQuery(pattern: string): string {
  const respelt: Record<string, string> = { '^': '\\^', $: '\\$', '.': '[^\\n\\r]' };
  const body = piecesOf(pattern)
    .map((piece) => (Object.hasOwn(respelt, piece) ? respelt[piece] : piece))
    .join('');
  return body.includes('|') ? `^(${body})$` : `^${body}$`;
}

const CHARACTERS = [...'xyz123ABC0456789abcdefghijklmnopqrstuvwDEFGHIJKLMNOPQRSTUVWXYZ_-.:/+ éαж中'];

/**
 * A string that matches, unless a class has no character that comes to mind.
 * @param variant picks among alternatives and characters
 * @param extra how often to take a repeated piece beyond the least, as far as it allows
 */
export function sampleOf(pattern: string, variant: number, extra: number): string {
  const pieces = piecesOf(pattern).reverse();
  const character = (piece: string): string => {
    const fitting = [...CHARACTERS, ...piece, '\t', '\n'].filter(matcherOf(piece));
    return fitting[variant % fitting.length] ?? '';
  };
  const alternatives = (): string => {
    const branches = [''];
    for (let piece; (piece = pieces.pop()) !== undefined && piece !== ')';) {
      if (piece === '|') {
        branches.push('');
        continue;
      }
      const once = piece === '(' ? alternatives() : /^[[\\.]/.test(piece) ? character(piece) : piece;
      const mark = /^([?*+]|\{\d.*)$/.test(pieces.at(-1) ?? '') ? (pieces.pop() ?? '') : '{1}';
      const [least = '', most = least] = (
        { '?': '0,1', '*': '0,', '+': '1,' }[mark] ?? mark.slice(1, -1)
      ).split(',');
      branches.push(branches.pop() + once.repeat(Math.min(Number(least) + extra, Number(most || Infinity))));
    }
    return branches[variant % branches.length] ?? '';
  };
  return alternatives();
}
