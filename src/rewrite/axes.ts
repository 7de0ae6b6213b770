/** One step along an axis of the view, from a visible context node, without its predicates. */
import type { NodeTest, Step } from '../policy/model.js';
import { ViewGraph } from '../policy/type-graph.js';
import { WILD } from '../schema/schema.js';
import {
  ATTRIBUTE,
  call,
  DOCUMENT,
  DOT,
  ELEMENT,
  EMPTY,
  exists,
  filter,
  ifElse,
  isEmpty,
  isKind,
  literal,
  map,
  named,
  NODE,
  or,
  path,
  sequence,
  step,
  TEXT,
  union,
} from '../xquery/build.js';
import type { Expr, Test } from '../xquery/tree.js';
import { isNode, omittedAttributes, ownerOf } from './defaults.js';
import type { ReadRules } from './read-rules.js';
import {
  either,
  elements,
  includes,
  type Names,
  NO_NODES,
  type Nodes,
  type Shape,
  soleElement,
  some,
} from './shape.js';
import { siblings } from './siblings.js';
import type { ViewText } from './view-text.js';
import { walk } from './walk.js';

export interface AxisOptions {
  /** The step may select less on a document that is not valid. */
  lossy?: boolean;
  /** How omitted attributes appear; not at all by default. */
  defaults?: 'values' | 'stand-ins';
  /** Cheap tests on the real document, to run before visibility is worked out. */
  prefilters?: Expr[];
  /**
   * The step is the first from the document node or the root element. Only there is an -or-self axis written
   * as such: further along a path, BaseX 9.7 can lose the "self".
   */
  fromTop?: boolean;
}

type Move = Pick<Step, 'axis' | 'test'>;

const NONE: Nodes = { expr: EMPTY, shape: NO_NODES };

export const keyOf = (test: NodeTest): string | undefined =>
  test.kind === 'name' ? test.name.key : undefined;
const namesOf = (test: NodeTest): Names => (test.kind === 'name' ? [test.name.key] : 'any');
export const elementTest = (test: NodeTest): Test => (test.kind === 'name' ? named(test.name.key) : ELEMENT);

export class Axes {
  constructor(
    private readonly read: ReadRules,
    private readonly text: ViewText,
  ) {}

  /** The nodes come in the order that positions count in, or are a step, which counts so by itself. */
  along(move: Move, context: Shape, options: AxisOptions = {}): Nodes {
    return context.defaults
      ? this.fromStandIns(move, context, options)
      : this.fromNodes(move, context, options);
  }

  private fromNodes({ axis, test }: Move, context: Shape, options: AxisOptions): Nodes {
    const goesDown = some(context.elements) || context.document;
    switch (axis) {
      case 'self':
        return this.self(test, context);
      case 'child':
        return goesDown ? this.children(test, context, options) : NONE;
      case 'descendant':
        return goesDown ? this.descendants(test, context, options) : NONE;
      case 'descendant-or-self':
        return this.descendantsOrSelf(test, context, options);
      case 'parent':
        return this.parent(test, context);
      case 'ancestor':
      case 'ancestor-or-self':
        return this.ancestors(test, axis === 'ancestor' ? NONE : this.self(test, context));
      case 'following-sibling':
      case 'preceding-sibling':
        return siblings(this.read, this.text, axis, test, context);
      case 'attribute':
        return test.kind === 'text' || !some(context.elements)
          ? NONE
          : this.attributes(test, context, options);
    }
  }

  private fromStandIns(move: Move, context: Shape, options: AxisOptions): Nodes {
    const { axis, test } = move;
    if (test.kind === 'node' && axis === 'self')
      return { expr: DOT, shape: context, single: true, flat: true };
    const real = this.fromNodes(move, { ...context, defaults: false }, options);
    if (test.kind === 'node' && axis === 'descendant-or-self') {
      return { expr: ifElse(isNode(DOT), real.expr, DOT), shape: either(real.shape, context) };
    }
    const upward = axis === 'parent' || axis.startsWith('ancestor');
    const nearestFirst = (each: Expr): Expr => (each.kind === 'step' ? call('reverse', each) : each);
    if (!upward) {
      const found = axis === 'preceding-sibling' ? nearestFirst(real.expr) : real.expr;
      return { ...real, expr: ifElse(isNode(DOT), found, EMPTY) };
    }
    const fromOwner = this.fromNodes(
      { axis: axis === 'parent' ? 'self' : 'ancestor-or-self', test },
      elements('any'),
      {},
    );
    const expr = ifElse(
      isNode(DOT),
      nearestFirst(real.expr),
      map(ownerOf(DOT), nearestFirst(fromOwner.expr)),
    );
    return { expr, shape: either(real.shape, fromOwner.shape) };
  }

  private strictly(expr: Expr, context: Shape): Expr {
    return expr.kind === 'step' && some(context.attributes) ? { ...expr, strict: true } : expr;
  }

  private self(test: NodeTest, context: Shape): Nodes {
    const one = { single: true, flat: true };
    if (test.kind === 'node') return { expr: DOT, shape: context, ...one };
    if (test.kind === 'text')
      return context.text ? { expr: step('self', TEXT), shape: { ...NO_NODES, text: true }, ...one } : NONE;
    const key = keyOf(test);
    if (key === undefined ? !some(context.elements) : !includes(context.elements, key)) return NONE;
    const shape = elements(key === undefined ? context.elements : [key]);
    return { expr: this.strictly(step('self', elementTest(test)), context), shape, ...one };
  }

