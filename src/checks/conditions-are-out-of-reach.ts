import type { Draft } from '../analysis/draft.js';
import { type Inquiry, whoIs } from '../analysis/inquiry.js';
import { lineOf } from '../analysis/planner.js';
import type { Probe } from '../analysis/probe.js';
import type { Question } from '../analysis/questions.js';
import { Satisfier } from '../analysis/satisfy.js';
import { closure, present } from '../base/collections.js';
import { type Expression, type Right, type Role, type Rule, TEXT_TYPE } from '../policy/model.js';
import { conditionTypes } from '../policy/reach.js';
import { RuleIndex } from '../policy/rule-index.js';
import { canHold, covers } from '../policy/rules.js';
import { documentGraph } from '../policy/type-graph.js';
import { splitType, Typing } from '../policy/typing.js';
import { partsOf } from '../syntax/expressions.js';

/** The grants that cover something which a condition looks at. */
function grantsOnWhatItReads(
  { policy: { schema } }: Inquiry,
  role: Role,
  rule: Rule,
  condition: Expression,
): Rule[] {
  const context = conditionTypes(rule, schema);
  const readsItself = partsOf(condition).some(
    (part) => part.kind === 'call' && part.name === 'normalize-space' && part.operands.length === 0,
  );
  const read = new Set(readsItself ? context : []);
  new Typing(documentGraph(schema), ({ axis }, _from, _along, matched) => {
    if (axis === 'parent' || axis.startsWith('ancestor')) return;
    for (const { owner, leaf } of matched.map(splitType))
      read.add(leaf === undefined || leaf === TEXT_TYPE ? owner : leaf);
  }).of(condition, context);
  return role.rules.filter(
    (other) => other.right !== 'read' && canHold(other) && [...read].some((key) => covers(other.type, key)),
  );
}

const RIGHT_FOR: Partial<Record<Probe['kind'], Right>> = {
  delete: 'delete',
  'replace-value': 'replaceValue',
};

function typeEditedBy({ attribute, source, target }: Probe, root: Draft): string {
  return attribute ?? source?.type ?? root.find(target)?.type ?? '';
}

/** A rule that may grant an edit. Without one, there is no need to start the engine. */
function grantFor(role: Role, edit: Probe, root: Draft): Rule | undefined {
  const above = closure([root.find(edit.target)], (draft) => (draft?.parent ? [draft.parent] : []));
  const ruleAt = (draft?: Draft): Rule | undefined =>
    RuleIndex.of(role).at(draft?.type ?? '', RIGHT_FOR[edit.kind] ?? 'insertInto', typeEditedBy(edit, root));
  return [...above].map(ruleAt).find((rule) => rule && canHold(rule));
}

async function escalates(
  inquiry: Inquiry,
  role: Role,
  rule: Rule,
  condition: Expression,
  question: Question,
): Promise<boolean> {
  const search = inquiry.search(role);
  const denied = search.answers.deniedBy(rule, question);
  const sees = rule.right === 'read' ? () => true : search.answers.seesTarget(question);
  const lines = search.lines(
    [search.stage(question, (link) => denied(link) && sees(link))],
    rule.right === 'read' ? () => true : undefined,
  );
  for (const [scene, link] of search.scenes(lines, question)) {
    const root = scene.root.copy();
    const satisfier = new Satisfier(inquiry.drafter, { ...scene.params });
    for (const each of lineOf(link).filter(({ choices }) => choices.some(([, holds]) => !holds))) {
      const draft = root.find(scene.at(each).id);
      if (draft) satisfier.make(condition, true, { draft });
    }
    const grantsFor = satisfier.edits.map((edit) => grantFor(role, edit, scene.root));
    const trial =
      grantsFor.length > 0 && grantsFor.every(Boolean) ? await inquiry.trial(role, scene) : undefined;
    const [before, after] = rule.right === 'read' ? ['hidden', 'visible'] : ['denied', 'permitted'];
    if (
      trial?.run(scene.probe) !== before ||
      !satisfier.edits.every((edit) => trial.run(edit) === 'permitted') ||
      trial.run(scene.probe) !== after
    )
      continue;
    const edited = typeEditedBy(present(satisfier.edits[0]), scene.root);
    inquiry.report({
      code: 'self-escalation',
      rule,
      message: `${whoIs(role)} can edit ${inquiry.policy.scope.spell(edited)}, which this condition reads, and so widen its own rights.`,
      hint: 'Deny changes to what the condition reads, or let it read something else.',
      related: [[grantsFor[0], 'the edit is granted by']],
      witness: trial.witness,
    });
    return true;
  }
  return false;
}

/** No role can make one of its own failing conditions hold by editing the data. */
export async function conditionsAreOutOfReach(inquiry: Inquiry): Promise<void> {
  for (const role of inquiry.policy.roles) {
    for (const rule of role.rules) {
      if (typeof rule.value === 'boolean' || inquiry.isSettled('self-escalation', rule)) continue;
      const grants = grantsOnWhatItReads(inquiry, role, rule, rule.value);
      for (const question of grants.length > 0 ? inquiry.questions.about(rule.right, rule) : []) {
        if (await escalates(inquiry, role, rule, rule.value, question)) break;
      }
    }
  }
}
