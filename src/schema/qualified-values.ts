/** Where values are qualified names. Whatever copies such a value must keep the meaning of its prefix. */
import { unique } from '../base/collections.js';
import { XSI_TYPE } from './names.js';
import { type Schema, WILD, WILD_ATTRIBUTE } from './schema.js';
import { holdsQNames } from './values/simple-type.js';

export interface QualifiedValues {
  attributes: string[];
  /** The elements whose text can be one. */
  inText: string[];
}

const known = new WeakMap<Schema, QualifiedValues>();

function find(schema: Schema): QualifiedValues {
  const types = [...schema.reachable].map((key) => schema.type(key));
  const attributes = types.flatMap((type) =>
    [...type.attributes].flatMap(([key, uses]) =>
      key !== WILD_ATTRIBUTE && (key === XSI_TYPE || uses.some(({ value }) => holdsQNames(value)))
        ? [key]
        : [],
    ),
  );
  const inText = types.filter(
    (each) => each.key !== WILD && each.types.some(({ value }) => value && holdsQNames(value)),
  );
  return { attributes: unique(attributes), inText: inText.map(({ key }) => key) };
}

export function qualifiedValues(schema: Schema): QualifiedValues {
  const found = known.get(schema) ?? (schema.grammar.dtd ? { attributes: [], inText: [] } : find(schema));
  known.set(schema, found);
  return found;
}
