/** From patterns to declarations: one for each `element`, with a type for each of its variants. */
import { remember } from '../../base/collections.js';
import { fail } from '../../base/diagnostic.js';
import { LIMITS } from '../../base/limits.js';
import { didYouMean } from '../../base/suggest.js';
import { ANY_TEXT, childrenOf, type Declaration } from '../grammar.js';
import { counted, EMPTY, IMPOSSIBLE, leaf, oneOf, type Term, together } from '../term.js';
import { ANY_STRING, atomic, type SimpleType, unionOf } from '../values/simple-type.js';
import { dataType, valueType } from './datatypes.js';
import { definitionsOf, describe } from './definitions.js';
import { type Pattern, START } from './pattern.js';
import {
  all,
  either,
  forbidden,
  hasAttributes,
  ofAttribute,
  ofContent,
  ofValue,
  oneOrMore,
  type Variant,
} from './variants.js';

/** The grammar that a pattern stands in, and what has been made of the patterns in it. */
class Scope {
  readonly variants = new Map<Pattern, Variant[]>();
  readonly tokens = new Map<Pattern, Term<SimpleType>>();
  readonly inner = new Map<Pattern, Scope>();
  /** The definitions that are being read, with no element between them. */
  readonly open = new Set<Pattern>();

  constructor(
    readonly definitions = new Map<string, Pattern>(),
    readonly parent?: Scope,
  ) {}
}

type Reference = Extract<Pattern, { kind: 'ref' | 'parentRef' | 'grammar' }>;

const BLANK = atomic('token', { among: [''] });
const OPTIONAL = ofContent(EMPTY);

export class DeclarationReader {
  readonly declarations: Declaration[] = [];
  private readonly top = new Scope();
  private readonly pending: (() => void)[] = [];
  private depth = 0;

  /** The elements that a document can start with. */
  start(pattern: Pattern): Declaration[] {
    const variants = this.variants(pattern, this.top);
    const isElements = (term: Term<unknown>): boolean =>
      term.kind === 'leaf' || (term.kind === 'choice' && term.items.every(isElements));
    if (variants.some((each) => hasAttributes(each) || !isElements(each.content)))
      forbidden(pattern.where, 'a schema to start with anything but a choice of elements');
    this.finish();
    return variants.flatMap(childrenOf);
  }

  /** Reads the elements that the start does not lead to. */
  readRest(): void {
    for (const scope of this.top.inner.values())
      for (const pattern of scope.definitions.values())
        if (pattern.kind === 'element') this.variants(pattern, scope);
    this.finish();
  }

  private finish(): void {
    for (let fill; (fill = this.pending.shift());) fill();
  }

  private through<T>(reference: Reference, scope: Scope, read: (pattern: Pattern, scope: Scope) => T): T {
    const [name, { where }] = [reference.kind === 'grammar' ? START : reference.name, reference];
    const home =
      reference.kind === 'grammar'
        ? remember(scope.inner, reference, () => new Scope(definitionsOf(reference.components), scope))
        : reference.kind === 'ref'
          ? scope
          : scope.parent;
    const target = home?.definitions.get(name);
    if (!home || !target) {
      const hint =
        didYouMean(name, home?.definitions.keys() ?? []) ?? 'Define it, or include the file that does.';
      fail('bad-schema', where, `The schema does not define ${describe(name)}.`, hint);
    }
    if (home.open.has(target))
      forbidden(where, `${describe(name)} to hold itself, except through an element`);
    if (++this.depth > LIMITS.schemaDepth)
      fail('limit', where, `References nest more than ${LIMITS.schemaDepth} deep.`);
    home.open.add(target);
    const result = read(target, home);
    home.open.delete(target);
    this.depth--;
    return result;
  }

