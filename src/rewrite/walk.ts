/**
 * Searches from the top down, along the schema. Asking each candidate about its ancestors repeats every
 * condition for every node under it. A walk knows each element's type and its parent's, so it evaluates the
 * one rule that applies there, once, and enters only the children that can still lead to a result.
 *
 * It takes no step that the schema rules out. In a document that is not valid it therefore finds less, but never
 * anything hidden or denied: each element that it passes is judged by its real name.
 */
import { closure, groupBy, present, remember } from '../base/collections.js';
import type { Rule } from '../policy/model.js';
import { RuleIndex } from '../policy/rule-index.js';
import { canFail, canHold } from '../policy/rules.js';
import { WILD } from '../schema/schema.js';
import {
  DOT,
  ELEMENT,
  EMPTY,
  from,
  ifElse,
  isEmpty,
  map,
  named,
  not,
  sequence,
  step,
} from '../xquery/build.js';
import type { Callable } from '../xquery/helpers.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import type { ReadRules } from './read-rules.js';

export interface Search {
  /** The name to find; absent for any element. */
  name?: string;
  /** Children in the view, which lie under hidden elements only, or all descendants. */
  axis: 'child' | 'descendant';
  /** Find only elements whose deletion is granted. */
  deletable?: boolean;
  /** Searches under the context element without the schema's help, for where a walk would branch too widely. */
  otherwise(shown: boolean): Expr;
}

/** An element that is not sealed, and what is known of it. */
interface State {
  type: string;
  shown: boolean;
  granted: boolean;
}

/** A walk spells out this many states, each with at most this many kinds of children. */
const MOST_STATES = 40;
const MOST_BRANCHES = 8;

/** The verdicts that a rule can hand down. A failing seal hands down none. */
function verdictsOf(rule: Rule | undefined, inherited: boolean): boolean[] {
  if (!rule) return [inherited];
  return [...(canHold(rule) ? [true] : []), ...(canFail(rule) && !rule.seals ? [false] : [])];
}

class Walk {
  private readonly index: RuleIndex;
  private readonly states = new Map<string, State>();
  private readonly successors = new Map<State, State[]>();
  /** The states under which a result can lie, and those of them that are spelled out. */
  private readonly fruitful: Set<State>;
  private readonly spelled = new Set<State>();
  private readonly quotes = new Set<string>();

  constructor(
    private readonly read: ReadRules,
    private readonly search: Search,
    private readonly starts: State[],
  ) {
    this.index = RuleIndex.of(read.role);
    this.starts = starts.map((start) => this.state(start));
    const all = [...closure(this.starts, (state) => this.next(state))];
    const sources = groupBy(
      all.flatMap((state) => this.next(state).map((target) => ({ state, target }))),
      (edge) => edge.target,
    );
    const finding = all.filter(
      (state) => this.isOpen(state) || this.childTypes(state).some((child) => this.canFind(state, child)),
    );
    this.fruitful = closure(finding, (state) => (sources.get(state) ?? []).map((edge) => edge.state));
    closure(this.starts, (state) => {
      if (
        this.isOpen(state) ||
        this.spelled.size >= MOST_STATES ||
        this.branches(state).length > MOST_BRANCHES
      )
        return [];
      this.spelled.add(state);
      return this.next(state).filter((each) => this.fruitful.has(each));
    });
  }

  /** The search from each start. A state that is reached in several ways becomes a function. */
  build(): Expr[] {
    const { name = 'element', axis, deletable } = this.search;
    const arrivals = groupBy(
      [...this.starts, ...[...this.spelled].flatMap((state) => this.next(state))],
      (state) => state,
    );
    const shared = [...this.spelled].filter(
      (state) => this.fruitful.has(state) && present(arrivals.get(state)).length > 1,
    );
    const what = `${deletable ? 'deletable' : 'visible'} ${name} ${axis === 'child' ? 'children' : 'descendants'}`;
    const specs = shared.map(({ type, shown, granted }) => ({
      stem: `${deletable ? 'deletable-' : ''}${name}-in-${shown ? '' : 'hidden-'}${granted ? '' : 'denied-'}${type}`,
      summary: `The ${what} in the view that lie in a ${shown ? 'visible' : 'hidden'} ${type}${granted ? '' : ' where deleting them is not granted'}.`,
      parameters: [$.parent],
      returns: 'element()*',
      role: this.read.role.name,
      quotes: this.quotes,
    }));
    const entry =
      (functions: Callable[]) =>
      (state: State): Expr =>
        functions[shared.indexOf(state)]?.(DOT) ?? this.within(state, DOT, entry(functions));
    const functions = this.read.kit.helpers.defineGroup(specs, (own) =>
      shared.map((state) => this.within(state, $.parent, entry(own))),
    );
    return this.starts.map(entry(functions));
  }

