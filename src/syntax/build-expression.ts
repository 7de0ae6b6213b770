/** Concrete syntax to AST, for paths and conditions. */
import { present } from '../base/collections.js';
import { fail } from '../base/diagnostic.js';
import { LIMITS } from '../base/limits.js';
import type { Span } from '../base/source.js';
import { didYouMean, listOf } from '../base/suggest.js';
import { AXES, type Axis, type Comparison, type Expression, type FunctionName, FUNCTIONS } from './ast.js';
import type { NodeTest, Step, TextValue } from './ast.js';
import type { Tree } from './cst.js';
import { toNumber, typeOf } from './expressions.js';

export function buildExpression(tree: Tree): Expression {
  if (tree.name === 'path') return buildPath(tree);
  const operands = tree.trees().map(buildExpression);
  const [first, ...rest] = operands;
  if (rest.length === 0) return present(first);
  if (tree.name === 'disjunction') return { kind: 'or', operands, span: tree.span };
  if (tree.name === 'conjunction') return { kind: 'and', operands, span: tree.span };
  if (tree.name === 'union') return { kind: 'union', operands: operands.map(nodesOnly), span: tree.span };
  if (rest.length > LIMITS.nesting)
    fail('limit', tree.span, `More than ${LIMITS.nesting} comparisons are chained.`);
  const operators = tree.words().map((word) => word.text as Comparison);
  return rest.reduce((left, right, i) => compare(present(operators[i]), left, right), present(first));
}

export function nodesOnly(expression: Expression): Expression {
  if (typeOf(expression) === 'nodes') return expression;
  if (expression.kind === 'parameter') {
    const hint = `A path can start only at the variable of a for around it, as in for $${expression.name} in //sec return ….`;
    fail('not-a-path', expression.span, `$${expression.name} is text, but a path is needed here.`, hint);
  }
  return fail(
    'not-a-path',
    expression.span,
    `This is a ${typeOf(expression)}, but a path is needed here.`,
    "Select nodes, as in //patient[categ = 'A'].",
  );
}

function compare(operator: Comparison, left: Expression, right: Expression): Expression {
  for (const side of operator === '=' || operator === '!=' ? [] : [left, right]) {
    if (side.kind === 'string' && Number.isNaN(toNumber(side.value))) {
      fail(
        'bad-comparison',
        side.span,
        `"${operator}" compares numbers, and this string is not one.`,
        'The comparison would always be false. Use =, != or starts-with() on text.',
      );
    }
  }
  return { kind: 'compare', operator, operands: [left, right], span: { ...left.span, end: right.span.end } };
}

export function buildPredicates(tree: Tree): Expression[] {
  return tree.trees('predicate').map((predicate) => buildExpression(predicate.tree()));
}

function buildPath(tree: Tree): Expression {
  const { span } = tree;
  const steps = tree.trees('steps').flatMap((list) => {
    const separators = list.words();
    return list.trees().flatMap((step, i) => {
      const separator = separators[i - 1];
      return [...(separator?.text === '//' ? [anyDepth(separator.span)] : []), buildStep(step)];
    });
  });
  if (steps.length > LIMITS.pathSteps)
    fail('limit', span, `This path has more than ${LIMITS.pathSteps} steps.`);
  if (tree.has('Slashes')) steps.unshift(anyDepth(tree.word().span));
  if (!tree.has('primary'))
    return { kind: 'path', start: tree.tokens().length ? 'root' : 'context', steps, span };
  const primary = buildPrimary(tree.tree('primary'));
  const predicates = buildPredicates(tree);
  const base: Expression = predicates.length
    ? { kind: 'filter', base: nodesOnly(primary), predicates, span }
    : primary;
  return steps.length > 0 ? { kind: 'path', start: nodesOnly(base), steps, span } : base;
}

function anyDepth(span: Span): Step {
  return { axis: 'descendant-or-self', test: { kind: 'node' }, predicates: [], span };
}

function buildStep(tree: Tree): Step {
  const predicates = buildPredicates(tree);
  const { span } = tree;
  if (!tree.has('nodeTest')) {
    return {
      axis: tree.has('Dot') ? 'self' : 'parent',
      test: { kind: 'node' },
      predicates,
      span: tree.word().span,
    };
  }
  const test = tree.tree('nodeTest');
  const axis = tree.has('Colons') ? buildAxis(tree) : tree.has('At') ? 'attribute' : 'child';
  return { axis, test: buildTest(test), predicates, span: { ...span, end: test.span.end } };
}

function buildAxis(tree: Tree): Axis {
  const { text, span } = tree.word('Name');
  return (
    AXES.find((axis) => axis === text) ??
    fail(
      'unsupported',
      span,
      `The axis ${text} is not supported.`,
      didYouMean(text, AXES) ?? `Use ${listOf(AXES, 'or', AXES.length)}.`,
    )
  );
}

export function buildTest(tree: Tree): NodeTest {
  const name = tree.tree().word();
  if (!tree.has('LParen')) return name.text === '*' ? { kind: 'any' } : { kind: 'name', name };
  if (name.text === 'text') return { kind: 'text' };
  return fail(
    'unsupported',
    tree.span,
    `${name.text}() is not supported as a step.`,
    'Use a name, * or text().',
  );
}

export function buildValue(tree: Tree): TextValue {
  const { text, span } = tree.word();
  return tree.has('String') ? { kind: 'string', value: text, span } : { kind: 'parameter', name: text, span };
}

function buildPrimary(tree: Tree): Expression {
  const { text, span } = tree.word();
  if (tree.has('Variable') && tree.variables.includes(text)) return { kind: 'variable', name: text, span };
  if (tree.has('String') || tree.has('Variable')) return buildValue(tree);
  if (tree.has('Number')) {
    if (text.length > 100) fail('limit', span, 'This number has more than 100 digits.');
    return { kind: 'number', value: Number(text), span };
  }
  if (!tree.has('Name')) return buildExpression(tree.tree());
  if (!Object.hasOwn(FUNCTIONS, text)) {
    const known = Object.keys(FUNCTIONS).map((each) => `${each}()`);
    const hint = didYouMean(`${text}()`, known) ?? `The functions are ${listOf(known, 'and', known.length)}.`;
    fail('unsupported', span, `${text}() is not supported.`, hint);
  }
  const name = text as FunctionName;
  const [least, most] = FUNCTIONS[name];
  const operands = tree.trees().map(buildExpression);
  if (operands.length < least || operands.length > most) {
    const wanted = least === most ? `${most}` : `${least} or ${most === Infinity ? 'more' : most}`;
    const given = `${operands.length} argument${operands.length === 1 ? '' : 's'}`;
    fail('syntax', tree.span, `${name}() was given ${given}.`, `It takes ${wanted}.`);
  }
  return {
    kind: 'call',
    name,
    operands: name === 'count' ? operands.map(nodesOnly) : operands,
    span: tree.span,
  };
}
