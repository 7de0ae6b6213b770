/** Constructors for a choice among cases: by a node's kind, by its name, or by a string. */
import { groupBy, present } from '../base/collections.js';
import {
  asLogic,
  binary,
  bind,
  exists,
  from,
  ifElse,
  isBoolean,
  isKind,
  named,
  or,
  step,
  strings,
} from './build.js';
import { type Case, type Expr, fingerprint, type KindTest } from './tree.js';
import { $ } from './variables.js';

/** Cases with the same body become one, and those that equal the default are dropped. */
function merge<T>(cases: [T, Expr][], otherwise: Expr): Case<T>[] {
  const groups = groupBy(cases, ([, body]) => fingerprint(body));
  groups.delete(fingerprint(otherwise));
  return [...groups.values()].map((group) => ({
    matches: group.map(([match]) => match),
    body: present(group[0])[1],
  }));
}

/** No node may pass two of the tests. */
export function byKind(subject: Expr, cases: [KindTest, Expr][], otherwise: Expr): Expr {
  const merged = merge(cases, otherwise);
  if (isBoolean(otherwise))
    return asLogic(merged, otherwise, (tests) => or(...tests.map((test) => isKind(subject, test))));
  return merged.length === 0 ? otherwise : { kind: 'typeswitch', subject, cases: merged, otherwise };
}

/** Up to this many names are tested one by one. */
export const MOST_NAME_TESTS = 16;

/**
 * Chooses by the name of an element. It does not use `typeswitch`, which BaseX 11.8 can reduce to
 * `*[. instance of element(a)]`, and that to `*`.
 * @param keyOf gives a node's key, to switch on where there are many names
 */
export function byName(
  subject: Expr,
  cases: [key: string, Expr][],
  otherwise: Expr,
  keyOf: (node: Expr) => Expr,
): Expr {
  const merged = merge(cases, otherwise);
  if (merged.flatMap((each) => each.matches).length > MOST_NAME_TESTS) {
    return bind($.key, keyOf(subject), byValue($.key, cases, otherwise));
  }
  const isNamed = (keys: string[]): Expr =>
    or(...keys.map((key) => exists(from(subject, step('self', named(key))))));
  if (isBoolean(otherwise)) return asLogic(merged, otherwise, isNamed);
  return merged.reduceRight((rest, { matches, body }) => ifElse(isNamed(matches), body, rest), otherwise);
}

export function byValue(subject: Expr, cases: [string, Expr][], otherwise: Expr): Expr {
  const merged = merge(cases, otherwise);
  if (isBoolean(otherwise))
    return asLogic(merged, otherwise, (values) => binary(subject, '=', strings(values)));
  return merged.length === 0 ? otherwise : { kind: 'switch', subject, cases: merged, otherwise };
}

/** Chooses among booleans by guards, of which no two can hold at once. */
export function byGuard(cases: [guard: Expr, Expr][], otherwise: Expr): Expr {
  return asLogic(merge(cases, otherwise), otherwise, (guards) => or(...guards));
}
