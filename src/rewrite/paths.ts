/** Rewrites a path so that, on the real document, it selects what it would select in the view. */
import { present } from '../base/collections.js';
import type { Expression, Step } from '../policy/model.js';
import { isPositional } from '../syntax/expressions.js';
import {
  ATTRIBUTE,
  call,
  DOCUMENT,
  DOT,
  ELEMENT,
  EMPTY,
  filter,
  filterAll,
  forEach,
  from,
  ifElse,
  isEmpty,
  literal,
  map,
  NODE,
  path,
  same,
  sequence,
  step,
  TEXT,
  union,
} from '../xquery/build.js';
import { byKind } from '../xquery/choose.js';
import type { Expr, KindTest } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { attributeValue, canHoldTokens } from './attribute-values.js';
import { Axes, type AxisOptions, keyOf } from './axes.js';
import { Conditions, type PathSource } from './conditions.js';
import { anchorOf, isNode, merged, valueOf } from './defaults.js';
import { type Hoist, prefiltersOf, searchFor } from './prefilter.js';
import type { ReadRules } from './read-rules.js';
import {
  either,
  elements,
  focusOn,
  NO_NODES,
  type Nodes,
  rootElementOf,
  type Shape,
  soleElement,
  soleName,
  some,
  topOf,
} from './shape.js';
import { ViewText } from './view-text.js';

export interface Environment {
  parameter(name: string): Expr;
  /** The node behind `$variable`, or behind `old`, `new` or `changed`. */
  node(name: string): Nodes;
  /** The document node or the root element, for `/` in a condition. If absent, it is found from the context. */
  top?: Expr;
  /** All the trees that a call was given, where that is not `top`. Those with another root are still among them. */
  collection?: Expr;
  /** Is shown each search that an index can answer. Absent where there is no index. */
  hoist?: Hoist;
  /** Called for a path whose meaning depends on the document node, which a copied tree may lack. */
  needsDocumentNode(): void;
}

export interface Mode extends Pick<AxisOptions, 'lossy' | 'defaults'> {
  /** Takes over the last step, if that looks for descendants of one name from elements of one type, or with no type from the root. */
  finish?(name: string, type?: string): Expr | undefined;
}

/** With `plain`, the stand-ins among the items are just their values. */
type Selection = Nodes & { plain?: boolean };

const isAnyDepth = ({ axis, test }: Step): boolean => axis === 'descendant-or-self' && test.kind === 'node';
const countsPositions = (predicates: Expression[]): boolean => predicates.some((each) => isPositional(each));

const documentOf = (top: Nodes): Nodes => ({ ...top, expr: map(top.expr, call('root', DOT)), top: false });

export class PathRewriter implements PathSource {
  readonly conditions: Conditions;
  readonly text: ViewText;
  private readonly axes: Axes;
  private readonly roots: string[];

  constructor(
    private readonly read: ReadRules,
    private readonly environment: Environment,
  ) {
    this.conditions = new Conditions(read.kit, this);
    this.text = new ViewText(read);
    this.axes = new Axes(read, this.text);
    this.roots = read.kit.policy.schema.roots;
  }

  parameter(name: string): Expr {
    return this.environment.parameter(name);
  }

  nodes(expression: Expression, focus: Nodes): Nodes {
    return this.select(expression, focus, { defaults: 'values' });
  }

  values({ expr, shape, plain }: Selection): Expr {
    const value = this.valueInView(shape);
    return map(expr, shape.defaults ? ifElse(isNode(DOT), value, plain ? DOT : valueOf(DOT)) : value);
  }

  private valueInView(shape: Shape): Expr {
    const { text, read } = this;
    const cases: [KindTest, Expr][] = [];
    if (read.active && (some(shape.elements) || shape.document)) cases.push([ELEMENT, text.elementText(DOT)]);
    if (read.active && shape.document) cases.push([DOCUMENT, text.elementText(step('child', ELEMENT))]);
    if (read.active && shape.text) cases.push([TEXT, text.runText(DOT)]);
    if (!read.active && read.kit.engine.joinsTexts) {
      const joined = call('string-join', map(step('descendant', TEXT), call('string', DOT)), literal(''));
      if (some(shape.elements)) cases.push([ELEMENT, joined]);
      if (shape.document) cases.push([DOCUMENT, joined]);
    }
    if (some(shape.attributes) && canHoldTokens(read.kit, shape.attributes))
      cases.push([ATTRIBUTE, attributeValue(read.kit, DOT, shape.attributes)]);
    const kinds = [some(shape.elements), some(shape.attributes), shape.text, shape.document].filter(Boolean);
    return cases[0] && cases.length === 1 && kinds.length === 1 ? cases[0][1] : byKind(DOT, cases, DOT);
  }

