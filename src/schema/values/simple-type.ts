/** The values that an attribute or an element can have. xquery/typed/values.xq checks them. */
import { unique } from '../../base/collections.js';
import { leavesOf, type Term } from '../term.js';
import { type Builtin, BUILTINS, type Link, type Space } from './builtin-types.js';

export const BOUNDS = ['minInclusive', 'minExclusive', 'maxInclusive', 'maxExclusive'] as const;
export const COUNTS = ['minLength', 'maxLength', 'totalDigits', 'fractionDigits'] as const;

export type Facets = {
  /** In the syntax of XML Schema. Each must match. */
  patterns?: string[];
  /** The only values allowed. A qualified name is written `{namespace}local`. */
  among?: string[];
  whiteSpace?: Space;
  except?: SimpleType;
} & Partial<Record<(typeof BOUNDS)[number], string> & Record<(typeof COUNTS)[number], number>>;

export type SimpleType = Facets &
  (
    | { variety: 'atomic'; builtin: string }
    | { variety: 'list'; items: Term<SimpleType> }
    | { variety: 'union'; members: SimpleType[] }
  );

export const atomic = (builtin: string, facets: Facets = {}): SimpleType => ({
  variety: 'atomic',
  builtin,
  ...facets,
});

export const ANY_STRING = atomic('string');

export function builtinOf(type: SimpleType): Builtin | undefined {
  return type.variety === 'atomic' ? BUILTINS.get(type.builtin) : undefined;
}

/** A type with further facets, each of which is at least as strict as the one that it replaces. */
export function restricted(base: SimpleType, facets: Facets): SimpleType {
  const patterns = [...(base.patterns ?? []), ...(facets.patterns ?? [])];
  return { ...base, ...facets, ...(patterns.length > 0 ? { patterns } : {}) };
}

const hasFacets = (type: SimpleType): boolean => Object.keys(type).length > 2;

/** Whether two types differ at most in the values that they list. */
function areAlike(a: SimpleType, b: SimpleType): boolean {
  const rest = (type: SimpleType): string => JSON.stringify({ ...type, among: undefined });
  return a.variety === 'atomic' && b.variety === 'atomic' && rest(a) === rest(b);
}

/** The first member that takes a value gives it its meaning. With no member, no value is allowed. */
export function unionOf(types: SimpleType[]): SimpleType {
  const members: SimpleType[] = [];
  for (const type of types.flatMap((each) =>
    each.variety === 'union' && !hasFacets(each) ? each.members : each,
  )) {
    const last = members.at(-1);
    if (last?.among && type.among && areAlike(last, type))
      members.splice(-1, 1, { ...last, among: unique([...last.among, ...type.among]) });
    else if (!members.includes(type)) members.push(type);
  }
  return members.length === 1 && members[0] ? members[0] : { variety: 'union', members };
}

export function spaceOf(type: SimpleType): Space {
  if (type.variety === 'atomic') return type.whiteSpace ?? builtinOf(type)?.space ?? 'collapse';
  return type.variety === 'list' || type.members.every((each) => spaceOf(each) === 'collapse')
    ? 'collapse'
    : 'preserve';
}

/** The built-in types that a value, or an item of it, can have. */
export function builtinsIn(type: SimpleType): Builtin[] {
  const parts = type.variety === 'list' ? leavesOf(type.items) : type.variety === 'union' ? type.members : [];
  return unique([builtinOf(type) ?? [], ...parts.map(builtinsIn)].flat());
}

export const linksIn = (type: SimpleType): Link[] =>
  unique(builtinsIn(type).flatMap(({ link }) => link ?? []));

export const holdsQNames = (type: SimpleType): boolean =>
  builtinsIn(type).some(({ primitive }) => primitive === 'QName');

/** Whether there is a value whose padding does not count. */
export function ignoresPadding(type: SimpleType): boolean {
  return type.variety === 'union' ? type.members.some(ignoresPadding) : spaceOf(type) === 'collapse';
}
