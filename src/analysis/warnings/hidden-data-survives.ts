import { nearestRule, rightTrack } from '../proofs/role-verdicts.js';
import { type Clause, type Inquiry, whoIs } from './findings.js';
import { isOnAttribute, type Question } from '../proofs/questions.js';
import { present } from '../../base/collections.js';
import type { Role } from '../../policy/model.js';
import { restrictionsOf } from '../../policy/restrictions.js';
import { canFail } from '../../policy/rules.js';
import { enclosingQuestions } from './enclosing.js';

async function findLoss(inquiry: Inquiry, role: Role, rule: Clause, hidden: Question): Promise<boolean> {
  const { scope } = inquiry.policy;
  for (const topic of ['delete', 'replace'] as const) {
    for (const outer of enclosingQuestions(
      inquiry,
      role,
      topic,
      inquiry.questions.admits(hidden),
      isOnAttribute(hidden),
    )) {
      const search = inquiry.search(role);
      const stages = [
        search.stage(outer, search.answers.to(outer)),
        search.stage(
          hidden,
          'verb' in rule
            ? search.tracks.matches([rule], rule.attribute && hidden.types[0])
            : search.answers.deniedBy(rule, hidden),
        ),
      ];
      const lines = search.lines(stages, (link) => !link.parent || !search.answers.isCutOff(link.parent));
      for (const [scene, link] of search.scenes(lines, hidden, ({ milestone }) =>
        topic === 'delete' ? { milestone: [{ before: milestone?.form.letter }] } : {},
      )) {
        const { id, type, form } = scene.at(link.milestone);
        const grant = present(nearestRule(rightTrack(role, topic, outer), link.milestone?.parent));
        if (inquiry.isSettled('destroys-hidden', grant)) return true;
        const trial = await inquiry.trial(role, scene);
        const source = topic === 'replace' ? inquiry.drafter.element(form) : undefined;
        if (
          trial?.run(scene.probe) !== 'hidden' ||
          trial.run({ kind: topic, target: id, source }) !== 'permitted'
        )
          continue;
        const lost = scope.spell(scene.probe.attribute ?? link.type);
        inquiry.report({
          code: 'destroys-hidden',
          rule: grant,
          message: `${whoIs(role)} can ${topic} a ${scope.spell(type)}, and destroy with it a ${lost} that it can't see.`,
          hint: isOnAttribute(hidden)
            ? 'Narrow this rule, so that it does not reach such elements.'
            : 'Set option subtrees = protected, or narrow this rule.',
          related: [[rule, 'hidden by']],
          witness: trial.witness,
        });
        return true;
      }
    }
  }
  return false;
}

/** No role can remove what it can't see. `subtrees = protected` ensures that for elements, but not for attributes. */
export async function hiddenDataSurvives(inquiry: Inquiry): Promise<void> {
  for (const role of inquiry.policy.roles) {
    const denials = role.rules.filter((each) => each.right === 'read' && canFail(each));
    for (const rule of [...denials, ...restrictionsOf(role, 'hide')]) {
      const type = 'verb' in rule ? (rule.attribute ?? rule.element) : rule.type;
      for (const hidden of inquiry.questions.about('read', { type })) {
        if (inquiry.isFull) return;
        if (!isOnAttribute(hidden) && inquiry.policy.subtrees === 'protected') break;
        if (await findLoss(inquiry, role, rule, hidden)) break;
      }
    }
  }
}