  /** The result is in document order, without repeats. */
  select(expression: Expression, focus: Nodes, mode: Mode): Selection {
    const found = this.evaluate(expression, focus, mode);
    return found.top ? documentOf(found) : found;
  }

  private evaluate(expression: Expression, focus: Nodes, mode: Mode): Selection {
    const inner = { lossy: mode.lossy, defaults: mode.defaults && ('stand-ins' as const) };
    if (expression.kind === 'union') {
      const parts = expression.operands.map((each) => this.select(each, focus, inner));
      const shape = parts.map((part) => part.shape).reduce(either);
      const exprs = parts.map((part) => part.expr);
      return { shape, expr: shape.defaults ? merged(this.read.kit, sequence(...exprs)) : union(...exprs) };
    }
    if (expression.kind === 'filter') {
      const lossy = mode.lossy && !countsPositions(expression.predicates);
      const base = this.select(expression.base, focus, { ...inner, lossy });
      return {
        ...base,
        expr: this.predicates(expression.predicates, base.shape).reduce(filterAll, base.expr),
      };
    }
    if (expression.kind === 'variable') return this.environment.node(`$${expression.name}`);
    if (expression.kind === 'call') return this.environment.node(expression.name);
    if (expression.kind !== 'path') throw new Error(`a ${expression.kind} is no path`);
    const { start, steps } = expression;
    // A path may pass through an omitted attribute, even where it can't end at one.
    const passing = { ...inner, defaults: 'stand-ins' } as const;
    let current: Selection =
      start === 'context' ? focus : start === 'root' ? this.top(focus) : this.evaluate(start, focus, passing);
    if (typeof start === 'object' && current.shape.document && !current.top)
      this.environment.needsDocumentNode();
    for (let i = 0; i < steps.length && !isEmpty(current.expr); i++) {
      const anyDepth = isAnyDepth(present(steps[i]));
      if (anyDepth) i++;
      const [each, next] = [present(steps[i]), steps[i + 1]];
      current = anyDepth
        ? this.atAnyDepth(current, each, next ? passing : mode)
        : this.step(current, each, next ? passing : mode);
      if (each.axis === 'parent' && current.shape.document) this.pastTheRoot(next);
    }
    if (mode.defaults || !current.shape.defaults) return current;
    return {
      ...current,
      expr: filterAll(current.expr, isNode(DOT)),
      shape: { ...current.shape, defaults: false },
    };
  }

  private top(focus: Nodes): Nodes {
    if (focus.top) return focus;
    return topOf(
      this.environment.top ?? call('root', focus.shape.defaults ? anchorOf(focus.expr) : focus.expr),
    );
  }

  /** `..` of the root element is the document node. That matters unless the next step finds nothing there. */
  private pastTheRoot(next: Step | undefined): void {
    const name = next && keyOf(next.test);
    const ignored =
      next?.axis === 'attribute' ||
      (next?.axis === 'child' && name !== undefined && !this.roots.includes(name));
    if (!ignored) this.environment.needsDocumentNode();
  }

  private predicates(predicates: Expression[], shape: Shape): Expr[] {
    if (shape.document && predicates.length > 0) this.environment.needsDocumentNode();
    return predicates.map((each) => this.conditions.predicate(each, focusOn(DOT, shape)));
  }

  /** `//` and the step after it. */
  private atAnyDepth(current: Nodes, each: Step, mode: Mode): Selection {
    const fuses = each.axis === 'child' && !countsPositions(each.predicates);
    if (fuses) return this.step(current, { ...each, axis: 'descendant' }, mode);
    const within = (start: Nodes, kind: 'any' | 'node'): Nodes =>
      this.step(
        start,
        { ...each, axis: 'descendant-or-self', test: { kind }, predicates: [] },
        { lossy: mode.lossy },
      );
    const last = { ...mode, finish: undefined };
    const canBeRoot = each.axis === 'child' && this.matchesRoot(each);
    if (
      (each.axis !== 'child' && each.axis !== 'attribute') ||
      (canBeRoot && current.shape.document && !current.top)
    ) {
      return this.step(within(this.asDocument(current), 'node'), each, last);
    }
    if (!canBeRoot || !current.top) return this.step(within(current, 'any'), each, last);
    const parents = within(topOf($.top), 'any');
    // The root is the document's only child. A 0 stands for the document, so the predicates are written once.
    const children = this.axes.along(each, parents.shape);
    const root = this.step(topOf($.top), { ...each, predicates: [] }, {});
    const group = ifElse(isNode(DOT), children.expr, root.expr);
    const picked = this.predicates(each.predicates, children.shape).reduce(filterAll, group);
    return {
      expr: forEach(
        $.top,
        current.expr,
        path(map(sequence(literal(0), parents.expr), picked), step('self', NODE)),
      ),
      shape: children.shape,
    };
  }