  /** Whether no result can lie under another, even in a document that is not valid. */
  isFlat(): boolean {
    return [...this.fruitful].every(
      (state) => this.spelled.has(state) && (this.search.name ?? state.type) !== state.type,
    );
  }

  private state(wanted: State): State {
    return remember(this.states, `${wanted.type} ${wanted.shown} ${wanted.granted}`, () => wanted);
  }

  private childTypes({ type }: State): string[] {
    return [...this.read.kit.policy.schema.children(type)].filter((child) => child !== WILD);
  }

  /** Whether anything can lie under it: it has a wildcard, or a path may have found it under one. */
  private isOpen(state: State): boolean {
    const { schema } = this.read.kit.policy;
    return (
      schema.children(state.type).has(WILD) || (this.starts.includes(state) && schema.isWild(state.type))
    );
  }

  private deleteRule(type: string): Rule | undefined {
    const { name, deletable } = this.search;
    return deletable && name !== undefined ? this.index.at(type, 'delete', name) : undefined;
  }

  private canFind(state: State, child: string): boolean {
    const isWanted = (this.search.name ?? child) === child && state.granted;
    return isWanted && verdictsOf(this.index.at(state.type, 'read', child), state.shown).includes(true);
  }

  /** The states in which a child of this type is entered. */
  private entered(state: State, child: string): State[] {
    return verdictsOf(this.index.at(state.type, 'read', child), state.shown)
      .filter((shown) => !shown || this.search.axis === 'descendant')
      .flatMap((shown) =>
        verdictsOf(this.deleteRule(child), state.granted).map((granted) =>
          this.state({ type: child, shown, granted }),
        ),
      );
  }

  private next(state: State): State[] {
    return remember(this.successors, state, () =>
      this.childTypes(state).flatMap((child) => this.entered(state, child)),
    );
  }

  private branches(state: State): string[] {
    return this.childTypes(state).filter(
      (child) =>
        this.canFind(state, child) || this.entered(state, child).some((each) => this.fruitful.has(each)),
    );
  }

  /** The results under one element. */
  private within(state: State, node: Expr, enter: (state: State) => Expr): Expr {
    const { kit } = this.read;
    if (!this.fruitful.has(state)) return EMPTY;
    if (!this.spelled.has(state)) return map(node, this.search.otherwise(state.shown));
    const cases = new Map(this.branches(state).map((child) => [child, this.visit(state, child, enter)]));
    // Where the content model fixes their order, each kind of child is fetched by name.
    const groups = kit.policy.schema
      .childGroups(state.type)
      .map((group) => group.filter((child) => cases.has(child)));
    if (groups.some((group) => group.length > 1))
      return map(from(node, step('child', ELEMENT)), kit.byName(DOT, [...cases], EMPTY));
    return sequence(
      ...groups.flat().map((child) => {
        const body = present(cases.get(child));
        const [test, rest] =
          body.kind === 'if' && isEmpty(body.otherwise)
            ? [[body.condition], body.then]
            : body.kind === 'if' && isEmpty(body.then)
              ? [[not(body.condition)], body.otherwise]
              : [[], body];
        return from(from(node, step('child', named(child), ...test)), rest);
      }),
    );
  }

  /** The results at and under the context element, which is a child of this type. */
  private visit(state: State, type: string, enter: (state: State) => Expr): Expr {
    const decide = (rule: Rule | undefined, inherited: boolean, then: (verdict: boolean) => Expr): Expr => {
      if (!rule) return then(inherited);
      this.quotes.add(rule.statement.text);
      const outcome = (verdict: boolean): Expr =>
        verdictsOf(rule, inherited).includes(verdict) ? then(verdict) : EMPTY;
      return ifElse(this.read.condition(rule, DOT, type), outcome(true), outcome(false));
    };
    const byRules = decide(this.index.at(state.type, 'read', type), state.shown, (shown) => {
      const found = shown && this.canFind(state, type) ? DOT : EMPTY;
      if (shown && this.search.axis === 'child') return found;
      return sequence(
        found,
        decide(this.deleteRule(type), state.granted, (granted) =>
          enter(this.state({ type, shown, granted })),
        ),
      );
    });
    return ifElse(this.read.hides.matches(DOT, type), EMPTY, byRules);
  }
}

/**
 * Searches from the context, a visible element of this type.
 * @param granted for a `deletable` search, whether deletion is granted at the context, which is not sealed
 */
export function walk(
  read: ReadRules,
  search: Search,
  type: string,
  granted?: Expr,
): { expr: Expr; flat: boolean } {
  const verdicts =
    granted === undefined ? [true] : granted.kind === 'literal' ? [granted.value === true] : [true, false];
  const plan = new Walk(
    read,
    search,
    verdicts.map((each) => ({ type, shown: true, granted: each })),
  );
  const [first = EMPTY, second] = plan.build();
  return { expr: granted && second ? ifElse(granted, first, second) : first, flat: plan.isFlat() };
}
