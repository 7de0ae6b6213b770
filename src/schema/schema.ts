/**
 * A grammar by names, as rules and paths see it: all the declarations of one name are merged, with the graph of
 * which name can hold which. It allows at least what the grammar does.
 */
import { closure, groupBy, once, present, remember, unique } from '../base/collections.js';
import { orderedGroups } from './automaton.js';
import { contentModelOf } from './content-model.js';
import {
  type AttributeUse,
  childrenOf,
  type Content,
  type Declaration,
  declarationsUnder,
  type Grammar,
  holdsText,
  type Type,
  typesOf,
  usesOf,
} from './grammar.js';
import { hasName, isOpen, listedIn, type NameClass, NO_NAME, union } from './name-class.js';
import { isAttributeKey, type Namespaces } from './names.js';
import type { Resolver } from './resolver.js';

/** These stand for all the elements, and all the attributes, that a wildcard lets in. */
export const WILD = '#any';
export const WILD_ATTRIBUTE = '@#any';

export interface ElementType {
  key: string;
  types: Type[];
  /** By key, with the uses in any of the types. */
  readonly attributes: Map<string, AttributeUse[]>;
}

const elementKeys = once((names: NameClass) => [...listedIn(names), ...(isOpen(names) ? [WILD] : [])]);
const attributeKeys = once((names: NameClass) => elementKeys(names).map((key) => `@${key}`));

/** The keys under which a set of names is in the graph. */
export const keysIn = (names: NameClass, prefix: '' | '@' = ''): readonly string[] =>
  (prefix === '' ? elementKeys : attributeKeys)(names);

/** A type's attributes by key. */
export const attributesOf = once((type: Type): Map<string, AttributeUse[]> => {
  const found = new Map<string, AttributeUse[]>();
  for (const use of usesOf(type.attributes))
    for (const key of attributeKeys(use.names)) remember(found, key, () => []).push(use);
  return found;
});

function merged(key: string, declarations: Declaration[]): ElementType {
  const types = unique(declarations.flatMap(typesOf));
  const [only, ...others] = types;
  if (only && others.length === 0)
    return {
      key,
      types,
      get attributes() {
        return attributesOf(only);
      },
    };
  const uses = groupBy(
    types.flatMap((type) => [...attributesOf(type)]),
    ([name]) => name,
  );
  return {
    key,
    types,
    attributes: new Map([...uses].map(([name, all]) => [name, unique(all.flatMap(([, each]) => each))])),
  };
}

export class Schema {
  /** The names that a document can start with. Never empty. */
  readonly roots: string[];
  /** The declarations that a root leads to. */
  readonly usable: Declaration[];
  readonly types: Map<string, ElementType>;
  /** The names that a valid document can hold. */
  readonly reachable: Set<string>;

  /** The names of elements, and of attributes, that some wildcard lets in. */
  private readonly wild: [elements: NameClass, attributes: NameClass];
  private readonly childSets = new Map<string, Set<string>>();
  private readonly childrenIn = once((content: Content) =>
    this.childSet(childrenOf({ content }).flatMap(({ names }) => keysIn(names))),
  );
  private parentSets?: Map<string, Set<string>>;
  private readonly descendantSets = new Map<string, Set<string>>();

  constructor(
    readonly grammar: Grammar,
    readonly namespaces: Namespaces,
    readonly resolver: Resolver,
  ) {
    const usable = declarationsUnder(grammar.roots.map(({ declaration }) => declaration));
    this.usable = [...usable];
    // A name is known wherever it is declared, but only what a root leads to gives it types, or lets in others.
    const usedKeys = new Set(this.usable.flatMap(({ names }) => keysIn(names)));
    const named = grammar.declarations.flatMap((each) =>
      keysIn(each.names).flatMap((key) =>
        usable.has(each) || (key !== WILD && !usedKeys.has(key)) ? [{ key, each }] : [],
      ),
    );
    this.types = new Map(
      [...groupBy(named, ({ key }) => key)].map(([key, all]) => [
        key,
        merged(
          key,
          all.map(({ each }) => each),
        ),
      ]),
    );
    const uses = unique(this.usable.flatMap(typesOf)).flatMap(({ attributes }) => usesOf(attributes));
    const namesOf = (all: { names: NameClass }[]): NameClass =>
      unique(all.map(({ names }) => names))
        .filter(isOpen)
        .reduce(union, NO_NAME);
    this.wild = [namesOf(this.usable), namesOf(uses)];
    this.roots = unique(grammar.roots.map(({ key }) => key));
    this.reachable = this.withDescendants(this.roots);
  }