  private asDocument(current: Nodes): Nodes {
    if (!current.top) return current;
    this.environment.needsDocumentNode();
    return documentOf(current);
  }

  private matchesRoot({ test }: Step): boolean {
    return test.kind === 'any' || this.roots.some((root) => root === keyOf(test));
  }

  private step(current: Selection, each: Step, mode: Mode): Selection {
    const lossy = mode.lossy === true && !countsPositions(each.predicates);
    const goesDown = each.axis === 'child' || each.axis === 'descendant';
    const searches =
      lossy && goesDown
        ? prefiltersOf(this.read, this.axes, each, (value) => this.conditions.string(value, current))
        : [];
    const prefilters = searches.map(({ test }) => test);
    const defaults = mode.defaults === 'values' && each.predicates.length > 0 ? 'stand-ins' : mode.defaults;
    const options = { lossy, prefilters, defaults };
    const name = keyOf(each.test);
    const type = current.top
      ? this.matchesRoot(each)
        ? undefined
        : soleName(this.roots)
      : soleElement(current.shape);
    const finishes = lossy && each.axis === 'descendant' && prefilters.length === 0;
    const own =
      finishes && name !== undefined && type !== undefined
        ? mode.finish?.(name, current.top ? undefined : type)
        : undefined;

    const [context, move] = current.top
      ? this.fromTop(current, each, options, own !== undefined)
      : [current, each];
    if (!move) return context;
    const along: Nodes = own
      ? { expr: own, shape: elements([present(name)]) }
      : this.axes.along(move, context.shape, { ...options, fromTop: context.top });
    // A predicate that is its own prefilter has run already, except in the step to the root, which runs none.
    const isDone = (predicate: Expr): boolean =>
      move.axis !== 'self' && prefilters.some((other) => same(predicate, other));
    const found = this.predicates(each.predicates, along.shape)
      .filter((one) => !isDone(one))
      .reduce(filter, along.expr);
    if (context.top && searches[0] && found.kind === 'step') {
      const { collection, top, hoist } = this.environment;
      const search = searchFor(present(collection ?? top), found, searches[0], hoist);
      const isOurs = collection ? [call('_is-whole', call('root', DOT))] : [];
      return {
        shape: along.shape,
        expr: [...isOurs, ...found.predicates.slice(1)].reduce(filterAll, search),
      };
    }
    return this.join(
      context,
      move,
      { ...along, expr: found },
      defaults === 'values' && move.axis === 'attribute',
    );
  }

  /** Where a step from the start of a path begins, and what it becomes there. Without a step, that is the result. */
  private fromTop(top: Nodes, each: Step, options: AxisOptions, walks: boolean): [Nodes, Step?] {
    const root = { ...focusOn(rootElementOf(top.expr), elements(this.roots)), single: top.single };
    const { axis, test } = each;
    if (axis === 'self' && test.kind === 'node')
      return each.predicates.length > 0 ? [this.asDocument(top), each] : [top];
    if (axis === 'child' && test.kind !== 'text') return [root, { ...each, axis: 'self' }];
    if (!axis.startsWith('descendant')) return [{ expr: EMPTY, shape: NO_NODES }];
    const move: Step = { ...each, axis: this.matchesRoot(each) ? 'descendant-or-self' : 'descendant' };
    // A plain step is the same from the document and from its root, and an index serves it only from the former.
    const plain = !walks && test.kind !== 'text' && !this.axes.prefersWalk(test, options);
    return [plain ? { ...top, shape: elements('any') } : root, move];
  }

  /** Takes a step from every node of the context. */
  private join(context: Nodes, { axis }: Step, along: Nodes, plain: boolean): Selection {
    const { shape } = along;
    const upward = axis === 'parent' || axis.startsWith('ancestor');
    const sideways = axis.endsWith('sibling');
    const keepsOrder =
      axis === 'self' ||
      axis === 'attribute' ||
      (sideways
        ? context.single && axis === 'following-sibling'
        : upward
          ? context.single && !context.shape.defaults && axis !== 'ancestor-or-self'
          : context.flat);
    const [single, flat] = [
      context.single && along.single,
      (sideways ? context.single : context.flat || axis === 'attribute') && !upward && along.flat,
    ];
    const result = (expr: Expr): Selection => ({ expr, shape, single, flat: single || flat, plain });
    if (keepsOrder)
      return result(
        context.shape.defaults || shape.defaults
          ? map(context.expr, along.expr)
          : from(context.expr, along.expr),
      );
    if (shape.defaults) return result(merged(this.read.kit, map(context.expr, along.expr)));
    if (!context.shape.defaults) return result(path(context.expr, along.expr));
    return result(path(map(context.expr, along.expr), step('self', NODE)));
  }
}
