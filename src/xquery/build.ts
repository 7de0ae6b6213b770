/** Constructors for the expression tree. They fold constants, so rules that can't matter leave no code. */
import { present } from '../base/collections.js';
import { isAttributeKey } from '../schema/names.js';
import {
  type Case,
  type Expr,
  fingerprint,
  freeVariables,
  type KindTest,
  type Step,
  type Test,
  type Variable,
} from './tree.js';

export const literal = (value: string | number | boolean): Expr => ({ kind: 'literal', value });
export const TRUE = literal(true);
export const FALSE = literal(false);
export const EMPTY: Expr = { kind: 'sequence', items: [] };
export const DOT: Expr = { kind: 'context' };

export const ELEMENT: KindTest = { kind: 'element' };
export const ATTRIBUTE: KindTest = { kind: 'attribute' };
export const TEXT: KindTest = { kind: 'text' };
export const NODE: KindTest = { kind: 'node' };
export const DOCUMENT: KindTest = { kind: 'document-node' };
export const named = (key: string): Test => ({ kind: isAttributeKey(key) ? 'attribute' : 'element', key });

export const isTrue = (expr: Expr): boolean => expr.kind === 'literal' && expr.value === true;
export const isFalse = (expr: Expr): boolean => expr.kind === 'literal' && expr.value === false;
export const isEmpty = (expr: Expr): boolean => expr.kind === 'sequence' && expr.items.length === 0;
export const same = (a: Expr, b: Expr): boolean =>
  a === b || (a.kind === b.kind && fingerprint(a) === fingerprint(b));

export const call = (name: string, ...items: Expr[]): Expr => ({ kind: 'call', name, items });
export const reference = (call: Expr): Expr => ({ kind: 'reference', call });
export const binary = (left: Expr, operator: string, right: Expr): Expr => ({
  kind: 'binary',
  operator,
  left,
  right,
});
export const lookup = (base: Expr, key: string): Expr => ({ kind: 'lookup', base, key });
export const record = (entries: [string, Expr][]): Expr => ({ kind: 'record', entries });

/** A new node. A name is an expression for a QName. */
export const construct = (node: string, name: Expr | undefined, ...items: Expr[]): Expr => ({
  kind: 'construct',
  node,
  name,
  items,
});

export function sequence(...parts: Expr[]): Expr {
  const items = parts.flatMap((part) => (part.kind === 'sequence' ? part.items : [part]));
  return items.length === 1 ? present(items[0]) : { kind: 'sequence', items };
}

export const strings = (values: Iterable<string>): Expr => sequence(...[...values].map(literal));

/** Each operand must itself be in document order. */
export function union(...parts: Expr[]): Expr {
  const items = parts.filter((part) => !isEmpty(part));
  return items.length > 1 ? { kind: 'union', items } : (items[0] ?? EMPTY);
}

function logic(kind: 'and' | 'or', parts: Expr[]): Expr {
  const [neutral, decisive] = kind === 'and' ? [isTrue, isFalse] : [isFalse, isTrue];
  const items = parts
    .flatMap((part) => (part.kind === kind ? part.items : [part]))
    .filter((part) => !neutral(part));
  return items.find(decisive) ?? (items.length > 1 ? { kind, items } : (items[0] ?? literal(kind === 'and')));
}

/** `and`, `or`, `not` and conditions take booleans: wrap nodes in `exists`. */
export const and = (...parts: Expr[]): Expr => logic('and', parts);
export const or = (...parts: Expr[]): Expr => logic('or', parts);

export function not(expr: Expr): Expr {
  if (expr.kind === 'literal') return literal(!expr.value);
  return expr.kind === 'call' && expr.name === 'not' ? present(expr.items[0]) : call('not', expr);
}

/** A choice among booleans, as plain logic. See `ifElse` for why. */
export function asLogic<T>(cases: Case<T>[], otherwise: Expr, isAny: (matches: T[]) => Expr): Expr {
  const rest = cases.filter(({ body }) => !isTrue(body)).flatMap(({ matches }) => matches);
  const last = rest.length > 0 ? and(not(isAny(rest)), otherwise) : otherwise;
  return or(...cases.map(({ matches, body }) => and(isAny(matches), body)), last);
}

/** It goes into each branch. Given a branch that is one node, BaseX 9.7 would optimise `exists()` to false. */
export function exists(expr: Expr): Expr {
  if (expr.kind === 'if') return ifElse(expr.condition, exists(expr.then), exists(expr.otherwise));
  if (expr.kind === 'sequence') return or(...expr.items.map(exists));
  if (expr.kind === 'let') return bind(expr.variable, expr.value, exists(expr.body));
  if (expr.kind === 'switch') {
    const cases = expr.cases.map(({ matches, body }) => ({ matches, body: exists(body) }));
    return asLogic(cases, exists(expr.otherwise), (values) => binary(expr.subject, '=', strings(values)));
  }
  return isSingle(expr) || expr.kind === 'literal' ? TRUE : call('exists', expr);
}

