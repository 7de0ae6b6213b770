/**
 * An automaton as text, as in `"(1) title>2 |((2)) #3>2 |"`: the moves of a state run from its number to the next
 * bar, and a final state has two pairs of brackets. In a sequence of optional children, each state has all the moves
 * of the one after it. Such a chain is written once, as in `"(1) front>2 (2) body>3 (3) back>4 |"`.
 */
import { groupBy, present } from '../../base/collections.js';
import type { Automaton, State } from '../../schema/automaton.js';
import type { SharedSets } from './shared-sets.js';

/** Finding chains takes a look at every pair of states. */
const MOST_STATES = 200;

const holdsAll = (state: State, other: State): boolean =>
  [...other.next].every(([name, target]) => state.next.get(name) === target);

/** For each state that has one, the state whose moves end its row. No state is that of two. */
function tailsOf(automaton: Automaton): Map<number, number> {
  const tails = new Map<number, number>();
  if (automaton.length > MOST_STATES) return tails;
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

export function automatonRow(automaton: Automaton, sets: SharedSets): { key: string; text: () => string } {
  const tails = tailsOf(automaton);
  const labels = automaton.map(({ final }, i) => (final ? `((${i + 1}))` : `(${i + 1})`));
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
    return [present(labels[state]), ...own, ...(tail === undefined ? ['|'] : wordsFrom(tail))];
  };
  const chained = new Set(tails.values());
  const text = (): string =>
    [
      ...automaton.flatMap(({ next }, i) => (next.size === 0 || chained.has(i) ? [] : wordsFrom(i))),
      ...labels.filter((_, i) => automaton[i]?.next.size === 0),
    ]
      .join(' ')
      .replaceAll('| ', '|');
  return { key: JSON.stringify([labels, moves, [...tails]]), text };
}
