/** The tokens of RELAX NG's compact syntax. */
import type { IToken, TokenType } from 'chevrotain';
import { NCNAME } from '../src/base/xml.js';
import { createToken, Lexer } from './chevrotain.js';

/** The categories: whatever can stand in an annotation, and a name without a prefix. */
export const Annotated = createToken({ name: 'Annotated', pattern: Lexer.NA });
export const AnyName = createToken({
  name: 'AnyName',
  label: 'a name',
  pattern: Lexer.NA,
  categories: [Annotated],
});

function matching(name: string, label: string, source: string, categories = [Annotated]): TokenType {
  const pattern = new RegExp(source, 'uy');
  const exec = (text: string, offset: number): RegExpExecArray | null => {
    pattern.lastIndex = offset;
    return pattern.exec(text);
  };
  return createToken({ name, label, pattern: { exec }, line_breaks: true, categories });
}

const symbol = (name: string, text: string, categories = [Annotated]): TokenType =>
  createToken({ name, label: `"${text}"`, pattern: text, categories });

export const Literal = matching('Literal', 'a string', `"""[^]*?"""|'''[^]*?'''|"[^"\\r\\n]*"|'[^'\\r\\n]*'`);
export const NsName = matching('NsName', 'prefix:*', `${NCNAME}:\\*`);
export const Prefixed = matching('Prefixed', 'a name with a prefix', `${NCNAME}:${NCNAME}`);
export const Identifier = matching('Identifier', 'a name', `\\\\?${NCNAME}`, [AnyName]);
export const Combine = matching('Combine', '"|=" or "&="', '[|&]=');
export const Connector = matching('Connector', '",", "|" or "&"', '[,&]');
export const Bar = symbol('Bar', '|', [Connector]);
export const Repeater = matching('Repeater', '"?", "*" or "+"', '[?+]');
export const Star = symbol('Star', '*', [Repeater]);
export const Equals = symbol('Equals', '=');
export const Minus = symbol('Minus', '-');
export const Tilde = symbol('Tilde', '~');
export const Follows = symbol('Follows', '>>');
export const LBrace = symbol('LBrace', '{');
export const RBrace = symbol('RBrace', '}');
export const LParen = symbol('LParen', '(');
export const RParen = symbol('RParen', ')');
export const LBracket = symbol('LBracket', '[', []);
export const RBracket = symbol('RBracket', ']', []);
const Stray = matching('Stray', 'a stray character', '[^]', []);

const KEYWORDS = [
  ...[
    'attribute',
    'default',
    'datatypes',
    'div',
    'element',
    'empty',
    'external',
    'grammar',
    'include',
    'inherit',
  ],
  ...['list', 'mixed', 'namespace', 'notAllowed', 'parent', 'start', 'string', 'text', 'token'],
] as const;

export const Keyword = Object.fromEntries(
  KEYWORDS.map((word) => [
    word,
    createToken({ name: `keyword_${word}`, label: `"${word}"`, pattern: Lexer.NA, categories: [AnyName] }),
  ]),
) as Record<(typeof KEYWORDS)[number], TokenType>;

export const vocabulary = [
  createToken({ name: 'Space', pattern: /[ \t\r\n]+|#[^\r\n]*/, group: Lexer.SKIPPED, line_breaks: true }),
  ...[
    Literal,
    NsName,
    Prefixed,
    Identifier,
    Combine,
    Bar,
    Connector,
    Star,
    Repeater,
    Equals,
    Minus,
    Tilde,
    Follows,
  ],
  ...[LBrace, RBrace, LParen, RParen, LBracket, RBracket, Stray, Annotated, AnyName],
  ...Object.values(Keyword),
];

/** `\x{…}` stands for a character anywhere. A line break that is written so must not end a line or a string. */
export const ESCAPED_BREAKS = new Map([
  ['\n', '\uFFFE'],
  ['\r', '\uFFFF'],
]);

export function unescaped(text: string): string {
  return text.replace(/\\x+\{([\da-fA-F]{1,6})\}/g, (whole, digits: string) => {
    const code = parseInt(digits, 16);
    return code > 0x10ffff
      ? whole
      : (ESCAPED_BREAKS.get(String.fromCodePoint(code)) ?? String.fromCodePoint(code));
  });
}

let lexer: InstanceType<typeof Lexer> | undefined;
const keywords = new Map<string, TokenType>(Object.entries(Keyword));

export function tokenize(text: string): IToken[] {
  lexer ??= new Lexer(vocabulary, { positionTracking: 'onlyOffset', safeMode: true });
  const { tokens } = lexer.tokenize(text);
  for (const token of tokens) {
    const keyword = token.tokenType === Identifier ? keywords.get(token.image) : undefined;
    if (keyword) Object.assign(token, { tokenType: keyword, tokenTypeIdx: keyword.tokenTypeIdx });
  }
  return tokens;
}
