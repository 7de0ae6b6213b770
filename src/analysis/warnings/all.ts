import { Inquiry, MOST_WITNESSES, spanOf } from './findings.js';
import { type Diagnostic, diagnostic, locationOf } from '../../base/diagnostic.js';
import type { Policy } from '../../policy/model.js';
import { conditionsAreOutOfReach } from './conditions-are-out-of-reach.js';
import { denialsHold } from './denials-hold.js';
import { hiddenDataSurvives } from './hidden-data-survives.js';
import { outcomesIgnoreHiddenData } from './outcomes-ignore-hidden-data.js';
import { patternsAreOutOfReach } from './patterns-are-out-of-reach.js';
import { rulesTakeEffect } from './rules-take-effect.js';
import { unenforcedRules } from './schema-is-enforced.js';
import { silencing } from '../../policy/silence.js';

const WARNING_CHECKS: ((inquiry: Inquiry) => void | Promise<void>)[] = [
  rulesTakeEffect,
  denialsHold,
  conditionsAreOutOfReach,
  patternsAreOutOfReach,
  hiddenDataSurvives,
  outcomesIgnoreHiddenData,
];

/** The warnings that take a search. Only `check` runs these. */
export async function analyse(policy: Policy): Promise<Diagnostic[]> {
  const isSilenced = silencing(policy);
  const inquiry = new Inquiry(policy, (code, clause) => isSilenced({ code, ...locationOf(spanOf(clause)) }));
  for (const check of WARNING_CHECKS) await check(inquiry);
  const message = `The search stopped after ${MOST_WITNESSES} warnings with an example. There may be more.`;
  const notice = diagnostic(
    'too-many-warnings',
    { file: policy.source.name },
    message,
    'Mend or silence these, and check again.',
  );
  return [
    ...unenforcedRules(policy).filter((each) => !isSilenced(each)),
    ...inquiry.diagnostics,
    ...(inquiry.isFull ? [notice] : []),
  ];
}