  private variants(pattern: Pattern, scope: Scope): Variant[] {
    return remember(scope.variants, pattern, () => {
      const { where } = pattern;
      const inner = (each: Pattern, at = scope): Variant[] => this.variants(each, at);
      switch (pattern.kind) {
        case 'element':
          return ofContent(leaf(this.element(pattern, scope)));
        case 'attribute': {
          const values = inner(pattern.item).flatMap((variant) => this.asValues(variant, pattern));
          const use = { names: pattern.names, value: unionOf(values), default: pattern.default };
          return values.length > 0 ? ofAttribute(use, where) : [];
        }
        case 'choice':
          return either(pattern.items.flatMap((item) => inner(item)));
        case 'group':
        case 'interleave':
          return all(
            pattern.kind === 'group' ? 'sequence' : 'interleave',
            pattern.items.map((item) => inner(item)),
            where,
          );
        case 'optional':
          return either([...inner(pattern.item), ...OPTIONAL]);
        case 'oneOrMore':
          return oneOrMore(inner(pattern.item), where);
        case 'zeroOrMore':
          return oneOrMore([...inner(pattern.item), ...OPTIONAL], where);
        case 'mixed':
          return all('interleave', [inner(pattern.item), ofContent(ANY_TEXT)], where);
        case 'empty':
          return OPTIONAL;
        case 'text':
          return ofContent(ANY_TEXT);
        case 'notAllowed':
          return [];
        case 'list':
          return ofValue({ variety: 'list', items: this.tokens(pattern.item, scope) });
        case 'value':
          return ofValue(valueType(pattern));
        case 'data': {
          const excepted = (pattern.except ? inner(pattern.except) : []).map(
            (variant) =>
              (hasAttributes(variant) ? undefined : variant.value) ??
              forbidden(where, 'anything but values to be excepted'),
          );
          return ofValue({
            ...dataType(pattern),
            ...(excepted.length > 0 ? { except: unionOf(excepted) } : {}),
          });
        }
        default:
          return this.through(pattern, scope, inner);
      }
    });
  }

  private asValues(variant: Variant, { where }: Pattern): SimpleType[] {
    if (hasAttributes(variant) || childrenOf(variant).length > 0)
      forbidden(where, 'an attribute to hold an element or an attribute');
    return [variant.value ?? (variant.content === EMPTY ? BLANK : ANY_STRING)];
  }

  /** The items of a list. */
  private tokens(pattern: Pattern, scope: Scope): Term<SimpleType> {
    return remember(scope.tokens, pattern, () => {
      const inner = (each: Pattern, at = scope): Term<SimpleType> => this.tokens(each, at);
      switch (pattern.kind) {
        case 'data':
        case 'value':
          return oneOf(this.variants(pattern, scope).flatMap(({ value }) => (value ? leaf(value) : [])));
        case 'choice': {
          const items = pattern.items.map((item) => inner(item));
          const values = items.flatMap((item) => (item.kind === 'leaf' ? [item.leaf] : []));
          return values.length === items.length ? leaf(unionOf(values)) : oneOf(items);
        }
        case 'group':
          return together(
            'sequence',
            pattern.items.map((item) => inner(item)),
          );
        case 'optional':
        case 'zeroOrMore':
        case 'oneOrMore':
          return counted(
            inner(pattern.item),
            Number(pattern.kind === 'oneOrMore'),
            pattern.kind === 'optional' ? 1 : Infinity,
          );
        case 'empty':
          return EMPTY;
        case 'notAllowed':
          return IMPOSSIBLE;
        case 'ref':
        case 'parentRef':
        case 'grammar':
          return this.through(pattern, scope, inner);
        default:
          return forbidden(pattern.where, `${pattern.kind} in a list`);
      }
    });
  }

  private element({ names, item, where }: Extract<Pattern, { names: unknown }>, scope: Scope): Declaration {
    const declaration: Declaration = { letter: String(this.declarations.length + 1), names, types: [] };
    this.declarations.push(declaration);
    this.pending.push(() => {
      for (const { attributes, content, value, lone } of either(this.variants(item, scope))) {
        if (lone) forbidden(lone, 'an attribute with a wildcard for its name, unless it can repeat');
        declaration.types.push({ attributes, content, value, where });
      }
    });
    return declaration;
  }
}
