/**
 * Values for example documents. The test here is rough, and errs on unusual types. Whether an example is valid
 * is decided by the generated code.
 */
import { unique } from '../../base/collections.js';
import { collapseSpaces } from '../../base/xml.js';
import { leavesOf, type Term } from '../term.js';
import type { Builtin } from './builtin-types.js';
import { matcherOf, sampleOf } from './regex.js';
import { BOUNDS, builtinOf, type SimpleType, spaceOf } from './simple-type.js';

const NUMBERS = new Set(['decimal', 'float', 'double']);
const TEXTS = new Set(['string', 'anyURI', 'QName']);

/** A date, a time or a duration has its digits where a sample has them. */
const shapeOf = (text: string): string => text.replace(/(Z|[+-]\d\d:\d\d)$/, '').replace(/\d+(\.\d+)?/g, '0');

export function looksLike({ primitive, samples: [sample = ''] }: Builtin, text: string): boolean {
  if (primitive === 'decimal') return /^[+-]?(\d+\.?\d*|\.\d+)$/.test(text);
  if (NUMBERS.has(primitive)) return /^([+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|-?INF|NaN)$/.test(text);
  if (primitive === 'boolean') return /^(true|false|0|1)$/.test(text);
  if (primitive === 'duration') return /^-?P[\dYMDTHS.]+$/.test(text);
  if (primitive === 'hexBinary') return /^([\da-fA-F]{2})*$/.test(text);
  if (primitive === 'base64Binary')
    return /^[\w+/= ]*$/.test(text) && text.replaceAll(' ', '').length % 4 === 0;
  return TEXTS.has(primitive) || shapeOf(text.replace(/^-(?=\d)/, '')) === shapeOf(sample);
}

function isWithinBounds(type: SimpleType, builtin: Builtin, text: string): boolean {
  const order = (bound: string | undefined, otherwise: number): number =>
    bound === undefined
      ? otherwise
      : NUMBERS.has(builtin.primitive)
        ? Number(text.replace('INF', 'Infinity')) - Number(bound.replace('INF', 'Infinity'))
        : text.localeCompare(bound, 'en', { numeric: true });
  const [whole = '', fraction = ''] = text.replace(/^[+-]?0*/, '').split('.');
  return (
    [type.minInclusive, builtin.min].every((bound) => order(bound, 0) >= 0) &&
    [type.maxInclusive, builtin.max].every((bound) => order(bound, 0) <= 0) &&
    order(type.minExclusive, 1) > 0 &&
    order(type.maxExclusive, -1) < 0 &&
    fraction.length <= (type.fractionDigits ?? Infinity) &&
    whole.length + fraction.length <= (type.totalDigits ?? Infinity)
  );
}

function lengthOf(type: SimpleType, text: string): number {
  const primitive = builtinOf(type)?.primitive;
  if (type.variety === 'list') return text.split(' ').filter(Boolean).length;
  if (primitive === 'base64Binary') return Buffer.from(text, 'base64').length;
  return [...text].length / (primitive === 'hexBinary' ? 2 : 1);
}

export function seemsToFit(type: SimpleType, given: string): boolean {
  const text = spaceOf(type) === 'collapse' ? collapseSpaces(given) : given;
  const [builtin, length] = [builtinOf(type), lengthOf(type, text)];
  const fitsAny = (types: SimpleType[], each: string): boolean => types.some((one) => seemsToFit(one, each));
  return (
    (type.among?.map((each) => each.replace(/^\{[^}]*\}/, '')).includes(text) ?? true) &&
    [...(type.patterns ?? []), builtin?.pattern ?? []].flat().every((pattern) => matcherOf(pattern)(text)) &&
    length >= (type.minLength ?? 0) &&
    length <= (type.maxLength ?? Infinity) &&
    !(type.except && seemsToFit(type.except, text)) &&
    (type.variety === 'union'
      ? fitsAny(type.members, text)
      : type.variety === 'list'
        ? text.split(' ').every((item) => item === '' || fitsAny(leavesOf(type.items), item))
        : builtin !== undefined && looksLike(builtin, text) && isWithinBounds(type, builtin, text))
  );
}

/** Values next to a bound: its neighbours as a number, or with its first number changed. */
function around(bound: string): string[] {
  if (!Number.isNaN(Number(bound)))
    return [0, 1, -1, 2, -2, 0.5, -0.5, 0.01, -0.01].map((step) => String(Number(bound) + step));
  return [0, 1, -1].flatMap((step) =>
    [/\d+/, /\d+(?=\D*$)/].map((number) =>
      bound.replace(number, (digits) => String(Number(digits) + step).padStart(digits.length, '0')),
    ),
  );
}

function itemsFor(term: Term<SimpleType>, variant: number, least: number): string[] {
  if (term.kind === 'leaf') return [samplesOf(term.leaf).filter(Boolean).at(variant) ?? 'x'];
  if (term.kind !== 'count')
    return term.items
      .slice(0, term.kind === 'choice' ? 1 : undefined)
      .flatMap((item) => itemsFor(item, variant, 1));
  const times = Math.min(Math.max(term.min, least), term.max);
  return Array.from({ length: times }, () => itemsFor(term.item, variant, 1)).flat();
}

function candidatesFor(type: SimpleType): string[] {
  if (type.among) return type.among.map((each) => each.replace(/^\{[^}]*\}/, ''));
  const least = Math.min(type.minLength ?? 1, 10_000);
  const matching = (type.patterns ?? []).flatMap((pattern) =>
    unique([0, 1, least - 1, least]).flatMap((extra) =>
      [0, 1, 2, 3].map((variant) => sampleOf(pattern, variant, Math.max(extra, 0))),
    ),
  );
  if (type.variety === 'union') return [...type.members.flatMap(samplesOf), ...matching];
  if (type.variety === 'list')
    return [
      ...[0, -1].map((variant) => itemsFor(type.items, variant, Math.max(least, 1)).join(' ')),
      ...matching,
    ];
  const { samples = [], primitive } = builtinOf(type) ?? {};
  const filled = ['x', 'y'].map((letter) =>
    primitive?.endsWith('Binary')
      ? Buffer.alloc(least, letter).toString(primitive === 'hexBinary' ? 'hex' : 'base64')
      : letter.repeat(least),
  );
  return [
    ...samples,
    ...BOUNDS.flatMap((bound) => around(type[bound] ?? 'none')),
    ...matching,
    ...filled,
    '',
  ];
}

const known = new WeakMap<SimpleType, string[]>();

/** Some values of a type, the plainest first. */
export function samplesOf(type: SimpleType): string[] {
  const samples = known.get(type) ?? unique(candidatesFor(type)).filter((each) => seemsToFit(type, each));
  known.set(type, samples);
  return samples;
}
