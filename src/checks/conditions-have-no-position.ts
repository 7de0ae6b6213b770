import type { Report } from '../base/diagnostic.js';
import type { Policy } from '../policy/model.js';
import { isPositional } from '../syntax/expressions.js';

/** A rule looks at one node, so `[1]` or `[last()]` would hold everywhere, though it reads like a restriction. */
export function conditionsHaveNoPosition({ rules }: Policy, report: Report): void {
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
