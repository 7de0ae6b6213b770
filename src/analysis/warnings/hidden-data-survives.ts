/** No role can remove what it can't see. `subtrees = protected` ensures that for elements, but not for attributes. */
import type { Role, Rule } from '../../policy/model.js';
import { canHold } from '../../policy/rules.js';
import type { Edit } from '../examples/edits.js';
import { orGiveUp } from '../examples/sample-maker.js';
import type { Clause } from '../proofs/clause-reads.js';
import type { Link } from '../proofs/lines.js';
import { concerns, isOnAttribute, type Question } from '../proofs/questions.js';
import { clausesOf, questionsAtStake } from './denials.js';
import { enclosing, permittedQuestions } from './enclosing.js';
import { type Findings, whoIs } from './findings.js';

const CODE = 'destroys-hidden';

async function findLoss(
  findings: Findings,
  role: Role,
  grant: Rule,
  outer: Question,
  hider: Clause,
  hidden: Question,
): Promise<void> {
  const { policy, questions } = findings;
  const search = findings.search(role);
  const { verdicts, tracks } = search;
  const [may, decides] = [
    verdicts.to(outer),
    verdicts.deniedBy(grant, outer, { value: false, seals: false }, true),
  ];
  const hides =
    'verb' in hider
      ? tracks.matches([hider], hider.attribute && hidden.types[0], policy.schema)
      : verdicts.deniedBy(hider, hidden);
  const isLocked = tracks.matches(
    role.restrictions.filter(({ verb }) => verb === 'lock'),
    undefined,
    policy.schema,
  );
  const stages = [
    questions.stage(outer, (link) => may(link) && decides(link), 'declared'),
    questions.stage(hidden, (link) => hides(link) && !isLocked(link)),
  ];
  await findings.examine(CODE, grant, role, {
    question: hidden,
    optionalMilestone: outer.topic === 'delete',
    lines: search.lines(stages, (link: Link) => !link.parent || !verdicts.isCutOff(link.parent)),
    attempt(example, link) {
      const { edit, root, maker, choices } = example;
      const [{ id, type, form, parent }, predictor] = [
        example.at(link.milestone),
        example.predictor(policy, role),
      ];
      const forms = [form, ...(parent?.form.children ?? [])].filter(
        (each) => outer.into?.includes(each.key) && maker.isFinite(each),
      );
      const removal: Edit = outer.into
        ? { kind: 'replace', target: id, source: maker.element(orGiveUp(choices.pick(forms))) }
        : { kind: 'delete', target: id };
      example.overcome(predictor.judge(removal, root).obstacles);
      const [seen, done] = [predictor.judge(edit, root), predictor.run([removal], root)];
      if (seen.obstacles.length === 0 || done.outcome !== 'permitted' || done.grant?.rule !== grant)
        return undefined;
      return async () => {
        const witness = await findings.witnesses.confirm(policy, role, example, [
          [[edit], 'hidden'],
          [[removal], 'permitted'],
        ]);
        const lost = policy.scope.spell(edit.leaf ?? link.type);
        return (
          witness && {
            message: `${whoIs(role)} can ${removal.kind} a ${policy.scope.spell(type)}, and destroy with it a ${lost} that it can't see.`,
            hint: isOnAttribute(hidden)
              ? 'Narrow this rule, so that it does not reach such elements.'
              : 'Write: option subtrees = protected',
            related: [[hider, 'hidden by']],
            witness,
          }
        );
      };
    },
  });
}

export async function hiddenDataSurvives(findings: Findings, role: Role, grant: Rule): Promise<void> {
  if ((grant.right !== 'delete' && grant.right !== 'replace') || !canHold(grant)) return;
  const hiders = clausesOf(role).filter((each) =>
    'verb' in each ? each.verb === 'hide' : each.right === 'read',
  );
  const removals =
    hiders.length > 0
      ? permittedQuestions(findings, role, grant.right).filter((each) => concerns(grant, each))
      : [];
  for (const hider of removals.length > 0 ? hiders : []) {
    for (const hidden of questionsAtStake(findings, role, hider)) {
      if (!isOnAttribute(hidden) && findings.policy.subtrees === 'protected') break;
      for (const outer of enclosing(
        findings,
        removals,
        findings.questions.admits(hidden),
        isOnAttribute(hidden),
      )) {
        if (findings.isSettled(CODE, grant, role)) return;
        await findLoss(findings, role, grant, outer, hider, hidden);
      }
    }
  }
}
