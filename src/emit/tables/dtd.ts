/** A DTD as tables for xquery/dtd/. Types that no valid document can hold are left out. */
import { groupBy, present } from '../../base/collections.js';
import { XINCLUDE_NAMESPACE } from '../../base/xml.js';
import { contentModelOf } from '../../schema/content-model.js';
import type { DtdAttribute, DtdType, DtdTypes } from '../../schema/dtd/grammar.js';
import type { Schema } from '../../schema/schema.js';
import { stringLiteral } from '../../xquery/escape.js';
import { automatonRow } from './automata.js';
import { Rows, spaced, stringsOf, type Tables } from './rows.js';
import { SharedSets } from './shared-sets.js';

/** What each kind of content may hold besides elements. */
const FILLING = { empty: '0', elements: '1', mixed: '2', any: '2' };

function attributeRow({ type, choices, use, value = '' }: DtdAttribute): string {
  const words = [type === 'ENUMERATION' ? 'ENUM' : type, ...(choices ?? [])];
  const byDefault = type.startsWith('IDREF') && value !== '' ? [value] : [];
  return stringsOf([[...words, ...byDefault].join(' '), ...(use === 'fixed' ? [value] : [])]);
}

const isAnyText = ({ type, use }: DtdAttribute): boolean => type === 'CDATA' && use !== 'fixed';

/** @param wanted the types whose content is checked */
export function dtdTables(
  schema: Schema,
  dtd: DtdTypes,
  withAttributes: boolean,
  wanted: Set<string> | 'any',
): Tables {
  const [models, lists, attributeTypes, sets] = [new Rows(), new Rows(), new Rows(), new SharedSets()];
  const modelOf = ({ key, content }: DtdType): number => {
    const { automaton } = contentModelOf(present(schema.type(key).types[0]));
    const row = automatonRow(automaton, sets);
    return models.add(FILLING[content] + row.key, () => `${row.text()}=${FILLING[content]}`);
  };
  const listOf = (type: DtdType): number => {
    const attributes = [...type.attributes.values()];
    const entries = attributes.map((each) =>
      isAnyText(each) ? each.key : `${each.key}>${attributeTypes.add(attributeRow(each))}`,
    );
    const required = attributes.filter(({ use }) => use === 'required').map(({ key }) => key);
    const declared = sets.add(entries);
    return lists.add(
      [entries, required].join(';'),
      () => declared() + required.map((key) => `!${key} `).join(''),
    );
  };
  // An XInclude stands for any children unless it is declared, so the tables must always tell.
  const types = [...schema.reachable]
    .map((key) => present(dtd.types.get(key)))
    .filter(({ key, uri }) => wanted === 'any' || wanted.has(key) || uri === XINCLUDE_NAMESPACE)
    .map((type): [string, string] => [
      type.key,
      [modelOf(type), ...(withAttributes ? [listOf(type)] : [])].join(),
    ]);
  return {
    variables: new Map(
      Object.entries({
        _types: {
          summary: `The content model${withAttributes ? ' and the attribute list' : ''} of the element types before each ">".`,
          type: 'xs:string',
          value: () =>
            stringLiteral(
              spaced(
                [...groupBy(types, ([, rows]) => rows)].flatMap(([rows, all]) => [
                  ...all.map(([key]) => key),
                  `>${rows}`,
                ]),
              ),
            ),
        },
        _models: models.textTable(
          'A "(state)" or "((final state))" has each "child>next" up to a bar. "=0" is empty, "=2" mixed.',
        ),
        '_attribute-lists': lists.textTable(
          'Attribute lists: all as "@name>attribute type", or "@name" for any text, then "!@name" if required.',
        ),
        '_attribute-types': attributeTypes.table(
          'Attribute types: the type with its choices or its default references, then any fixed value.',
        ),
        _sets: sets.table,
      }),
    ),
    features: sets.features,
  };
}
