/** Whether an operation is permitted on a visible node. On a node of a kind that it can't take, it is not. */
import { remember } from '../base/collections.js';
import { listOf } from '../base/suggest.js';
import { type Change, type Right, TEXT_TYPE } from '../policy/model.js';
import { isAttributeKey } from '../schema/names.js';
import type { InsertKind } from '../syntax/ast.js';
import {
  and,
  ATTRIBUTE,
  binary,
  bind,
  call,
  construct,
  DOT,
  ELEMENT,
  every,
  exists,
  FALSE,
  filter,
  from,
  ifElse,
  isKind,
  isTrue,
  literal,
  not,
  or,
  same,
  step,
  TEXT,
  TRUE,
  uses,
} from '../xquery/build.js';
import { byKind } from '../xquery/choose.js';
import type { Callable } from '../xquery/helpers.js';
import type { Expr, Variable } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { newAttribute, newElement } from './new-nodes.js';
import type { Patterns } from './patterns.js';
import type { ReadRules } from './read-rules.js';
import { ANY_NODE, onlyElements, type Shape, soleElement, soleName, some } from './shape.js';
import type { Asked, UpdateRules } from './update-rules.js';

/** What an operation brings in. */
export interface Given {
  /** The source, the value or the name. */
  argument: Expr;
  /** The keys of the source's nodes or of the name, if they are known now. */
  types?: string[];
}

const ARGUMENTS: Partial<Record<Change['kind'], Variable>> = {
  delete: $.with,
  'replace-value': { kind: 'variable', name: 'value', type: 'xs:string' },
  rename: { kind: 'variable', name: 'name', type: 'xs:QName' },
};

/** The variable for what an operation on given nodes takes besides its targets. */
export const argumentFor = (kind: Change['kind']): Variable => ARGUMENTS[kind] ?? $.source;

/** Operations that most policies decide alike, and the name for them then. */
const ALIKE: [string, Change['kind'][]][] = [
  ['insert-inside', ['insert-into', 'insert-first', 'insert-last']],
  ['insert-beside', ['insert-before', 'insert-after']],
];

/** Makes a test on `$node` and these variables callable. */
type Wrap = (action: string, extra: Variable[], build: () => Expr) => Callable;

const inPlace: Wrap = (_action, _extra, build) => () => bind($.old, $.node, build());

const POSITIONS = {
  'insert-first': 'insertAsFirst',
  'insert-last': 'insertAsLast',
  'insert-before': 'insertBefore',
  'insert-after': 'insertAfter',
} as const;

const onElement = (right: Right, ...types: Expr[]): Asked => ({ right, attribute: false, types });
const onAttribute = (right: Right, type: Expr): Asked => ({ right, attribute: true, types: [type] });
const atParent = (test: Expr): Expr => exists(from($.node, step('parent', ELEMENT, test)));

export class Permissions {
  private readonly bodies = new Map<Change['kind'], Expr>();

  constructor(
    private readonly read: ReadRules,
    private readonly rules: UpdateRules,
    private readonly locks: Patterns,
  ) {}

  /** The one function that decides an operation on any visible node, given what it brings in. */
  decision(kind: Change['kind']): (node: Expr, argument: Expr) => Expr {
    const { kit, role } = this.read;
    const bodyOf = (each: Change['kind']): Expr =>
      remember(this.bodies, each, () =>
        this.judged(each, $.node, ANY_NODE, { argument: argumentFor(each) }, inPlace),
      );
    const [name, kinds] = ALIKE.find(
      ([, all]) => all.includes(kind) && all.every((each) => same(bodyOf(each), bodyOf(kind))),
    ) ?? [kind, [kind]];
    const spec = {
      stem: `may-${name}`,
      summary: `Whether ${listOf(kinds, 'and')} ${kinds.length > 1 ? 'are' : 'is'} permitted on a visible node.`,
      parameters: [$.node, argumentFor(kind), $.context],
      returns: 'xs:boolean',
      role: role.name,
      decides: true,
    };
    return (node, argument) => kit.shared(spec, () => bodyOf(kind), 'decision')(node, argument, $.context);
  }

  /** The same for an operation of which more is known. */
  permits(kind: Change['kind'], node: Expr, shape: Shape, given: Given): Expr {
    return this.judged(kind, node, shape, given, (...parts) => this.function(...parts));
  }

