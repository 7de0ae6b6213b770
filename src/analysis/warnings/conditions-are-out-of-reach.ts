import type { Inquiry } from './findings.js';
import { failsAt, lineOf } from '../proofs/lines.js';
import type { Question } from '../proofs/questions.js';
import { Satisfier } from '../examples/condition-maker.js';
import { subjectsFor } from '../examples/example.js';
import { present } from '../../base/collections.js';
import type { Expression, Role, Rule } from '../../policy/model.js';
import { conditionTypes } from '../../policy/reach.js';
import { mayEditWhatItReads, oldTypes, reportEscalation } from './escalation.js';

async function escalates(
  inquiry: Inquiry,
  role: Role,
  rule: Rule,
  condition: Expression,
  question: Question,
): Promise<boolean> {
  const search = inquiry.search(role);
  const { answers } = search;
  const [denied, locked] = [answers.deniedBy(rule, question), answers.locks(question)];
  const sees = rule.right === 'read' ? () => true : answers.seesTarget(question);
  const lines = search.lines(
    [search.stage(question, (link) => denied(link) && sees(link) && !locked(link))],
    rule.right === 'read' ? (link) => !answers.isCovered(link) : undefined,
  );
  for (const [scene, link] of search.scenes(lines, question)) {
    const root = scene.root.copy();
    const satisfier = new Satisfier(inquiry.drafter, { ...scene.params });
    // The new node is the caller's to choose, so only the old one is a thing to edit.
    const { old } = subjectsFor(scene.probe, present(root.find(scene.probe.target)));
    for (const each of lineOf(link).filter((each) => failsAt(each, condition))) {
      const draft = root.find(scene.at(each).id);
      if (draft) satisfier.makeFor({ old }, condition, true, { draft });
    }
    if (await reportEscalation(inquiry, role, rule, scene, satisfier.edits)) return true;
  }
  return false;
}

/** No role can make one of its own failing conditions hold by editing the data. */
export async function conditionsAreOutOfReach(inquiry: Inquiry): Promise<void> {
  const { schema, roles } = inquiry.policy;
  for (const role of roles) {
    for (const rule of role.rules) {
      if (typeof rule.value === 'boolean' || inquiry.isSettled('self-escalation', rule)) continue;
      if (!mayEditWhatItReads(schema, role, rule.value, conditionTypes(rule, schema), oldTypes(rule, schema)))
        continue;
      for (const question of inquiry.questions.about(rule.right, rule))
        if (await escalates(inquiry, role, rule, rule.value, question)) break;
    }
  }
}
