/**
 * What is certain about the nodes that an expression yields, from the expression alone. The DTD has no say
 * in it, so it also holds in a document that is not valid.
 */
import { unique } from '../base/collections.js';
import { ELEMENT, from, literal, step } from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';

/** Keys, or any name at all. */
export type Names = string[] | 'any';

export interface Shape {
  elements: Names;
  attributes: Names;
  /** Text; where the view is the document, also comments and processing instructions. */
  text: boolean;
  document: boolean;
  /** Stand-ins for omitted attributes, which are no nodes. See defaults.ts. */
  defaults: boolean;
}

export interface Nodes {
  expr: Expr;
  shape: Shape;
  /** At most one node. */
  single?: boolean;
  /** No node lies under another, so going down from each in turn keeps document order. */
  flat?: boolean;
  /** The start of a path. `expr` is the document node or the root element, since a tree may lack the former. */
  top?: boolean;
}

export const NO_NODES: Shape = {
  elements: [],
  attributes: [],
  text: false,
  document: false,
  defaults: false,
};
export const ANY_NODE: Shape = {
  elements: 'any',
  attributes: 'any',
  text: true,
  document: true,
  defaults: false,
};

export const elements = (names: Names): Shape => ({ ...NO_NODES, elements: names });
export const some = (names: Names): boolean => names === 'any' || names.length > 0;
export const includes = (names: Names, key: string): boolean => names === 'any' || names.includes(key);

export function either(a: Shape, b: Shape): Shape {
  const join = (x: Names, y: Names): Names => (x === 'any' || y === 'any' ? 'any' : unique([...x, ...y]));
  return {
    elements: join(a.elements, b.elements),
    attributes: join(a.attributes, b.attributes),
    text: a.text || b.text,
    document: a.document || b.document,
    defaults: a.defaults || b.defaults,
  };
}

export function onlyElements({ attributes, text, document }: Shape): boolean {
  return !some(attributes) && !text && !document;
}

/** The one name that all of these have, if there is such. */
export function soleName(names: Names): string | undefined {
  return names !== 'any' && names.length === 1 ? names[0] : undefined;
}

/** The one name that all of these nodes have, if they are elements. */
export function soleElement(shape: Shape): string | undefined {
  return onlyElements(shape) ? soleName(shape.elements) : undefined;
}

export const focusOn = (expr: Expr, shape: Shape): Nodes => ({ expr, shape, single: true, flat: true });

/** @param single false for the trees of a collection */
export const topOf = (expr: Expr, single = true): Nodes => ({
  ...focusOn(expr, { ...NO_NODES, document: true }),
  single,
  top: true,
});

export const rootElementOf = (top: Expr): Expr => from(top, step('descendant-or-self', ELEMENT, literal(1)));

/** The name of the parent of every node that an expression yields, if its last two steps tell. */
export function parentNameIn(expr: Expr): string | undefined {
  const partsIn = (each: Expr): Expr[] => {
    if (each.kind === 'filter') return partsIn(each.base);
    return each.kind === 'path' || each.kind === 'map'
      ? [...partsIn(each.left), ...partsIn(each.right)]
      : [each];
  };
  const [last, before] = partsIn(expr).reverse();
  const goesDown = last?.kind === 'step' && last.axis === 'child';
  return goesDown && before?.kind === 'step' && before.test.kind === 'element' ? before.test.key : undefined;
}
