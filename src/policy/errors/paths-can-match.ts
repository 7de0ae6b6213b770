import type { Report } from '../../base/diagnostic.js';
import type { Policy, Request, Role, Step } from '../model.js';
import { leavesOf } from '../requests.js';
import { ViewGraph } from '../type-graph.js';
import { DOCUMENT, Typing } from '../typing.js';

/** Warns of each step of a request that matches nothing in the view of any of these roles. */
export function reportEmptySteps({ schema }: Policy, roles: Role[], whole: Request, report: Report): void {
  const matches = new Map<Step, boolean>();
  for (const role of roles) {
    const typing = new Typing(ViewGraph.of(schema, role), (step, _from, _along, matched) => {
      matches.set(step, matched.length > 0 || matches.get(step) === true);
    });
    for (const { request, loops } of leavesOf(whole)) typing.within(loops).of(request.target, [DOCUMENT]);
  }
  for (const [step] of [...matches].filter(([, matched]) => !matched)) {
    const message = `This step can never match in ${roles.length > 1 ? "any role's" : 'the'} view.`;
    report.add('empty-path', step.span, message, "polc view POLICY prints the view's schema.");
  }
}

export function pathsCanMatch(policy: Policy, report: Report): void {
  // A misspelt name has its own error, and would match nothing.
  if (report.diagnostics.some(({ code, severity }) => code.startsWith('un') && severity === 'error')) return;
  for (const { request } of policy.operations) reportEmptySteps(policy, policy.roles, request, report);
}
