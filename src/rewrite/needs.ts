/** What the operations of one module or query can do. The library and the tables are cut down to that. */

/** What an edit can "do". `attributes` stands for every change of an attribute. */
export const ACTIONS = [
  'into',
  'first',
  'last',
  'before',
  'after',
  'delete',
  'instead',
  'value',
  'rename',
  'attributes',
] as const;

export type Action = (typeof ACTIONS)[number];

export class Needs {
  readonly actions = new Set<Action>();
  lists = false;
  save = false;
  /** The element types whose content an edit may have to be checked against. */
  types: Set<string> | 'any' = new Set();

  addTypes(names: Iterable<string> | 'any'): void {
    this.types = names === 'any' || this.types === 'any' ? 'any' : new Set([...this.types, ...names]);
  }
}
