/** Content models as minimal deterministic automata. */
import { closure, groupBy, present, remember, unique } from '../base/collections.js';
import { LIMITS } from '../base/limits.js';
import { namesIn, type Particle } from './particle.js';

export interface State {
  final: boolean;
  next: Map<string, number>;
}

/** The first state is the start. */
export type Automaton = State[];

interface Position {
  names: string[];
  follow: Set<number>;
}

interface Ends {
  nullable: boolean;
  first: number[];
  last: number[];
}

class TooManyStates extends Error {}

/** The states of several automata that run side by side, each taking some of the children. */
function sideBySide(parts: Automaton[]): { final: boolean; moves: [target: number, names: string[]][] }[] {
  const tuples = [parts.map(() => 0)];
  const numbers = new Map([[present(tuples[0]).join(), 0]]);
  const states = [];
  for (const tuple of tuples) {
    if (tuples.length > LIMITS.automatonStates) throw new TooManyStates();
    const own = tuple.map((state, i) => present(parts[i]?.[state]));
    const moves = own.flatMap(({ next }, i) =>
      [...groupBy(next.keys(), (name) => present(next.get(name)))].map(
        ([state, names]): [number, string[]] => {
          const target = tuple.with(i, state);
          return [remember(numbers, target.join(), () => tuples.push(target) - 1), names];
        },
      ),
    );
    states.push({ final: own.every(({ final }) => final), moves });
  }
  return states;
}

/** Glushkov's construction. A choice among names is one position, which keeps long mixed models cheap. */
function positionsOf(root: Particle): { positions: Position[]; finals: Set<number> } {
  const positions: Position[] = [{ names: [], follow: new Set() }];
  const link = (from: number[], to: number[]): void => {
    for (const source of from) for (const target of to) positions[source]?.follow.add(target);
  };
  const interleaved = (items: Particle[]): Ends => {
    const states = sideBySide(items.map(determinized));
    const leaving = states.map(({ moves }) =>
      moves.map(([target, names]) => ({ target, index: positions.push({ names, follow: new Set() }) - 1 })),
    );
    const from = (state: number): number[] => present(leaving[state]).map(({ index }) => index);
    for (const { index, target } of leaving.flat()) link([index], from(target));
    const last = leaving.flat().flatMap(({ index, target }) => (states[target]?.final ? [index] : []));
    return { nullable: present(states[0]).final, first: from(0), last };
  };
  const visit = (particle: Particle): Ends => {
    if (particle.kind === 'interleave') return interleaved(particle.items);
    if (
      particle.kind === 'name' ||
      (particle.kind === 'choice' && particle.items.every((i) => i.kind === 'name'))
    ) {
      const index = positions.push({ names: namesIn(particle), follow: new Set() }) - 1;
      return { nullable: false, first: [index], last: [index] };
    }
    if (particle.kind === 'repeat') {
      const ends = visit(particle.item);
      if (particle.many) link(ends.last, ends.first);
      return { ...ends, nullable: ends.nullable || particle.optional };
    }
    const parts = particle.items.map(visit);
    if (particle.kind === 'choice') {
      const [first, last] = [parts.flatMap((p) => p.first), parts.flatMap((p) => p.last)];
      return { nullable: parts.some((p) => p.nullable), first, last };
    }
    return parts.reduce(
      (left, right) => {
        link(left.last, right.first);
        return {
          nullable: left.nullable && right.nullable,
          first: left.nullable ? [...left.first, ...right.first] : left.first,
          last: right.nullable ? [...left.last, ...right.last] : right.last,
        };
      },
      { nullable: true, first: [], last: [] },
    );
  };
  const ends = visit(root);
  link([0], ends.first);
  return { positions, finals: new Set(ends.nullable ? [0, ...ends.last] : ends.last) };
}

/** XML's demand on a content model: each child fits one place in it, without looking ahead. */
export function isDeterministic(particle: Particle): boolean {
  const { positions } = positionsOf(particle);
  return positions.every(({ follow }) => {
    const names = [...follow].flatMap((index) => present(positions[index]).names);
    return unique(names).length === names.length;
  });
}

/** Gives undefined past the limit on states. */
export function automatonOf(particle: Particle): Automaton | undefined {
  try {
    return determinized(particle);
  } catch (error) {
    if (error instanceof TooManyStates) return undefined;
    throw error;
  }
}

function determinized(particle: Particle): Automaton {
  const { positions, finals } = positionsOf(particle);
  const subsets = [[0]];
  const numbers = new Map([['0', 0]]);
  const states: Automaton = [];
  for (const subset of subsets) {
    if (subsets.length > LIMITS.automatonStates) throw new TooManyStates();
    const targets = new Map<string, number[]>();
    const following = unique(subset.flatMap((index) => [...present(positions[index]).follow])).sort(
      (a, b) => a - b,
    );
    for (const index of following) {
      for (const name of present(positions[index]).names) remember(targets, name, () => []).push(index);
    }
    const next = new Map<string, number>();
    for (const [name, target] of targets)
      next.set(
        name,
        remember(numbers, target.join(), () => subsets.push(target) - 1),
      );
    states.push({ final: subset.some((index) => finals.has(index)), next });
  }
  return minimize(states);
}

/** Moore's refinement. Every state must be reachable and lead to a final one. */
export function minimize(states: Automaton): Automaton {
  const edges = states.map(({ next }) => [...next].sort(([a], [b]) => (a < b ? -1 : 1)));
  const classify = (signature: (state: State, index: number) => string): number[] => {
    const numbers = new Map<string, number>();
    return states.map((state, index) => remember(numbers, signature(state, index), () => numbers.size));
  };
  let classes = classify((state, i) => `${state.final} ${edges[i]?.map(([name]) => name).join(' ')}`);
  for (;;) {
    const before = classes;
    classes = classify((_, i) => `${before[i]} ${edges[i]?.map(([, target]) => before[target]).join(' ')}`);
    if (classes.every((number, i) => number === before[i])) break;
  }
  const merged: Automaton = [];
  states.forEach(({ final, next }, index) => {
    merged[present(classes[index])] ??= {
      final,
      next: new Map([...next].map(([name, target]) => [name, present(classes[target])])),
    };
  });
  return merged;
}

/** The names of a model in groups. All children of one group come before all children of the next. */
export function orderedGroups(states: Automaton): string[][] {
  const followers = new Map<string, Set<string>>();
  for (const [name, target] of states.flatMap(({ next }) => [...next])) {
    const known = remember(followers, name, () => new Set());
    for (const follower of present(states[target]).next.keys()) known.add(follower);
  }
  // Names that can follow each other reach the same names, and a group that comes earlier reaches more.
  const later = [...followers.keys()].map((name) => ({
    name,
    reach: [...closure([name], (each) => followers.get(each) ?? [])],
  }));
  const groups = groupBy(
    later.sort((a, b) => b.reach.length - a.reach.length),
    ({ reach }) => reach.sort().join(),
  );
  return [...groups.values()].map((group) => group.map(({ name }) => name));
}
