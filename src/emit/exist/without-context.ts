/**
 * Restates XQuery so that it never uses the context item. eXist-db evaluates a predicate, a `!` or a `not` for
 * many nodes at once where it thinks that it can, and is then sometimes wrong. It gets `for` and `if` right.
 *
 * This reads only the XQuery that polc writes. It understands paths and what they are made of, and copies the rest.
 */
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
const IS_NAME = new RegExp(`^${NAME}$`, 'u');

const KIND_TESTS = /^(node|text|element|attribute|comment|processing-instruction|document-node)$/;
const CONSTRUCTORS = /^(map|array|element|attribute|text|comment|processing-instruction|document|namespace)$/;
const ON_CONTEXT =
  /^(local-name|namespace-uri|name|node-name|string|normalize-space|string-length|number|data|root)$/;
/** eXist-db's parser takes none of these as a name. */
const RESERVED =
  /^(allowing|ascending|castable|descending|greatest|idiv|least|processing-instruction|satisfies)$/;
const CLOSING: Record<string, string> = { '(': ')', '[': ']', '{': '}' };

/** The variables that stand for the context item, its position and the size. */
interface Focus {
  number: number;
  usesPosition?: boolean;
  usesSize?: boolean;
}

const itemOf = ({ number }: Focus): string => `$_${number}`;

class Restater {
  private readonly tokens: { space: string; text: string }[] = [];
  private at = 0;
  private depth = 0;

  constructor(source: string) {
    TOKEN.lastIndex = 0;
    for (let text = ' '; text !== '';) {
      const [, space = '', token = ''] = present(TOKEN.exec(source));
      text = token.startsWith('$') && RESERVED.test(token.slice(1)) ? `$_${token.slice(1)}` : token;
      this.tokens.push({ space, text });
    }
  }

  private peek(ahead = 0): string {
    return this.tokens[this.at + ahead]?.text ?? '';
  }

  private take(count = 1): string {
    return this.tokens
      .slice(this.at, (this.at += count))
      .map(({ space, text }) => space + text)
      .join('');
  }

  /** Moves the space before the next token out of the way. */
  private space(): string {
    const token = present(this.tokens[this.at]);
    const { space } = token;
    token.space = '';
    return space;
  }

  declarations(): string {
    let text = '';
    for (let isFunction = false; this.peek() !== '';) {
      isFunction = this.peek() === 'function' || (isFunction && this.peek() !== ';');
      text += isFunction && this.peek() === '{' ? this.bracketed() : this.take();
    }
    return text + this.take();
  }

  /** Operands and what joins them, up to a closing bracket or the end. */
  expression(focus?: Focus): string {
    let text = '';
    while (!this.isAtEnd()) {
      for (let count; (count = this.openingWords()) > 0;) text += this.take(count);
      text += this.space() + this.path(focus) + this.afterOperand();
      if (!this.isAtEnd()) text += this.take(this.peek() === 'order' ? 2 : 1);
    }
    return text;
  }