  private judged(kind: Change['kind'], node: Expr, shape: Shape, given: Given, wrap: Wrap): Expr {
    const isInside = kind === 'insert-into' || kind === 'insert-first' || kind === 'insert-last';
    const holder = from(node, {
      kind: 'step',
      axis: isInside ? 'self' : 'parent',
      test: ELEMENT,
      predicates: [],
      strict: true,
    });
    return bind($.holder, holder, this.permitsIn(kind, node, shape, given, wrap));
  }

  private permitsIn(
    kind: Change['kind'],
    node: Expr,
    shape: Shape,
    { argument, types }: Given,
    wrap: Wrap,
  ): Expr {
    const { kit } = this.read;
    const changing = `${kind}-${soleElement(shape) ?? 'node'}`;
    if (kind === 'delete') return wrap(changing, [], () => this.change(kind, shape))(node);
    if (kind === 'replace-value') {
      const test = wrap(changing, [], () => this.change(kind, shape))(node);
      const element = newElement(node, undefined, construct('text', undefined, argument));
      // No rule on text can use the new node, so there the old one will do.
      const valued = this.byNodeKind(
        node,
        shape,
        { element, attribute: newAttribute(kit, node, argument) },
        node,
      );
      return bind($.new, valued, test);
    }
    const forType = (type: Expr, attribute: boolean): Expr => {
      const open = type.kind === 'literal' || wrap === inPlace ? [] : [type];
      const own = open.length > 0 ? $.into : type;
      const build = (): Expr =>
        this.byNodeKind($.node, shape, { element: this.addition(kind, shape, own, attribute) }, FALSE);
      return wrap(
        `${kind}-${type.kind === 'literal' ? String(type.value) : attribute ? 'attribute' : 'element'}`,
        open.map(() => $.into),
        build,
      )(node, ...open);
    };
    if (kind === 'rename') {
      const test = forType(types?.[0] === undefined ? kit.keyOfName(argument) : literal(types[0]), false);
      return bind($.new, this.byNodeKind(node, shape, { element: newElement(node, argument) }, node), test);
    }
    // The right is asked once for each outermost new node.
    const forItem = (type: Expr, attribute: boolean): Expr => {
      const owner = from(node, step('self', ELEMENT));
      const copy = attribute ? newAttribute(kit, $.item, call('string', $.item), owner) : newElement($.item);
      return bind($.new, copy, forType(type, attribute));
    };
    if (!types) {
      const type = kit.type($.item);
      return every(
        $.item,
        argument,
        ifElse(isKind($.item, ATTRIBUTE), forItem(type, true), forItem(type, false)),
      );
    }
    return and(
      ...types.map((key) => {
        const test = forItem(literal(key), isAttributeKey(key));
        const own = types.length > 1 ? filter(argument, binary(kit.type(DOT), '=', literal(key))) : argument;
        return uses(test, $.item) ? every($.item, own, test) : test;
      }),
    );
  }

  private function(action: string, extra: Variable[], build: () => Expr): Callable {
    const { kit, role } = this.read;
    const summary = `Whether this is permitted on a visible node${extra.length > 0 ? ', for a new node of type $into' : ''}.`;
    const spec = {
      stem: `may-${action}`,
      summary,
      parameters: [$.node, ...extra],
      returns: 'xs:boolean',
      role: role.name,
      decides: true,
    };
    return kit.helpers.define(spec, () => bind($.old, $.node, build()));
  }

  private byNodeKind(
    node: Expr,
    shape: Shape,
    cases: { element: Expr; attribute?: Expr; text?: Expr },
    otherwise: Expr,
  ): Expr {
    const { element, attribute = otherwise, text = otherwise } = cases;
    if (onlyElements(shape)) return element;
    return byKind(
      node,
      [
        [ELEMENT, some(shape.elements) ? element : otherwise],
        [ATTRIBUTE, some(shape.attributes) ? attribute : otherwise],
        [TEXT, shape.text ? text : otherwise],
      ],
      otherwise,
    );
  }

  private typeOf(names: Shape['elements']): Expr {
    const name = soleName(names);
    return name === undefined ? this.read.kit.type($.node) : literal(name);
  }

  private change(kind: 'delete' | 'replace-value', shape: Shape): Expr {
    const { rules, locks } = this;
    const right = kind === 'delete' ? 'delete' : 'replaceValue';
    const element = and(
      atParent(rules.granted(onElement(right, this.typeOf(shape.elements)), DOT)),
      kind === 'delete' ? this.removable($.node) : TRUE,
    );
    const type = this.typeOf(shape.attributes);
    const attribute = and(
      rules.granted(onAttribute(right, type), $.node),
      not(atParent(locks.coversAttribute(DOT, type))),
    );
    const text = this.grantsText($.node);
    return and(this.byNodeKind($.node, shape, { element, attribute, text }, FALSE), this.unlocked($.node));
  }

