/** The warnings that take a search. Only `check` looks for these. */
import type { WarningCode } from '../../base/codes.js';
import { type Diagnostic, locationOf } from '../../base/diagnostic.js';
import type { Policy, Role, Rule } from '../../policy/model.js';
import { silencing } from '../../policy/silence.js';
import { TooHard } from '../logic/diagrams.js';
import type { Clause } from '../proofs/clause-reads.js';
import { type OnProgress, runInTurn } from '../tasks.js';
import { denialHolds } from './denials-hold.js';
import { clausesOf } from './denials.js';
import { Findings, spanOf, type Undecided } from './findings.js';
import { hiddenDataSurvives } from './hidden-data-survives.js';
import { limitHolds } from './limits-hold.js';
import { outcomeIgnoresHiddenData } from './outcomes-ignore-hidden-data.js';
import { rightsDoNotGrow } from './rights-do-not-grow.js';
import { ruleReachesItsAim } from './rules-reach-their-aim.js';
import { rulesTakeEffect } from './rules-take-effect.js';
import { unenforcedRules } from './schema-is-enforced.js';

/** A check of one clause for one role, and the code under which it is undecided if a proof takes too long. */
type Check<C> = [check: (findings: Findings, role: Role, clause: C) => Promise<void>, code: WarningCode];

const OF_DENIALS: Check<Clause>[] = [
  [denialHolds, 'bypass-ancestor'],
  [rightsDoNotGrow, 'self-escalation'],
];
const OF_RULES: Check<Rule>[] = [
  [ruleReachesItsAim, 'denial-falls-short'],
  [limitHolds, 'bypass-list'],
  [hiddenDataSurvives, 'destroys-hidden'],
  [outcomeIgnoresHiddenData, 'depends-on-hidden'],
];

export interface Analysis {
  warnings: Diagnostic[];
  undecided: Undecided[];
}

export async function analyse(policy: Policy, onProgress?: OnProgress): Promise<Analysis> {
  const isSilenced = silencing(policy);
  const findings = new Findings(policy, (code, clause) =>
    isSilenced({ code, ...locationOf(spanOf(clause)) }),
  );
  const tasksFor = <C extends Clause>(
    checks: Check<C>[],
    role: Role,
    clauses: C[],
  ): (() => Promise<void>)[] =>
    clauses.flatMap((clause) =>
      checks.map(
        ([check, code]) =>
          () =>
            check(findings, role, clause).catch((error: unknown) => {
              if (!(error instanceof TooHard)) throw error;
              findings.leaveUndecided(code, clause, role);
            }),
      ),
    );
  const tasks = [
    ...policy.roles.flatMap((role) => [
      ...tasksFor(OF_DENIALS, role, clausesOf(role)),
      ...tasksFor(OF_RULES, role, role.rules),
    ]),
    // Last, since a rule that has another warning must not be called idle.
    ...rulesTakeEffect(findings),
  ];
  await runInTurn(tasks, onProgress);
  return {
    warnings: [...unenforcedRules(policy).filter((each) => !isSilenced(each)), ...findings.diagnostics],
    undecided: findings.undecided,
  };
}
