/** The words in which two texts differ, in time that is about linear in their length. */
import { diffArrays } from 'diff';

/** The old text from `start` to `end` gives way to the new text from `from` to `to`. */
export interface Hunk {
  start: number;
  end: number;
  from: number;
  to: number;
}

/** A word, or any other character. In scripts without spaces, each character counts as a word. */
const TOKEN =
  /(?:[a-z]|(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}])[\p{L}\p{M}\p{N}]){1,1000}|[^]/gu;

/** The search for a shortest diff is quadratic in the edits. Past `MOST_EDITS`, it goes window by window. */
const MOST_EDITS = 1000;
const WINDOW = 256;
const MOST_EDITS_IN_WINDOW = 64;

interface Run {
  count: number;
  added: boolean;
  removed: boolean;
}

const rewritten = (old: number, fresh: number): Run[] => [
  { count: old, added: false, removed: true },
  { count: fresh, added: true, removed: false },
];

function* runsOf(old: string[], fresh: string[]): Generator<Run> {
  // A bound that grows with the text keeps many short texts as cheap as one long one.
  const maxEditLength = Math.min(MOST_EDITS, Math.ceil(Math.sqrt(64 * (old.length + fresh.length))));
  const whole = diffArrays(old, fresh, { maxEditLength });
  if (whole) return yield* whole;
  for (let [i, j] = [0, 0]; i < old.length || j < fresh.length;) {
    const [left, right] = [old.slice(i, i + WINDOW), fresh.slice(j, j + WINDOW)];
    const runs: Run[] = diffArrays(left, right, { maxEditLength: MOST_EDITS_IN_WINDOW }) ?? [];
    // What differs at a window's end may only have been cut off, so the next window takes it up.
    const settled = runs.slice(0, runs.findLastIndex(({ added, removed }) => !added && !removed) + 1);
    for (const run of settled.length > 0 ? settled : rewritten(left.length, right.length)) {
      if (!run.added) i += run.count;
      if (!run.removed) j += run.count;
      yield run;
    }
  }
}

export function wordDiff(before: string, after: string): Hunk[] {
  const [old, fresh] = [before.match(TOKEN) ?? [], after.match(TOKEN) ?? []];
  // The common ends go first, so that one change of any size is found as one.
  const most = Math.min(old.length, fresh.length);
  let [head, tail, start] = [0, 0, 0];
  while (head < most && old[head] === fresh[head]) start += old[head++]?.length ?? 0;
  while (head + tail < most && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;

  const hunks: Hunk[] = [];
  let [i, j, from] = [head, head, start];
  for (const { count, added, removed } of runsOf(
    old.slice(head, old.length - tail),
    fresh.slice(head, fresh.length - tail),
  )) {
    const hunk = { start, end: start, from, to: from };
    for (let n = 0; n < count; n++) {
      if (!added) hunk.end += old[i++]?.length ?? 0;
      if (!removed) hunk.to += fresh[j++]?.length ?? 0;
    }
    if (added || removed) {
      const last = hunks.at(-1);
      if (last?.end === start) Object.assign(last, { end: hunk.end, to: hunk.to });
      else hunks.push(hunk);
    }
    [start, from] = [hunk.end, hunk.to];
  }
  return hunks;
}
