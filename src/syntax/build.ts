/** Concrete syntax to AST, for statements and operations. A mistake throws a `PolcError`. */
import type { LiteralElement, LiteralFault } from '../../grammar/literal.js';
import { present } from '../base/collections.js';
import { fail, PolcError } from '../base/diagnostic.js';
import { LIMITS } from '../base/limits.js';
import { isQName } from '../base/xml.js';
import type { InsertKind, Operation, Outcome, Request, Right, RuleStatement } from './ast.js';
import type { SourceItem, Statement, TestLine, Word } from './ast.js';
import { buildExpression, buildPredicates, buildValue, nodesOnly } from './build-expression.js';
import type { Tree } from './cst.js';
import { explainLiteral } from './mistakes.js';

/** Builds each tree, leaving out and reporting those with a mistake. */
export type BuildEach = <T>(trees: Tree[], build: (tree: Tree) => T) => T[];

export function buildStatement(tree: Tree, each: BuildEach): Statement {
  const { span } = tree;
  const [name, second] = tree.words('Name');
  switch (tree.name) {
    case 'dtd':
      return { kind: 'dtd', file: tree.word('String'), root: name, span };
    case 'module':
      return { kind: 'module', uri: tree.word('String'), span };
    case 'namespace':
      return { kind: 'namespace', prefix: name ? unprefixed(name).text : '', uri: tree.word('String'), span };
    case 'param':
      return { kind: 'param', name: tree.word('Variable'), span };
    case 'setting':
      return { kind: 'option', name: present(name), value: present(second), span };
    case 'rule':
      return buildRule(tree);
    case 'role':
      return {
        kind: 'role',
        name: present(name),
        parent: second,
        rules: each(tree.trees(), buildRule),
        span,
      };
    case 'test':
      return { kind: 'test', name: tree.word('String').text, lines: each(tree.trees(), buildTestLine), span };
    default: {
      const signature = tree.tree('signature');
      const [name, parameters] = [unprefixed(signature.word('Name')), signature.words('Variable')];
      return { kind: 'named', name, parameters, request: buildRequest(tree), text: tree.text, span };
    }
  }
}

function unprefixed(name: Word): Word {
  if (!name.text.includes(':')) return name;
  return fail('syntax', name.span, `This name can't have a prefix.`, 'Leave out the colon.');
}

function checkSize(tree: Tree): void {
  if (tree.size <= LIMITS.statementTokens) return;
  fail(
    'limit',
    tree.span,
    `This is longer than the limit of ${LIMITS.statementTokens} tokens.`,
    'To test for one of many values, compare with a parameter that holds them all.',
  );
}

const VALUES = new Map<string, [holds: boolean, seals: boolean]>([
  ['Y', [true, false]],
  ['N', [false, false]],
  ['N_h', [false, true]],
]);

function valueHint(text: string): string {
  if (/^(y|yes|true|allow|permit)(_h)?$/i.test(text)) return 'Write Y.';
  if (/^(n|no|false|deny|forbid)$/i.test(text)) return 'Write N.';
  return /^n[_-]?h$/i.test(text) ? 'Write N_h.' : 'Write Y, N, N_h, [condition] or [condition]_h.';
}

function buildRule(tree: Tree): RuleStatement {
  checkSize(tree);
  const [condition] = buildPredicates(tree);
  const [word] = tree.words('Name');
  const [value, seals] = word
    ? (VALUES.get(word.text) ??
      fail('bad-value', word.span, `${word.text} is no rule value.`, valueHint(word.text)))
    : [present(condition), tree.has('word__h')];
  const rights = tree.trees('right').map(buildRight);
  return {
    kind: 'rule',
    on: tree.tree('type').word(),
    rights,
    value,
    seals,
    span: tree.span,
    text: tree.text,
  };
}

function buildRight(tree: Tree): Right {
  const marks = tree.tokens('LBracket', 'Comma', 'At');
  const types = tree.trees().map((type) => {
    const word = type.word();
    return {
      ...word,
      attribute: marks.findLast((mark) => mark.startOffset < word.span.start)?.image === '@',
    };
  });
  return { name: tree.word('Name'), types, span: tree.span };
}

function buildTestLine(tree: Tree): TestLine {
  const { span } = tree;
  if (tree.has('word_role')) return { kind: 'role', name: tree.word('Name'), span };
  if (tree.has('word_param')) {
    return {
      kind: 'param',
      name: tree.word('Variable'),
      values: tree.words('String').map((w) => w.text),
      span,
    };
  }
  if (tree.has('word_document')) {
    return {
      kind: 'document',
      document: tree.has('String') ? tree.word('String') : buildLiteral(tree),
      span,
    };
  }
  const line = tree.tree();
  return {
    kind: 'expect',
    outcome: line.word().text as Outcome,
    request: buildRequest(line),
    text: line.text,
    span,
  };
}

/** Builds the operation or the path that `tree` holds. */
export function buildRequest(tree: Tree): Request {
  checkSize(tree);
  if (tree.has('operation')) return buildOperation(tree.tree('operation').tree());
  const target = nodesOnly(buildExpression(tree.tree('union')));
  return { kind: 'query', target, span: target.span };
}

function buildOperation(tree: Tree): Operation {
  const path = (tree.has('target') ? tree.tree('target') : tree).tree('union');
  const common = { target: nodesOnly(buildExpression(path)), span: tree.span };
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

function buildLiteral(tree: Tree): LiteralElement {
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
