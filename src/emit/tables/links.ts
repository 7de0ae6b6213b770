/** Where a schema has IDs and references. */
import { unique } from '../../base/collections.js';
import type { AttributeUse, Type } from '../../schema/grammar.js';
import { type Schema, WILD } from '../../schema/schema.js';
import type { Link } from '../../schema/values/builtin-types.js';
import { linksIn } from '../../schema/values/simple-type.js';

export const isLink = ({ value }: Pick<Type | AttributeUse, 'value'>, kind?: Link): boolean =>
  value !== undefined && linksIn(value).some((link) => link === (kind ?? link));

const attributesIn = (schema: Schema): { owner: string; key: string; uses: AttributeUse[] }[] =>
  [...schema.reachable].flatMap((owner) =>
    [...schema.type(owner).attributes].map(([key, uses]) => ({ owner, key, uses })),
  );

/** The attributes that can be links of this kind, or of any. */
export function linkAttributes(schema: Schema, kind?: Link): string[] {
  return unique(
    attributesIn(schema).flatMap(({ key, uses }) => (uses.some((use) => isLink(use, kind)) ? [key] : [])),
  );
}

/** The attributes that are IDs wherever they are declared, and `owner@attribute` for those that are so only on some names. */
export function idNames(schema: Schema): string[] {
  const all = attributesIn(schema).filter(({ owner }) => owner !== WILD);
  const ids = all.filter(({ uses }) => uses.every((use) => isLink(use, 'ID')));
  const others = new Set(all.filter((each) => !ids.includes(each)).map(({ key }) => key));
  return unique(ids.map(({ owner, key }) => (others.has(key) ? owner + key : key)));
}

/** The elements whose own type makes their text a link, and the local names of the types by which `xsi:type` can. */
export function linkElements({ usable }: Schema): { names: string[]; types: string[] } {
  const substitutes = unique(usable.flatMap((each) => each.substitutes ?? []));
  return {
    names: unique(
      usable.flatMap(({ names, types }) => (types.some((type) => isLink(type)) ? [...names.keys()] : [])),
    ),
    types: unique(
      substitutes.flatMap((table) =>
        [...table].flatMap(([key, type]) => (isLink(type) ? key.replace(/.*:/, '') : [])),
      ),
    ),
  };
}
