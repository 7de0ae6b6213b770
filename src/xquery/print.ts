/** The expression tree as text, on one line. Prettier lays it out afterwards. */
import { present } from '../base/collections.js';
import { declarationName, escapeCharacter, splitName } from '../base/xml.js';
import type { Name, Namespaces } from '../schema/names.js';
import { numberText } from '../syntax/expressions.js';
import { binary, isKind, or, strings } from './build.js';
import { isPlainName, stringLiteral } from './escape.js';
import type { Expr, Helper, Step, Test } from './tree.js';

export interface Dialect {
  language: 'xquery' | 'xpath';
  /** The prefix of the library's functions, which XPath can't use. */
  prefix: string;
  namespaces: Namespaces;
  /** Avoid `/` and `|` altogether. The embedded engine is quadratic in them, and brings its own `_ordered`. */
  sortsByCall?: boolean;
}

const enum Level {
  Single,
  Or,
  And,
  Compare,
  Add,
  Union,
  Instance,
  Map,
  Path,
  Step,
  Primary,
}

/**
 * A name in such a namespace is tested as a string. XPath can't write a brace in a namespace, and fontoxpath
 * leaves the references in a namespace declaration unread, so that the name would match nothing.
 */
const AWKWARD_URI = /[&"{}\p{C}\p{Z}]/u;

/** Whether an expression yields only nodes, so that it can stand for `exists()` of itself. */
function yieldsNodes(expr: Expr): boolean {
  if (expr.kind === 'path' || expr.kind === 'map') return yieldsNodes(expr.right);
  return expr.kind === 'filter' ? yieldsNodes(expr.base) : expr.kind === 'step' || expr.kind === 'union';
}

export class Printer {
  /** The namespaces that the printed text names by prefix. */
  readonly usedPrefixes = new Set<string>();

  constructor(
    private readonly dialect: Dialect,
    /** Writes a call of a helper, given its arguments. */
    private readonly helperCall: (helper: Helper, items: string) => string,
  ) {}

  print(expr: Expr, least = Level.Single): string {
    const [level, text] = this.render(expr);
    return level < least ? `(${text})` : text;
  }

  /** Prints where only truth counts. */
  private truth(expr: Expr, least = Level.Single): string {
    const inner = expr.kind === 'call' && expr.name === 'exists' ? present(expr.items[0]) : expr;
    if (expr.kind === 'call' && expr.name === 'boolean') return this.print(present(expr.items[0]), least);
    return this.print(yieldsNodes(inner) ? inner : expr, least);
  }

  private list(items: Expr[]): string {
    return items.map((item) => this.print(item)).join(', ');
  }

  private string(text: string): string {
    return stringLiteral(text, this.dialect.language);
  }

  private render(expr: Expr): [Level, string] {
    switch (expr.kind) {
      case 'literal':
        return this.literal(expr.value);
      case 'variable':
        return [Level.Primary, `$${expr.name}`];
      case 'context':
        return [Level.Primary, '.'];
      case 'sequence':
        return [Level.Primary, `(${this.list(expr.items)})`];
      case 'union':
        if (this.dialect.sortsByCall) return this.sorted(`(${this.list(expr.items)})`);
        return [Level.Union, expr.items.map((item) => this.print(item, Level.Map)).join(' | ')];
      case 'and':
        return [Level.And, expr.items.map((item) => this.truth(item, Level.Compare)).join(' and ')];
      case 'or':
        return [Level.Or, expr.items.map((item) => this.truth(item, Level.Compare)).join(' or ')];
      case 'step':
        return [
          Level.Step,
          this.step(expr) + expr.predicates.map((each) => `[${this.truth(each)}]`).join(''),
        ];
      case 'filter':
        return [Level.Primary, `${this.print(expr.base, Level.Primary)}[${this.truth(expr.predicate)}]`];
      case 'path':
        return this.path(expr);
      case 'map':
        return [Level.Map, `${this.print(expr.left, Level.Map)} ! ${this.print(expr.right, Level.Path)}`];
      case 'binary': {
        const sides = [expr.left, expr.right];
        // Saxon-JS finds `!=` false for a NaN in a sequence.
        if (
          this.dialect.language === 'xpath' &&
          expr.operator === '!=' &&
          sides.some(({ kind }) => kind === 'map')
        ) {
          const [left, right] = sides.map((side) => this.print(side, Level.Compare));
          return [Level.Primary, `(some $left in ${left}, $right in ${right} satisfies not($left = $right))`];
        }
        const level = expr.operator === '-' ? Level.Add : Level.Compare;
        return [
          level,
          `${this.print(expr.left, level + 1)} ${expr.operator} ${this.print(expr.right, level + 1)}`,
        ];
      }
      case 'instance':
        return [
          Level.Instance,
          `${this.print(expr.value, Level.Map)} instance of ${this.kindTest(expr.test)}`,
        ];
      case 'call': {
        const name = expr.name.startsWith('_') ? `${this.dialect.prefix}:${expr.name}` : expr.name;
        return [
          Level.Primary,
          `${name}(${name === 'not' ? this.truth(present(expr.items[0])) : this.list(expr.items)})`,
        ];
      }
      case 'helper':
        return [
          Level.Primary,
          this.helperCall(expr.helper, this.list([...expr.items, ...expr.helper.captured])),
        ];
      case 'if':
        return [
          Level.Single,
          `if (${this.truth(expr.condition)}) then ${this.print(expr.then)} else ${this.print(expr.otherwise)}`,
        ];
      case 'let':
      case 'for':
      case 'some':
      case 'every':
        return [Level.Single, this.binding(expr)];
      case 'typeswitch':
      case 'switch':
        return this.cases(expr);
      case 'record':
        return [
          Level.Primary,
          `map { ${expr.entries.map(([key, value]) => `${this.string(key)}: ${this.print(value)}`).join(', ')} }`,
        ];
      case 'lookup': {
        const base = this.print(expr.base, Level.Primary);
        return [
          Level.Primary,
          /^[a-z]+$/i.test(expr.key) && base !== '.'
            ? `${base}?${expr.key}`
            : `${base}(${this.string(expr.key)})`,
        ];
      }
      case 'construct':
        return this.construct(expr);
    }
  }

  /**
   * fontoxpath has no `namespace {}`, so only a direct constructor can declare a namespace that no name uses.
   * Its declarations would also apply to the code inside it, so the content is made outside.
   */
  private construct({
    node,
    name,
    declarations = [],
    items,
  }: Extract<Expr, { kind: 'construct' }>): [Level, string] {
    const content = this.list(items);
    if (name && !('kind' in name)) {
      const bindings = new Map(declarations).set(splitName(name.lexical).prefix, name.uri);
      if (bindings.size > 1) {
        const written = [...bindings]
          .filter(([prefix]) => prefix !== 'xml')
          .map(
            ([prefix, uri]) =>
              ` ${declarationName(prefix)}=${this.string(uri).replace(/[<{}]/g, escapeCharacter)}`,
          );
        return [
          Level.Single,
          `let $content := (${content}) return <${name.lexical}${written.join('')}>{ $content }</${name.lexical}>`,
        ];
      }
    }
    return [Level.Map, `${node} ${name ? `${this.nodeName(name)} ` : ''}{ ${content} }`];
  }

  private literal(value: string | number | boolean): [Level, string] {
    if (typeof value === 'string') return [Level.Primary, this.string(value)];
    if (typeof value === 'boolean') return [Level.Primary, `${value}()`];
    if (Number.isNaN(value)) return [Level.Primary, 'number("NaN")'];
    // Anything but a small integer is written as a double, which is what XPath 1.0 computes with.
    const text =
      Number.isInteger(value) && Math.abs(value) < 2 ** 31 ? String(value) : `${numberText(value)}e0`;
    return [value < 0 ? Level.Add : Level.Primary, text];
  }

  private sorted(nodes: string): [Level, string] {
    const { language, prefix } = this.dialect;
    return language === 'xpath'
      ? [Level.Union, `${nodes} | ()`]
      : [Level.Primary, `${prefix}:_ordered(${nodes})`];
  }

  /** fontoxpath's `/` can leave nested or repeated nodes out of order, so it is never relied on to sort. */
  private path({ left, right, inOrder }: Extract<Expr, { kind: 'path' }>): [Level, string] {
    if (inOrder && (!this.dialect.sortsByCall || left.kind === 'variable')) {
      return [Level.Path, `${this.print(left, Level.Path)}/${this.print(right, Level.Step)}`];
    }
    const mapped = this.render({ kind: 'map', left, right });
    return inOrder ? mapped : this.sorted(mapped[1]);
  }

  private binding({ kind, variable, position, value, body }: Extract<Expr, { variable: unknown }>): string {
    const [name, over] = [`$${variable.name}`, this.print(value)];
    if (kind === 'some' || kind === 'every')
      return `${kind} ${name} in ${over} satisfies ${this.truth(body)}`;
    if (position && this.dialect.language === 'xpath') {
      return `(${over}) ! (let ${name} := ., $${position.name} := position() return ${this.print(body)})`;
    }
    const head =
      kind === 'let'
        ? `let ${name} := ${over}`
        : `for ${name}${position ? ` at $${position.name}` : ''} in ${over}`;
    const chains = body.kind === 'let' && this.dialect.language === 'xquery';
    return `${head} ${chains ? '' : 'return '}${this.print(body)}`;
  }

  private cases(expr: Extract<Expr, { cases: unknown }>): [Level, string] {
    const { subject, otherwise } = expr;
    if (this.dialect.language === 'xpath') {
      const branches =
        expr.kind === 'switch'
          ? expr.cases.map(({ matches, body }) => [binary(subject, '=', strings(matches)), body] as const)
          : expr.cases.map(
              ({ matches, body }) => [or(...matches.map((test) => isKind(subject, test))), body] as const,
            );
      const chain = branches.map(([test, body]) => `if (${this.print(test)}) then ${this.print(body)} else `);
      return [Level.Single, chain.join('') + this.print(otherwise)];
    }
    const labels =
      expr.kind === 'switch'
        ? expr.cases.map(({ matches }) => matches.map((value) => this.string(value)).join(' case '))
        : expr.cases.map(({ matches }) => matches.map((test) => this.kindTest(test)).join(' | '));
    const cases = expr.cases.map(({ body }, i) => `case ${labels[i]} return ${this.print(body)}`);
    return [
      Level.Single,
      `${expr.kind} (${this.print(subject)}) ${cases.join(' ')} default return ${this.print(otherwise)}`,
    ];
  }

  private step({ axis, test, strict }: Step): string {
    if (test.key !== undefined && AWKWARD_URI.test(this.uriOf(test.key))) {
      const [local, uri] = [splitName(test.key).local, this.uriOf(test.key)].map((each) => this.string(each));
      return `${axis}::${test.kind}()[local-name() = ${local} and namespace-uri() = ${uri}]`;
    }
    const bare = !strict && (test.kind === 'element' || (test.kind === 'attribute' && axis === 'attribute'));
    const text = bare ? (test.key === undefined ? '*' : this.name(test.key)) : this.kindTest(test);
    if (axis === 'attribute') return `@${text}`;
    if (axis === 'parent' && test.kind === 'node') return '..';
    return axis === 'child' && (!bare || isPlainName(text)) ? text : `${axis}::${text}`;
  }

  private kindTest({ kind, key }: Test): string {
    return `${kind}(${key === undefined ? '' : this.name(key)})`;
  }

  private uriOf(key: string): string {
    const { prefix } = splitName(key.replace(/^@/, ''));
    return [...this.dialect.namespaces.prefixes].find(([, each]) => each === prefix)?.[0] ?? '';
  }

  private name(key: string): string {
    const name = key.replace(/^@/, '');
    const { prefix, local } = splitName(name);
    if (prefix === '' || prefix === 'xml') return name;
    if (this.dialect.language === 'xpath') return `Q{${this.uriOf(key)}}${local}`;
    this.usedPrefixes.add(prefix);
    return name;
  }

  /** A constructed node keeps the prefix that it was written with. */
  private nodeName(name: Name | Expr): string {
    if ('kind' in name) return `{ ${this.print(name)} }`;
    if (name.uri === '') return isPlainName(name.lexical) ? name.lexical : `{ ${this.string(name.lexical)} }`;
    // fontoxpath's QName() takes ASCII only, so other names go under this module's prefix.
    if (/\P{ASCII}/u.test(name.lexical) && !name.key.includes('?') && !AWKWARD_URI.test(name.uri))
      return this.name(name.key);
    return `{ QName(${this.string(name.uri)}, ${this.string(name.lexical)}) }`;
  }
}
