/** Whether children that are hidden can decide if an edit among the visible ones is valid. */
import { unique } from '../../base/collections.js';
import type { Automaton } from '../../schema/automaton.js';
import { representativeOf } from '../../schema/words.js';
import { isBeside, isInsertion, type Topic } from './questions.js';

const MOST_STATES = 1500;

/** A child of one of two contents, or of both. Only one that is in both is visible. */
export interface Child {
  letter: string;
  sides: number[];
  isTarget?: boolean;
}

/** A content so far: its state, and those that it can have with the edit made. */
type Side = [before: number | undefined, after: number[]];

type Contents = Child[] | 'none' | 'unknown';

export interface LetterEdit {
  topic: Topic;
  /** The letters of the child that is the target, and of the one that comes. */
  target?: string;
  coming?: string;
}

function search(states: Automaton, hidden: string[], { topic, target, coming }: LetterEdit): Contents {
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
      ...[...(states[sides[0]?.[0] ?? -1]?.next.keys() ?? [])]
        .filter((letter) => representativeOf(states, letter) === letter)
        .map((letter) => ({ letter, sides: [0, 1] })),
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

const known = new WeakMap<Automaton, Map<string, Contents>>();

/** Two valid contents with the same visible children, of which only one is valid after the edit. */
export function contentsThatDiffer(states: Automaton, hidden: string[], edit: LetterEdit): Contents {
  const alike = (letter?: string): string | undefined => letter && representativeOf(states, letter);
  if (edit.topic === 'replace' && alike(edit.target) === alike(edit.coming)) return 'none';
  const some = [...new Map(hidden.map((letter) => [alike(letter), letter])).values()];
  const key = JSON.stringify([some, edit.topic, alike(edit.target), alike(edit.coming)]);
  const own = known.get(states) ?? new Map<string, Contents>();
  const contents = own.get(key) ?? search(states, some, edit);
  known.set(states, own.set(key, contents));
  return contents;
}
