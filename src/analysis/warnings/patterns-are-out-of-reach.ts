import { linesWhere } from '../proofs/differences.js';
import { type Inquiry, MOST_LINES } from './findings.js';
import { firstOf, lineOf } from '../proofs/lines.js';
import type { Question } from '../proofs/questions.js';
import { Satisfier } from '../examples/condition-maker.js';
import type { Restriction, Role } from '../../policy/model.js';
import { canHold, covers } from '../../policy/rules.js';
import { mayEditWhatItReads, reportEscalation } from './escalation.js';

/** What a pattern can take away: the sight of what it matches, or any update that a rule grants. */
function* questionsAtStake({ questions }: Inquiry, role: Role, pattern: Restriction): Generator<Question> {
  const grants = role.rules.filter((rule) => rule.right !== 'read' && canHold(rule));
  if (pattern.verb === 'lock') for (const rule of grants) yield* questions.about(rule.right, rule);
  else yield* questions.about('read', { type: pattern.attribute ?? pattern.element });
}

async function escapes(
  inquiry: Inquiry,
  role: Role,
  pattern: Restriction,
  question: Question,
): Promise<boolean> {
  const { policy, questions } = inquiry;
  const freed = { ...role, restrictions: role.restrictions.filter((each) => each !== pattern) };
  const partings = linesWhere({ policy, role: freed }, { policy, role }, questions, question, true);
  const lines = [...firstOf(MOST_LINES, partings)].map(({ link }) => link);
  for (const [scene, link] of inquiry.search(role).scenes(lines, question)) {
    // It is enough that one predicate of one step fails.
    for (const step of lineOf(link)) {
      for (const { condition } of step.choices.filter(({ holds, ofPattern }) => holds && ofPattern)) {
        const satisfier = new Satisfier(inquiry.drafter, { ...scene.params });
        const draft = scene.root.copy().find(scene.at(step).id);
        if (draft) satisfier.make(condition, false, { draft });
        if (await reportEscalation(inquiry, role, pattern, scene, satisfier.edits)) return true;
      }
    }
  }
  return false;
}

/** No role can make a `hide` or a `lock` stop matching by editing the data. */
export async function patternsAreOutOfReach(inquiry: Inquiry): Promise<void> {
  const { schema, roles } = inquiry.policy;
  for (const role of roles) {
    for (const pattern of role.restrictions) {
      if (pattern.condition === true || inquiry.isSettled('self-escalation', pattern)) continue;
      const context = [...schema.reachable].filter(
        (type) => covers(pattern.element, type) || schema.standsFor(type, pattern.element),
      );
      if (!mayEditWhatItReads(schema, role, pattern.condition, context)) continue;
      for (const question of questionsAtStake(inquiry, role, pattern))
        if (await escapes(inquiry, role, pattern, question)) break;
    }
  }
}
