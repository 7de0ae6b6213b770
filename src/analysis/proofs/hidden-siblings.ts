/** Whether children that are hidden can decide if an edit among the visible ones is valid. */
import { unique } from '../../base/collections.js';
import type { Automaton } from '../../schema/automaton.js';
import { isBeside, isInsertion, type Topic } from './questions.js';

const MOST_STATES = 3000;

/** A child of one of two contents, or of both. Only one that is in both is visible. */
export interface Child {
  letter: string;
  sides: number[];
  isTarget?: boolean;
}

/** A content so far: its state, and those that it can have with the edit made. */
type Side = [before: number | undefined, after: number[]];

export interface LetterEdit {
  topic: Topic;
  /** The letters of the child that is the target, and of the one that comes. */
  target?: string;
  coming?: string;
}

/** Two valid contents with the same visible children, of which only one is valid after the edit. */
export function contentsThatDiffer(
  states: Automaton,
  hidden: string[],
  { topic, target, coming }: LetterEdit,
): Child[] | 'none' | 'unknown' {
  const past = (from: (number | undefined)[], ...letters: (string | undefined)[]): number[] =>
    unique(
      from.flatMap(
        (start) =>
          letters.reduce(
            (state, letter) => (letter === undefined ? state : states[state ?? -1]?.next.get(letter)),
            start,
          ) ?? [],
      ),
    ).sort();
  const needsTarget = !isInsertion(topic) || isBeside(topic);
  const made = { delete: [], insertBefore: [coming, target], insertAfter: [target, coming] }[
    topic as string
  ] ?? [coming];
  const moved = ([before, after]: Side, letter?: string, isTarget = false): Side => {
    const [next] = past([before], letter);
    if (isTarget) return [next, past([before], ...made)];
    const ends =
      topic === 'insertInto' || topic === 'insertAsLast' || letter === undefined ? past([next], coming) : [];
    return [
      next,
      needsTarget && letter === undefined
        ? []
        : past([...(topic === 'insertAsLast' ? [] : past(after, letter)), ...(needsTarget ? [] : ends)]),
    ];
  };
  const start = moved([0, []]);
  const queue = [{ sides: [start, start], isMade: !needsTarget, word: Array<Child>() }];
  const seen = new Set<string>();
  for (const { sides, isMade, word } of queue) {
    const isFinal = (state?: number): boolean => states[state ?? -1]?.final === true;
    const valid = sides.map(([, after]) => after.some(isFinal));
    if (isMade && sides.every(([before]) => isFinal(before)) && valid[0] !== valid[1]) return word;
    if (seen.size > MOST_STATES) return 'unknown';
    const children: Child[] = [
      ...(isMade || target === undefined ? [] : [{ letter: target, sides: [0, 1], isTarget: true }]),
      ...hidden.flatMap((letter) => [0, 1].map((side) => ({ letter, sides: [side] }))),
      ...[...(states[sides[0]?.[0] ?? -1]?.next.keys() ?? [])].map((letter) => ({ letter, sides: [0, 1] })),
    ];
    for (const child of children) {
      const next = sides.map((side, i) =>
        child.sides.includes(i) ? moved(side, child.letter, child.isTarget) : side,
      );
      const item = { sides: next, isMade: isMade || child.isTarget === true, word: [...word, child] };
      const key = `${item.isMade} ${next.join(' ')}`;
      if (next.some(([before]) => before === undefined) || seen.has(key)) continue;
      seen.add(key);
      queue.push(item);
    }
  }
  return 'none';
}
