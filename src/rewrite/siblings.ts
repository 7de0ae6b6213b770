/** The sibling axes of the view. Where elements move up, a node's siblings can lie at other depths. */
import type { NodeTest } from '../policy/model.js';
import {
  ATTRIBUTE,
  bind,
  call,
  DOT,
  ELEMENT,
  EMPTY,
  exists,
  filter,
  forEach,
  from,
  ifElse,
  isKind,
  literal,
  map,
  named,
  NODE,
  not,
  sequence,
  step,
  TEXT,
} from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import type { ReadRules } from './read-rules.js';
import { elements, NO_NODES, type Nodes, type Shape, some } from './shape.js';
import type { ViewText } from './view-text.js';

export type SiblingAxis = 'following-sibling' | 'preceding-sibling';

const nearestFirst = (axis: SiblingAxis, nodes: Expr): Expr =>
  axis === 'preceding-sibling' ? call('reverse', nodes) : nodes;

/** The elements beside a node in the view, nearest first: its own siblings', then those of each hidden ancestor. */
function elementsBeside(read: ReadRules, axis: SiblingAxis, node: Expr): Expr {
  const spec = {
    stem: `${axis}s`,
    summary: `The ${axis.replace('-', ' ')} elements in the view, nearest first.`,
    parameters: [$.node],
    returns: 'element()*',
    role: read.role.name,
  };
  return read.kit.shared(spec, (self) => {
    const own = nearestFirst(axis, map(from($.node, step(axis, ELEMENT)), read.inPlaceOf(DOT, $.shown)));
    const all = bind(
      $.shown,
      read.unsealedVisible($.parent),
      sequence(own, ifElse($.shown, EMPTY, self($.parent))),
    );
    return forEach($.parent, from($.node, step('parent', ELEMENT)), all);
  })(node);
}

/** The real child of the node's parent in the view that is the node, or holds it. */
function anchorOf(read: ReadRules): Expr {
  const isTopmost = exists(step('parent', ELEMENT, read.unsealedVisible(DOT)));
  return ifElse(isTopmost, DOT, step('ancestor', NODE, isTopmost, literal(1)));
}

/** One step from the context node, in the order that positions count in. */
export function siblings(
  read: ReadRules,
  text: ViewText,
  axis: SiblingAxis,
  test: NodeTest,
  context: Shape,
): Nodes {
  if (!some(context.elements) && !context.text) return { expr: EMPTY, shape: NO_NODES };
  const name = test.kind === 'name' ? test.name.key : undefined;
  const wanted = name === undefined ? ELEMENT : named(name);
  const shape =
    test.kind === 'text' ? { ...NO_NODES, text: true } : elements(name === undefined ? 'any' : [name]);
  const plain =
    test.kind === 'text'
      ? step(axis, TEXT, ...(read.active ? [text.startsRun(DOT)] : []))
      : step(axis, wanted, read.shown(DOT, name));
  if (!read.lifts) return { expr: plain, shape, flat: true };
  const moved =
    test.kind === 'text'
      ? nearestFirst(axis, map(anchorOf(read), plain))
      : filter(elementsBeside(read, axis, DOT), exists(step('self', wanted)));
  return {
    expr: some(context.attributes) ? ifElse(not(isKind(DOT, ATTRIBUTE)), moved, EMPTY) : moved,
    shape,
    flat: true,
  };
}
