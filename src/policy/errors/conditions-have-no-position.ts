import type { Report } from '../../base/diagnostic.js';
import type { Policy } from '../model.js';
import { isPositional } from '../../syntax/expressions.js';

/** A rule looks at one node, so `[1]` or `[last()]` would hold everywhere, though it reads like a restriction. */
export function conditionsHaveNoPosition({ rules, restrictions }: Policy, report: Report): void {
  for (const predicate of restrictions.flatMap(({ path }) => path.steps.flatMap((step) => step.predicates))) {
    if (!isPositional(predicate)) continue;
    report.add(
      'unsupported',
      predicate.span,
      "A pattern's condition is evaluated at one node, so it has no position to test.",
      'Test the siblings, as in p[not(preceding-sibling::p)] for the first p.',
    );
  }
  for (const { value } of rules) {
    if (typeof value === 'boolean' || !isPositional(value)) continue;
    report.add(
      'unsupported',
      value.span,
      "A rule's condition is evaluated at one node, so it has no position to test.",
      'Compare a count, as in [count(item) > 0], or put the position on a step, as in [item[2]].',
    );
  }
}
