/** Facts about a path or condition that need no schema. */
import { type Expression, FUNCTIONS } from './ast.js';

export type ValueType = 'nodes' | 'string' | 'number' | 'boolean';

export function typeOf<N>(expression: Expression<N>): ValueType {
  switch (expression.kind) {
    case 'string':
    case 'parameter':
      return 'string';
    case 'number':
      return 'number';
    case 'call':
      return FUNCTIONS[expression.name][2];
    case 'or':
    case 'and':
    case 'compare':
      return 'boolean';
    case 'variable':
    case 'union':
    case 'filter':
    case 'path':
      return 'nodes';
  }
}

/** The direct parts of an expression that share its context node. */
export function operandsOf<N>(expression: Expression<N>): Expression<N>[] {
  if ('operands' in expression) return expression.operands;
  if (expression.kind === 'filter') return [expression.base];
  return expression.kind === 'path' && typeof expression.start === 'object' ? [expression.start] : [];
}

function predicatesOf<N>(expression: Expression<N>): Expression<N>[] {
  if (expression.kind === 'filter') return expression.predicates;
  return expression.kind === 'path' ? expression.steps.flatMap((step) => step.predicates) : [];
}

/** An expression and everything in it. */
export function partsOf<N>(expression: Expression<N>): Expression<N>[] {
  return [expression, ...[...operandsOf(expression), ...predicatesOf(expression)].flatMap(partsOf)];
}

/** The uses of `old()`, `new()` and `changed()`, which stand for the node that changes. */
export function subjectsIn<N>(expression: Expression<N>): Extract<Expression<N>, { kind: 'call' }>[] {
  return partsOf(expression).flatMap((part) =>
    part.kind === 'call' && typeOf(part) === 'nodes' ? [part] : [],
  );
}

/** Whether a predicate asks for the position of its context node. */
export function isPositional<N>(predicate: Expression<N>, whole = true): boolean {
  if (whole && typeOf(predicate) === 'number') return true;
  if (predicate.kind === 'call' && (predicate.name === 'position' || predicate.name === 'last')) return true;
  return operandsOf(predicate).some((operand) => isPositional(operand, false));
}

/** XPath 1.0's `number()` of a string. */
export function toNumber(text: string): number {
  return /^[ \t\r\n]*-?(\d+(\.\d*)?|\.\d+)[ \t\r\n]*$/.test(text) ? Number(text) : NaN;
}

/** XPath 1.0's `string()` of a number, which never has an exponent. */
export function numberText(value: number): string {
  if (!Number.isFinite(value) || !String(value).includes('e')) return String(value);
  return value.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 21 });
}
