/**
 * Where a fact about an element depends on its type and not only on its name, a small automaton tells it: each
 * element has a class, which follows from its parent's class and its own name, or from its `xsi:type`.
 */
import { groupBy, once, present, remember, unique } from '../base/collections.js';
import { splitName } from '../base/xml.js';
import { childrenOf, type Declaration, type Type } from './grammar.js';
import { isWildcardCell, lookUp, OTHER_NAMES, tabulate } from './name-class.js';
import type { Schema } from './schema.js';

export interface Classes<Fact> {
  /** The fact of each class. Class 0 is that of an element with no type. */
  facts: Fact[];
  /** The class of a name, unless its parent's class has a cell for it in `exceptions`. */
  usual: Map<string, number>;
  /** By the class of the parent. */
  exceptions: Map<string, number>[];
  /** The class of the document node. */
  top: number;
  /** By the local name of the type that `xsi:type` names. */
  named: Map<string, number>;
  /** The classes under which `xsi:type` means nothing. */
  unchecked: number[];
}

/** The types that an element can have, as far as its ancestors tell. */
interface Context {
  types: Type[];
  isChecked: boolean;
  /** The contexts of its children, where they are not the usual ones of their names. */
  exceptions: Map<string, Context>;
}

class Contexts {
  readonly all: Context[] = [];
  readonly none: Context;
  readonly top: Context;
  readonly usual: Map<string, Context>;
  readonly named: Map<string, Context>;
  private readonly numbers = new Map<Type, number>();
  private readonly known = new Map<string, Context>();

  constructor({ grammar, usable }: Schema) {
    this.none = this.of([], true);
    const named = usable.flatMap((each) =>
      [...each.names].flatMap(([key, has]) => (has && !isWildcardCell(key) ? [{ key, each }] : [])),
    );
    this.usual = new Map(
      [...groupBy(named, ({ key }) => key)].map(([key, all]) => [
        key,
        this.under(all.map(({ each }) => each)),
      ]),
    );
    const substitutes = unique(usable.flatMap((each) => each.substitutes ?? [])).flatMap((table) => [
      ...table,
    ]);
    this.named = new Map(
      [...groupBy(substitutes, ([key]) => splitName(key).local)].map(([local, all]) => [
        local,
        this.of(
          all.map(([, type]) => type),
          true,
        ),
      ]),
    );
    this.top = {
      types: [],
      isChecked: true,
      exceptions: this.exceptionsFor(grammar.roots.map((root) => root.declaration)),
    };
    const byContent = new Map<Type['content'] | undefined, Map<string, Context>>();
    for (const context of this.all) {
      const [only, ...others] = unique(context.types.map(({ content }) => content));
      const find = (): Map<string, Context> => this.exceptionsFor(unique(context.types.flatMap(childrenOf)));
      context.exceptions = others.length > 0 ? find() : remember(byContent, only, find);
    }
    this.all.push(this.top);
  }

  private under(declarations: Declaration[]): Context {
    const isChecked = declarations.length === 0 || declarations.some(({ substitutes }) => substitutes);
    return this.of(
      declarations.flatMap(({ types }) => types),
      isChecked,
    );
  }

  private of(types: Type[], isChecked: boolean): Context {
    const numbers = unique(types).map((type) => remember(this.numbers, type, () => this.numbers.size));
    return remember(this.known, `${isChecked} ${numbers.sort().join()}`, () => {
      const context = { types: unique(types), isChecked, exceptions: new Map() };
      this.all.push(context);
      return context;
    });
  }

  private exceptionsFor(children: Declaration[]): Map<string, Context> {
    const cells = [...tabulate(children, ({ names }) => names)].map(([cell, all]): [string, Context] => [
      cell,
      this.under(all),
    ]);
    if (cells.some(([cell]) => isWildcardCell(cell))) return new Map([[OTHER_NAMES, this.none], ...cells]);
    return new Map(cells.filter(([key, context]) => context !== this.usual.get(key)));
  }
}

const contextsOf = once((schema: Schema) => new Contexts(schema));

/** The fewest classes that tell a fact, which must be the same text for the same outcome. */
export function classesFor<Fact>(schema: Schema, factOf: (types: Type[]) => Fact): Classes<Fact> {
  const contexts = contextsOf(schema);
  const { all, usual, named } = contexts;
  const facts = new Map(all.map((context) => [context, factOf(context.types)]));
  const classify = (signature: (context: Context) => string): Map<Context, number> => {
    const numbers = new Map<string, number>();
    return new Map(
      all.map((context) => [context, remember(numbers, signature(context), () => numbers.size)]),
    );
  };
  let classes = classify(
    (context) => `${JSON.stringify(facts.get(context))} ${named.size > 0 && context.isChecked}`,
  );
  const classOf = (context: Context | undefined): number => present(classes.get(context ?? contexts.none));
  const exceptionsOf = ({ exceptions }: Context): [string, number][] => {
    const wildcards = new Map([...exceptions].filter(([cell]) => isWildcardCell(cell)));
    const otherwise = (key: string): Context | undefined =>
      wildcards.size > 0 ? lookUp(wildcards, key) : usual.get(key);
    return [...exceptions]
      .filter(([cell, context]) => isWildcardCell(cell) || classOf(context) !== classOf(otherwise(cell)))
      .map(([cell, context]): [string, number] => [cell, classOf(context)])
      .sort();
  };
  for (let count = 0; count < (count = new Set(classes.values()).size);)
    classes = classify((context) => `${classOf(context)} ${exceptionsOf(context).join()}`);
  const members = [...groupBy(all, classOf).values()].map(([first]) => present(first));
  const table = (some: Map<string, Context>): Map<string, number> =>
    new Map([...some].map(([key, context]) => [key, classOf(context)]));
  return {
    facts: members.map((context) => facts.get(context) as Fact),
    usual: new Map([...table(usual)].filter(([, number]) => number !== 0)),
    exceptions: members.map((context) => new Map(exceptionsOf(context))),
    top: classOf(contexts.top),
    named: table(named),
    unchecked: named.size > 0 ? members.flatMap((context, i) => (context.isChecked ? [] : [i])) : [],
  };
}
