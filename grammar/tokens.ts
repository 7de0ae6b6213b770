import type { CustomPatternMatcherFunc, CustomPatternMatcherReturn, IToken, TokenType } from 'chevrotain';
import { NCNAME, QNAME } from '../src/base/xml.js';
import { createToken, Lexer } from './chevrotain.js';
import { readLiteral } from './literal.js';

function matchAt(pattern: RegExp, input: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(input);
}

/** Chevrotain can't analyse patterns with the `u` flag, which names outside the BMP need. */
function unicode(source: string): CustomPatternMatcherFunc {
  const pattern = new RegExp(source, 'uy');
  return (input, offset) => matchAt(pattern, input, offset);
}

function token(name: string, label: string, pattern: RegExp | string | CustomPatternMatcherFunc): TokenType {
  return createToken({ name, label, pattern, line_breaks: true });
}

const symbol = (name: string, text: string): TokenType => token(name, `"${text}"`, text);

/** `(: … :)` nests. One that is never closed takes the rest of the input, and its payload is `true`. */
function matchComment(input: string, offset: number): CustomPatternMatcherReturn | null {
  if (!input.startsWith('(:', offset)) return matchAt(/#[^\r\n]*/y, input, offset) as [string] | null;
  const delimiter = /\(:|:\)/g;
  delimiter.lastIndex = offset;
  for (let depth = 0, match; (match = delimiter.exec(input));) {
    depth += match[0] === '(:' ? 1 : -1;
    if (depth === 0) return [input.slice(offset, delimiter.lastIndex)];
  }
  return Object.assign<[string], object>([input.slice(offset)], { payload: true });
}

/** Whether `<` opens an element here. It compares only inside a predicate, and only after an operand. */
function expectsSource(tokens: IToken[]): boolean {
  const previous = tokens.at(-1)?.image ?? '';
  if (previous === '(' || previous === ',') return true;
  if (!['insert', 'node', 'nodes', 'with', 'document', 'save', 'from'].includes(previous)) return false;
  for (let i = tokens.length - 1, depth = 0; i >= 0 && tokens[i]?.tokenType !== Literal; i--) {
    // A bracket left open in an earlier statement is that statement's mistake.
    if (
      tokens[i]?.image === 'update' &&
      tokens[i + 2]?.image === '(' &&
      !/^(and|or)$/.test(tokens[i + 1]?.image ?? '')
    )
      break;
    if (tokens[i]?.image === ']') depth++;
    else if (tokens[i]?.image === '[' && --depth < 0) return false;
  }
  return true;
}

function matchLiteral(input: string, offset: number, tokens: IToken[]): CustomPatternMatcherReturn | null {
  if (input[offset] !== '<' || !expectsSource(tokens)) return null;
  const { end, result } = readLiteral(input, offset);
  return Object.assign<[string], object>([input.slice(offset, end)], { payload: result });
}

export const Name = token('Name', 'a name', unicode(QNAME));
export const Variable = token('Variable', 'a $parameter', unicode(`\\$${NCNAME}`));
export const Text = token('String', 'a quoted string', /(?:"[^"]*")+|(?:'[^']*')+/);
export const Digits = token('Number', 'a number', /-?(?:\d+(?:\.\d*)?|\.\d+)/);
export const Literal = token('Element', 'a literal element', matchLiteral);
export const Relation = token('Relation', 'a comparison', /<=?|>=?/);
/** Any other character, and a quoted text in curly quotes. The parser accepts it nowhere. */
export const Stray = token('Stray', 'a stray character', unicode('[“”„‘’][^“”‘’\\r\\n]*[“”‘’]|[^]'));

export const At = symbol('At', '@');
export const Bar = symbol('Bar', '|');
export const Colons = symbol('Colons', '::');
export const Comma = symbol('Comma', ',');
export const Dot = symbol('Dot', '.');
export const Dots = symbol('Dots', '..');
export const Equals = symbol('Equals', '=');
export const NotEquals = symbol('NotEquals', '!=');
export const LBrace = symbol('LBrace', '{');
export const RBrace = symbol('RBrace', '}');
export const LBracket = symbol('LBracket', '[');
export const RBracket = symbol('RBracket', ']');
export const LParen = symbol('LParen', '(');
export const RParen = symbol('RParen', ')');
export const Semicolon = symbol('Semicolon', ';');
export const Slash = symbol('Slash', '/');
export const Slashes = symbol('Slashes', '//');
export const Star = symbol('Star', '*');

const WORDS = [
  ...['dtd', 'root', 'module', 'namespace', 'default', 'param', 'option', 'annotate', 'role', 'extends'],
  ...['update', 'query', 'and', 'or', '_h', 'text', 'attribute'],
  ...['insert', 'delete', 'replace', 'rename', 'node', 'nodes', 'value', 'of', 'with'],
  ...['schema', 'import', 'hide', 'lock', 'for', 'in', 'return', 'save', 'over', 'from'],
  ...['into', 'as', 'first', 'last', 'before', 'after'],
  ...['test', 'document', 'permitted', 'denied', 'invalid', 'visible', 'hidden'],
] as const;

/** No word is reserved: a keyword is lexed as a name, then given a type that also counts as a name. */
export const Word = Object.fromEntries(
  WORDS.map((word) => [
    word,
    createToken({ name: `word_${word}`, label: `"${word}"`, pattern: Lexer.NA, categories: [Name] }),
  ]),
) as Record<(typeof WORDS)[number], TokenType>;

export const vocabulary: TokenType[] = [
  // Unicode spaces, such as the no-break spaces of text pasted from a page, separate tokens too.
  createToken({ name: 'Space', pattern: /\s+/, group: Lexer.SKIPPED, line_breaks: true }),
  createToken({ name: 'Comment', pattern: matchComment, group: 'comments', line_breaks: true }),
  ...[Literal, Text, Digits, Variable, Name, Relation, NotEquals, Equals, Colons, Dots, Dot, Slashes, Slash],
  ...[At, Bar, Comma, LBrace, RBrace, LBracket, RBracket, LParen, RParen, Semicolon, Star, Stray],
  ...Object.values(Word),
];

const lexer = new Lexer(vocabulary, {
  positionTracking: 'onlyOffset',
  safeMode: true,
  skipValidations: true,
});
const words = new Map<string, TokenType>(Object.entries(Word));

export function tokenize(input: string): { tokens: IToken[]; comments: IToken[] } {
  const { tokens, groups } = lexer.tokenize(input);
  for (const each of tokens) {
    const word = each.tokenType === Name ? words.get(each.image) : undefined;
    if (word) Object.assign(each, { tokenType: word, tokenTypeIdx: word.tokenTypeIdx });
  }
  return { tokens, comments: groups.comments ?? [] };
}

export function endOf(each: IToken): number {
  return each.startOffset + each.image.length;
}
