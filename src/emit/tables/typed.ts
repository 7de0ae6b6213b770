/** A grammar as tables for xquery/typed/. Declarations that no valid document can hold are left out. */
import { groupBy, present, remember, unique } from '../../base/collections.js';
import type { Automaton } from '../../schema/automaton.js';
import { contentModelOf, type Group } from '../../schema/content-model.js';
import {
  type AttributeList,
  type AttributeUse,
  childrenOf,
  type Declaration,
  type Type,
  typesOf,
  usesOf,
} from '../../schema/grammar.js';
import {
  isOpen,
  isWildcardCell,
  listedIn,
  lookUp,
  type NameClass,
  NO_NAME,
  OTHER_NAMES,
  tabulate,
  union,
} from '../../schema/name-class.js';
import { attributesOf, type Schema } from '../../schema/schema.js';
import { unionOf } from '../../schema/values/simple-type.js';
import { stringLiteral } from '../../xquery/escape.js';
import { automatonRow } from './automata.js';
import { ConstraintRows } from './constraints.js';
import { idNames, isLink, linkAttributes, linkElements } from './links.js';
import {
  entriesOf,
  recordOf,
  Rows,
  sequenceOf,
  spaced,
  stringsOf,
  type Table,
  tableOf,
  type Tables,
} from './rows.js';
import { SharedSets } from './shared-sets.js';
import { ValueRows } from './values.js';

const lettersOf = (declarations: Declaration[]): string =>
  declarations.map(({ letter }) => letter).join('|') || '0';

const childTable = (declarations: Declaration[]): Map<string, string> =>
  new Map([...tabulate(declarations, ({ names }) => names)].map(([cell, all]) => [cell, lettersOf(all)]));

class TypedTables {
  readonly sets = new SharedSets();
  readonly automata = new Rows();
  readonly lists = new Rows();
  readonly types = new Rows();
  readonly declarations = new Rows();
  readonly substitutes = new Rows();
  readonly values: ValueRows;
  readonly constraints: ConstraintRows;
  readonly reachable: Declaration[];
  readonly allTypes: Type[];
  /** For each name, the letters that most types give it. */
  readonly usual = new Map<string, string>();
  /** The row of each letter's declaration. */
  readonly letters: number[];
  private readonly children = new Map<Type['content'], Map<string, string>>();
  private readonly numbers = new Map<object, number>();

  constructor(private readonly schema: Schema) {
    const { grammar } = schema;
    this.reachable = schema.usable;
    this.allTypes = unique(this.reachable.flatMap(typesOf));
    this.values = new ValueRows(grammar.language, (automaton) => this.automaton(automaton));
    const defaulted = this.allTypes.flatMap((type) => this.defaultsIn(type).map(([key]) => key));
    this.constraints = new ConstraintRows(this.reachable, new Set(defaulted));
    for (const type of this.allTypes)
      remember(this.children, type.content, () => childTable(childrenOf(type)));
    const counts = new Map<string, Map<string, number>>();
    for (const table of this.children.values()) {
      for (const [cell, letters] of table) {
        const own = remember(counts, cell, () => new Map<string, number>());
        if (letters !== '0' && !isWildcardCell(cell)) own.set(letters, (own.get(letters) ?? 0) + 1);
      }
    }
    for (const [key, own] of counts) {
      const [most] = [...own].sort(([, a], [, b]) => b - a);
      if (most) this.usual.set(key, most[0]);
    }
    const rows = new Map(this.reachable.map((each) => [Number(each.letter), this.declaration(each)]));
    const length = [...rows.keys()].reduce((a, b) => Math.max(a, b));
    this.letters = Array.from({ length }, (_, i) => rows.get(i + 1) ?? 0);
  }

  /** Whether a child's type can depend on the children before it, and on nothing else. */
  get isByOrder(): boolean {
    const isContested = (table: Map<string, string>): boolean =>
      [...table.values()].some((cell) => cell.includes('|'));
    return this.schema.grammar.language === 'XML Schema' && [...this.children.values()].some(isContested);
  }

  defaultsIn(type: Type): [string, AttributeUse][] {
    return [...attributesOf(type)].flatMap(([key, uses]) =>
      uses
        .filter((use) => use.default !== undefined)
        .slice(0, 1)
        .map((use): [string, AttributeUse] => [key, use]),
    );
  }

  private automaton(automaton: Automaton): number {
    return remember(this.numbers, automaton, () => {
      const { key, text } = automatonRow(automaton, this.sets);
      return this.automata.add(key, text);
    });
  }

  private declaration(declaration: Declaration): number {
    const { types, substitutes, nil, isFixed, constraints = [] } = declaration;
    return this.declarations.add(
      recordOf({
        types: sequenceOf(types.map((type) => String(this.type(type)))),
        substitutes: substitutes && this.substitutesRow(substitutes),
        nil: nil && stringLiteral(nil),
        default: declaration.default !== undefined && stringLiteral(declaration.default),
        fixed: isFixed && 'true()',
        constraints: sequenceOf(constraints.map((each) => String(this.constraints.add(each)))),
      }),
    );
  }

  private substitutesRow(types: ReadonlyMap<string, Type>): number {
    return remember(this.numbers, types, () => {
      const entries = entriesOf([...types].map(([key, type]) => [key, this.type(type)]));
      const text = this.sets.add(entries);
      return this.substitutes.add(entries.join(), () => stringLiteral(text()));
    });
  }