const YIELD_BOOLEANS = new Set([
  'not',
  'boolean',
  'exists',
  'contains',
  'starts-with',
  'ends-with',
  'matches',
]);

export function isBoolean(expr: Expr): boolean {
  if (expr.kind === 'literal') return typeof expr.value === 'boolean';
  if (expr.kind === 'call') return YIELD_BOOLEANS.has(expr.name);
  if (expr.kind === 'helper') return expr.helper.returns === 'xs:boolean';
  if (expr.kind === 'variable') return expr.type === 'xs:boolean';
  if (expr.kind === 'if') return isBoolean(expr.then);
  if (expr.kind === 'let') return isBoolean(expr.body);
  return ['and', 'or', 'every', 'binary', 'instance'].includes(expr.kind);
}

/** Between booleans it is written as logic: BaseX 9.7 drops the `exists()` from a branch, then fails on the nodes. */
export function ifElse(condition: Expr, then: Expr, otherwise: Expr): Expr {
  if (condition.kind === 'literal') return condition.value ? then : otherwise;
  if (same(then, otherwise)) return then;
  if (isTrue(then)) return or(condition, otherwise);
  if (isFalse(then)) return and(not(condition), otherwise);
  if (isFalse(otherwise)) return and(condition, then);
  if (isTrue(otherwise)) return or(not(condition), then);
  if (isBoolean(then)) return or(and(condition, then), and(not(condition), otherwise));
  return { kind: 'if', condition, then, otherwise };
}

export function step(axis: Step['axis'], test: Test, ...predicates: Expr[]): Expr {
  return predicates.reduce(filter, { kind: 'step', axis, test, predicates: [] });
}

/** A predicate as it would read after `base`. On a step it counts along the axis. */
export function filter(base: Expr, predicate: Expr): Expr {
  if (isEmpty(base) || isFalse(predicate)) return EMPTY;
  if (isTrue(predicate)) return base;
  return base.kind === 'step'
    ? { ...base, predicates: [...base.predicates, predicate] }
    : { kind: 'filter', base, predicate };
}

/** A predicate on the whole of `base`, counting in its order. */
export function filterAll(base: Expr, predicate: Expr): Expr {
  const filtered = filter(base, predicate);
  return filtered === base || isEmpty(filtered) ? filtered : { kind: 'filter', base, predicate };
}

export const first = (base: Expr): Expr => (isSingle(base) ? base : filterAll(base, literal(1)));

function isSingle(expr: Expr): boolean {
  return expr.kind === 'context' || (expr.kind === 'variable' && expr.type.endsWith(')'));
}

export function path(left: Expr, right: Expr, inOrder = false): Expr {
  if (isEmpty(left) || isEmpty(right)) return EMPTY;
  if (left.kind === 'context' && inOrder) return right;
  if (inOrder && right.kind !== 'step') return map(left, right);
  return { kind: 'path', left, right, inOrder };
}

/** A step, or anything else relative to the context, from at most one node. */
export const from = (node: Expr, right: Expr): Expr => path(node, right, true);

export function map(left: Expr, right: Expr): Expr {
  if (isEmpty(left) || isEmpty(right)) return EMPTY;
  if (left.kind === 'context' || right.kind === 'context') return left.kind === 'context' ? right : left;
  if (right.kind === 'map') return map(map(left, right.left), right.right);
  const simple = (item: Expr): boolean => ['context', 'literal', 'variable'].includes(item.kind);
  const takesContext = (right.kind === 'helper' || right.kind === 'call') && right.items.includes(DOT);
  if (isSingle(left) && takesContext && right.items.every(simple)) {
    return { ...right, items: right.items.map((item) => (item === DOT ? left : item)) };
  }
  return { kind: 'map', left, right };
}

/** Whether a node is of a kind. BaseX 11.8 mishandles `instance of` in a step's predicate, so this is a step. */
export function isKind(node: Expr, test: KindTest): Expr {
  return exists(from(node, { kind: 'step', axis: 'self', test, predicates: [], strict: true }));
}

export function uses(expr: Expr, variable: Variable): boolean {
  return freeVariables(expr).some((each) => each.name === variable.name);
}

export function bind(variable: Variable, value: Expr, body: Expr): Expr {
  if (body === variable) return value;
  return value !== variable && uses(body, variable) ? { kind: 'let', variable, value, body } : body;
}

export function forEach(variable: Variable, value: Expr, body: Expr, position?: Variable): Expr {
  return isEmpty(value) || isEmpty(body) ? EMPTY : { kind: 'for', variable, position, value, body };
}

/** For no item at all it may be false, as BaseX 9.7 has it too. Use it only where false refuses. */
export function every(variable: Variable, value: Expr, body: Expr): Expr {
  return body.kind === 'literal' ? body : { kind: 'every', variable, value, body };
}
