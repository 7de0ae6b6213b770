export function unique<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

/** The value under `key`, made and stored first if there is none. */
export function remember<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as V;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) remember(groups, keyOf(item), () => []).push(item);
  return groups;
}

/** `start` and all that `next` leads to from there, nearest first. */
export function closure<T>(start: Iterable<T>, next: (item: T) => Iterable<T>): Set<T> {
  const seen = new Set(start);
  for (const item of seen) for (const other of next(item)) seen.add(other);
  return seen;
}

/** Narrows a value that the surrounding code guarantees to be there. */
export function present<T>(value: T | undefined | null): T {
  if (value === undefined || value === null) throw new Error('a value that must exist is missing');
  return value;
}

/** A function that does its work once for each object, and keeps the result for as long as that lives. */
export function once<K extends object, V>(work: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, work(key));
    return known.get(key) as V;
  };
}
