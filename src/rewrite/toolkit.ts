/** What all roles' rewriters share: the helpers made so far, and functions that depend on the schema alone. */
import { remember } from '../base/collections.js';
import type { Policy } from '../policy/model.js';
import {
  and,
  FALSE,
  TRUE,
  ATTRIBUTE,
  binary,
  call,
  DOT,
  filter,
  ifElse,
  isKind,
  literal,
  sequence,
  not,
  strings,
} from '../xquery/build.js';
import { byName, byValue, MOST_NAME_TESTS } from '../xquery/choose.js';
import { type Callable, Helpers, type HelperSpec } from '../xquery/helpers.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { Needs } from './needs.js';

/** Between these, BaseX is quickest with a list of strings, which it hashes for each request. */
export const [FEW_NAMES, MANY_NAMES] = [3, 40];

const SPACE = '[ \\t\\r\\n]';

/** What an engine needs done differently. */
export interface Engine {
  /** Set for polc's own engine, which has no index and rewrites no query. */
  embedded?: boolean;
  /** Set where the engine's own string value of an element can't be trusted, and so no search by it. */
  joinsTexts?: boolean;
  /** Set where an infinite number can't be compared with an integer. */
  finiteNumbers?: boolean;
}

export class Toolkit {
  readonly needs = new Needs();
  readonly helpers = new Helpers();
  /** Set once a rule's condition depends on the document node, which a copied tree may lack. */
  needsDocumentNode = false;
  /** The functions that the library calls by name, each made when it is first asked for. */
  readonly provided = new Map<string, () => Expr>();
  private readonly numbers = new Map<object, number>();
  private readonly facts = new Map<string, unknown>();
  private readonly made = new Map<string, Callable>();

  constructor(
    readonly policy: Policy,
    readonly engine: Engine = {},
  ) {}

  /** Defines a helper the first time that it is asked for. */
  shared(spec: HelperSpec, build: (self: Callable) => Expr, variant = ''): Callable {
    return remember(this.made, `${spec.stem} ${variant} ${spec.role}`, () =>
      this.helpers.define(spec, build),
    );
  }

  /** Works something out once for all roles. */
  remembered<T>(key: string, make: () => T): T {
    return remember(this.facts, key, make) as T;
  }

  /** A number that no other object has in this module. */
  numberOf(thing: object): number {
    return remember(this.numbers, thing, () => this.numbers.size);
  }

  /** Offers the library a function, under its stem with `_` before it. */
  provide(spec: HelperSpec, build: () => Expr): void {
    this.provided.set(`_${spec.stem}`, () => this.shared({ ...spec, kept: true }, build, 'provided')());
  }

  /** The key of a name, from its namespace and its local part. */
  key(uri: Expr, local: Expr): Expr {
    const summary =
      'A name as this module spells it: with one fixed prefix for each namespace of the schema.';
    const prefixes = [['', ''], ...this.policy.schema.namespaces.prefixes].map(
      ([each = '', prefix]): [string, Expr] => [
        each,
        prefix ? call('concat', literal(`${prefix}:`), $.local) : $.local,
      ],
    );
    const spec = { stem: 'key', summary, parameters: [$.uri, $.local], returns: 'xs:string' };
    return this.shared(spec, () => byValue($.uri, prefixes, call('concat', literal('?:'), $.local)))(
      uri,
      local,
    );
  }

  keyOfName(name: Expr): Expr {
    return this.key(
      call('string', call('namespace-uri-from-QName', name)),
      call('local-name-from-QName', name),
    );
  }

  /** The key of an element's name, or of an attribute's with `@`. */
  type(node: Expr): Expr {
    const summary = 'The type of an element, or of an attribute with "@" before it.';
    return this.shared({ stem: 'type', summary, parameters: [$.node], returns: 'xs:string' }, () => {
      const inNamespace = call('boolean', call('namespace-uri', $.node));
      const [isAttribute, local] = [isKind($.node, ATTRIBUTE), call('local-name', $.node)];
      if (this.policy.schema.namespaces.prefixes.size === 0) {
        const mark = (test: Expr, text: string): Expr => ifElse(test, literal(text), literal(''));
        return call('concat', mark(isAttribute, '@'), mark(inNamespace, '?:'), local);
      }
      const key = this.key(call('string', call('namespace-uri', $.node)), local);
      return ifElse(isAttribute, call('concat', literal('@'), key), ifElse(inNamespace, key, local));
    })(node);
  }

  /** Chooses by the name of an element. */
  byName(element: Expr, cases: [key: string, Expr][], otherwise: Expr): Expr {
    return byName(element, cases, otherwise, (node) => this.type(node));
  }

  number(text: Expr): Expr {
    const summary = "XPath 1.0's number(), which takes no exponent, plus sign or INF.";
    const pattern = literal(`^${SPACE}*-?([0-9]+(\\.[0-9]*)?|\\.[0-9]+)${SPACE}*$`);
    const number = call('number', $.text);
    const below = call('min', sequence(number, call('number', literal('1.7e308'))));
    const finite = call('max', sequence(below, call('number', literal('-1.7e308'))));
    return this.shared({ stem: 'number', summary, parameters: [$.text], returns: 'xs:double' }, () =>
      ifElse(call('matches', $.text, pattern), this.engine.finiteNumbers ? finite : number, literal(NaN)),
    )(text);
  }

  words(text: Expr): Expr {
    return filter(call('tokenize', text, literal(`${SPACE}+`)), binary(DOT, '!=', literal('')));
  }

  normalizeSpace(text: Expr): Expr {
    const summary = "normalize-space() for XML's four space characters. Some engines' own strips others too.";
    return this.shared({ stem: 'normalize', summary, parameters: [$.text], returns: 'xs:string' }, () =>
      call('string-join', this.words($.text), literal(' ')),
    )(text);
  }

  /** normalize-space() is the quick test, but some engines' strips more than XML's four space characters. */
  isBlank(text: Expr): Expr {
    const isEmpty = (rest: Expr): Expr => not(call('boolean', rest));
    return and(
      isEmpty(call('normalize-space', text)),
      isEmpty(call('translate', text, literal(' \t\r\n'), literal(''))),
    );
  }

  /** The local name of the type that an `xsi:type` names. */
  localTypeName(attribute: Expr): Expr {
    const parts = call('tokenize', call('normalize-space', call('string', attribute)), literal(':'));
    return call('string', filter(parts, call('last')));
  }

  /** Whether an element has one of these names. */
  isAmong(element: Expr, keys: string[]): Expr {
    if (keys.length > FEW_NAMES && keys.length <= MANY_NAMES && keys.every((key) => !key.includes(':'))) {
      const isPlain = binary(call('namespace-uri', element), '=', literal(''));
      return and(binary(call('local-name', element), '=', strings(keys)), isPlain);
    }
    if (keys.length <= MOST_NAME_TESTS)
      return this.byName(
        element,
        keys.map((key) => [key, TRUE]),
        FALSE,
      );
    return call(
      'contains',
      literal(` ${keys.join(' ')} `),
      call('concat', literal(' '), this.type(element), literal(' ')),
    );
  }
}
