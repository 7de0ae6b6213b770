/**
 * Restates XQuery so that it never uses the context item. eXist-db evaluates a predicate, a `!` or a `not` for
 * many nodes at once where it thinks that it can, and is then sometimes wrong. It gets `for` and `if` right.
 *
 * This reads only the XQuery that polc writes. It understands paths and what they are made of, and copies the rest.
 */
import { present } from '../../base/collections.js';
import { IS_NAME, RESERVED, Tokens } from './tokens.js';

const KIND_TESTS = /^(node|text|element|attribute|comment|processing-instruction|document-node)$/;
const CONSTRUCTORS = /^(map|array|element|attribute|text|comment|processing-instruction|document|namespace)$/;
const ON_CONTEXT =
  /^(local-name|namespace-uri|name|node-name|string|normalize-space|string-length|number|data|root)$/;
const CLOSING: Record<string, string> = { '(': ')', '[': ']', '{': '}' };

/** The variables that stand for the context item, its position and the size. */
interface Focus {
  number: number;
  usesPosition?: boolean;
  usesSize?: boolean;
}

const itemOf = ({ number }: Focus): string => `$_${number}`;

class Restater extends Tokens {
  private depth = 0;
  /** That of the declared functions, once one has been met. */
  private prefix?: string;
  /** How many arguments the calls of function items have. */
  private readonly arities = new Set<number>();

  declarations(): string {
    let text = '';
    for (let isFunction = false; this.peek() !== '';) {
      if (this.peek() === 'function') this.prefix ??= this.peek(1).split(':')[0];
      isFunction = this.peek() === 'function' || (isFunction && this.peek() !== ';');
      text += isFunction && this.peek() === '{' ? this.bracketed() : this.take();
    }
    return (
      [text, ...[...this.arities].sort().map((count) => caller(present(this.prefix), count))].join('\n\n') +
      this.take()
    );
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
    return /^[*+?]$/.test(this.peek()) && this.isAttached() ? text + this.take() : text;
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
      const sorts = this.isAxisStep() && !/^\$_\d+$/.test(text);
      const each = this.forEach(text, (own) => this.step(own));
      text = sorts ? `(let $_all := ${each} return for $_node in $_all | $_all return $_node)` : each;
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
    if (this.isConstructor()) return this.construction(focus);
    if (word === 'function') return this.inlineFunction();
    if (!IS_NAME.test(word)) return this.take();
    this.take();
    const operands = this.bracketed(focus);
    if (word === 'not') return `(if ${operands} then false() else true())`;
    if (!focus || operands !== '()') return word + operands;
    if (word === 'position' || word === 'last') {
      focus[word === 'last' ? 'usesSize' : 'usesPosition'] = true;
      return `${itemOf(focus)}-${word === 'last' ? 'size' : 'at'}`;
    }
    return ON_CONTEXT.test(word) ? `${word}(${itemOf(focus)})` : word + operands;
  }