  private children(test: NodeTest, context: Shape, { lossy = false, prefilters = [] }: AxisOptions): Nodes {
    const { read } = this;
    if (test.kind === 'text') {
      const expr = read.active ? this.text.runs(DOT) : step('child', TEXT);
      return { expr, shape: { ...NO_NODES, text: true }, flat: true };
    }
    const name = keyOf(test);
    const otherwise = (shown: boolean): Expr =>
      filter(read.children(DOT, literal(shown)), exists(step('self', elementTest(test))));
    const type = lossy ? soleElement(context) : undefined;
    const moved = (): Expr =>
      type === undefined ? otherwise(true) : walk(read, { name, axis: 'child', otherwise }, type).expr;
    const expr = this.movesUp(name, context, lossy)
      ? prefilters.reduce(filter, moved())
      : step('child', elementTest(test), ...prefilters, read.shown(DOT, name));
    return { expr, shape: elements(namesOf(test)), flat: true };
  }

  /** Whether an element of this name can move up into the context. If `lossy`, only valid documents count. */
  movesUp(name: string | undefined, context: Shape, lossy: boolean): boolean {
    const { read } = this;
    const { schema } = read.kit.policy;
    if (!read.canMoveUp(name) || !lossy || context.elements === 'any' || schema.types.has(WILD))
      return read.canMoveUp(name);
    const graph = ViewGraph.of(schema, read.role);
    return context.elements.some((key) =>
      name === undefined ? graph.liftedInto(key).size > 0 : graph.liftedInto(key).has(name),
    );
  }

  /** Whether to search from the top down, instead of asking each candidate about its ancestors. */
  prefersWalk(test: NodeTest, { lossy = false, prefilters = [] }: AxisOptions): boolean {
    return (
      lossy && test.kind !== 'text' && prefilters.length === 0 && this.read.visible(DOT).kind !== 'literal'
    );
  }

  private descendants(test: NodeTest, context: Shape, options: AxisOptions): Nodes {
    const { read } = this;
    if (test.kind === 'text') {
      const owners = this.descendantsOrSelf({ kind: 'any' }, context, options).expr;
      const expr = read.active ? path(owners, this.text.runs(DOT)) : step('descendant', TEXT);
      return { expr, shape: { ...NO_NODES, text: true }, flat: true };
    }
    const plain = step('descendant', elementTest(test), ...(options.prefilters ?? []), read.visible(DOT));
    const type = this.prefersWalk(test, options) ? soleElement(context) : undefined;
    if (type === undefined) return { expr: plain, shape: elements(namesOf(test)) };
    const { expr, flat } = walk(
      read,
      { name: keyOf(test), axis: 'descendant', otherwise: () => plain },
      type,
    );
    return { expr, shape: elements(namesOf(test)), flat };
  }

  private descendantsOrSelf(test: NodeTest, context: Shape, options: AxisOptions): Nodes {
    const self = this.self(test, context);
    if (!some(context.elements) && !context.document) return self;
    if (test.kind === 'node') {
      const shape = either(context, { ...elements('any'), text: true });
      if (!this.read.active) return { expr: union(DOT, step('descendant', NODE)), shape };
      const below = (['any', 'text'] as const).map(
        (kind) => this.descendants({ kind }, context, options).expr,
      );
      return { expr: union(DOT, ...below), shape };
    }
    const below = this.descendants(test, context, options);
    const shape = either(self.shape, below.shape);
    if (isEmpty(self.expr)) return below;
    if (this.prefersWalk(test, options)) return { expr: sequence(self.expr, below.expr), shape };
    const direct = options.fromTop && below.expr.kind === 'step' ? below.expr : undefined;
    return { expr: direct ? { ...direct, axis: 'descendant-or-self' } : union(self.expr, below.expr), shape };
  }

  private ancestors(test: NodeTest, self: Nodes): Nodes {
    if (test.kind === 'text') return self;
    const visible = this.read.unsealedVisible(DOT);
    const above = step('ancestor', elementTest(test), visible);
    return {
      expr: isEmpty(self.expr) ? above : call('reverse', union(above, self.expr)),
      shape: elements(namesOf(test)),
    };
  }

  private parent(test: NodeTest, context: Shape): Nodes {
    const { read } = this;
    if (test.kind === 'text') return NONE;
    const wanted = test.kind === 'node' ? NODE : elementTest(test);
    const reachesTop =
      test.kind === 'node' &&
      (read.kit.policy.schema.roots.some((root) => includes(context.elements, root)) ||
        (context.text && !read.active));
    const shape = { ...elements(namesOf(test)), document: reachesTop };
    const one = { shape, single: true, flat: true };
    const moved =
      context.elements === 'any' ? read.lifts : context.elements.some((key) => read.canMoveUp(key));
    if (!moved) return { expr: step('parent', wanted), ...one };
    const nearest = step('ancestor', NODE, or(isKind(DOT, DOCUMENT), read.unsealedVisible(DOT)), literal(1));
    return { expr: test.kind === 'node' ? nearest : filter(nearest, exists(step('self', wanted))), ...one };
  }

  private attributes(test: NodeTest, context: Shape, { defaults }: AxisOptions): Nodes {
    const { read } = this;
    const key = keyOf(test);
    const real = step('attribute', key === undefined ? ATTRIBUTE : named(key), read.attributeVisible(DOT));
    const plain = key !== undefined && read.showsAttribute(DOT, key);
    const present = plain && plain.kind === 'literal' ? step('attribute', named(key), plain) : real;
    const omitted = defaults ? omittedAttributes(read, context, key, defaults === 'values') : EMPTY;
    const shape = { ...NO_NODES, attributes: namesOf(test), defaults: !isEmpty(omitted) };
    return { expr: sequence(present, omitted), shape, flat: true, single: key !== undefined };
  }
}