  /** Whether a wildcard lets in this name. An element of it may then hold anything, whatever its declarations say. */
  isWild(key: string): boolean {
    const isAttribute = isAttributeKey(key);
    return hasName(this.wild[isAttribute ? 1 : 0], key.slice(Number(isAttribute)));
  }

  /** Whether a key of the graph can stand for a name. */
  standsFor(key: string, name: string): boolean {
    return key === name || (key === (isAttributeKey(name) ? WILD_ATTRIBUTE : WILD) && this.isWild(name));
  }

  /** A name that is not declared has the type of what wildcards let in, or else one that allows nothing. */
  type(key: string): ElementType {
    return this.types.get(this.keyInGraph(key)) ?? { key, types: [], attributes: new Map() };
  }

  /** Every type that an element of this name can have, under a wildcard too. */
  typesOfName(key: string): Type[] {
    return unique([key, ...(this.isWild(key) ? [WILD] : [])].flatMap((each) => this.type(each).types));
  }

  /** A key as the schema spells it. */
  spell(key: string): string {
    if (key.endsWith(WILD)) return key.replace(WILD, '*');
    const isAttribute = isAttributeKey(key);
    return /^@?(\*|text\(\))$/.test(key) ? key : (isAttribute ? '@' : '') + this.grammar.nameOf(key).lexical;
  }

  children(key: string): ReadonlySet<string> {
    return remember(this.childSets, key, () => {
      const sets = this.type(key).types.map(({ content }) => this.childrenIn(content));
      return sets.length === 1 ? present(sets[0]) : this.childSet(sets.flatMap((each) => [...each]));
    });
  }

  /** Types with the same children share one set, so that a search can skip them all at once. */
  private childSet(keys: string[]): Set<string> {
    const children = new Set(keys.filter((key) => this.types.has(key)));
    return remember(this.childSets, `(${[...children].join()})`, () => children);
  }

  parents(key: string): ReadonlySet<string> {
    if (!this.parentSets) {
      this.parentSets = new Map();
      for (const parent of this.reachable)
        for (const child of this.children(parent))
          remember(this.parentSets, child, () => new Set()).add(parent);
    }
    return this.parentSets.get(this.keyInGraph(key)) ?? new Set();
  }

  descendants(key: string): ReadonlySet<string> {
    return remember(this.descendantSets, key, () => this.withDescendants(this.children(key)));
  }

  withDescendants(keys: Iterable<string>): Set<string> {
    const followed = new Set<ReadonlySet<string>>();
    return closure(keys, (key) => {
      const children = this.children(key);
      return followed.has(children) ? [] : (followed.add(children), children);
    });
  }

  /** A name and all that can lie under it. */
  subtree(key: string): string[] {
    return unique([key, ...this.descendants(key)]);
  }

  allowsText(key: string): boolean {
    return this.type(key).types.some(holdsText);
  }

  /** The names of an element's children in groups. All of one group come before all of the next. */
  childGroups(key: string): string[][] {
    const [type, ...others] = this.type(key).types;
    const children = [...this.children(key)];
    if (!type || others.length > 0) return [children];
    const names = new Map(childrenOf(type).map((each) => [each.letter, keysIn(each.names)]));
    const groups = orderedGroups(contentModelOf(type).automaton).map((letters) =>
      letters.flatMap((letter) => names.get(letter) ?? []),
    );
    return unique(groups.flat()).length === groups.flat().length ? groups : [children];
  }

  private keyInGraph(key: string): string {
    return !this.types.has(key) && this.isWild(key) ? WILD : key;
  }
}
