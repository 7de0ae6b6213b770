/** Regular expressions with counts and interleaving: over an element's children, or over the items of a list. */
import { once, unique } from '../base/collections.js';

export type Term<Leaf> =
  | { kind: 'leaf'; leaf: Leaf }
  | { kind: 'sequence' | 'choice' | 'interleave'; items: Term<Leaf>[] }
  | { kind: 'count'; item: Term<Leaf>; min: number; max: number };

export const EMPTY: Term<never> = { kind: 'sequence', items: [] };
export const IMPOSSIBLE: Term<never> = { kind: 'choice', items: [] };

export const leaf = <Leaf>(value: Leaf): Term<Leaf> => ({ kind: 'leaf', leaf: value });

export const partsOf = <Leaf>(term: Term<Leaf>): Term<Leaf>[] =>
  term.kind === 'leaf' ? [] : term.kind === 'count' ? [term.item] : term.items;

// Terms share their parts, so whatever is worked out for one is kept.
export const isNullable: (term: Term<unknown>) => boolean = once((term) => {
  if (term.kind === 'leaf') return false;
  if (term.kind === 'count') return term.min === 0 || isNullable(term.item);
  return term.kind === 'choice' ? term.items.some(isNullable) : term.items.every(isNullable);
});

/** How many leaves it has when it is written out, counts aside. */
export const sizeOf: (term: Term<unknown>) => number = once((term) =>
  term.kind === 'leaf' ? 1 : partsOf(term).reduce((sum, part) => sum + sizeOf(part), 0),
);

const distinctLeaves: (term: Term<unknown>) => unknown[] = once((term) =>
  term.kind === 'leaf'
    ? [term.leaf]
    : unique(partsOf(term).flatMap((part) => (part.kind === 'leaf' ? [part.leaf] : distinctLeaves(part)))),
);

export const leavesOf = <Leaf>(term: Term<Leaf>): Leaf[] => distinctLeaves(term) as Leaf[];

export function together<Leaf>(kind: 'sequence' | 'interleave', parts: Term<Leaf>[]): Term<Leaf> {
  if (parts.includes(IMPOSSIBLE)) return IMPOSSIBLE;
  const items = parts.filter((part) => part !== EMPTY);
  return items.length > 1 ? { kind, items } : (items[0] ?? EMPTY);
}

export function oneOf<Leaf>(parts: Term<Leaf>[]): Term<Leaf> {
  const items = unique(parts).filter((part) => part !== IMPOSSIBLE && part !== EMPTY);
  const some: Term<Leaf> = items.length > 1 ? { kind: 'choice', items } : (items[0] ?? IMPOSSIBLE);
  return parts.includes(EMPTY) ? counted(some, 0, 1) : some;
}

export function counted<Leaf>(item: Term<Leaf>, least: number, max: number): Term<Leaf> {
  if (item === IMPOSSIBLE) return least === 0 ? EMPTY : item;
  if (item === EMPTY || max === 0) return EMPTY;
  const min = isNullable(item) ? 0 : least;
  if (max === 1 && (min === 1 || isNullable(item))) return item;
  if (item.kind === 'count' && item.min <= 1 && min <= 1)
    return { kind: 'count', item: item.item, min: min * item.min, max: max * item.max };
  return { kind: 'count', item, min, max };
}

export const repeated = <Leaf>(item: Term<Leaf>): Term<Leaf> => counted(item, 0, Infinity);

/** Gives a function that rebuilds terms with each leaf replaced. */
export function replacingLeaves<From, To>(replace: (each: From) => Term<To>): (term: Term<From>) => Term<To> {
  const rebuilt: (term: Term<From>) => Term<To> = once((term) => {
    if (term.kind === 'leaf') return replace(term.leaf);
    if (term.kind === 'count') return counted(rebuilt(term.item), term.min, term.max);
    const items = term.items.map(rebuilt);
    return term.kind === 'choice' ? oneOf(items) : together(term.kind, items);
  });
  return rebuilt;
}
