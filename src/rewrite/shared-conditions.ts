/**
 * A test such as `../open = 'yes'` is the same for all the children of one parent, and one on `//open` for a
 * whole document. The embedded engine would evaluate it for each, so there it is kept by the host.
 */
import type { Expression } from '../policy/model.js';
import { usesInExpression } from '../policy/parameters.js';
import { operandsOf, subjectsIn } from '../syntax/expressions.js';
import { and, binary, call, from, literal, lookup, NODE, or, sequence, step } from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import type { Toolkit } from './toolkit.js';

type Start = 'root' | 'parent' | 'self';

/** The nodes that an expression's paths start from. */
function startsOf(expression: Expression): Start[] {
  if (expression.kind === 'call' && expression.operands.length === 0) return ['self'];
  if (expression.kind !== 'path' || typeof expression.start === 'object')
    return operandsOf(expression).flatMap(startsOf);
  if (expression.start === 'root') return ['root'];
  const axis = expression.steps[0]?.axis;
  return [axis === 'parent' || axis === 'ancestor' ? 'parent' : 'self'];
}

/** @param test the expression, rewritten for the element `at` */
export function evaluatedOnce(kit: Toolkit, expression: Expression, at: Expr, test: Expr): Expr {
  const starts = startsOf(expression);
  if (test.kind === 'literal' || starts.length === 0 || starts.includes('self')) return test;
  if (subjectsIn(expression).length > 0) return test;
  const anchor = starts.includes('parent') ? from(at, step('parent', NODE)) : call('root', at);
  const values = usesInExpression(expression).map(({ name }) => lookup($.context, name));
  const key = sequence(
    literal(String(kit.numberOf(expression))),
    ...values.flatMap((each) => [call('string', call('count', each)), each]),
  );
  const was = (outcome: string): Expr => binary(call('_recalled', anchor, key), '=', literal(outcome));
  return or(was('true'), and(was('unknown'), call('_kept', anchor, key, test)));
}
