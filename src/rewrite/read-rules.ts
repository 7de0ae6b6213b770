/** A role's read rules as tests on real nodes. */
import { present, unique } from '../base/collections.js';
import { splitName } from '../base/xml.js';
import { ANY, ANY_ATTRIBUTE, type Role, type Rule } from '../policy/model.js';
import { filtersView } from '../policy/restrictions.js';
import { canFail, canHold } from '../policy/rules.js';
import { isAttributeKey } from '../schema/names.js';
import {
  and,
  binary,
  bind,
  call,
  DOT,
  ELEMENT,
  EMPTY,
  exists,
  FALSE,
  filter,
  forEach,
  ifElse,
  from,
  isFalse,
  literal,
  named,
  NODE,
  not,
  or,
  step,
  strings,
  TRUE,
} from '../xquery/build.js';
import { byValue, MOST_NAME_TESTS } from '../xquery/choose.js';
import type { Callable } from '../xquery/helpers.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { REAL_DOCUMENT, type Setting } from './by-type.js';
import { Patterns } from './patterns.js';
import { type ConditionRewriter, type Entry, RuleTable } from './rule-table.js';
import { rootElementOf } from './shape.js';
import { FEW_NAMES, type Toolkit } from './toolkit.js';

export class ReadRules {
  /** Whether the view differs from the document. */
  readonly active: boolean;
  /** Whether a visible element can lie under a hidden one. That takes a rule that hides and one that shows. */
  readonly lifts: boolean;
  readonly elements: RuleTable;
  readonly hides: Patterns;
  private readonly attributes: RuleTable;

  constructor(
    readonly kit: Toolkit,
    readonly role: Role,
    readonly condition: ConditionRewriter,
    /** Whether paths can reach `new()`, which has the types that it would have in `$holder`. */
    private readonly reachesNew = false,
  ) {
    const rules = role.rules.filter((rule) => rule.right === 'read');
    const onElements = rules.filter((rule) => !isAttributeKey(rule.type));
    this.hides = new Patterns(kit, role, 'hide', condition);
    this.active = filtersView(role);
    this.lifts = onElements.some(canHold) && onElements.some((rule) => canFail(rule) && !rule.seals);

    // The root is visible whatever the rules say, so a rule on * must not concern it.
    const elementEntry = (rule: Rule): Entry => ({
      rule,
      row: rule.type === ANY ? undefined : rule.type,
      guard: (at) =>
        rule.on === ANY && rule.type !== ANY && !kit.policy.schema.roots.includes(rule.type)
          ? TRUE
          : exists(from(at, step('parent', rule.on === ANY ? ELEMENT : named(rule.on)))),
    });
    this.elements = new RuleTable(
      kit,
      onElements.map(elementEntry),
      condition,
      (rule) => rule.seals || !this.lifts,
    );

    // Rows are by the attribute's name, but guards and conditions are evaluated at its owner.
    const attributeEntry = (rule: Rule): Entry => ({
      rule,
      row: rule.type === ANY_ATTRIBUTE ? undefined : rule.type,
      guard: (at) => (rule.on === ANY ? TRUE : exists(from(at, step('self', named(rule.on))))),
    });
    const onAttributes = rules.filter((rule) => isAttributeKey(rule.type)).map(attributeEntry);
    this.attributes = new RuleTable(kit, onAttributes, (rule, at) =>
      condition(rule, at, rule.on === ANY ? undefined : rule.on),
    );
  }

  /** Where elements get their types, as far as paths can tell. */
  get setting(): Setting {
    const parentOf = (element: Expr): Expr => {
      const real = REAL_DOCUMENT.parentOf(element);
      if (this.reachesNew) return ifElse(binary(element, 'is', $.new), $.holder, real);
      return this.lifts
        ? from(element, step('ancestor', ELEMENT, this.unsealedVisible(DOT), literal(1)))
        : real;
    };
    const showsAttribute = (element: Expr, key: string): Expr => this.showsAttribute(element, key);
    return { role: this.role.name, variant: String(this.reachesNew), parentOf, showsAttribute };
  }

  private test(stem: string, summary: string, table: RuleTable, build: () => Expr): Callable {
    const spec = {
      stem,
      summary,
      parameters: [$.node],
      returns: 'xs:boolean',
      role: this.role.name,
      quotes: table.quotes,
    };
    return this.kit.shared(spec, build);
  }

  /** Whether an element of this name can be visible although its parent is hidden. */
  canMoveUp(name: string | undefined): boolean {
    return this.lifts && (name === undefined || this.elements.rulesFor(name).some(canHold));
  }

  /** Whether any element is visible; for an attribute or text, whether its element is. */
  visible(node: Expr): Expr {
    const summary =
      'Whether an element is visible: no hide matches and no seal fails at or above it, nor does its nearest read rule.';
    return this.test('visible', summary, this.elements, () =>
      and(not(this.hides.covers($.node)), not(this.elements.sealed($.node)), this.unsealedVisible($.node)),
    )(node);
  }

