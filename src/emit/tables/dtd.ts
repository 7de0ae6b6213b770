/** A DTD as tables for xquery/dtd/. Types that no valid document can hold are left out. */
import { present } from '../../base/collections.js';
import { contentModelOf } from '../../schema/content-model.js';
import type { DtdAttribute, DtdType, DtdTypes } from '../../schema/dtd/grammar.js';
import { show } from '../../schema/particle.js';
import type { Schema } from '../../schema/schema.js';
import { stringLiteral } from '../../xquery/escape.js';
import {
  automatonRow,
  entriesOf,
  recordOf,
  Rows,
  sequenceOf,
  SharedSets,
  stringsOf,
  tableOf,
  type Tables,
} from './rows.js';

/** What each kind of content may hold besides elements. */
const FILLING = { empty: 'none', elements: 'none blank', mixed: 'none blank text', any: 'none blank text' };

const refersByDefault = ({ type, value }: DtdAttribute): boolean =>
  type.startsWith('IDREF') && value !== undefined;

function attributeRow(attribute: DtdAttribute): string {
  const { type, choices, use, value = '' } = attribute;
  return recordOf({
    type: stringLiteral(type),
    among: choices && stringsOf(choices),
    fixed: use === 'fixed' && stringLiteral(value),
    omitted: refersByDefault(attribute) && stringsOf(value.split(' ')),
  });
}

function modelNote({ content, declaration: { particle } }: DtdType): string {
  if (content === 'empty' || content === 'any') return content.toUpperCase();
  return content === 'elements'
    ? show(particle)
    : `text${show(particle) === '()' ? '' : ` and ${show(particle)}`}`;
}

export function dtdTables(schema: Schema, dtd: DtdTypes): Tables {
  const [models, lists, attributeTypes, sets] = [new Rows(), new Rows(), new Rows(), new SharedSets()];
  const reachable = [...schema.reachable].map((key) => present(dtd.types.get(key)));
  const numbers = reachable.map((type) => {
    const attributes = [...type.attributes.values()];
    const entries = entriesOf(attributes.map((each) => [each.key, attributeTypes.add(attributeRow(each))]));
    const required = attributes.filter(({ use }) => use === 'required').map(({ key }) => key);
    const [declared, filling] = [sets.add(entries), stringLiteral(FILLING[type.content])];
    const row = automatonRow(contentModelOf(present(schema.type(type.key).types[0])).automaton, sets);
    return {
      key: type.key,
      model: models.add(filling + row.key, modelNote(type), () => sequenceOf([filling, ...row.texts()])),
      list: lists.add([entries, required].join(';'), undefined, () => stringsOf([declared(), ...required])),
    };
  });
  const byType = (summary: string, field: 'model' | 'list') =>
    ({
      summary,
      type: 'xs:string',
      value: () => tableOf(numbers.map((each) => [each.key, each[field]])),
    }) as const;
  const attributes = reachable.flatMap((type) => [...type.attributes.values()]);
  return {
    variables: new Map(
      Object.entries({
        '_model-numbers': byType('The content model of each element type.', 'model'),
        '_list-numbers': byType('The attribute list of each element type.', 'list'),
        _models: models.table(
          'Content models: the fillings allowed, the final states, then each state as "child>next state".',
        ),
        '_attribute-lists': lists.table(
          'Attribute lists: all as "@name>attribute type", then the names of those required.',
        ),
        '_attribute-types': attributeTypes.table('The values that attributes can have.'),
        _sets: sets.table,
      }),
    ),
    idle: [
      ...(reachable.some(({ uri }) => uri !== '') ? [] : ['_undeclaring']),
      ...(sets.isUsed ? [] : ['_shared-sets', '_next-by-set']),
      ...(attributes.length > 0 ? [] : ['_declaration']),
      ...(attributes.some(({ type }) => type.startsWith('ID')) ? [] : ['_id-flaws']),
      ...(attributes.some(refersByDefault)
        ? []
        : ['_omitted-references', '_left-to-defaults', '_referring-by-default']),
    ],
  };
}
