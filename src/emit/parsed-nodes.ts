/** XPath has no constructors, so there the node behind `new()` is written as text and parsed. */
import { fail } from '../base/diagnostic.js';
import { escapeCharacter, XINCLUDE_NAMESPACE, XML_NAMESPACE } from '../base/xml.js';
import type { Expression, Role, Rule } from '../policy/model.js';
import type { Toolkit } from '../rewrite/toolkit.js';
import { isAttributeKey } from '../schema/names.js';
import { partsOf } from '../syntax/expressions.js';
import {
  ATTRIBUTE,
  binary,
  call,
  DOT,
  ELEMENT,
  filter,
  from,
  ifElse,
  isKind,
  literal,
  map,
  NODE,
  not,
  sequence,
  step,
  TEXT,
} from '../xquery/build.js';
import { byKind, byValue } from '../xquery/choose.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';

type Construct = Extract<Expr, { kind: 'construct' }>;

const joined = (...parts: (Expr | string)[]): Expr =>
  call(
    'string-join',
    sequence(...parts.map((part) => (typeof part === 'string' ? literal(part) : part))),
    literal(''),
  );

const parsed = (...parts: (Expr | string)[]): Expr =>
  from(call('parse-xml', joined(...parts)), step('child', ELEMENT));

class Markup {
  constructor(private readonly kit: Toolkit) {}

  private escaped(text: Expr): Expr {
    const spec = {
      stem: 'escaped',
      summary: 'Text as XML writes it.',
      parameters: [$.text],
      returns: 'xs:string',
    };
    return this.kit.shared(spec, () =>
      [...'&<>"\t\n\r'].reduce<Expr>(
        (rest, character) =>
          call(
            'replace',
            rest,
            literal(JSON.stringify(character).slice(1, -1).replace('\\"', '"')),
            literal(escapeCharacter(character)),
          ),
        $.text,
      ),
    )(text);
  }

  /** A name as it is written under this prefix, and the declaration that it needs. */
  private spelled(name: Expr, prefix: Expr): { written: Expr; declaration: Expr } {
    const [uri, local] = [
      call('string', call('namespace-uri-from-QName', name)),
      call('local-name-from-QName', name),
    ];
    return {
      written: byValue(
        uri,
        [
          ['', local],
          [XML_NAMESPACE, joined('xml:', local)],
        ],
        joined(prefix, ':', local),
      ),
      declaration: ifElse(
        binary(uri, '=', sequence(literal(''), literal(XML_NAMESPACE))),
        literal(''),
        joined(' xmlns:', prefix, '="', this.escaped(uri), '"'),
      ),
    };
  }

  private attribute(name: Expr, value: Expr, prefix: Expr): Expr {
    const { written, declaration } = this.spelled(name, prefix);
    return joined(declaration, ' ', written, '="', this.escaped(value), '"');
  }

  private element(name: Expr, items: Expr, markup: (node: Expr) => Expr): Expr {
    const { written, declaration } = this.spelled(name, literal('e'));
    const own = this.attribute(
      call('node-name', DOT),
      call('string', DOT),
      call('concat', literal('a'), call('position')),
    );
    const attributes = map(filter(items, isKind(DOT, ATTRIBUTE)), own);
    const content = map(filter(items, not(isKind(DOT, ATTRIBUTE))), markup(DOT));
    // BaseX's parse-xml would expand it, and so let a request read the server's files.
    return ifElse(
      binary(call('namespace-uri-from-QName', name), '=', literal(XINCLUDE_NAMESPACE)),
      call(
        'error',
        call('QName', literal('urn:polc:error'), literal('polc:source')),
        literal("XPath can't build an XInclude."),
      ),
      joined('<', written, declaration, attributes, '>', content, '</', written, '>'),
    );
  }

  /** To a condition, comments and instructions are only breaks in the text. */
  private of(node: Expr): Expr {
    const spec = { stem: 'markup', summary: 'A node as XML.', parameters: [$.node], returns: 'xs:string' };
    return this.kit.shared(spec, (self) => {
      const items = sequence(from($.node, step('attribute', ATTRIBUTE)), from($.node, step('child', NODE)));
      return byKind(
        $.node,
        [
          [ELEMENT, this.element(call('node-name', $.node), items, self)],
          [TEXT, this.escaped(call('string', $.node))],
        ],
        literal('<!---->'),
      );
    })(node);
  }

  node({ node, name, items }: Construct): Expr {
    const qualified =
      name && ('kind' in name ? name : call('QName', literal(name.uri), literal(name.lexical)));
    const text = joined(...items);
    if (qualified && node === 'attribute')
      return from(
        parsed('<a', this.attribute(qualified, text, literal('a')), '/>'),
        step('attribute', ATTRIBUTE),
      );
    if (!qualified || node !== 'element')
      return from(
        parsed('<a>', node === 'text' ? this.escaped(text) : '<!---->', '</a>'),
        step('child', NODE),
      );
    const spec = {
      stem: 'element',
      summary: 'A new element.',
      parameters: [$.item, $.items],
      returns: 'element()',
    };
    return this.kit.shared(spec, () => parsed(this.element($.item, $.items, (each) => this.of(each))))(
      qualified,
      sequence(...items),
    );
  }
}

/** A parsed node has a parent, which `new()` must not have. So no rule may be able to step there. */
function checkStaysBelow({ value, type }: Rule): void {
  const startsAtNew = (each: Expression): boolean =>
    each.kind === 'call'
      ? each.name === 'new' || each.name === 'changed'
      : each.kind === 'filter'
        ? startsAtNew(each.base)
        : each.kind === 'union'
          ? each.operands.some(startsAtNew)
          : each.kind === 'path' && typeof each.start === 'object' && startsAtNew(each.start);
  const within = typeof value === 'object' ? partsOf(value).filter(startsAtNew).flatMap(partsOf) : [];
  for (const { axis, test, span } of within.flatMap((each) => (each.kind === 'path' ? each.steps : []))) {
    if (isAttributeKey(type) ? /^(parent|ancestor)/.test(axis) : axis === 'parent' && test.kind === 'node')
      fail('unsupported', span, "XPath can't step up from the new node.", 'Leave out --xpath.');
  }
}

export function withParsedNodes(kit: Toolkit, role: Role, whole: Expr): Expr {
  const markup = new Markup(kit);
  const replaced = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(replaced);
    if (typeof value !== 'object' || value === null || value instanceof Map) return value;
    const entries = Object.entries(value).map(
      ([key, part]) => [key, key === 'helper' ? part : replaced(part)] as const,
    );
    const expr = Object.fromEntries(entries) as Expr;
    if (expr.kind === 'call' && ['_built', '_binding'].includes(expr.name)) return expr.items[0];
    if (expr.kind !== 'construct') return expr;
    role.rules.forEach(checkStaysBelow);
    return markup.node(expr);
  };
  return replaced(whole) as Expr;
}
