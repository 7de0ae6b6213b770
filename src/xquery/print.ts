/** The expression tree as text, with the places where a long line may break. */
import { present } from '../base/collections.js';
import { declarationName, escapeCharacter, splitName } from '../base/xml.js';
import type { Name, Namespaces } from '../schema/names.js';
import { numberText } from '../syntax/expressions.js';
import { binary, isKind, or, strings } from './build.js';
import { isPlainName, stringLiteral } from './escape.js';
import { commaList, type Doc, enclosed, flat, following, group, indent, joined, LINE } from './layout.js';
import { type Expr, type Helper, partsOf, type Step, type Test } from './tree.js';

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

const HUGGED = new Set<Expr['kind']>(['variable', 'context', 'sequence', 'call', 'helper']);

export class Printer {
  /** The namespaces that the printed text names by prefix. */
  readonly usedPrefixes = new Set<string>();

  constructor(
    private readonly dialect: Dialect,
    /** Writes a call of a helper, given its arguments. */
    private readonly helperCall: (helper: Helper, items: Doc) => Doc,
  ) {}

  /** The expression on one line. */
  print(expr: Expr): string {
    return flat(this.layOut(expr));
  }

  layOut(expr: Expr, least = Level.Single): Doc {
    const [level, text] = this.render(expr);
    return level < least ? enclosed('(', text, ')') : text;
  }

  /** For where only truth counts. */
  private truth(expr: Expr, least = Level.Single): Doc {
    const inner = expr.kind === 'call' && expr.name === 'exists' ? present(expr.items[0]) : expr;
    if (expr.kind === 'call' && expr.name === 'boolean') return this.layOut(present(expr.items[0]), least);
    return this.layOut(yieldsNodes(inner) ? inner : expr, least);
  }

  private list(items: Expr[]): Doc {
    return commaList(items.map((item) => this.layOut(item)));
  }

  private predicate(expr: Expr): Doc {
    return expr.kind === 'literal' ? ['[', this.layOut(expr), ']'] : enclosed('[', this.truth(expr), ']');
  }

  private string(text: string): string {
    return stringLiteral(text, this.dialect.language);
  }

