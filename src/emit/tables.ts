/**
 * The DTD as tables for xquery/validity.xq. Tables of names are strings such as
 * `" title>2 para>3 "`: for a DTD of 500 types, nested maps take an engine seconds to parse.
 */
import { remember } from '../base/collections.js';
import { show } from '../schema/particle.js';
import type { AttributeType, ElementType, Schema } from '../schema/schema.js';
import { commentText, docComment, stringLiteral } from '../xquery/escape.js';

/** What each kind of content may hold besides elements. */
const FILLING = { empty: 'none', elements: 'none blank', mixed: 'none blank text', any: 'none blank text' };
const LONGEST_NOTE = 90;

const list = (items: string[]): string => (items.length === 1 ? items.join() : `(${items.join(', ')})`);
const table = (entries: [string, number][]): string =>
  stringLiteral(` ${entries.map(([name, number]) => `${name}>${number} `).join('')}`);

/** Numbers distinct rows from 1. */
class Rows {
  private readonly rows = new Map<string, { number: number; note?: string }>();

  add(row: string, note?: string): number {
    return remember(this.rows, row, () => ({ number: this.rows.size + 1, note })).number;
  }

  toString(): string {
    const lines = [...this.rows].map(([row, { number, note = '' }]) => {
      const cut = note.length > LONGEST_NOTE ? `${[...note].slice(0, LONGEST_NOTE).join('')}...` : note;
      return cut ? `  (: ${number}. ${commentText(cut)} :)\n  ${row}` : `  (: ${number} :) ${row}`;
    });
    return lines.length === 0 ? '[]' : `[\n${lines.join(',\n')}\n]`;
  }
}

export const refersByDefault = ({ type, value }: Pick<AttributeType, 'type' | 'value'>): boolean =>
  type.startsWith('IDREF') && value !== undefined;

function attributeRow({ type, choices, use, value }: AttributeType): string {
  const among = choices ? `, "among": ${list(choices.map((each) => stringLiteral(each)))}` : '';
  const fixed = use === 'fixed' ? `, "fixed": ${stringLiteral(value ?? '')}` : '';
  const omitted = refersByDefault({ type, value })
    ? `, "omitted": ${list((value ?? '').split(' ').map((each) => stringLiteral(each)))}`
    : '';
  return `map { "type": "${type}"${among}${fixed}${omitted} }`;
}

function modelRow(schema: Schema, { key, content }: ElementType): string {
  const automaton = schema.automaton(key);
  const final = automaton.flatMap((state, i) => (state.final ? [String(i + 1)] : []));
  const states = automaton.map(({ next }) => table([...next].map(([name, target]) => [name, target + 1])));
  return `(${[`"${FILLING[content]}"`, `"${final.join(' ')}"`, ...states].join(', ')})`;
}

function modelNote({ content, declaration: { particle } }: ElementType): string {
  if (content === 'empty' || content === 'any') return content.toUpperCase();
  return content === 'elements'
    ? show(particle)
    : `text${show(particle) === '()' ? '' : ` and ${show(particle)}`}`;
}

/** The declarations of the tables. Types that no valid document can hold are left out. */
export function validationTables(schema: Schema, prefix: string): string[] {
  const [models, lists, attributeTypes] = [new Rows(), new Rows(), new Rows()];
  const types = [...schema.reachable].map((key) => {
    const type = schema.type(key);
    const attributes = [...type.attributes.values()];
    const declared = table(attributes.map((each) => [each.key, attributeTypes.add(attributeRow(each))]));
    const required = attributes
      .filter((each) => each.use === 'required')
      .map((each) => stringLiteral(each.key));
    const row = list([declared, ...required]);
    return { key, model: models.add(modelRow(schema, type), modelNote(type)), list: lists.add(row) };
  });
  const declare = (name: string, summary: string, type: string, value: string): string =>
    `${docComment([summary])}\n(: prettier-ignore :)\ndeclare %private variable $${prefix}:${name} as ${type} := ${value};`;
  return [
    declare(
      '_model-numbers',
      'The content model of each element type.',
      'xs:string',
      table(types.map(({ key, model }) => [key, model])),
    ),
    declare(
      '_list-numbers',
      'The attribute list of each element type.',
      'xs:string',
      table(types.map((each) => [each.key, each.list])),
    ),
    declare(
      '_models',
      'Content models: the fillings allowed, the final states, then each state as "child>next state".',
      'array(*)',
      String(models),
    ),
    declare(
      '_attribute-lists',
      'Attribute lists: all as "@name>attribute type", then the names of those required.',
      'array(*)',
      String(lists),
    ),
    declare('_attribute-types', 'The values that attributes can have.', 'array(*)', String(attributeTypes)),
  ];
}
