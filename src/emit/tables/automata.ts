/**
 * The states of an automaton, each as `" child>next #set>next "`. In a sequence of
 * optional children, each state has all the moves of the one after it. Such a chain is written once, as in
 * `" front>2 (2) body>3 (3) back>4 "`, and each later state of it is just the number of the first.
 */
import { groupBy, present } from '../../base/collections.js';
import type { Automaton, State } from '../../schema/automaton.js';
import { stringLiteral } from '../../xquery/escape.js';
import { spaced } from './rows.js';
import type { SharedSets } from './shared-sets.js';

/** Finding chains takes a look at every pair of states, and saves little on short ones. */
const [FEWEST_STATES, MOST_STATES] = [5, 200];

const holdsAll = (state: State, other: State): boolean =>
  [...other.next].every(([name, target]) => state.next.get(name) === target);

/** For each state that has one, the state whose moves end its row. No state is that of two. */
function tailsOf(automaton: Automaton): Map<number, number> {
  const tails = new Map<number, number>();
  if (automaton.length < FEWEST_STATES || automaton.length > MOST_STATES) return tails;
  const bySize = [...automaton.entries()]
    .filter(([, { next }]) => next.size > 0)
    .sort(([, a], [, b]) => b.next.size - a.next.size);
  const taken = new Set<number>();
  bySize.forEach(([number, state], i) => {
    const [tail] =
      bySize.slice(i + 1).find(([other, each]) => !taken.has(other) && holdsAll(state, each)) ?? [];
    if (tail === undefined) return;
    tails.set(number, tail);
    taken.add(tail);
  });
  return tails;
}

export const statesThatAre = (final: boolean, automaton: Automaton): string =>
  stringLiteral(automaton.flatMap((state, i) => (state.final === final ? [i + 1] : [])).join(' '));

export function automatonRow(automaton: Automaton, sets: SharedSets): { key: string; texts: () => string[] } {
  const tails = tailsOf(automaton);
  const heads = new Map([...tails].map(([head, tail]) => [tail, head]));
  if (tails.size > 0) sets.hasChains = true;
  const moves = automaton.map(({ next }, i) => {
    const own = [...next.keys()].filter((name) => !automaton[tails.get(i) ?? -1]?.next.has(name));
    return [...groupBy(own, (name) => present(next.get(name)) + 1)].map(([target, names]) => ({
      target,
      names,
      set: sets.numberOf(names),
    }));
  });
  const wordsFrom = (state: number): string[] => {
    const own = present(moves[state]).flatMap(({ set, target, names }) =>
      (set ? [`#${set()}`] : names).map((name) => `${name}>${target}`),
    );
    const tail = tails.get(state);
    return tail === undefined ? own : [...own, `(${tail + 1})`, ...wordsFrom(tail)];
  };
  const firstOf = (state: number): number => (heads.has(state) ? firstOf(present(heads.get(state))) : state);
  const textOf = (_: State, i: number): string =>
    heads.has(i) ? String(firstOf(i) + 1) : stringLiteral(spaced(wordsFrom(i)));
  return {
    key: JSON.stringify([statesThatAre(true, automaton), moves, [...tails]]),
    texts: () => automaton.map(textOf),
  };
}
