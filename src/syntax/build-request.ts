/** Concrete syntax to AST, for operations. A mistake throws a `PolcError`. */
import type { LiteralElement, LiteralFault } from '../../grammar/literal.js';
import { present } from '../base/collections.js';
import { fail, PolcError } from '../base/diagnostic.js';
import { LIMITS } from '../base/limits.js';
import { isQName } from '../base/xml.js';
import type { Change, Expression, InsertKind, Operation, Part, Request, SourceItem } from './ast.js';
import { buildExpression, buildValue, nodesOnly } from './build-expression.js';
import type { Tree } from './cst.js';
import { explainLiteral } from './mistakes.js';

export function checkSize(tree: Tree): void {
  if (tree.size <= LIMITS.statementTokens) return;
  fail(
    'limit',
    tree.span,
    `This is longer than the limit of ${LIMITS.statementTokens} tokens.`,
    'To test for one of many values, compare with a parameter that holds them all.',
  );
}

/** Builds the operation or the path that `tree` holds. */
export function buildRequest(tree: Tree): Request {
  checkSize(tree);
  if (tree.has('operation')) return buildOperation(tree.tree('operation').tree());
  const target = buildTarget(tree);
  return { kind: 'query', target, span: target.span };
}

function buildTarget(tree: Tree): Expression {
  return nodesOnly(buildExpression((tree.has('target') ? tree.tree('target') : tree).tree('union')));
}

function buildOperation(tree: Tree): Operation {
  if (tree.name !== 'save') return buildPart(tree);
  const [source = [], from] = tree.trees('source').map(buildSource);
  return { kind: 'save', target: buildTarget(tree), source, from, span: tree.span };
}

function buildPart(tree: Tree): Part {
  const { span } = tree;
  if (tree.name === 'save')
    fail(
      'unsupported',
      tree.word().span,
      "save can't stand in a list or a for.",
      'Make it an operation of its own.',
    );
  if (tree.name === 'list')
    return { kind: 'list', parts: tree.trees().map((each) => buildPart(each.tree())), span };
  if (tree.name !== 'loop') return buildChange(tree);
  if (tree.variables.length >= LIMITS.loops)
    fail('limit', tree.word().span, `More than ${LIMITS.loops} fors lie within each other.`);
  const variable = tree.word('Variable');
  const body = buildPart(tree.within(variable.text).tree('operation').tree());
  return { kind: 'for', variable, target: buildTarget(tree), body, span };
}

function buildChange(tree: Tree): Change {
  const common = { target: buildTarget(tree), span: tree.span };
  if (tree.name === 'delete') return { kind: 'delete', ...common };
  if (tree.name === 'rename') {
    const name = tree.word('String');
    if (!isQName(name.text))
      fail('syntax', name.span, 'This is not an XML name.', "Give a name such as 'title'.");
    return { kind: 'rename', name, ...common };
  }
  if (tree.has('value')) return { kind: 'replace-value', value: buildValue(tree.tree('value')), ...common };
  const source = buildSource(tree.tree('source'));
  if (tree.name === 'replace') return { kind: 'replace', source, ...common };
  const position = tree.word('word_first', 'word_last', 'word_before', 'word_after', 'word_into').text;
  return { kind: `insert-${position}` as InsertKind, source, ...common };
}

export function buildLiteral(tree: Tree): LiteralElement {
  const result = present(tree.tokens('Element')[0]).payload as LiteralElement | LiteralFault;
  if (result.kind === 'element') return result;
  throw new PolcError([explainLiteral(result, tree.source)]);
}

function buildSource(tree: Tree): SourceItem[] {
  const { span } = tree;
  if (tree.has('Element')) return [{ kind: 'element', element: buildLiteral(tree), span }];
  if (tree.has('Variable')) return [{ kind: 'parameter', name: tree.word().text, span }];
  if (tree.has('Name'))
    return [{ kind: 'attribute', name: tree.word('Name'), value: buildValue(tree.tree()), span }];
  return tree.trees().flatMap(buildSource);
}
