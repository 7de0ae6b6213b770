/** Where values are qualified names. Whatever copies such a value must keep the meaning of its prefix. */
import { once, unique } from '../base/collections.js';
import { XSI_TYPE } from './names.js';
import { type Schema, WILD, WILD_ATTRIBUTE } from './schema.js';
import { holdsQNames } from './values/simple-type.js';

export interface QualifiedValues {
  attributes: string[];
  /** The elements whose text can be one. */
  inText: string[];
}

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

export const qualifiedValues = once((schema: Schema): QualifiedValues =>
  schema.grammar.dtd ? { attributes: [], inText: [] } : find(schema),
);
