/** Turns what the parser expected into a message that says what to write. */
import type { IRecognitionException, IToken } from 'chevrotain';
import { EOF } from '../../grammar/chevrotain.js';
import type { LiteralFault } from '../../grammar/literal.js';
import { STATEMENT_WORDS } from '../../grammar/parser.js';
import { endOf, Stray } from '../../grammar/tokens.js';
import { type Diagnostic, diagnostic } from '../base/diagnostic.js';
import type { Source, Span } from '../base/source.js';
import { didYouMean, listOf } from '../base/suggest.js';

const STATEMENT =
  'A statement starts with annotate, hide, lock, role, update, query, test, schema, import, module, namespace, param or option.';
const OPERATION =
  "Write insert S into T, delete T, replace T with S, replace value of T with V, rename T as 'name', a list of those in parentheses, for $x in PATH return …, or save S over T.";

/** What a production should look like. */
const FORMS: Record<string, string> = {
  schema: 'Write schema "file.xsd", or schema "file.xsd" root name.',
  import: 'Write import "other.pol".',
  restriction:
    "Write hide or lock, then patterns with commas between them, as in hide note, sec[@status = 'draft'].",
  list: 'A list reads (OPERATION, OPERATION). To give one operation several paths, join them with |.',
  loop: 'Write for $x in PATH return OPERATION. In place of a where, put a [condition] on the path.',
  save: 'Write save $edited over PATH, or save $edited over PATH from $fetched.',
  module: 'Write module "urn:example:name".',
  namespace: 'Write namespace prefix = "URI", or default namespace "URI".',
  param: 'Write param $name.',
  setting: 'Write option on-deny = error, or option subtrees = protected.',
  rule: 'A rule reads: annotate element right[type] = Y, N, N_h, [condition] or [condition]_h.',
  role: 'Write role name { rules }, or role name extends other { rules }.',
  signature: 'Write the name, its parameters in parentheses and "=", as in query find($name) = //patient.',
  testLine:
    'A line of a test starts with document, role, param, permitted, denied, invalid, visible or hidden.',
  test: 'Write test "what it shows" { … }.',
  predicate: "A condition looks like [categ = 'A' and not(parent)].",
  union: "A path looks like //patient[categ = 'A']/pname.",
  source:
    "A source is a literal element, attribute name {'value'}, a $parameter, or a list of them in parentheses.",
  operation: OPERATION,
  request: `Give one path or one operation. ${OPERATION}`,
  statement: STATEMENT,
  policy: STATEMENT,
};

const OPERATORS =
  /^(?:[-+*!?]|-[\d.]+|div|idiv|mod|to|eq|ne|lt|le|gt|ge|is|union|intersect|except|instance|cast)$/;

function straighten(text: string): string {
  return text.replace(/[“”„]/g, '"').replace(/[‘’]/g, "'");
}

function strayMistake({ image }: IToken, span: Span): Diagnostic {
  if (straighten(image) !== image) {
    return diagnostic(
      'syntax',
      span,
      'Curly quotes make no string.',
      `Use straight quotes: ${straighten(image)}`,
    );
  }
  if (image === '"' || image === "'") {
    return diagnostic('syntax', span, 'This string is never closed.', `Add the closing ${image}.`);
  }
  if (image === ':' && /^(:\*|\*:)/.test(span.source.text.slice(span.start, span.end + 1))) {
    return diagnostic(
      'unsupported',
      span,
      'The wildcard prefix:* is not supported.',
      'Use * or a whole name.',
    );
  }
  const code = (image.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
  const hint =
    image === '&' ? 'Write "and".' : image === '!' ? 'Write not(…), or != to compare.' : 'Remove it.';
  return diagnostic(
    'syntax',
    span,
    `The character ${JSON.stringify(image)} (U+${code}) does not belong here.`,
    hint,
  );
}

/** What is missing at the end of a statement is marked there, and not on the next statement. */
function placeOf(token: IToken, previous: IToken | undefined, within: string, source: Source): Span {
  const end = previous && previous.tokenType !== EOF ? endOf(previous) : source.text.trimEnd().length;
  const startsNext =
    STATEMENT_WORDS.includes(token.tokenType) && /[\r\n]/.test(source.text.slice(end, token.startOffset));
  const isMissing = token.tokenType === EOF || (startsNext && within !== 'statement' && within !== 'role');
  return isMissing ? source.span(end) : source.span(token.startOffset, endOf(token));
}

function spellingHint(
  { image }: IToken,
  previous: IToken | undefined,
  expected: string[],
): string | undefined {
  if (previous?.image === ']' && /^[_-]?h$/i.test(image)) return 'Write _h.';
  const words = [
    ...expected.map((label) => label.replaceAll('"', '')),
    ...(expected[0] === '"]"' ? ['and', 'or'] : []),
  ];
  return image.length > 1
    ? didYouMean(
        image,
        words.filter((word) => /^\w\w+$/.test(word)),
      )
    : undefined;
}

export function explainLiteral({ tooDeep, start, message, hint }: LiteralFault, source: Source): Diagnostic {
  return diagnostic(tooDeep ? 'limit' : 'bad-literal', source.span(start), message, hint);
}

export function explainMistake(error: IRecognitionException, source: Source): Diagnostic {
  const { token, context } = error;
  const previous = (error as { previousToken?: IToken }).previousToken;
  const within = context.ruleStack.findLast((name) => name in FORMS) ?? 'policy';
  const span = placeOf(token, previous, within, source);
  const afterOperand =
    error.message === '"]"' || within === 'request' || context.ruleStack.at(-1) === 'primary';
  if (afterOperand && OPERATORS.test(token.image)) {
    const message = `The operator "${token.image.replace(/(?<=-).*/, '')}" is not supported.`;
    return diagnostic('unsupported', span, message, 'The operators are =, !=, <, <=, >, >=, and, or and |.');
  }
  if (token.tokenType === Stray) return strayMistake(token, span);
  const expected = error.message.split('\n');
  const isPath = expected.includes('"@"');
  if (token.image === ',' && (within === 'request' || within === 'statement')) {
    const hint = 'Join several paths with |. Put several operations in parentheses: (delete A, delete B).';
    return diagnostic('syntax', span, 'A comma can stand here only within a list.', hint);
  }
  const wanted = within === 'statement' ? 'a statement' : isPath ? 'a path' : listOf(expected);
  const found = token.tokenType === EOF ? 'the end' : JSON.stringify(token.image.slice(0, 40));
  const hint = spellingHint(token, previous, expected) ?? FORMS[within];
  return diagnostic('syntax', span, `Expected ${wanted}, but found ${found}.`, hint);
}
