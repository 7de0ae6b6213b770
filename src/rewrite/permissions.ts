/** Whether an operation is permitted on a visible node. On a node of a kind that it can't take, it is not. */
import type { Operation, Right } from '../policy/model.js';
import { isAttributeKey } from '../schema/names.js';
import type { InsertKind } from '../syntax/ast.js';
import {
  and,
  ATTRIBUTE,
  bind,
  call,
  DOT,
  ELEMENT,
  every,
  exists,
  FALSE,
  from,
  ifElse,
  literal,
  not,
  or,
  step,
  TRUE,
} from '../xquery/build.js';
import { byKind } from '../xquery/choose.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import type { ReadRules } from './read-rules.js';
import { onlyElements, type Shape, soleName, some } from './shape.js';
import type { Asked, UpdateRules } from './update-rules.js';

/** The keys of what an operation brings in: known now, or an expression for them. */
export type NewTypes = string[] | Expr;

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
  ) {}

  permits(kind: Operation['kind'], node: Expr, shape: Shape, added: NewTypes): Expr {
    if (kind === 'delete' || kind === 'replace-value') {
      return this.function(kind, [], () => this.change(kind, shape))(node);
    }
    const forType = (type: Expr, attribute: boolean): Expr => {
      const open = type.kind === 'literal' ? [] : [type];
      const own = open.length > 0 ? $.into : type;
      const build = (): Expr => this.byNodeKind(shape, this.addition(kind, shape, own, attribute), FALSE);
      return this.function(
        `${kind}${attribute ? '-attribute' : ''}`,
        open.map(() => $.into),
        build,
      )(node, ...open);
    };
    if (Array.isArray(added)) return and(...added.map((key) => forType(literal(key), isAttributeKey(key))));
    if (kind === 'rename') return forType(added, false);
    return every(
      $.key,
      added,
      ifElse(call('starts-with', $.key, literal('@')), forType($.key, true), forType($.key, false)),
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
    return kit.helpers.define(spec, build);
  }

  private byNodeKind(shape: Shape, element: Expr, attribute: Expr): Expr {
    if (onlyElements(shape)) return element;
    return byKind(
      $.node,
      [
        [ELEMENT, some(shape.elements) ? element : FALSE],
        [ATTRIBUTE, some(shape.attributes) ? attribute : FALSE],
      ],
      FALSE,
    );
  }

  private typeOf(names: Shape['elements']): Expr {
    const name = soleName(names);
    return name === undefined ? this.read.kit.type($.node) : literal(name);
  }

  private change(kind: 'delete' | 'replace-value', shape: Shape): Expr {
    const right = kind === 'delete' ? 'delete' : 'replaceValue';
    const element = atParent(this.rules.granted(onElement(right, this.typeOf(shape.elements)), DOT));
    const attribute = this.rules.granted(onAttribute(right, this.typeOf(shape.attributes)), $.node);
    return this.byNodeKind(shape, and(element, kind === 'delete' ? this.removable($.node) : TRUE), attribute);
  }

  private addition(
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

  /** With `subtrees = protected`: nothing under the element is hidden or has its deletion forbidden. */
  removable(node: Expr): Expr {
    const { kit, role } = this.read;
    if (kit.policy.subtrees === 'open') return TRUE;
    const summary = 'Whether nothing under a visible element is hidden, or has its deletion forbidden.';
    const spec = {
      stem: 'removable',
      summary,
      parameters: [$.parent],
      returns: 'xs:boolean',
      role: role.name,
    };
    return kit.shared(spec, () => {
      const forbidden = atParent(this.rules.forbidden(onElement('delete', kit.type($.node)), DOT));
      // The topmost hidden element has a visible parent, so asking each about its own rule finds it.
      const guarded = or(not(this.read.shown($.node, undefined)), forbidden);
      return not(exists(from($.parent, step('descendant', ELEMENT, bind($.node, DOT, guarded)))));
    })(node);
  }
}
