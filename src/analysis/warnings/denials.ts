/** What a rule, a `hide` or a `lock` denies: as lines for proofs, and as requests on examples. */
import { ANY, type Role, type Rule } from '../../policy/model.js';
import { canFail, canHold } from '../../policy/rules.js';
import { subjectsIn } from '../../syntax/expressions.js';
import { type Edit, targetOf } from '../examples/edits.js';
import type { Example } from '../examples/example.js';
import type { Predictor, Verdict } from '../examples/predictor.js';
import { SampleLeaf } from '../examples/sample-element.js';
import { type Clause, conditionOf } from '../proofs/clause-reads.js';
import type { Link } from '../proofs/lines.js';
import { isBeside, isOnAttribute, type Question } from '../proofs/questions.js';
import { RoleVerdicts } from '../proofs/role-verdicts.js';
import type { Findings, LineSearch } from './findings.js';

export interface Denial {
  findings: Findings;
  role: Role;
  clause: Clause;
  question: Question;
}

export const clausesOf = (role: Role): Clause[] => [...role.rules.filter(canFail), ...role.restrictions];

export const without = (role: Role, clause: Clause): Role => ({
  ...role,
  restrictions: role.restrictions.filter((each) => each !== clause),
});

/** A rule that names both the old value and the new one grants that step on purpose. */
export function isTransition(rule: Rule): boolean {
  const names = new Set(
    [conditionOf(rule) ?? []]
      .flat()
      .flatMap(subjectsIn)
      .map(({ name }) => name),
  );
  return rule.right === 'replaceValue' && names.has('old') && names.has('new');
}

/** The role as it is if these rules grant nothing. */
export const granting = (role: Role, counts: (rule: Rule) => boolean): Role =>
  role.rules.every(counts)
    ? role
    : {
        ...role,
        rules: role.rules.map((rule) => (counts(rule) ? rule : { ...rule, value: false, seals: false })),
      };

/** What a clause can deny. A `lock` takes away what some rule grants. */
export function* questionsAtStake({ questions }: Findings, role: Role, clause: Clause): Generator<Question> {
  if (!('verb' in clause)) yield* questions.about(clause.right, clause);
  else if (clause.verb === 'hide')
    yield* questions.about('read', { type: clause.attribute ?? clause.element });
  else {
    for (const rule of role.rules.filter((each) => each.right !== 'read' && canHold(each)))
      yield* [...questions.about(rule.right, rule)].filter(
        (each) => !clause.attribute || isOnAttribute(each),
      );
    if (!clause.attribute) yield* questions.about('protection', { type: clause.element ?? ANY });
  }
}

/**
 * Whether the request at the end of a line is refused by this clause, and not only by something else.
 * @param needsGrant whether a pattern counts only where the rules would say yes
 */
export function deniedIn(
  search: LineSearch,
  { findings, role, clause, question }: Denial,
  needsGrant = true,
): (link: Link) => boolean {
  const { verdicts, tracks } = search;
  if ('verb' in clause) {
    const others = new RoleVerdicts(findings.policy, without(role, clause), tracks);
    const covers = tracks.matches([clause], clause.attribute && question.types[0], findings.policy.schema);
    const otherwise = needsGrant ? others.to(question) : others.seesTarget(question);
    return (link) => covers(isBeside(question.topic) ? link.parent : link) && otherwise(link);
  }
  const denied = verdicts.deniedBy(clause, question);
  if (clause.right === 'read') {
    const isCovered = verdicts.coversAttribute('hide', question);
    const isFree = (link: Link): boolean =>
      isOnAttribute(question) ? verdicts.isVisible(link) : !verdicts.isCovered(link);
    return (link) => denied(link) && isFree(link) && !isCovered(link);
  }
  const [sees, permitted, locked] = [
    verdicts.seesTarget(question),
    verdicts.to(question),
    verdicts.locks(question),
  ];
  return (link) => denied(link) && sees(link) && !locked(link) && !permitted(link);
}

/** The verdict on a request, if the clause refuses it. Whatever else is in the way is first moved aside. */
export function refusalOf(
  { clause, question }: Denial,
  example: Example,
  predictor: Predictor,
  edit: Edit,
): Verdict | undefined {
  for (let round = 0; round < 3; round++) {
    const [verdict, target] = [predictor.judge(edit, example.root), targetOf(edit, example.root)];
    // To be denied to set a value to what it is, and to get round that, shows nothing.
    const old = target instanceof SampleLeaf ? target.parent.get(target.type) : target?.text;
    if (edit.kind === 'replace-value' && old === edit.value) return undefined;
    const isOwn = verdict.obstacles.some((each) => each.clause === clause);
    if (isOwn && verdict.outcome === (question.topic === 'read' ? 'hidden' : 'denied')) return verdict;
    if (!example.overcome(verdict.obstacles.filter((each) => each.clause !== clause))) break;
  }
  return undefined;
}
