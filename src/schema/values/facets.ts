/** Reads facets as XML Schema and RELAX NG write them. */
import { fail, type Where } from '../../base/diagnostic.js';
import { collapseSpaces } from '../../base/xml.js';
import { counted, leaf } from '../term.js';
import { BUILTIN_LISTS, BUILTINS } from './builtin-types.js';
import { LARGEST_COUNT, largestCountIn, matcherOf } from './regex.js';
import { atomic, BOUNDS, COUNTS, type Facets, type SimpleType } from './simple-type.js';

export const listOf = (item: SimpleType, least = 0): SimpleType => ({
  variety: 'list',
  items: counted(leaf(item), least, Infinity),
});

export function builtinType(name: string): SimpleType | undefined {
  const item = BUILTIN_LISTS.get(name);
  return item ? listOf(atomic(item), 1) : BUILTINS.has(name) ? atomic(name) : undefined;
}

export function checkedPattern(pattern: string, where: Where): string {
  if (largestCountIn(pattern) > LARGEST_COUNT)
    fail(
      'limit',
      where,
      `This pattern has a count over ${LARGEST_COUNT}.`,
      'Use * or +, and the facet maxLength.',
    );
  try {
    matcherOf(pattern);
  } catch {
    fail('bad-schema', where, `The pattern ${pattern} is no regular expression of XML Schema.`, 'Mend it.');
  }
  return pattern;
}

/** A facet that is a count or a bound; undefined for any other name. */
export function rangeFacet(name: string, given: string, where: Where): Facets | undefined {
  const value = collapseSpaces(given);
  if (BOUNDS.some((bound) => bound === name)) return { [name]: value };
  if (name !== 'length' && !COUNTS.some((count) => count === name)) return undefined;
  if (!/^\+?\d+$/.test(value)) fail('bad-schema', where, `${name} must be a whole number.`, 'Mend it.');
  return name === 'length'
    ? { minLength: Number(value), maxLength: Number(value) }
    : { [name]: Number(value) };
}
