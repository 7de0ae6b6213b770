/**
 * Sets of names, wildcards included. A set is a table of cells: `a` or `p:a` for one name, `p:*` for the other
 * names of a namespace (`:*` for those in none), and `*` for all the rest. The most exact cell decides.
 */
import { remember, unique } from '../base/collections.js';
import { splitName } from '../base/xml.js';

export type NameClass = ReadonlyMap<string, boolean>;

export const OTHER_NAMES = '*';
export const ANY_NAME: NameClass = new Map([[OTHER_NAMES, true]]);
export const NO_NAME: NameClass = new Map();

export const oneName = (key: string): NameClass => new Map([[key, true]]);
/** The cell for the namespace with this prefix. */
export const namespaceCell = (prefix: string): string => `${prefix}:*`;
export const isWildcardCell = (cell: string): boolean => cell.endsWith('*');

/** The cell that decides where a table lacks this one. */
function widerThan(cell: string): string | undefined {
  if (cell === OTHER_NAMES) return undefined;
  return isWildcardCell(cell) ? OTHER_NAMES : namespaceCell(splitName(cell).prefix);
}

/** What a table of cells says of a name, or of the names that a cell stands for. */
export function lookUp<T>(table: ReadonlyMap<string, T>, cell: string | undefined): T | undefined {
  return cell === undefined ? undefined : (table.get(cell) ?? lookUp(table, widerThan(cell)));
}

export const hasName = (names: NameClass, cell: string | undefined): boolean => lookUp(names, cell) ?? false;

function combined(a: NameClass, b: NameClass, keep: (inA: boolean, inB: boolean) => boolean): NameClass {
  const has = (cell: string | undefined): boolean => keep(hasName(a, cell), hasName(b, cell));
  return new Map(
    unique([...a.keys(), ...b.keys()])
      .filter((cell) => has(cell) !== has(widerThan(cell)))
      .map((cell) => [cell, has(cell)]),
  );
}

export const union = (a: NameClass, b: NameClass): NameClass => combined(a, b, (x, y) => x || y);
export const intersection = (a: NameClass, b: NameClass): NameClass => combined(a, b, (x, y) => x && y);
export const without = (a: NameClass, b: NameClass): NameClass => combined(a, b, (x, y) => x && !y);

export function overlap(a: NameClass, b: NameClass): boolean {
  return [...a.keys(), ...b.keys()].some((cell) => hasName(a, cell) && hasName(b, cell));
}

/** Whether the set has more names than it lists. */
export const isOpen = (names: NameClass): boolean =>
  [...names].some(([cell, has]) => has && isWildcardCell(cell));

export const listedIn = (names: NameClass): string[] =>
  [...names].flatMap(([cell, has]) => (has && !isWildcardCell(cell) ? [cell] : []));

/** One table of cells for several sets: which of the items each name belongs to. */
export function tabulate<T>(items: T[], namesOf: (item: T) => NameClass): Map<string, T[]> {
  const table = new Map<string, T[]>();
  const open = items.filter((item) => isOpen(namesOf(item)));
  for (const item of items) {
    for (const [cell, has] of namesOf(item)) {
      const owners = remember(table, cell, () => open.filter((each) => hasName(namesOf(each), cell)));
      if (has && !owners.includes(item)) owners.push(item);
    }
  }
  return table;
}
