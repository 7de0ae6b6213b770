/**
 * Top-down searches. Asking each candidate about its ancestors repeats every condition for every node under
 * it. A walk evaluates each once, hands the verdict down, and never enters a sealed subtree.
 */
import { unique } from '../base/collections.js';
import { canHold } from '../policy/rules.js';
import {
  and,
  bind,
  ELEMENT,
  EMPTY,
  FALSE,
  filter,
  forEach,
  from,
  ifElse,
  isEmpty,
  not,
  or,
  sequence,
  step,
  TRUE,
} from '../xquery/build.js';
import type { Callable } from '../xquery/helpers.js';
import type { Expr, Variable } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import type { ReadRules } from './read-rules.js';
import type { RuleTable } from './rule-table.js';

export interface Search {
  /** The name to find; absent for any element. */
  name?: string;
  /** Children in the view, which lie under hidden elements only, or all descendants. */
  axis: 'child' | 'descendant';
  /**
   * Whether to skip subtrees in which the DTD allows no match. In a document that is not valid this finds
   * less, never more, so it suits only a path where less is safe.
   */
  prune: boolean;
  /** Rules that must grant a right at the parent of each result. */
  rights?: RuleTable;
}

class Walk {
  private readonly state: Variable[];

  constructor(
    private readonly read: ReadRules,
    private readonly search: Search,
  ) {
    this.state = [...(read.lifts ? [$.shown] : []), ...(search.rights ? [$.granted] : [])];
  }

  define(): Callable {
    const { name, axis, rights, prune } = this.search;
    const { kit, role, elements } = this.read;
    const what = `${name ?? 'element'} ${axis === 'child' ? 'children in the view' : 'descendants that are visible'}`;
    const spec = {
      stem: `${rights ? 'deletable' : axis}-${name ?? 'elements'}`,
      summary: `The ${what}${rights ? ' and may be deleted' : ''}, found from the top down.`,
      parameters: [$.parent, ...this.state],
      returns: 'element()*',
      role: role.name,
      quotes: [...elements.quotes, ...(rights?.quotes ?? [])],
    };
    return kit.shared(
      spec,
      (self) => forEach($.node, from($.parent, step('child', ELEMENT)), this.dispatch(self)),
      `${prune} ${name}`,
    );
  }

  private dispatch(self: Callable): Expr {
    const { name, rights, prune } = this.search;
    const special = unique([
      ...(name === undefined ? [] : [name]),
      ...this.read.elements.names,
      ...(rights?.names ?? []),
    ]);
    const plain = prune
      ? [...this.read.kit.policy.schema.reachable].filter((key) => !special.includes(key))
      : [];
    const cases = [...special, ...plain].map((key): [string, Expr] => [key, this.visit(key, self)]);
    // Names without a rule are either skipped or entered. The shorter of the two lists is spelled out.
    const skipped = cases.slice(special.length).filter(([, body]) => isEmpty(body)).length;
    const otherwise = skipped * 2 > plain.length ? EMPTY : this.visit(undefined, self);
    return this.read.kit.byName($.node, cases, otherwise);
  }

  /** What to do with one element of this name, or of any name that has no case of its own. */
  private visit(key: string | undefined, self: Callable): Expr {
    const { name, axis, rights } = this.search;
    const { elements, lifts } = this.read;
    const matches = name === undefined || name === key;
    const verdict = elements.opensAt(key, $.node, lifts ? $.shown : TRUE);
    const shown = verdict.kind === 'literal' ? verdict : $.shown;
    let body;
    if (axis === 'child') {
      const within = lifts && this.leadsOn(key, elements) ? self($.node, FALSE) : EMPTY;
      body = ifElse(verdict, matches ? $.node : EMPTY, within);
    } else {
      const found = matches ? filter($.node, and(shown, rights ? $.granted : TRUE)) : EMPTY;
      body = sequence(found, this.descend(key, shown, self));
      if (shown === $.shown) body = bind($.shown, verdict, body);
    }
    return ifElse(elements.sealsAt(key, $.node), EMPTY, body);
  }

  private descend(key: string | undefined, shown: Expr, self: Callable): Expr {
    const { rights } = this.search;
    const { elements, lifts } = this.read;
    if (!this.leadsOn(key)) return EMPTY;
    const verdict = rights?.opensAt(key, $.node, $.granted) ?? TRUE;
    const granted = verdict.kind === 'literal' ? verdict : $.granted;
    // A refusal that this element's own rule made is final if no rule further down can overturn it.
    const isFinal = (table: RuleTable): boolean =>
      table.rulesFor(key).length > 0 && !this.leadsOn(key, table);
    const goesOn = and(
      or(shown, isFinal(elements) ? FALSE : TRUE),
      or(granted, rights && isFinal(rights) ? FALSE : TRUE),
    );
    const call = self($.node, ...(lifts ? [shown] : []), ...(rights ? [granted] : []));
    const body = ifElse(goesOn, call, EMPTY);
    const entered = granted === $.granted ? bind($.granted, verdict, body) : body;
    return ifElse(not(rights?.sealsAt(key, $.node) ?? FALSE), entered, EMPTY);
  }

  /** Whether a match can lie under a type, and with a table, at or under a rule of it that can hold. */
  private leadsOn(type: string | undefined, table?: RuleTable): boolean {
    const { name, prune } = this.search;
    const { schema } = this.read.kit.policy;
    if (!prune || type === undefined) return true;
    const below = schema.descendants(type);
    if (name === undefined ? below.size === 0 : !below.has(name)) return false;
    return !table || [...below].some((key) => table.rulesFor(key).some(canHold));
  }
}

/** Searches from an element that is not sealed. By default it is visible, and any `rights` are granted there. */
export function walk(
  read: ReadRules,
  search: Search,
  start: Expr,
  { shown = TRUE, granted = TRUE } = {},
): Expr {
  return new Walk(read, search).define()(
    start,
    ...(read.lifts ? [shown] : []),
    ...(search.rights ? [granted] : []),
  );
}
