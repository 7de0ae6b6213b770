/** Whether `insert … into` can always put its elements last, so that a module needs no search for their place. */
import { present } from '../base/collections.js';
import type { Content, Policy } from '../policy/model.js';
import { canHold, covers } from '../policy/rules.js';
import type { Automaton } from '../schema/automaton.js';
import { contentModelOf } from '../schema/content-model.js';

/** Whether a child can trade places with any that follows it, and leave the automaton in the same state. */
function canMoveLast(automaton: Automaton, child: string): boolean {
  return automaton.every(({ next }) =>
    [...(automaton[next.get(child) ?? -1]?.next ?? [])].every(
      ([follower, target]) => automaton[next.get(follower) ?? -1]?.next.get(child) === target,
    ),
  );
}

/**
 * Whether, under a DTD, what can be inserted is valid at the end of an element if it is valid anywhere in it.
 * @param source what is inserted, if that is known
 */
export function alwaysAppends({ schema, rules }: Policy, source?: Content[]): boolean {
  const granted = rules.filter((rule) => rule.right === 'insertInto' && canHold(rule));
  const isGiven = (key: string): boolean =>
    source?.some((item) => item.kind !== 'element' || item.name.key === key) ?? true;
  return [...schema.reachable]
    .filter((key) => isGiven(key) && granted.some(({ type }) => covers(type, key)))
    .every((key) =>
      [...schema.parents(key)].every((parent) =>
        canMoveLast(contentModelOf(present(schema.type(parent).types[0])).automaton, key),
      ),
    );
}
