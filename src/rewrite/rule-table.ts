/**
 * The rules of one kind, arranged by the name of the node that they are evaluated at. Update rights and
 * visibility inherit in the same way, so both are built from this. Each condition is written out once, which
 * keeps the output linear in the policy.
 */
import { groupBy, unique } from '../base/collections.js';
import type { Rule } from '../policy/model.js';
import { rankOf } from '../policy/rules.js';
import {
  DOT,
  ELEMENT,
  exists,
  FALSE,
  filter,
  from,
  isFalse,
  isTrue,
  literal,
  named,
  not,
  step,
  TRUE,
} from '../xquery/build.js';
import { byGuard } from '../xquery/choose.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import type { Toolkit } from './toolkit.js';

export interface Entry {
  rule: Rule;
  /** The name of the nodes that it concerns; absent for any. */
  row?: string;
  /** What else must be so for it to concern a node. */
  guard: (at: Expr) => Expr;
}

/** Rewrites a rule's condition for a node that has the given name, if that is known. */
export type ConditionRewriter = (
  rule: Pick<Rule, 'value'> & Partial<Rule>,
  at: Expr,
  name: string | undefined,
) => Expr;

type Outcome = (rule: Rule, at: Expr, name: string | undefined) => Expr;

/** Above this many, the rules for any name move to a function of their own, not into every row. */
const MOST_INLINE = 2;

export class RuleTable {
  readonly rules: Rule[];
  private readonly rows: Map<string | undefined, Entry[]>;

  /** @param isSeal whether a rule, once it fails, decides for the whole subtree */
  constructor(
    private readonly kit: Toolkit,
    entries: Entry[],
    private readonly condition: ConditionRewriter,
    readonly isSeal: (rule: Rule) => boolean = (rule) => rule.seals,
  ) {
    this.rules = entries.map((entry) => entry.rule);
    this.rows = groupBy(
      entries.toSorted((a, b) => rankOf(a.rule) - rankOf(b.rule)),
      (entry) => entry.row,
    );
  }

  get names(): string[] {
    return [...this.rows.keys()].filter((name) => name !== undefined);
  }

  get quotes(): string[] {
    return unique(this.rules.map((rule) => rule.statement.text));
  }

  /** The rules that can concern a node of this name; with none given, of a name that has no row. */
  rulesFor(name: string | undefined): Rule[] {
    return unique([name, undefined]).flatMap((row) => (this.rows.get(row) ?? []).map((entry) => entry.rule));
  }

  private readonly holds: Outcome = (rule, at, name) =>
    typeof rule.value === 'boolean' ? literal(rule.value) : this.condition(rule, at, name);

  /** Whether the node's own rule holds, or `otherwise` if it has none. */
  holdsAt(name: string | undefined, at: Expr, otherwise: Expr): Expr {
    return this.choose(name, at, this.holds, otherwise);
  }

  /** Whether the node's own rule is a seal that fails. */
  sealsAt(name: string | undefined, at: Expr): Expr {
    return this.choose(
      name,
      at,
      (rule, ...place) => (this.isSeal(rule) ? not(this.holds(rule, ...place)) : FALSE),
      FALSE,
    );
  }

  /** `holdsAt` for a node that is known not to be sealed, where every seal must hold. */
  opensAt(name: string | undefined, at: Expr, otherwise: Expr): Expr {
    return this.choose(
      name,
      at,
      (rule, ...place) => (this.isSeal(rule) ? TRUE : this.holds(rule, ...place)),
      otherwise,
    );
  }

  /** Asks a question of an element whose name is not known in advance. */
  forAnyName(at: Expr, ask: (name: string | undefined) => Expr): Expr {
    return this.kit.byName(
      at,
      this.names.map((name) => [name, ask(name)]),
      ask(undefined),
    );
  }

  /** Whether a failing seal concerns the element or an ancestor. */
  sealed(node: Expr): Expr {
    return exists(
      from(
        node,
        this.upward((name) => this.sealsAt(name, DOT)),
      ),
    );
  }

  /** For an element that is not sealed: whether there is a nearest rule, and it comes out as `wanted`. */
  nearest(node: Expr, wanted: boolean): Expr {
    // A seal that always fails can't be the nearest rule of an element that is not sealed.
    const counts = (rule: Rule): boolean => !this.isSeal(rule) || rule.value !== false;
    const concerns = (name: string | undefined): Expr =>
      this.choose(name, DOT, (rule) => literal(counts(rule)), FALSE);
    const live = [...this.names, undefined].filter((name) => !isFalse(concerns(name)));
    const verdicts = live.map((name) => this.verdict(name, wanted));
    if (verdicts.every(isFalse)) return FALSE;
    const candidates = this.upward(concerns);
    if (verdicts.every(isTrue)) return exists(from(node, candidates));
    const cases = live.slice(0, -1).map((name, i): [string, Expr] => [name ?? '', verdicts[i] ?? FALSE]);
    const verdict = this.kit.byName(DOT, cases, verdicts.at(-1) ?? FALSE);
    return exists(from(node, filter(filter(candidates, literal(1)), verdict)));
  }

  /** How the rule comes out at an element that is known to have one. */
  private verdict(name: string | undefined, wanted: boolean): Expr {
    const rules = this.rulesFor(name);
    const [only] = rules;
    const opens =
      only && rules.length === 1
        ? this.isSeal(only)
          ? TRUE
          : this.holds(only, DOT, name)
        : this.opensAt(name, DOT, literal(!wanted));
    return wanted ? opens : not(opens);
  }

  /**
   * The elements at or above a node that pass a test. The node may be an attribute or text, and callers pass
   * it as it is: BaseX 9.7 miscompiles `parent::*[ancestor-or-self::a]` from those, and skips the parent.
   */
  private upward(test: (name: string | undefined) => Expr): Expr {
    const [only, ...others] = this.names.filter((name) => !isFalse(test(name)));
    const sole = only !== undefined && others.length === 0 && isFalse(test(undefined));
    const found = sole
      ? step('ancestor-or-self', named(only), test(only))
      : step('ancestor-or-self', ELEMENT, this.forAnyName(DOT, test));
    return found.kind === 'step' ? { ...found, strict: true } : found;
  }

  private choose(name: string | undefined, at: Expr, outcome: Outcome, otherwise: Expr): Expr {
    // Rules of one rank in one row differ in the parent or the type that they ask for, so at most one applies.
    const chain = (row: string | undefined, node: Expr, known: string | undefined, last: Expr): Expr =>
      [...groupBy(this.rows.get(row) ?? [], ({ rule }) => rankOf(rule)).values()].reduceRight(
        (rest, peers) =>
          byGuard(
            peers.map(({ guard, rule }) => [guard(node), outcome(rule, node, known)]),
            rest,
          ),
        last,
      );
    const general = this.rows.get(undefined) ?? [];
    const summary = 'Applies the rules that are not for one name.';
    const spec = { stem: 'wildcard-rule', summary, parameters: [$.node], returns: 'xs:boolean' };
    const fallback =
      general.length > MOST_INLINE
        ? this.kit.helpers.define(spec, () => chain(undefined, $.node, undefined, otherwise))(at)
        : chain(undefined, at, name, otherwise);
    return name === undefined ? fallback : chain(name, at, name, fallback);
  }
}