  private render(expr: Expr): [Level, Doc] {
    switch (expr.kind) {
      case 'literal':
        return this.literal(expr.value);
      case 'variable':
        return [Level.Primary, `$${expr.name}`];
      case 'context':
        return [Level.Primary, '.'];
      case 'sequence':
        return [Level.Primary, expr.items.length > 0 ? enclosed('(', this.list(expr.items), ')') : '()'];
      case 'union': {
        if (this.dialect.sortsByCall) return this.sorted(enclosed('(', this.list(expr.items), ')'));
        const parts = expr.items.map((item) => this.layOut(item, Level.Map));
        return [Level.Union, group(joined([' |', LINE], parts))];
      }
      case 'and':
      case 'or': {
        const parts = expr.items.map((item) => this.truth(item, Level.Compare));
        return [expr.kind === 'and' ? Level.And : Level.Or, group(joined([` ${expr.kind}`, LINE], parts))];
      }
      case 'step':
        return [Level.Step, [this.step(expr), ...expr.predicates.map((each) => this.predicate(each))]];
      case 'filter':
        return [Level.Primary, [this.layOut(expr.base, Level.Primary), this.predicate(expr.predicate)]];
      case 'path':
        return this.path(expr);
      case 'map':
        return [Level.Map, [this.layOut(expr.left, Level.Map), ' ! ', this.layOut(expr.right, Level.Path)]];
      case 'binary':
        return this.binary(expr);
      case 'instance':
        return [
          Level.Instance,
          [this.layOut(expr.value, Level.Map), ` instance of ${this.kindTest(expr.test)}`],
        ];
      case 'call': {
        const name = expr.name.startsWith('_') ? `${this.dialect.prefix}:${expr.name}` : expr.name;
        const items = name === 'not' ? this.truth(present(expr.items[0])) : this.list(expr.items);
        // A lone argument that is a name or opens a bracket itself gains nothing by a line of its own.
        const hugs = expr.items.length < 2 && expr.items.every(({ kind }) => HUGGED.has(kind));
        return [Level.Primary, hugs ? [`${name}(`, items, ')'] : enclosed(`${name}(`, items, ')')];
      }
      case 'helper':
        return [
          Level.Primary,
          this.helperCall(expr.helper, this.list([...expr.items, ...expr.helper.captured])),
        ];
      case 'reference':
        return [Level.Primary, this.print(expr.call).replace(/\(.*/s, `#${partsOf(expr.call).length}`)];
      case 'if':
        return [Level.Single, group(this.branches(expr))];
      case 'let':
      case 'for':
      case 'some':
      case 'every':
        return [Level.Single, group(this.binding(expr))];
      case 'typeswitch':
      case 'switch':
        return [Level.Single, this.cases(expr)];
      case 'record': {
        const entries = expr.entries.map(([key, value]) => [`${this.string(key)}: `, this.layOut(value)]);
        return [
          Level.Primary,
          entries.length > 0 ? enclosed('map {', commaList(entries), '}', LINE) : 'map {}',
        ];
      }
      case 'lookup': {
        const isPlain = /^[a-z]+$/i.test(expr.key) && expr.base.kind !== 'context';
        const key = isPlain ? `?${expr.key}` : `(${this.string(expr.key)})`;
        return [Level.Primary, [this.layOut(expr.base, Level.Primary), key]];
      }
      case 'construct':
        return this.construct(expr);
    }
  }

  private binary({ left, operator, right }: Extract<Expr, { kind: 'binary' }>): [Level, Doc] {
    // Saxon-JS finds `!=` false for a NaN in a sequence.
    if (this.dialect.language === 'xpath' && operator === '!=' && [left.kind, right.kind].includes('map')) {
      const [a, b] = [left, right].map((side) => flat(this.layOut(side, Level.Compare)));
      return [Level.Primary, `(some $left in ${a}, $right in ${b} satisfies not($left = $right))`];
    }
    const level = operator === '-' ? Level.Add : Level.Compare;
    return [level, [this.layOut(left, level + 1), ` ${operator} `, this.layOut(right, level + 1)]];
  }

  private branches({ condition, then, otherwise }: Extract<Expr, { kind: 'if' }>): Doc {
    const rest =
      otherwise.kind === 'if' ? [' ', this.branches(otherwise)] : following(this.layOut(otherwise));
    return [
      enclosed('if (', this.truth(condition), ') then'),
      following(this.layOut(then)),
      LINE,
      'else',
      rest,
    ];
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
  }: Extract<Expr, { kind: 'construct' }>): [Level, Doc] {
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
        const element = `<${name.lexical}${written.join('')}>{ $content }</${name.lexical}>`;
        return [Level.Single, group(enclosed('let $content := (', content, ')'), LINE, `return ${element}`)];
      }
    }
    const start = `${node} ${name ? `${this.nodeName(name)} ` : ''}{`;
    return [Level.Map, items.length > 0 ? enclosed(start, content, '}', LINE) : `${start}}`];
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

  private sorted(nodes: Doc): [Level, Doc] {
    const { language, prefix } = this.dialect;
    return language === 'xpath'
      ? [Level.Union, [nodes, ' | ()']]
      : [Level.Primary, enclosed(`${prefix}:_ordered(`, nodes, ')')];
  }

  /** fontoxpath's `/` can leave nested or repeated nodes out of order, so it is never relied on to sort. */
  private path({ left, right, inOrder }: Extract<Expr, { kind: 'path' }>): [Level, Doc] {
    if (inOrder && (!this.dialect.sortsByCall || left.kind === 'variable'))
      return [Level.Path, [this.layOut(left, Level.Path), '/', this.layOut(right, Level.Step)]];
    const mapped = this.render({ kind: 'map', left, right });
    return inOrder ? mapped : this.sorted(mapped[1]);
  }

  private binding({ kind, variable, position, value, body }: Extract<Expr, { variable: unknown }>): Doc {
    const [name, over] = [`$${variable.name}`, this.layOut(value)];
    if (kind === 'some' || kind === 'every')
      return [`${kind} ${name} in `, over, ' satisfies', following(this.truth(body))];
    if (position && this.dialect.language === 'xpath')
      return [
        '(',
        over,
        `) ! (let ${name} := ., $${position.name} := position() return `,
        this.layOut(body),
        ')',
      ];
    const head =
      kind === 'let' ? `let ${name} :=` : `for ${name}${position ? ` at $${position.name}` : ''} in`;
    const chains = body.kind === 'let' && this.dialect.language === 'xquery';
    return [
      head,
      following(over),
      LINE,
      chains ? this.binding(body) : ['return', following(this.layOut(body))],
    ];
  }

  private cases(expr: Extract<Expr, { cases: unknown }>): Doc {
    const { subject, otherwise } = expr;
    if (this.dialect.language === 'xpath') {
      const branches =
        expr.kind === 'switch'
          ? expr.cases.map(({ matches, body }) => [binary(subject, '=', strings(matches)), body] as const)
          : expr.cases.map(
              ({ matches, body }) => [or(...matches.map((test) => isKind(subject, test))), body] as const,
            );
      const chain = branches.map(([test, body]) => `if (${this.print(test)}) then ${this.print(body)} else `);
      return chain.join('') + this.print(otherwise);
    }
    const labels =
      expr.kind === 'switch'
        ? expr.cases.map(({ matches }) =>
            joined(
              LINE,
              matches.map((value) => `case ${this.string(value)}`),
            ),
          )
        : expr.cases.map(({ matches }) => `case ${matches.map((test) => this.kindTest(test)).join(' | ')}`);
    const cases = [...expr.cases.map(({ body }) => body), otherwise].map((body, i) => [
      LINE,
      group(labels[i] ?? 'default'),
      ' return',
      following(this.layOut(body)),
    ]);
    return group(`${expr.kind} (`, this.layOut(subject), ')', indent(cases));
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
