/** What can stand where in a valid document, or in a role's view of one. */
import { closure, remember } from '../base/collections.js';
import { isAttributeKey } from '../schema/names.js';
import { type Schema, WILD, WILD_ATTRIBUTE } from '../schema/schema.js';
import type { Restriction, Role } from './model.js';
import { type Match, matchOf } from './pattern-reach.js';
import { restrictionsOf } from './restrictions.js';
import { RuleIndex } from './rule-index.js';
import { canFail, canHold, covers } from './rules.js';

export interface TypeGraph {
  roots: string[];
  children(key: string): ReadonlySet<string>;
  parents(key: string): ReadonlySet<string>;
  attributes(key: string): string[];
  allowsText(key: string): boolean;
  /** Whether a key of the graph can stand for a name. */
  standsFor(key: string, name: string): boolean;
}

export function documentGraph(schema: Schema): TypeGraph {
  return {
    roots: schema.roots,
    children: (key) => schema.children(key),
    parents: (key) => schema.parents(key),
    attributes: (key) => [...schema.type(key).attributes.keys()],
    allowsText: (key) => schema.allowsText(key),
    standsFor: (key, name) => schema.standsFor(key, name),
  };
}

/** What can become of an element: seen, hidden with its content still in play, or cut off with all of it. */
export interface Fates {
  shown: boolean;
  hidden: boolean;
  cut: boolean;
}

export class ViewGraph implements TypeGraph {
  private static readonly graphs = new WeakMap<Role, ViewGraph>();
  /** Those that can be seen. */
  readonly roots: string[];
  /** The types that can be seen somewhere, those that can be hidden but not cut off, and all that can be unseen. */
  readonly shown = new Set<string>();
  readonly hidden = new Set<string>();
  readonly concealable: Set<string>;

  private readonly index: RuleIndex;
  private readonly hides: Restriction[];
  private readonly childSets = new Map<string, Set<string>>();
  private readonly parentSets = new Map<string, Set<string>>();

  private constructor(
    private readonly schema: Schema,
    role: Role,
  ) {
    this.hides = restrictionsOf(role, 'hide');
    this.roots = schema.roots.filter((key) => matchOf(schema, this.hides, key, undefined) !== 'always');
    this.index = RuleIndex.of(role);
    const cut = new Set<string>();
    const pending: [string, boolean][] = [];
    const reach = (key: string, shown: boolean): void => {
      const seen = shown ? this.shown : this.hidden;
      if (!seen.has(key)) pending.push([key, shown]);
      seen.add(key);
    };
    for (const root of this.roots) reach(root, true);
    // Where no rule names the parent and no pattern the child, what becomes of a child depends only on whether the parent is shown.
    const named = new Set(this.index.withRight('read').map(({ on }) => on));
    const [underHidden, underShown] = [new Set<string>(), new Set<string>()];
    for (const [parent, shown] of pending) {
      const isSpecial = named.has(parent) || parent === WILD;
      const met = isSpecial ? new Set() : shown ? underShown : underHidden;
      for (const child of schema.children(parent)) {
        if (met.has(child)) continue;
        if (!this.hides.some(({ element }) => covers(element, child))) met.add(child);
        const fates = this.fates(parent, shown, child);
        if (fates.shown) reach(child, true);
        if (fates.hidden) reach(child, false);
        if (fates.cut) cut.add(child);
      }
    }
    this.concealable = new Set([...this.hidden, ...schema.withDescendants(cut)]);
  }

  static of(schema: Schema, role: Role): ViewGraph {
    const graph = ViewGraph.graphs.get(role) ?? new ViewGraph(schema, role);
    ViewGraph.graphs.set(role, graph);
    return graph;
  }

  fates(parent: string, parentShown: boolean, child: string): Fates {
    if (parent === WILD || child === WILD) return this.wildFates(parentShown);
    const rule = this.index.at(parent, 'read', child);
    const match = matchOf(this.schema, this.hides, child, parent);
    if (match === 'always') return { shown: false, hidden: false, cut: true };
    const cut = match === 'sometimes';
    if (!rule) return { shown: parentShown, hidden: !parentShown, cut };
    return {
      shown: canHold(rule),
      hidden: canFail(rule) && !rule.seals,
      cut: cut || (canFail(rule) && rule.seals),
    };
  }

  /** A wildcard lets in any name, so any rule and any pattern may concern it. */
  private wildFates(parentShown: boolean): Fates {
    const rules = this.index.withRight('read').filter(({ type }) => !isAttributeKey(type));
    return {
      shown: parentShown || rules.some(canHold),
      hidden: !parentShown || rules.some((rule) => canFail(rule) && !rule.seals),
      cut:
        this.hides.some(({ attribute }) => !attribute) || rules.some((rule) => canFail(rule) && rule.seals),
    };
  }

  /** Whether an attribute is hidden on elements of a type that are themselves visible. */
  hidesAttribute(owner: string, attribute: string): Match {
    const { schema, hides } = this;
    if (owner === WILD || attribute === WILD_ATTRIBUTE) {
      const canHide =
        hides.some((each) => each.attribute) ||
        this.index.withRight('read').some((each) => isAttributeKey(each.type) && canFail(each));
      return canHide ? 'sometimes' : 'never';
    }
    const rule = this.index.at(owner, 'read', attribute);
    const places = [...(schema.roots.includes(owner) ? [undefined] : []), ...schema.parents(owner)];
    const matches =
      hides.length > 0 ? places.map((parent) => matchOf(schema, hides, owner, parent, attribute)) : [];
    if (rule?.value === false || (matches.length > 0 && matches.every((each) => each === 'always')))
      return 'always';
    return (rule && canFail(rule)) || matches.some((each) => each !== 'never') ? 'sometimes' : 'never';
  }

  childrenThatCanBe(fate: keyof Fates, parent: string, parentShown: boolean): string[] {
    return [...this.schema.children(parent)].filter((child) => this.fates(parent, parentShown, child)[fate]);
  }

  /** The types that can move up out of hidden elements of these types. */
  liftedFrom(hidden: Iterable<string>): Set<string> {
    const within = closure(hidden, (key) => this.childrenThatCanBe('hidden', key, false));
    return new Set([...within].flatMap((key) => this.childrenThatCanBe('shown', key, false)));
  }

  /** The types that can move up into a visible element of this type. */
  liftedInto(key: string): Set<string> {
    return this.liftedFrom(this.childrenThatCanBe('hidden', key, true));
  }

  children(key: string): ReadonlySet<string> {
    return remember(
      this.childSets,
      key,
      () => new Set([...this.childrenThatCanBe('shown', key, true), ...this.liftedInto(key)]),
    );
  }

  parents(key: string): ReadonlySet<string> {
    return remember(
      this.parentSets,
      key,
      () => new Set([...this.shown].filter((each) => this.children(each).has(key))),
    );
  }

  attributes(key: string): string[] {
    return [...this.schema.type(key).attributes.keys()].filter(
      (attribute) => this.hidesAttribute(key, attribute) !== 'always',
    );
  }

  allowsText(key: string): boolean {
    return this.schema.allowsText(key);
  }

  standsFor(key: string, name: string): boolean {
    return this.schema.standsFor(key, name);
  }
}