  private addition(
    kind: InsertKind | 'replace' | 'rename',
    shape: Shape,
    type: Expr,
    attribute: boolean,
  ): Expr {
    const beside = kind === 'insert-before' || kind === 'insert-after';
    const granted = this.grantsAddition(kind, shape, type, attribute);
    if (beside) return and(granted, isTrue(this.unlocked(DOT)) ? TRUE : atParent(this.unlocked(DOT)));
    return and(
      granted,
      this.unlocked($.node),
      attribute ? not(this.locks.coversAttribute($.node, type)) : TRUE,
    );
  }

  private grantsAddition(
    kind: InsertKind | 'replace' | 'rename',
    shape: Shape,
    type: Expr,
    attribute: boolean,
  ): Expr {
    const { rules } = this;
    const beside = kind === 'insert-before' || kind === 'insert-after';
    if (kind === 'replace' || kind === 'rename') {
      if (attribute) return FALSE;
      const granted = atParent(rules.granted(onElement('replace', this.typeOf(shape.elements), type), DOT));
      return and(granted, kind === 'replace' ? this.removable($.node) : TRUE);
    }
    if (attribute) return beside ? FALSE : rules.granted(onAttribute('insertInto', type), $.node);

    const into = onElement('insertInto', type);
    const forbidden = (right: Right, node: Expr): Expr => rules.forbidden(onElement(right, type), node);
    if (kind === 'insert-into') {
      // The position is not the caller's to choose, so no position may be forbidden.
      const atChild = step(
        'child',
        ELEMENT,
        or(forbidden('insertBefore', DOT), forbidden('insertAfter', DOT)),
      );
      const conflict = or(
        forbidden('insertAsFirst', $.node),
        forbidden('insertAsLast', $.node),
        exists(from($.node, atChild)),
      );
      return and(rules.granted(into, $.node), not(conflict));
    }
    const own = onElement(POSITIONS[kind], type);
    const atReceiver = (test: (node: Expr) => Expr): Expr => (beside ? atParent(test(DOT)) : test($.node));
    const byOwnRule = and(
      rules.granted(own, $.node),
      atReceiver((node) => not(rules.sealed(into, node))),
    );
    return or(
      byOwnRule,
      and(
        atReceiver((node) => rules.granted(into, node)),
        not(rules.forbidden(own, $.node)),
      ),
    );
  }

  private grantsText(node: Expr): Expr {
    return this.rules.granted(onElement('replaceValue', literal(TEXT_TYPE)), node);
  }

  /** Whether the text of an element may be changed. */
  onText(element: Expr): Expr {
    return and(this.grantsText(element), this.unlocked(element));
  }

  /** Whether an element may leave its place for another among its siblings. Nothing under it goes. */
  movable(element: Expr): Expr {
    const granted = (): Expr =>
      atParent(this.rules.granted(onElement('delete', this.read.kit.type($.node)), DOT));
    return this.function('move', [], () => and(granted(), this.unlocked($.node)))(element);
  }

  unlocked(node: Expr): Expr {
    return not(this.locks.covers(node));
  }

  /** No element under this one is locked; with `subtrees = protected`, none is hidden or has its deletion forbidden. */
  removable(node: Expr): Expr {
    const { kit, role } = this.read;
    const protects = kit.policy.subtrees === 'protected';
    const summary = `Whether nothing under a visible element is locked${protects ? ' or hidden, or has its deletion forbidden' : ''}.`;
    const spec = {
      stem: 'removable',
      summary,
      parameters: [$.parent],
      returns: 'xs:boolean',
      role: role.name,
      decides: true,
    };
    return kit.shared(spec, () => {
      const forbidden = (): Expr =>
        bind($.old, $.node, atParent(this.rules.forbidden(onElement('delete', kit.type($.node)), DOT)));
      // The topmost hidden element has a visible parent, so asking each about its own rule finds it.
      const guarded = or(
        this.locks.matches($.node),
        protects ? or(not(this.read.shown($.node, undefined)), forbidden()) : FALSE,
      );
      return not(exists(from($.parent, step('descendant', ELEMENT, bind($.node, DOT, guarded)))));
    })(node);
  }
}
