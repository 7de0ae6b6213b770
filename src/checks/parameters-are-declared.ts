import type { Report } from '../base/diagnostic.js';
import { didYouMean } from '../base/suggest.js';
import type { Policy } from '../policy/model.js';
import { type ParameterUse, usesInRequest, usesInRole } from '../policy/parameters.js';

/** Every parameter is declared, and holds either text or nodes. */
export function parametersAreDeclared({ rules, operations, parameters }: Policy, report: Report): void {
  const check = (uses: ParameterUse[], own: string[]): void => {
    for (const { name, kind, span } of uses) {
      const known = [...own, ...parameters];
      if (!known.includes(name)) {
        const slip = didYouMean(
          `$${name}`,
          known.map((each) => `$${each}`),
        );
        report.add(
          'unknown-parameter',
          span,
          `$${name} is not declared.`,
          slip ?? `Add param $${name} to the policy.`,
        );
      } else if (kind === 'nodes' && !own.includes(name)) {
        const hint = "Nodes come through one of the operation's own parameters.";
        report.add('bad-parameter', span, `$${name} is a param, which holds text and not nodes.`, hint);
      } else if (kind === 'nodes' && uses.some((use) => use.name === name && use.kind !== 'nodes')) {
        report.add(
          'bad-parameter',
          span,
          `$${name} is used both as nodes and as text.`,
          'Use two parameters.',
        );
      }
    }
  };
  check(usesInRole({ rules }), []);
  for (const operation of operations) check(usesInRequest(operation.request), operation.parameters);
}
