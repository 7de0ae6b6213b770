/**
 * Lets an index find the records that a rule opens to the caller. Under `annotate claims read[claim] = [@owner =
 * $user]`, a path that goes down to every claim can start from `/claims/claim[@owner = $user]` instead. Whatever
 * else the rule asks is then tested on each that is found.
 */
import { RuleIndex } from '../policy/rule-index.js';
import {
  and,
  binary,
  call,
  DOT,
  filterAll,
  from,
  ifElse,
  isBoolean,
  map,
  named,
  same,
  step,
  TEXT,
} from '../xquery/build.js';
import type { Expr, Step } from '../xquery/tree.js';
import { type Hoist, isLeaf } from './prefilter.js';
import type { ReadRules } from './read-rules.js';
import { rootElementOf, soleName } from './shape.js';

export interface Start {
  /** What a call was given, and the tops of the trees in it that paths start from. */
  given: Expr;
  tops: Expr;
  /** Whether a tree is among those. */
  isOurs(top: Expr): Expr;
  hoist: Hoist;
}

/** The parts of an expression that only goes on from each node in turn. */
function unrolled(expr: Expr): Expr[] {
  if (expr.kind === 'map' || (expr.kind === 'path' && expr.inOrder))
    return [...unrolled(expr.left), ...unrolled(expr.right)];
  return expr.kind === 'context' ? [] : [expr];
}

const isPlain = (expr: Expr | undefined, axis: Step['axis']): expr is Step & { test: { key: string } } =>
  expr?.kind === 'step' && expr.axis === axis && expr.test.key !== undefined && expr.predicates.length === 0;

interface Search {
  /** A test that an index can answer, and the values that it seeks. */
  test: Expr;
  values: Expr;
  /** The part of the rule's condition that it settles, if it finds no more than that lets through. */
  settles?: Expr;
}

const conjuncts = (test: Expr): Expr[] => (test.kind === 'and' ? test.items : [test]);

/** A search that finds every child of this type that passes some tests, if they ask about its read rule. */
function searchAt(read: ReadRules, parent: string, type: string, tests: Expr[]): Search | undefined {
  const rule = RuleIndex.of(read.role).at(parent, 'read', type);
  if (!rule) return undefined;
  const isTested = (test: Expr): boolean => tests.flatMap(conjuncts).some((each) => same(each, test));
  for (const each of conjuncts(read.condition(rule, DOT, type))) {
    if (each.kind !== 'binary' || each.operator !== '=') continue;
    const [nodes, values] = each.left.kind === 'lookup' ? [each.right, each.left] : [each.left, each.right];
    const steps = unrolled(nodes);
    const last = steps.pop();
    if (values.kind !== 'lookup' || !steps.every((one) => isPlain(one, 'child'))) continue;
    if (!isTested(each) && !isTested(read.shown(DOT, type))) continue;
    if (isPlain(last, 'attribute'))
      return { test: binary(nodes, '=', call('_strings', values)), values, settles: each };
    if (isPlain(last, 'child') && isLeaf(read.kit.policy.schema, last.test.key))
      return { test: binary(from(nodes, step('child', TEXT)), '=', call('_first-texts', values)), values };
  }
  return undefined;
}

/** The same nodes as some steps from the root elements select, where a rule on the way can be searched for. */
function searched(read: ReadRules, start: Start, steps: Expr[]): Expr | undefined {
  const [first] = steps;
  const [root, below] = isPlain(first, 'self')
    ? [first.test.key, steps.slice(1)]
    : [soleName(read.kit.policy.schema.roots), steps];
  const index = below.findIndex((each) => !isPlain(each, 'child'));
  const [above, record] = [below.slice(0, index), below[index]];
  if (root === undefined || record?.kind !== 'step' || !record.predicates.every(isBoolean)) return undefined;
  const [bare, holder] = [{ ...record, predicates: [] }, above.at(-1)];
  const found =
    isPlain(bare, 'child') &&
    searchAt(read, isPlain(holder, 'child') ? holder.test.key : root, bare.test.key, record.predicates);
  if (!found) return undefined;
  const search = [step('child', named(root)), ...above, { ...bare, predicates: [found.test] }].reduce(
    from,
    start.given,
  );
  const open = record.predicates.filter((each) => !found.settles || !same(each, found.settles));
  const candidates = [start.isOurs(call('root', DOT)), ...open].reduce(filterAll, start.hoist(search));
  const scan = steps
    .slice(0, steps.length - below.length + index + 1)
    .reduce(from, rootElementOf(start.tops));
  const applies = and(call('_are-documents', start.given), call('_are-short', found.values));
  return below.slice(index + 1).reduce(map, ifElse(applies, candidates, scan));
}

export function withRuleSearch(read: ReadRules, start: Start, expr: Expr): Expr {
  const [parts, roots] = [unrolled(expr), unrolled(rootElementOf(start.tops))];
  if (roots.every((each, i) => parts[i] && same(each, parts[i])))
    return searched(read, start, parts.slice(roots.length)) ?? expr;
  if (expr.kind === 'filter') return { ...expr, base: withRuleSearch(read, start, expr.base) };
  return expr.kind === 'path' || expr.kind === 'map'
    ? { ...expr, left: withRuleSearch(read, start, expr.left) }
    : expr;
}
