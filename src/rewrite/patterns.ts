/** The patterns of a role's `hide` or `lock` statements, as tests on real nodes. */
import { groupBy, unique } from '../base/collections.js';
import { ANY, ANY_ATTRIBUTE, type Restriction, type Role } from '../policy/model.js';
import { restrictionsOf } from '../policy/restrictions.js';
import {
  and,
  binary,
  DOT,
  ELEMENT,
  exists,
  FALSE,
  from,
  literal,
  named,
  or,
  step,
  TRUE,
} from '../xquery/build.js';
import type { Callable } from '../xquery/helpers.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import type { ConditionRewriter } from './rule-table.js';
import type { Toolkit } from './toolkit.js';

export class Patterns {
  readonly all: Restriction[];
  /** Those that end at an element, by its type. */
  private readonly onElements: Map<string, Restriction[]>;

  constructor(
    private readonly kit: Toolkit,
    private readonly role: Role,
    private readonly verb: Restriction['verb'],
    private readonly condition: ConditionRewriter,
  ) {
    this.all = restrictionsOf(role, verb);
    this.onElements = groupBy(
      this.all.filter(({ attribute }) => attribute === undefined),
      ({ element }) => element,
    );
  }

  private test(
    subject: string,
    summary: string,
    used: Restriction[],
    build: () => Expr,
    more: (typeof $.type)[] = [],
  ): Callable {
    const spec = {
      stem: `${this.verb}-${subject}`,
      summary,
      parameters: [$.node, ...more],
      returns: 'xs:boolean',
      role: this.role.name,
      quotes: unique(used.map(({ text }) => text)),
    };
    return this.kit.shared(spec, build, summary);
  }

  private holds({ condition, element }: Restriction): Expr {
    return this.condition({ value: condition }, $.node, element === ANY ? undefined : element);
  }

  /** Whether an element matches one of the patterns that end at this name, or at `*`. */
  private matchesEnding(name: string, element: Expr): Expr {
    const own = this.onElements.get(name) ?? [];
    const summary = `Whether an element matches a ${this.verb} that ends at ${name}.`;
    return this.test(`matches-${name === ANY ? 'any' : name}`, summary, own, () =>
      or(...own.map((each) => this.holds(each))),
    )(element);
  }

  /** Whether an element itself matches. Give its name if that is known. */
  matches(element: Expr, name?: string): Expr {
    if (name !== undefined) return or(this.matchesEnding(name, element), this.matchesEnding(ANY, element));
    return this.test(
      'matches',
      `Whether an element matches a ${this.verb}.`,
      [...this.onElements.values()].flat(),
      () => {
        const names = [...this.onElements.keys()].filter((each) => each !== ANY);
        const cases = names.map((each): [string, Expr] => [each, this.matchesEnding(each, $.node)]);
        return or(this.kit.byName($.node, cases, FALSE), this.matchesEnding(ANY, $.node));
      },
    )(element);
  }

  /** Whether a node of any kind is an element that matches, or lies under one. */
  covers(node: Expr): Expr {
    const summary = `Whether a node is at or under an element that matches a ${this.verb}.`;
    return this.test('covers', summary, [...this.onElements.values()].flat(), () => {
      const found = step('ancestor-or-self', ELEMENT, this.matches(DOT));
      return exists(from($.node, found.kind === 'step' ? { ...found, strict: true } : found));
    })(node);
  }

  /** Whether a pattern ends at an element's attribute of this type, be that present or omitted. */
  coversAttribute(owner: Expr, type: Expr): Expr {
    const known = type.kind === 'literal' ? String(type.value) : undefined;
    const own = this.all.filter(
      ({ attribute }) =>
        attribute === ANY_ATTRIBUTE || (attribute !== undefined && attribute === (known ?? attribute)),
    );
    const applies = (each: Restriction): Expr =>
      and(
        known !== undefined || each.attribute === ANY_ATTRIBUTE
          ? TRUE
          : binary($.type, '=', literal(each.attribute ?? '')),
        each.element === ANY ? TRUE : exists(from($.node, step('self', named(each.element)))),
        this.holds(each),
      );
    const summary = `Whether a ${this.verb} covers an element's ${known ?? 'attribute of type $type'}.`;
    const open = known === undefined;
    return this.test(
      `covers-${known ?? 'attribute'}`,
      summary,
      own,
      () => or(...own.map(applies)),
      open ? [$.type] : [],
    )(owner, ...(open ? [type] : []));
  }
}