  private isAtEnd(): boolean {
    return /^[)\]}]?$/.test(this.peek());
  }

  /** How many tokens come before an operand as keywords. */
  private openingWords(): number {
    const [word, next] = [this.peek(), this.peek(1)];
    if (word === 'update' && /^(insert|delete|value|rename)$/.test(next)) return 2;
    const binds = /^(for|let|some|every)$/.test(word) && next.startsWith('$');
    return Number(binds || word === '-' || (/^(if|switch|typeswitch)$/.test(word) && next === '('));
  }

  /** The types and keywords that can stand between an operand and the next operator. */
  private afterOperand(): string {
    const word = this.peek();
    if (/^(instance|cast|castable|treat)$/.test(word))
      return this.take(2) + this.type() + this.afterOperand();
    if (word === 'as' && !this.peek(1).startsWith('$')) return this.take() + this.type();
    if (/^(descending|ascending|default)$/.test(word)) return this.take() + this.afterOperand();
    if (word !== 'case' || !this.isType(1)) return '';
    let text = this.take() + this.type();
    while (this.peek() === '|') text += this.take() + this.type();
    return text;
  }

  private isType(ahead: number): boolean {
    return KIND_TESTS.test(this.peek(ahead)) && this.peek(ahead + 1) === '(';
  }

  private type(): string {
    let text = this.take();
    if (this.peek() === '(') while (!text.endsWith(')')) text += this.take();
    return /^[*+?]$/.test(this.peek()) && this.tokens[this.at]?.space === '' ? text + this.take() : text;
  }

  private bracketed(focus?: Focus): string {
    const closing = CLOSING[this.peek()];
    const text = this.take() + this.expression(focus);
    if (this.peek() !== closing) throw new Error(`can't restate the XQuery near ${text.slice(-60)}`);
    return text + this.take();
  }

  /** Evaluates what `read` reads once for each item. */
  private forEach(items: string, read: (focus: Focus) => string): string {
    const focus: Focus = { number: ++this.depth };
    const [item, body] = [itemOf(focus), read(focus)];
    this.depth--;
    const over = focus.usesSize ? `${item}-all` : items;
    const loop = `for ${item}${focus.usesPosition ? ` at ${item}-at` : ''} in ${over} return ${body}`;
    return focus.usesSize
      ? `(let ${item}-all := ${items} let ${item}-size := count(${item}-all) return ${loop})`
      : `(${loop})`;
  }

  private path(focus?: Focus): string {
    let text = this.steps(focus);
    while (this.peek() === '!') {
      this.take();
      text = this.forEach(text, (own) => this.space().replace(/^ $/, '') + this.steps(own));
    }
    return text;
  }

  private steps(focus?: Focus): string {
    let text = this.step(focus);
    while (this.peek() === '/') {
      this.take();
      const isAxis = this.isAxisStep();
      const each = this.forEach(text, (own) => this.step(own));
      text = isAxis ? `(let $_found := ${each} return $_found | $_found)` : each;
    }
    return text;
  }

  private isAxisStep(): boolean {
    const [word, next] = [this.peek(), this.peek(1)];
    if (word === '@' || word === '..' || word === '*') return true;
    return IS_NAME.test(word) && (next === '(' ? KIND_TESTS.test(word) : !this.isConstructor());
  }

  private isConstructor(): boolean {
    const isNamed =
      /^(element|attribute|processing-instruction|namespace)$/.test(this.peek()) &&
      IS_NAME.test(this.peek(1));
    return CONSTRUCTORS.test(this.peek()) && this.peek(isNamed ? 2 : 1) === '{';
  }

  private step(focus?: Focus): string {
    if (!this.isAxisStep()) return this.postfixes(this.primary(focus), focus);
    const axis = this.peek(1) === '::' ? this.take(2).trim() : this.peek() === '@' ? this.take().trim() : '';
    const test = (this.peek(1) === '(' ? this.type() : this.take()).trim();
    const item = itemOf(present(focus));
    const isReverse = /^(ancestor|preceding)/.test(axis) && this.peek() === '[';
    const nodes = axisStep(item, axis, test);
    const text = this.postfixes(isReverse ? `reverse(${nodes})` : nodes, focus);
    return isReverse ? `reverse(${text})` : text;
  }

  private primary(focus?: Focus): string {
    const word = this.peek();
    if (word === '.') return this.take() && (focus ? itemOf(focus) : '.');
    if (word === '?') return itemOf(present(focus));
    if (word === '(' || word === '[') return this.bracketed(focus);
    if (this.isConstructor()) {
      const start =
        this.take() + (this.peek() === '{' ? '' : ` { "${this.take().trim()}" }`) + this.bracketed(focus);
      return `(${start}${this.peek() === '{' ? this.bracketed(focus) : ''})`;
    }
    if (word === 'function') {
      let head = '';
      while (this.peek() !== '{') head += this.take();
      return head + this.bracketed();
    }
    if (!IS_NAME.test(word)) return this.take();
    this.take();
    const operands = this.bracketed(focus);
    if (word === 'not') return `(if ${operands} then false() else true())`;
    if (!focus || operands !== '()') return word + operands;
    if (word === 'position') return (focus.usesPosition = true) && `${itemOf(focus)}-at`;
    if (word === 'last') return (focus.usesSize = true) && `${itemOf(focus)}-size`;
    return ON_CONTEXT.test(word) ? `${word}(${itemOf(focus)})` : word + operands;
  }

  private postfixes(start: string, focus?: Focus): string {
    let text = start;
    for (;;) {
      const [word, next] = [this.peek(), this.peek(1)];
      if (word === '(' && this.tokens[this.at]?.space === '') text += this.bracketed(focus);
      else if (word === '?')
        text +=
          this.take() +
          (next === '(' ? this.bracketed(focus) : RESERVED.test(next) ? `("${this.take()}")` : this.take());
      else if (word !== '[') return text;
      else if (/^\d/.test(next) && this.peek(2) === ']')
        text = this.take(3) && `subsequence(${text}, ${next}, 1)`;
      else if (next === 'last' && this.peek(4) === ']') text = this.take(5) && `head(reverse(${text}))`;
      else
        text = this.forEach(
          text,
          (own) => `if (${this.bracketed(own).trim().slice(1, -1)}) then ${itemOf(own)} else ()`,
        );
    }
  }
}

/** A step from one node. eXist-db can't be trusted with the self axis, nor with those that include it. */
function axisStep(item: string, axis: string, test: string): string {
  const [, kind, name = test] = /^(element|attribute)\((.+)\)$/.exec(test) ?? [];
  if (RESERVED.test(name)) {
    const all = axisStep(item, axis, kind ? `${kind}()` : '*');
    return `(for $_named in ${all} return if (node-name($_named) eq QName("", "${name}")) then $_named else ())`;
  }
  const [, around] = /^(?:(\w+)-or-)?self::$/.exec(axis) ?? [];
  if (!axis.endsWith('self::')) return `(${item}/${axis}${test})`;
  const type = test.endsWith(')') ? test : `element(${test === '*' ? '' : test})`;
  const own = test === 'node()' ? item : `(if (${item} instance of ${type}) then ${item} else ())`;
  const others = `${item}/${around}::${test}`;
  return around === undefined ? own : around === 'ancestor' ? `(${others}, ${own})` : `(${own}, ${others})`;
}

export const expressionWithoutContext = (text: string): string => new Restater(text).expression();
export const declarationsWithoutContext = (text: string): string => new Restater(text).declarations();
