/** Concrete syntax to AST, for statements. A mistake throws a `PolcError`. */
import { present } from '../base/collections.js';
import { fail } from '../base/diagnostic.js';
import type {
  Outcome,
  RestrictionStatement,
  Right,
  RuleStatement,
  Statement,
  TestLine,
  Word,
} from './ast.js';
import { buildExpression, buildPredicates, buildTest, nodesOnly } from './build-expression.js';
import { buildLiteral, buildRequest, checkSize } from './build-request.js';
import type { Tree } from './cst.js';

/** Builds each tree, leaving out and reporting those with a mistake. */
export type BuildEach = <T>(trees: Tree[], build: (tree: Tree) => T) => T[];

export function buildStatement(tree: Tree, each: BuildEach): Statement {
  const { span } = tree;
  const [name, second] = tree.words('Name');
  switch (tree.name) {
    case 'schema':
      return { kind: 'schema', file: tree.word('String'), roots: tree.words('Name'), span };
    case 'import':
      return { kind: 'import', file: tree.word('String'), span };
    case 'module':
      return { kind: 'module', uri: tree.word('String'), span };
    case 'namespace':
      return { kind: 'namespace', prefix: name ? unprefixed(name).text : '', uri: tree.word('String'), span };
    case 'param':
      return { kind: 'param', name: tree.word('Variable'), span };
    case 'setting':
      return { kind: 'option', name: present(name), value: present(second), span };
    case 'rule':
    case 'restriction':
      return buildRoleLine(tree);
    case 'role':
      return {
        kind: 'role',
        name: present(name),
        parent: second,
        statements: each(tree.trees(), (line) => buildRoleLine(line.tree())),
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

function buildRoleLine(tree: Tree): RuleStatement | RestrictionStatement {
  if (tree.name === 'rule') return buildRule(tree);
  const patterns = tree.trees().map((pattern) => {
    checkSize(pattern);
    return { path: nodesOnly(buildExpression(pattern)), text: pattern.text };
  });
  return { kind: 'restriction', verb: tree.has('word_hide') ? 'hide' : 'lock', patterns, span: tree.span };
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
    on: tree.trees('type').map((type) => type.word()),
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
    const word = buildTest(type).kind === 'text' ? { text: 'text()', span: type.span } : type.tree().word();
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
