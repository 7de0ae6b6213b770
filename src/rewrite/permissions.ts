/** Whether an operation is permitted on a visible node. On a node of a kind that it can't take, it is not. */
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
  literal,
  not,
  or,
  step,
  TEXT,
  TRUE,
  uses,
} from '../xquery/build.js';
import { byKind } from '../xquery/choose.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { newAttribute, newElement } from './new-nodes.js';
import type { Patterns } from './patterns.js';
import type { ReadRules } from './read-rules.js';
import { onlyElements, type Shape, soleName, some } from './shape.js';
import type { Asked, UpdateRules } from './update-rules.js';

/** What an operation brings in. */
export interface Given {
  /** The source, the value or the name. */
  argument: Expr;
  /** The keys of the source's nodes or of the name, if they are known now. */
  types?: string[];
}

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
  constructor(
    private readonly read: ReadRules,
    private readonly rules: UpdateRules,
    private readonly locks: Patterns,
  ) {}

  permits(kind: Change['kind'], node: Expr, shape: Shape, given: Given): Expr {
    const isInside = kind === 'insert-into' || kind === 'insert-first' || kind === 'insert-last';
    const holder = from(node, {
      kind: 'step',
      axis: isInside ? 'self' : 'parent',
      test: ELEMENT,
      predicates: [],
      strict: true,
    });
    return bind($.holder, holder, this.permitsIn(kind, node, shape, given));
  }

  private permitsIn(kind: Change['kind'], node: Expr, shape: Shape, { argument, types }: Given): Expr {
    const { kit } = this.read;
    if (kind === 'delete') return this.function(kind, [], () => this.change(kind, shape))(node);
    if (kind === 'replace-value') {
      const test = this.function(kind, [], () => this.change(kind, shape))(node);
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
      const open = type.kind === 'literal' ? [] : [type];
      const own = open.length > 0 ? $.into : type;
      const build = (): Expr =>
        this.byNodeKind($.node, shape, { element: this.addition(kind, shape, own, attribute) }, FALSE);
      return this.function(
        `${kind}${attribute ? '-attribute' : ''}`,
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

  private function(action: string, extra: (typeof $.into)[], build: () => Expr): (...items: Expr[]) => Expr {
    const { kit, role } = this.read;
    const summary = `Whether ${action} is permitted on a visible node${extra.length > 0 ? ', for a new node of type $into' : ''}.`;
    const spec = {
      stem: `may-${action}`,
      summary,
      parameters: [$.node, ...extra],
      returns: 'xs:boolean',
      role: role.name,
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
    if (beside) return and(granted, atParent(this.unlocked(DOT)));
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
