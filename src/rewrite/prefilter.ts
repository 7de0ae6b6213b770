/**
 * Value tests that can run first, on the real document, where an engine's index can answer them. In a valid
 * document each follows from the predicate that it is taken from, and that predicate is still checked in the
 * view afterwards. So they change nothing there, and can only select less in any other document.
 */
import type { Expression, Step } from '../policy/model.js';
import type { Schema } from '../schema/schema.js';
import { builtinOf } from '../schema/values/simple-type.js';
import {
  binary,
  bind,
  call,
  DOT,
  filter,
  filterAll,
  from,
  ifElse,
  map,
  named,
  path,
  step,
  TEXT,
} from '../xquery/build.js';
import type { Expr, Step as AxisStep } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { attributeValue } from './attribute-values.js';
import type { Axes } from './axes.js';
import type { ReadRules } from './read-rules.js';
import { elements } from './shape.js';

export interface Prefilter {
  test: Expr;
  /** For a test of an element's own ID: the same on the value as it is stored, and the values wanted. */
  byId?: { test: Expr; values: Expr };
}

/** Whether a valid element of this type holds only text. */
export const isLeaf = (schema: Schema, type: string): boolean =>
  schema.allowsText(type) && schema.children(type).size === 0 && !schema.isWild(type);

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
      const uses = schema.type(type).attributes.get(key);
      return isLast && uses?.every((use) => use.default === undefined)
        ? from(expr, step(axis, named(key)))
        : undefined;
    }
    if (axis !== 'child' || axes.movesUp(key, elements([type]), true)) return undefined;
    [expr, type] = [from(expr, step(axis, named(key))), key];
  }
  return isLeaf(schema, type) ? expr : undefined;
}

/** @param valueOf the rewritten form of a string or a parameter */
export function prefiltersOf(
  read: ReadRules,
  axes: Axes,
  { test, predicates }: Step,
  valueOf: (value: Expression) => Expr,
): Prefilter[] {
  if (test.kind !== 'name' || test.name.key.startsWith('@') || read.kit.engine.joinsTexts) return [];
  const { schema } = read.kit.policy;
  const conjuncts = (each: Expression): Expression[] =>
    each.kind === 'and' ? each.operands.flatMap(conjuncts) : [each];
  return predicates.flatMap(conjuncts).flatMap((each) => {
    if (each.kind !== 'compare' || each.operator !== '=') return [];
    const value = each.operands.find((side) => side.kind === 'string' || side.kind === 'parameter');
    const nodes = each.operands.find((side) => side.kind === 'path');
    const real = value && nodes?.start === 'context' && realPath(read, axes, test.name.key, nodes.steps);
    if (!real) return [];
    const [last, values] = [nodes.steps.at(-1), valueOf(value)];
    const stored = binary(real, '=', values);
    if (last?.axis !== 'attribute' || last.test.kind !== 'name') return [{ test: stored }];
    const { key } = last.test.name;
    const isId =
      nodes.steps.length === 1 &&
      !schema.isWild(test.name.key) &&
      schema
        .type(test.name.key)
        .attributes.get(key)
        ?.every(({ value }) => builtinOf(value)?.link === 'ID');
    const normalised = map(real, attributeValue(read.kit, DOT, [key]));
    return [{ test: binary(normalised, '=', values), byId: isId ? { test: stored, values } : undefined }];
  });
}

/** Where a search goes on, given an expression that an index can answer. */
export type Hoist = (search: Expr) => Expr;

/**
 * The elements of a document that pass a step's first prefilter. A test of a child's value starts from the
 * child, since BaseX 9.7 finds no index for `$doc/descendant::a[b = $n]` in an inlined function.
 */
function searchByValue(top: Expr, search: AxisStep, test: Expr, hoist?: Hoist): Expr {
  const unroll = (expr: Expr): Expr[] => (expr.kind === 'path' ? [...unroll(expr.left), expr.right] : [expr]);
  const steps = test.kind === 'binary' ? unroll(test.left) : [];
  const tests = steps
    .flatMap((each) => (each.kind === 'step' && each.test.kind === 'element' ? [each.test] : []))
    .reverse();
  const [leaf, ...above] = tests;
  if (test.kind !== 'binary' || tests.length < steps.filter((each) => each !== DOT).length) {
    const found = from(top, { ...search, predicates: [test] });
    return hoist ? hoist(found) : found;
  }
  const named = step('descendant', leaf ?? search.test);
  const leaves = hoist
    ? withValue(top, named, test.right, hoist)
    : from(top, filter(named, binary(DOT, '=', test.right)));
  if (!leaf) return leaves;
  return path(
    leaves,
    [...above, search.test].map((each) => step('parent', each)).reduce((left, right) => from(left, right)),
  );
}

/**
 * The elements that hold only text, and have one of some values. After an update, BaseX answers from its index
 * only a test of text nodes. A comment can split the text, so the index is asked for every start of the value.
 */
function withValue(top: Expr, elements: Expr, values: Expr, hoist: Hoist): Expr {
  const started = filter(elements, binary(step('child', TEXT), '=', call('_first-texts', values)));
  const candidates = ifElse(call('_are-short', values), hoist(from(top, started)), from(top, elements));
  return filterAll(candidates, binary(DOT, '=', values));
}

/**
 * The elements of some documents that pass a prefilter. An index knows IDs as they are stored, perhaps with
 * spaces around them, so it is believed only if it finds every one that is wanted.
 * @param hoist absent for an engine that has no index
 */
export function searchFor(top: Expr, search: AxisStep, { test, byId }: Prefilter, hoist?: Hoist): Expr {
  if (!byId) return searchByValue(top, search, test, hoist);
  const wanted = call('count', map(top, byId.values));
  const isComplete = binary(call('count', $.items), '>=', wanted);
  const scan = searchByValue(top, search, test);
  return bind($.items, searchByValue(top, search, byId.test, hoist), ifElse(isComplete, $.items, scan));
}
