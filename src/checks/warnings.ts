import { Inquiry } from '../analysis/inquiry.js';
import type { Diagnostic } from '../base/diagnostic.js';
import type { Policy } from '../policy/model.js';
import { conditionsAreOutOfReach } from './conditions-are-out-of-reach.js';
import { denialsHold } from './denials-hold.js';
import { hiddenDataSurvives } from './hidden-data-survives.js';
import { outcomesIgnoreHiddenData } from './outcomes-ignore-hidden-data.js';
import { rulesTakeEffect } from './rules-take-effect.js';
import { withoutSilenced } from './silence.js';

const WARNING_CHECKS: ((inquiry: Inquiry) => void | Promise<void>)[] = [
  rulesTakeEffect,
  denialsHold,
  conditionsAreOutOfReach,
  hiddenDataSurvives,
  outcomesIgnoreHiddenData,
];

/** The warnings that take a search. Only `check` runs these. */
export async function analyse(policy: Policy): Promise<Diagnostic[]> {
  const inquiry = new Inquiry(policy);
  for (const check of WARNING_CHECKS) await check(inquiry);
  return withoutSilenced(policy, inquiry.diagnostics);
}
