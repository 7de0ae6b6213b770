/** Simple types as rows for xquery/typed/values.xq. */
import { remember } from '../../base/collections.js';
import { collapseSpaces } from '../../base/xml.js';
import type { Automaton } from '../../schema/automaton.js';
import { automatonFor } from '../../schema/content-model.js';
import type { Language } from '../../schema/grammar.js';
import { leavesOf } from '../../schema/term.js';
import { forXQuery } from '../../schema/values/regex.js';
import { builtinOf, linksIn, type SimpleType, spaceOf, unionOf } from '../../schema/values/simple-type.js';
import { stringLiteral } from '../../xquery/escape.js';
import { recordOf, Rows, sequenceOf, stringsOf } from './rows.js';

/** What each language's validators ask of a URI besides a scheme, escapes and one fragment at most. */
const URI_PATTERNS: Partial<Record<Language, string>> = {
  'XML Schema':
    '([^/?#:]+:)?(//([^/?#@\\[\\]]*@)?(\\[[^\\]]*\\]|[^/?#:@\\[\\]]*)(:[0-9]+)?([/?][^#\\[\\]]*)?|(/?[^/#\\[\\]][^#\\[\\]]*|/)?)(#.*)?',
};

/** The library's functions for the primitive types that need one. */
const READERS: [RegExp, string[]][] = [
  [/^list$/, ['_list-value']],
  [/^QName$/, ['_qualified']],
  [/^anyURI$/, ['_uri']],
  [/Binary$/, ['_binary']],
  [/^(decimal|float|double)$/, ['_numeral', '_numeral-order']],
  [/^duration$/, ['_duration', '_duration-order']],
  [/^(date|time|g[A-Z])/, ['_moment', '_moment-order']],
];

const numbersOf = (numbers: number[]): string => sequenceOf(numbers.map(String));

export class ValueRows {
  readonly rows = new Rows();
  private readonly numbers = new Map<SimpleType, number>();
  private readonly kinds = new Set<string>();

  constructor(
    private readonly language: Language,
    private readonly addAutomaton: (automaton: Automaton) => number,
  ) {}

  get idle(): string[] {
    return READERS.flatMap(([kind, names]) => ([...this.kinds].some((each) => kind.test(each)) ? [] : names));
  }

  add(type: SimpleType): number {
    return remember(this.numbers, type, () => this.rows.add(this.row(type)));
  }

  private row(type: SimpleType): string {
    const [builtin, space] = [builtinOf(type), spaceOf(type)];
    const kind = builtin?.primitive ?? type.variety;
    this.kinds.add(kind);
    const patterns = [
      builtin?.pattern ?? [],
      (kind === 'anyURI' && URI_PATTERNS[this.language]) || [],
      type.patterns ?? [],
    ].flat();
    const bounds = Object.entries({
      '>=': [builtin?.min, type.minInclusive],
      '>': [type.minExclusive],
      '<=': [builtin?.max, type.maxInclusive],
      '<': [type.maxExclusive],
    }).flatMap(([orders, values]) =>
      values.flatMap((value) => (value === undefined ? [] : `${orders} ${value}`)),
    );
    const spaced = (value: string): string =>
      space === 'collapse'
        ? collapseSpaces(value)
        : space === 'replace'
          ? value.replace(/[\t\r\n]/g, ' ')
          : value;
    // A list that only counts its items needs no automaton.
    const counts =
      type.variety === 'list' && type.items.kind === 'count' && type.items.item.kind === 'leaf'
        ? type.items
        : undefined;
    const [shortest, longest] = [
      Math.max(type.minLength ?? 0, counts?.min ?? 0),
      Math.min(type.maxLength ?? Infinity, counts?.max ?? Infinity),
    ];
    const [link] = linksIn(type);
    return recordOf({
      is: stringLiteral(kind),
      space: space !== 'preserve' && stringLiteral(space),
      members: type.variety === 'union' && numbersOf(type.members.map((member) => this.add(member))),
      item: type.variety === 'list' && this.add(unionOf(leavesOf(type.items))),
      ...(type.variety === 'list' && !counts ? this.order(type) : {}),
      patterns: stringsOf(patterns.map(forXQuery)),
      among: type.among && stringsOf(type.among.map(spaced)),
      except: type.except && this.add(type.except),
      // XML Schema measures no qualified name.
      shortest: shortest > 0 && kind !== 'QName' && shortest,
      longest: longest < 2 ** 31 && kind !== 'QName' && longest,
      bounds: stringsOf(bounds),
      digits: type.totalDigits,
      decimals: type.fractionDigits,
      'as-written':
        this.language === 'RELAX NG' && (type.totalDigits ?? type.fractionDigits) !== undefined && 'true()',
      link: link && stringLiteral(link),
      declared: builtin?.name === 'ENTITY' && 'true()',
    });
  }

  private order({ items }: Extract<SimpleType, { variety: 'list' }>): Record<string, string | number> {
    return {
      order: this.addAutomaton(automatonFor(items, (each) => String(this.add(each)), undefined)),
      letters: numbersOf(leavesOf(items).map((each) => this.add(each))),
    };
  }
}
