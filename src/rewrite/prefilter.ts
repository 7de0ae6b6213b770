/**
 * Value tests that can run first, on the real document, where an engine's index can answer them. In a valid
 * document each follows from the predicate that it is taken from, and that predicate is still checked in the
 * view afterwards. So they change nothing there, and can only select less in any other document.
 */
import type { Expression, Step } from '../policy/model.js';
import { binary, DOT, from, named, path, step, TEXT, TRUE } from '../xquery/build.js';
import type { Expr, Step as AxisStep } from '../xquery/tree.js';
import type { Axes } from './axes.js';
import type { ReadRules } from './read-rules.js';
import { elements } from './shape.js';

/** The real nodes that have the values which these steps reach in the view. */
function realPath(read: ReadRules, axes: Axes, start: string, steps: Step[]): Expr | undefined {
  const { schema } = read.kit.policy;
  let [expr, type] = [DOT, start];
  for (const [i, { axis, test, predicates }] of steps.entries()) {
    const isLast = i === steps.length - 1;
    if (predicates.length > 0) return undefined;
    if (axis === 'self' && test.kind === 'node') continue;
    // Where the view is the document, comments still split text, and only the path itself is a safe test.
    if (axis === 'child' && test.kind === 'text' && isLast) {
      if (read.active) continue;
      return from(expr, step(axis, TEXT));
    }
    if (test.kind !== 'name') return undefined;
    const { key } = test.name;
    if (axis === 'attribute') {
      const declared = schema.types.get(type)?.attributes.get(key);
      return isLast && declared && declared.value === undefined
        ? from(expr, step(axis, named(key)))
        : undefined;
    }
    if (axis !== 'child' || axes.movesUp(key, elements([type]), true)) return undefined;
    [expr, type] = [from(expr, step(axis, named(key))), key];
  }
  return schema.allowsText(type) && schema.children(type).size === 0 ? expr : undefined;
}

/** @param valueOf the rewritten form of a string or a parameter */
export function prefiltersOf(
  read: ReadRules,
  axes: Axes,
  { test, predicates }: Step,
  valueOf: (value: Expression) => Expr,
): Expr[] {
  if (test.kind !== 'name' || test.name.key.startsWith('@')) return [];
  const conjuncts = (each: Expression): Expression[] =>
    each.kind === 'and' ? each.operands.flatMap(conjuncts) : [each];
  return predicates.flatMap(conjuncts).flatMap((each) => {
    if (each.kind !== 'compare' || each.operator !== '=') return [];
    const value = each.operands.find((side) => side.kind === 'string' || side.kind === 'parameter');
    const nodes = each.operands.find((side) => side.kind === 'path');
    const real = value && nodes?.start === 'context' && realPath(read, axes, test.name.key, nodes.steps);
    return real ? [binary(real, '=', valueOf(value))] : [];
  });
}

/**
 * The elements of a document that pass a step's first prefilter. A test of a child's value starts from the
 * child, since BaseX 9.7 finds no index for `$doc/descendant::a[b = $n]` in an inlined function.
 */
export function searchByValue(top: Expr, search: AxisStep): Expr {
  const [test = TRUE] = search.predicates;
  const unroll = (expr: Expr): Expr[] => (expr.kind === 'path' ? [...unroll(expr.left), expr.right] : [expr]);
  const steps = test.kind === 'binary' ? unroll(test.left) : [];
  const tests = steps
    .flatMap((each) => (each.kind === 'step' && each.test.kind === 'element' ? [each.test] : []))
    .reverse();
  const [leaf, ...above] = tests;
  if (!leaf || test.kind !== 'binary' || tests.length < steps.length)
    return from(top, { ...search, predicates: [test] });
  const leaves = from(top, step('descendant', leaf, binary(DOT, '=', test.right)));
  return path(
    leaves,
    [...above, search.test].map((each) => step('parent', each)).reduce((left, right) => from(left, right)),
  );
}