  private type(type: Type): number {
    return remember(this.numbers, type, () => {
      const { automaton, groups, text } = contentModelOf(type);
      const table = present(this.children.get(type.content));
      const isWild = [...table.keys()].some(isWildcardCell);
      const own = isWild
        ? new Map([[OTHER_NAMES, '0'], ...table])
        : [...table].filter(([key, letters]) => this.usual.get(key) !== letters);
      const fields = new Map(this.constraints.attributeFields.map((step) => [step.slice(1), true]));
      const omitted = this.defaultsIn(type).filter(
        ([key, use]) => isLink(use) || lookUp(fields, key.slice(1)),
      );
      return this.types.add(
        recordOf({
          attributes: this.list(type.attributes),
          automaton: this.automaton(automaton),
          children: [...own].length > 0 && tableOf([...own]),
          groups: sequenceOf(groups.map((group) => this.group(group))),
          text: type.isEmpty ? '"none"' : text !== 'nowhere' && stringLiteral(text),
          value: type.value && this.values.add(type.value),
          omitted: sequenceOf(
            omitted.map(([key, use]) =>
              recordOf({
                name: stringLiteral(key),
                type: this.values.add(use.value),
                value: stringLiteral(use.default ?? ''),
              }),
            ),
          ),
        }),
      );
    });
  }

  private group({ letters, demands }: Group): string {
    const rows = demands.map((demand) =>
      recordOf({
        letters: stringLiteral(spaced(demand.letters)),
        ...('automaton' in demand
          ? { automaton: this.automaton(demand.automaton) }
          : { min: Math.min(demand.min, 2 ** 31), max: demand.max < 2 ** 31 && demand.max }),
      }),
    );
    return recordOf({ letters: stringLiteral(spaced(letters)), demands: sequenceOf(rows) });
  }

  private list(list: AttributeList): number {
    return remember(this.numbers, list, () => {
      const choices = list.choices.map((lists) => ({
        names: lists.flatMap(usesOf).reduce<NameClass>((names, use) => union(names, use.names), NO_NAME),
        choice: lists.map((each) => `|${this.list(each)}`).join(''),
      }));
      const cells = [...tabulate([...list.uses, ...choices], ({ names }) => names)].map(
        ([cell, owners]): [string, string | number] => {
          const [values, choice] = [
            owners.flatMap((each) => ('value' in each ? each.value : [])),
            owners.find((each) => 'choice' in each),
          ];
          return [cell, choice?.choice ?? (values.length > 0 ? this.values.add(unionOf(values)) : 0)];
        },
      );
      const demands = [
        ...list.uses.flatMap(({ required, names }) => (required ? listedIn(names) : [])),
        ...(list.needsOne ? ['+'] : []),
        ...choices.map(({ choice }) => choice),
      ];
      const entries = entriesOf(cells);
      const text = this.sets.add(entries);
      return this.lists.add([entries, demands].join(';'), () => stringsOf([text(), ...demands]));
    });
  }
}

export function typedTables(schema: Schema): Tables {
  const tables = new TypedTables(schema);
  const text = (summary: string, value: () => string): Table => ({ summary, type: 'xs:string', value });
  const flag = (summary: string, value: boolean): Table => ({
    summary,
    type: 'xs:boolean',
    value: () => `${value}()`,
  });
  const [links, elements] = [linkAttributes(schema), linkElements(schema)];
  const byDefault =
    tables.allTypes.some((type) => tables.defaultsIn(type).some(([, use]) => isLink(use))) ||
    tables.reachable.some((each) => each.default !== undefined && each.types.some((type) => isLink(type))) ||
    tables.reachable.some(({ names, types }) => isOpen(names) && types.some((type) => isLink(type)));
  const roots = groupBy(schema.grammar.roots, ({ key }) => key);
  return {
    variables: new Map(
      Object.entries({
        '_types-by-order': flag(
          "Whether a child's declaration can depend on the children before it.",
          tables.isByOrder,
        ),
        '_links-by-default': flag(
          'Whether an ID or a reference can be where no search for its value finds it.',
          byDefault,
        ),
        '_link-names': text('The attributes that can be IDs or references.', () =>
          stringLiteral(spaced(links)),
        ),
        '_id-names': text('The attributes that are IDs: everywhere, or on the element before them.', () =>
          stringLiteral(spaced(idNames(schema))),
        ),
        '_root-table': text('The letters of the root elements.', () =>
          tableOf(
            [...roots].map(([key, all]) => [key, lettersOf(all.map(({ declaration }) => declaration))]),
          ),
        ),
        '_usual-letters': text("The letters of each name, unless its parent's type lists others.", () =>
          tableOf([...tables.usual]),
        ),
        _letters: {
          summary: 'The declaration of each letter.',
          type: 'array(*)',
          value: () => `[${tables.letters.join(',')}]`,
        },
        _declarations: tables.declarations.table('Declarations of elements.'),
        _substitutes: tables.substitutes.table('The types that xsi:type can name.'),
        _types: tables.types.table('Types of elements.'),
        _automata: tables.automata.textTable(
          'Content models. A "(state)" or "((final state))" has each "letter>next" up to a bar.',
        ),
        '_attribute-lists': tables.lists.table(
          'Attribute lists: all as "name>value type", then what is required.',
        ),
        '_value-types': tables.values.rows.table('The values that attributes and elements can have.'),
        _constraints: tables.constraints.rows.table('Identity constraints.'),
        _sets: tables.sets.table,
      }),
    ),
    features: tables.sets.features,
    idle: [
      ...tables.values.idle,
      ...(tables.substitutes.size > 0 ? [] : ['_type-named']),
      ...(tables.constraints.rows.size > 0 ? [] : ['_key-flaws', '_broken-keys']),
      ...(links.length + elements.names.length + elements.types.length > 0
        ? []
        : ['_link-flaws', '_links-under']),
    ],
  };
}