  /** Whether the root element of a tree is visible. Only a `hide` can take it away. */
  rootVisible(top: Expr): Expr {
    const { roots } = this.kit.policy.schema;
    const matches = this.hides.matches(DOT, roots.length === 1 ? roots[0] : undefined);
    return not(exists(filter(rootElementOf(top), matches)));
  }

  /** Whether an ancestor of a visible node is visible. No seal can have failed there. */
  unsealedVisible(node: Expr): Expr {
    const summary = 'Whether the nearest read rule of an element that is not sealed lets it be seen.';
    return this.test('nearest-shows', summary, this.elements, () =>
      not(this.elements.nearest($.node, false)),
    )(node);
  }

  /** Whether a child of a visible element is visible. */
  shown(node: Expr, name: string | undefined): Expr {
    const summary = `Whether ${name ?? 'an element'} is visible, given that its parent is.`;
    const at = (each: string | undefined): Expr => this.elements.holdsAt(each, $.node, TRUE);
    const build = (): Expr =>
      and(
        not(this.hides.matches($.node, name)),
        name === undefined ? this.elements.forAnyName($.node, at) : at(name),
      );
    const rules = name === undefined ? this.elements.rules : this.elements.rulesFor(name);
    const quotes = rules.map((rule) => rule.statement.text);
    const spec = {
      stem: `shows-${name ?? 'child'}`,
      summary,
      parameters: [$.node],
      returns: 'xs:boolean',
      quotes,
    };
    return this.kit.shared({ ...spec, role: this.role.name }, build, name)(node);
  }

  /** The elements that an element contributes to the view as children, in any document. */
  children(parent: Expr, shown: Expr): Expr {
    const { elements } = this;
    const summary = 'The topmost visible elements under an element, which is itself visible or not.';
    const spec = {
      stem: 'children',
      summary,
      parameters: [$.parent, $.shown],
      returns: 'element()*',
      quotes: elements.quotes,
    };
    return this.kit.shared({ ...spec, role: this.role.name }, (self) =>
      forEach($.node, from($.parent, step('child', ELEMENT)), this.inPlaceOf($.node, $.shown, self)),
    )(parent, shown);
  }

  /** Where nothing moves up: whether a child of a visible element is hidden, with all that is in it. */
  isCutOff(node: Expr): Expr {
    const { elements } = this;
    const { names } = elements;
    // Most elements have none of the names, and one comparison of strings tells that sooner than a test for each.
    const hasManyNames =
      names.length > FEW_NAMES &&
      names.length <= MOST_NAME_TESTS &&
      isFalse(elements.sealsAt(undefined, node));
    const canMatch = hasManyNames
      ? binary(call('local-name', node), '=', strings(unique(names.map((key) => splitName(key).local))))
      : TRUE;
    return or(
      this.hides.matches(node),
      and(
        canMatch,
        elements.forAnyName(node, (name) => elements.sealsAt(name, node)),
      ),
    );
  }

  /** What an element puts in its place in the view: itself, what moves up out of it, or nothing. */
  inPlaceOf(
    node: Expr,
    parentShown: Expr,
    children: Callable = (...items) => this.children(present(items[0]), FALSE),
  ): Expr {
    const { elements } = this;
    const byRules = elements.forAnyName(node, (name) => {
      const kept = this.lifts
        ? ifElse(elements.opensAt(name, node, parentShown), node, children(node, FALSE))
        : node;
      return ifElse(elements.sealsAt(name, node), EMPTY, kept);
    });
    return ifElse(this.hides.matches(node), EMPTY, byRules);
  }

  /** Whether a visible element's attribute of this name is visible, be it present or omitted. */
  showsAttribute(owner: Expr, key: string): Expr {
    const summary = `Whether a visible element's ${key} is visible.`;
    const quotes = this.attributes.rulesFor(key).map((rule) => rule.statement.text);
    const spec = { stem: `shows-${key}`, summary, parameters: [$.node], returns: 'xs:boolean', quotes };
    return this.kit.shared({ ...spec, role: this.role.name }, () =>
      and(not(this.hides.coversAttribute($.node, literal(key))), this.attributes.holdsAt(key, $.node, TRUE)),
    )(owner);
  }

  /** Whether an attribute node of a visible element is visible. */
  attributeVisible(node: Expr): Expr {
    const { attributes } = this;
    return this.test(
      'attribute-visible',
      "Whether a visible element's attribute is visible.",
      attributes,
      () => {
        const at = (key: string | undefined): Expr => attributes.holdsAt(key, $.owner, TRUE);
        const cases = attributes.names.map((key): [string, Expr] => [key, at(key)]);
        const verdict = bind(
          $.key,
          this.kit.type($.node),
          and(not(this.hides.coversAttribute($.owner, $.key)), byValue($.key, cases, at(undefined))),
        );
        return bind($.owner, from($.node, step('parent', NODE)), verdict);
      },
    )(node);
  }
}
