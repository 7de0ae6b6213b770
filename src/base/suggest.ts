import { distance } from 'fastest-levenshtein';

/** The candidate that `typed` is most likely a slip for. */
export function closest(typed: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Math.max(2, Math.floor(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    if (candidate === typed) continue;
    const edits = distance(typed.toLowerCase(), candidate.toLowerCase());
    if (edits < least && edits < Math.max(typed.length, candidate.length)) [best, least] = [candidate, edits];
  }
  return best;
}

export function didYouMean(typed: string, candidates: Iterable<string>): string | undefined {
  const best = closest(typed, candidates);
  return best === undefined ? undefined : `Did you mean ${best}?`;
}

/** `a, b or c`, cut short when there are many. */
export function listOf(items: Iterable<string>, conjunction = 'or', most = 8): string {
  const all = [...items];
  const shown = all.length > most ? [...all.slice(0, most), `${all.length - most} more`] : all;
  return shown.length < 2
    ? shown.join('')
    : `${shown.slice(0, -1).join(', ')} ${conjunction} ${shown.at(-1)}`;
}