  /** eXist-db would put a name without a prefix into the namespace of the element that is built round it. */
  private construction(focus?: Focus): string {
    const kind = this.take();
    const isFixed =
      this.peek() !== '{' || (this.peek(1).startsWith('"') && this.peek(2) === '}' && this.peek(3) === '{');
    const name = isFixed ? this.take(this.peek() === '{' ? 3 : 1).replace(/[\s{}"]/g, '') : '';
    const isPlain = /^(element|attribute)$/.test(kind) && !name.includes(':');
    const start = isFixed ? ` { ${isPlain ? `QName("", "${name}")` : `"${name}"`} }` : '';
    const computed =
      !isFixed && /element|attribute|instruction|namespace/.test(kind) ? this.bracketed(focus) : '';
    const content = this.bracketed(focus);
    const inner =
      kind === 'element'
        ? ` { ${this.prefix ?? 'local'}:_content-of((${content.trim().slice(1, -1)})) }`
        : content;
    return `(${kind}${start}${computed}${inner})`;
  }

  /** eXist-db may not prepare the functions that an inline one calls, so a copy of its body that never runs calls them too. */
  private inlineFunction(): string {
    let head = '';
    while (this.peek() !== '{') head += this.take();
    const body = this.bracketed();
    if (!body.replaceAll(':_call.', '').includes(`${this.prefix}:_`)) return head + body;
    const loops = (head.match(/\$[^\s,)]+/g) ?? []).map((name) => `for ${name} in () `).join('');
    return `(${loops}return (${body.trim().slice(1, -1)}), ${head}${body})`;
  }

  private dynamicCall(callee: string, focus?: Focus): string {
    let count = 1;
    for (let ahead = 1, open = 1; open > 0; ahead++) {
      const word = this.peek(ahead);
      open += Number(Object.hasOwn(CLOSING, word)) - Number(/^[)\]}]?$/.test(word));
      if (open === 1 && word === ',') count++;
    }
    const operands = this.bracketed(focus);
    if (!this.prefix) return callee + operands;
    this.arities.add(count);
    return `${this.prefix}:_call.${count}(${callee}, ${operands.slice(1)}`;
  }

  /** eXist-db refuses a lookup in some sequences of maps, and in some empty ones. */
  private lookup(maps: string, focus?: Focus): string {
    this.take();
    const key = (): string =>
      this.peek() === '('
        ? this.bracketed(focus)
        : RESERVED.test(this.peek())
          ? `("${this.take()}")`
          : this.take();
    return /^\$_\d+$/.test(maps)
      ? `${maps}?${key()}`
      : this.forEach(maps, (own) => `${itemOf(own)}?${key()}`);
  }

  private postfixes(start: string, focus?: Focus): string {
    let text = start;
    for (;;) {
      const [word, next] = [this.peek(), this.peek(1)];
      if (word === '(' && this.isAttached()) text = this.dynamicCall(text, focus);
      else if (word === '?') text = this.lookup(text, focus);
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

/**
 * Calls a function item, and has the result worked out at once. eXist-db takes an inline function that is made
 * within another for a recursive one: it puts off its calls, and fails on any call of an item in its body.
 */
function caller(prefix: string, count: number): string {
  const names = Array.from({ length: count }, (_, i) => `$a${i}`).join(', ');
  return `declare %private function ${prefix}:_call.${count}($f, ${names}) { let $r := $f(${names}) return if (empty($r)) then () else $r };`;
}

/** A step from one node. eXist-db can't be trusted with the self axis, nor with those that include it. */
function axisStep(item: string, axis: string, test: string): string {
  const [, kind, name = test] = /^(element|attribute)\((.+)\)$/.exec(test) ?? [];
  if (RESERVED.test(name)) {
    const all = axisStep(item, axis, kind ? `${kind}()` : '*');
    return `(for $_named in ${all} return if (node-name($_named) eq QName("", "${name}")) then $_named else ())`;
  }
  const [, around] = /^(?:(\w+)-or-)?self::$/.exec(axis) ?? [];
  // It gives a node without a parent the others that were built with it as siblings, or fails.
  if (axis.endsWith('sibling::')) return `(if (exists(${item}/..)) then ${item}/${axis}${test} else ())`;
  if (!axis.endsWith('self::')) return `(${item}/${axis}${test})`;
  const type = test.endsWith(')') ? test : `element(${test === '*' ? '' : test})`;
  // The test of a name fails on a stored processing instruction.
  const tests = [...new Set([type.replace(/\(.+\)/, '()'), type])].map(
    (each) => `${item} instance of ${each}`,
  );
  const own = test === 'node()' ? item : `(if (${tests.join(' and ')}) then ${item} else ())`;
  const others = `${item}/${around}::${test}`;
  return around === undefined ? own : around === 'ancestor' ? `(${others}, ${own})` : `(${own}, ${others})`;
}

export const expressionWithoutContext = (text: string): string => new Restater(text).expression();
export const declarationsWithoutContext = (text: string): string => new Restater(text).declarations();
