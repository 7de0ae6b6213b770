/** Printed XQuery as tokens, each with the space and the comments before it. */
import { present } from '../../base/collections.js';
import { NCNAME } from '../../base/xml.js';

const NAME = `(?:Q\\{[^}]*\\})?${NCNAME}(?::${NCNAME})?`;
const TOKEN = new RegExp(
  [
    String.raw`((?:\s|\(:[^]*?:\))*)(`,
    String.raw`(?:"[^"]*")+|(?:'[^']*')+|<${NAME} (?:"[^"]*"|[^">])*>\{ \$content \}</[^>]*>|\d+(?:\.\d+)?(?:e\d+)?|`,
    String.raw`\$?${NAME}(?:#\d+)?|::|:=|!=|<=|>=|<<|>>|\|\||\.\.|[^\s]|$)`,
  ].join(''),
  'uy',
);
export const IS_NAME = new RegExp(`^${NAME}$`, 'u');

/** eXist-db's parser takes none of these as a name. */
export const RESERVED =
  /^(allowing|ascending|castable|descending|greatest|idiv|least|processing-instruction|satisfies)$/;

/** Variables that start with one `_` are left free for those that restating adds. */
const renamed = (token: string): string =>
  token.startsWith('$_') || (token.startsWith('$') && RESERVED.test(token.slice(1)))
    ? `$__${token.slice(1)}`
    : token;

export class Tokens {
  private readonly tokens: { space: string; text: string }[] = [];
  private at = 0;

  constructor(source: string) {
    TOKEN.lastIndex = 0;
    for (let text = ' '; text !== '';) {
      const [, space = '', token = ''] = present(TOKEN.exec(source));
      text = renamed(token);
      this.tokens.push({ space, text });
    }
  }

  protected peek(ahead = 0): string {
    return this.tokens[this.at + ahead]?.text ?? '';
  }

  protected take(count = 1): string {
    return this.tokens
      .slice(this.at, (this.at += count))
      .map(({ space, text }) => space + text)
      .join('');
  }

  /** Moves the space before the next token out of the way. */
  protected space(): string {
    const token = present(this.tokens[this.at]);
    const { space } = token;
    token.space = '';
    return space;
  }

  /** Whether the next token touches the last. */
  protected isAttached(): boolean {
    return this.tokens[this.at]?.space === '';
  }
}
