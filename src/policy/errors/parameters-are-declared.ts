import type { Report } from '../../base/diagnostic.js';
import { didYouMean } from '../../base/suggest.js';
import type { Policy, Request } from '../model.js';
import { type ParameterUse, usesInArguments, usesInRequest, usesInRole } from '../parameters.js';
import { leavesOf } from '../requests.js';

function variablesAsContent(request: Request): ParameterUse[] {
  return leavesOf(request).flatMap((leaf) =>
    usesInArguments(leaf).filter(({ name }) => leaf.loops.some(({ variable }) => variable.text === name)),
  );
}

/** The variable of a `for` is a real node, and a copy of it would carry along what is hidden in it. */
export function reportVariablesAsContent(request: Request, report: Report): void {
  for (const { name, span } of variablesAsContent(request)) {
    const message = `$${name} is the variable of a for, which can stand only in a path.`;
    report.add('bad-parameter', span, message, 'A source or a value is a literal or a parameter.');
  }
}

/** Every parameter is declared, and holds either text or nodes. */
export function parametersAreDeclared(policy: Policy, report: Report): void {
  const { operations, expectations, parameters } = policy;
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
  check(usesInRole(policy), []);
  for (const { request } of [...operations, ...expectations]) reportVariablesAsContent(request, report);
  for (const { request, parameters: own } of operations) {
    const misused = variablesAsContent(request);
    check(
      usesInRequest(request).filter(({ span }) => !misused.some((use) => use.span === span)),
      own,
    );
  }
}
