/** Finds a deterministic content model for a regular expression, since XML allows no other. */
import { closure, groupBy, present, remember, unique } from '../../base/collections.js';
import {
  type Automaton,
  automatonOf,
  isDeterministic,
  minimize,
  orderedGroups,
  type State,
} from '../automaton.js';
import { anyOf, choice, named, namesIn, NOTHING, type Particle, repeat, sequence } from '../particle.js';

/** Past this many names, an exact model is no use to a reader. */
export const LONGEST_MODEL = 400;

class NotDeterministic extends Error {}

const targetsOf = (states: Automaton) => (index: number) => present(states[index]).next.values();

/** A choice among transitions, each followed by what can come after it. */
function branches(transitions: [string, number][], rest: (state: number) => Particle): Particle {
  const groups = [...groupBy(transitions, ([, target]) => target)];
  return choice(
    groups.map(([target, group]) => sequence([choice(group.map(([name]) => named(name))), rest(target)])),
  );
}

/**
 * Brüggemann-Klein and Wood's construction, on a minimal automaton. It cuts the transitions that all final
 * states share, then handles each orbit (the states that can reach each other) in the same way.
 */
function exactModel(states: Automaton): Particle {
  const finals = states.filter((state) => state.final);
  const shared = [...present(finals[0]).next].filter(([name, target]) =>
    finals.every(({ next }) => next.get(name) === target),
  );
  const cut = states.map(({ final, next }): State => ({
    final,
    next: new Map([...next].filter(([name]) => !final || !shared.some(([each]) => each === name))),
  }));
  const reach = cut.map((_, index) => closure(targetsOf(cut)(index), targetsOf(cut)));
  const models = new Map<number, Particle>();

  const from = (start: number): Particle =>
    remember(models, start, () => {
      const loops = [...present(reach[start])].filter((other) => reach[other]?.has(start));
      if (loops.length === states.length && shared.length === 0) throw new NotDeterministic();
      const orbit = unique([start, ...loops]);
      const exits = (index: number): [string, number][] =>
        [...present(cut[index]).next].filter(([, target]) => !orbit.includes(target));
      const gates = orbit.filter((index) => cut[index]?.final === true || exits(index).length > 0);
      if (unique(gates.map((index) => `${cut[index]?.final} ${exits(index).sort().join()}`)).length > 1)
        throw new NotDeterministic();
      const inner = orbit.map((index): State => {
        const inside = [...present(cut[index]).next].filter(([, target]) => orbit.includes(target));
        return {
          final: gates.includes(index),
          next: new Map(inside.map(([name, target]) => [name, orbit.indexOf(target)])),
        };
      });
      const gate = present(gates[0]);
      const onward = repeat(branches(exits(gate), from), present(cut[gate]).final, false);
      const model = sequence([loops.length > 0 ? exactModel(minimize(inner)) : NOTHING, onward]);
      if (namesIn(model).length > LONGEST_MODEL) throw new NotDeterministic();
      return model;
    });
  return sequence([from(0), repeat(branches(shared, from), true, true)]);
}

/** A wider model that names each type once, and keeps their order and what is required as far as it can. */
function chainModel(states: Automaton): Particle {
  const transitions = states.flatMap(({ next }) => [...next]);
  return sequence(
    orderedGroups(states).map((names) => {
      const without = closure([0], (index) =>
        [...present(states[index]).next].flatMap(([name, target]) => (names.includes(name) ? [] : [target])),
      );
      const repeats = transitions.some(
        ([name, target]) => names.includes(name) && names.some((each) => states[target]?.next.has(each)),
      );
      return repeat(
        choice(names.map(named)),
        [...without].some((index) => states[index]?.final),
        repeats,
      );
    }),
  );
}

/** The same model where a deterministic one exists, and else one that accepts more. */
export function determinize(particle: Particle): Particle {
  if (isDeterministic(particle)) return particle;
  const states = automatonOf(particle);
  if (!states || states.length > LONGEST_MODEL) return anyOf(namesIn(particle));
  try {
    const exact = exactModel(states);
    if (isDeterministic(exact)) return exact;
  } catch (error) {
    if (!(error instanceof NotDeterministic)) throw error;
  }
  return chainModel(states);
}
