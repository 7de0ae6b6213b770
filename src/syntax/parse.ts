import type { CstNode, IToken } from 'chevrotain';
import type { LiteralFault } from '../../grammar/literal.js';
import { PolicyParser } from '../../grammar/parser.js';
import { endOf, tokenize } from '../../grammar/tokens.js';
import { PolcError, Report } from '../base/diagnostic.js';
import { LIMITS, megabytes } from '../base/limits.js';
import type { Source } from '../base/source.js';
import { NOT_XML_CHARACTER } from '../base/xml.js';
import type { PolicySyntax, Request } from './ast.js';
import { buildRequest } from './build-request.js';
import { type BuildEach, buildStatement } from './build.js';
import { Tree } from './cst.js';
import { explainLiteral, explainMistake } from './mistakes.js';

let parser: PolicyParser | undefined;

export interface Concrete {
  /** Absent where nothing could be read. */
  tree?: CstNode;
  comments: IToken[];
  complete: boolean;
}

/** The first bracket that nests too deeply. Statements reset the count, so one slip does not add to the next. */
function tooDeep(tokens: IToken[]): IToken | undefined {
  let depth = 0;
  return tokens.find(({ image }, i) => {
    if (image === '(' || image === '[') depth++;
    else if (image === ')' || image === ']') depth = Math.max(0, depth - 1);
    else if (
      image === 'annotate' &&
      tokens[i + 3]?.image === '[' &&
      !/^(and|or|\W+)$/.test(tokens[i + 1]?.image ?? '')
    ) {
      depth = 0;
    }
    return depth > LIMITS.nesting;
  });
}

export function parseConcrete(source: Source, start: 'policy' | 'request', report: Report): Concrete {
  const nothing = { comments: [], complete: false };
  if (source.text.length > LIMITS.policyBytes) {
    report.add(
      'limit',
      { file: source.name },
      `The text is over the limit of ${megabytes(LIMITS.policyBytes)}.`,
    );
    return nothing;
  }
  const forbidden = source.text.search(NOT_XML_CHARACTER);
  if (forbidden >= 0) {
    const code = source.text.charCodeAt(forbidden).toString(16).toUpperCase().padStart(4, '0');
    report.add('syntax', source.span(forbidden), `XML does not allow the character U+${code}.`, 'Remove it.');
    return nothing;
  }
  const { tokens, comments } = tokenize(source.text);
  const deep = tooDeep(tokens);
  if (deep) {
    const message = `Brackets nest more than ${LIMITS.nesting} deep.`;
    report.add('limit', source.span(deep.startOffset), message, 'Flatten the condition, or close a bracket.');
    return nothing;
  }
  const open = comments.find((comment) => comment.payload === true);
  if (open)
    report.add('syntax', source.span(open.startOffset), 'This comment is never closed.', 'End it with :)');

  parser ??= new PolicyParser();
  parser.text = source.text;
  parser.input = tokens;
  let tree: CstNode | undefined;
  try {
    tree = parser[start]();
  } catch (error) {
    // Nesting without brackets, as of `for`, is counted only once it is parsed, and may use up the stack first.
    if (!(error instanceof RangeError)) throw error;
    const hint = `Nest at most ${LIMITS.loops} of for.`;
    report.add('limit', { file: source.name }, 'The text nests too deeply to be read.', hint);
    return nothing;
  }
  // A malformed literal takes the rest of its line, so what the parser misses after it is no second mistake.
  const broken = tokens.filter(({ payload }) => (payload as LiteralFault | undefined)?.kind === 'fault');
  report.include(broken.map(({ payload }) => explainLiteral(payload as LiteralFault, source)));
  const errors = parser.errors.filter(
    (error) => !broken.some((token) => token === (error as { previousToken?: IToken }).previousToken),
  );
  report.include(errors.map((error) => explainMistake(error, source)));
  return { tree, comments, complete: parser.errors.length === 0 && !open };
}

function builder(report: Report, onMistake: () => void): BuildEach {
  return (trees, build) =>
    trees.flatMap((tree) => {
      try {
        return [build(tree)];
      } catch (error) {
        if (!(error instanceof PolcError)) throw error;
        report.include(error.diagnostics);
        onMistake();
        return [];
      }
    });
}

/** Reads every statement that is well formed, and reports the others. */
export function parsePolicy(
  source: Source,
  report: Report,
  { tree, comments, complete } = parseConcrete(source, 'policy', report),
): PolicySyntax {
  const syntax: PolicySyntax = {
    statements: [],
    comments: comments.map((token) => ({
      text: token.image,
      span: source.span(token.startOffset, endOf(token)),
    })),
    complete,
  };
  const each = builder(report, () => (syntax.complete = false));
  if (tree)
    syntax.statements = each(new Tree(tree, source).trees(), (one) => buildStatement(one.tree(), each));
  return syntax;
}

/** Reads a path or an operation. */
export function parseRequest(source: Source): Request {
  const report = new Report();
  const { tree, complete } = parseConcrete(source, 'request', report);
  if (!tree || !complete) throw new PolcError(report.diagnostics);
  return buildRequest(new Tree(tree, source));
}
