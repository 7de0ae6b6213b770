/** Short sequences of children that a content model accepts. */
import { groupBy } from '../base/collections.js';
import type { Automaton } from './automaton.js';

/** One child in a comparison of a content before an edit with that after it. */
export interface Mark {
  before?: string;
  after?: string;
}

export interface WordOptions {
  /** Whether a type may be used to fill the rest. */
  usable?: (type: string) => boolean;
  /** The marks must come first, or last. */
  anchor?: 'first' | 'last';
  /** Other children may go, or come, in the same edit. */
  loosely?: 'before' | 'after';
}

export function accepts(states: Automaton, word: string[]): boolean {
  const end = word.reduce<number | undefined>((state, name) => states[state ?? -1]?.next.get(name), 0);
  return states[end ?? -1]?.final === true;
}

const representatives = new WeakMap<Automaton, Map<string, string>>();

/** The first of the letters that an automaton treats just as it does this one. */
export function representativeOf(states: Automaton, letter: string): string {
  let known = representatives.get(states);
  if (!known) {
    const letters = new Set(states.flatMap(({ next }) => [...next.keys()]));
    const alike = groupBy(letters, (each) => states.map(({ next }) => next.get(each)).join());
    known = new Map([...alike.values()].flatMap((all) => all.map((each) => [each, all[0] ?? each])));
    representatives.set(states, known);
  }
  return known.get(letter) ?? letter;
}

/** The shortest content that holds the marks side by side, and is valid both before and after. */
export function findWord(
  states: Automaton,
  marks: Mark[],
  { usable = () => true, anchor, loosely }: WordOptions = {},
): Mark[] | undefined {
  const move = (state: number, name?: string): number | undefined =>
    name === undefined ? state : states[state]?.next.get(name);
  const queue = [{ before: 0, after: 0, done: 0, word: [] as Mark[] }];
  const seen = new Set(['0 0 0']);
  for (const { before, after, done, word } of queue) {
    if (done === marks.length && states[before]?.final && states[after]?.final) return word;
    const mayFill = (done === 0 && anchor !== 'first') || (done === marks.length && anchor !== 'last');
    const namesAt = (state: number): string[] => [...(states[state]?.next.keys() ?? [])].filter(usable);
    const fillers: Mark[] = [
      ...(mayFill ? namesAt(before).map((name) => ({ before: name, after: name })) : []),
      ...(loosely ? namesAt(loosely === 'before' ? before : after).map((name) => ({ [loosely]: name })) : []),
    ];
    for (const mark of [...marks.slice(done, done + 1), ...fillers]) {
      const next = {
        before: move(before, mark.before),
        after: move(after, mark.after),
        done: done + Number(mark === marks[done]),
      };
      const key = `${next.before} ${next.after} ${next.done}`;
      if (next.before === undefined || next.after === undefined || seen.has(key)) continue;
      seen.add(key);
      queue.push({ ...next, before: next.before, after: next.after, word: [...word, mark] });
    }
  }
  return undefined;
}
