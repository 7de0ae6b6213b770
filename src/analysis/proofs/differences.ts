/** Where two sets of rules and patterns answer a question differently. */
import { ANY, type Policy, type Role } from '../../policy/model.js';
import { restrictionsOf } from '../../policy/restrictions.js';
import { canHold } from '../../policy/rules.js';
import { RoleVerdicts, Tracks } from './role-verdicts.js';
import { fitInLists } from './joint-edits.js';
import { patternKey } from './patterns.js';
import type { Link, Stage } from './lines.js';
import { concerns, ENCLOSING, isOnText, type Question, type Questions } from './questions.js';

export interface Side {
  policy: Policy;
  role: Role;
  /** Whether to leave aside edits of the blank text in types that take no text. */
  ignoresIndentation?: boolean;
}

/** Whether what lies under an element can keep it from being removed. */
const protects = ({ policy, role }: Side): boolean =>
  policy.subtrees === 'protected' || restrictionsOf(role, 'lock').some(({ attribute }) => !attribute);

/** The deletions and replacements that a role has a rule to grant. */
function removalsBy({ role }: Side, questions: Questions): Question[] {
  return (['delete', 'replace'] as const)
    .flatMap((topic) =>
      [...questions.about(topic, { type: ANY })].filter((question) =>
        role.rules.some((rule) => rule.right === topic && canHold(rule) && concerns(rule, question)),
      ),
    )
    .map((question) => ({ ...question, subject: ENCLOSING }));
}

/** A line, and for `protection` the removal at its milestone that is at stake. */
export interface Parting {
  link: Link;
  removal?: Question;
}

/**
 * The lines at whose end `more` says yes and `less` says no.
 * @param alone whether the request must be able to be valid by itself. Without it, to find no line is a proof.
 */
export function* linesWhere(
  more: Side,
  less: Side,
  questions: Questions,
  question: Question,
  alone: boolean,
): Generator<Parting> {
  const { forms, logic } = questions;
  const isProtection = question.topic === 'protection';
  if (isProtection && !protects(less)) return;
  const stage = (asked: Question, met: Stage['met']): Stage =>
    questions.stage(
      asked,
      met,
      alone || (more.ignoresIndentation && isOnText(asked))
        ? 'valid'
        : fitInLists(forms, [more.role, less.role], asked),
    );
  for (const removal of isProtection ? removalsBy(more, questions) : [undefined]) {
    const tracks = new Tracks(logic);
    const [a, b] = [
      new RoleVerdicts(more.policy, more.role, tracks),
      new RoleVerdicts(less.policy, less.role, tracks),
    ];
    const [yes, no] = [a.to(question), b.to(question)];
    const last = stage(question, (link) => link.milestone !== link && yes(link) && !no(link));
    // Where only one side grants the removal, that is a difference on its own topic.
    const granted = removal ? [a.to(removal), b.to(removal)] : [];
    const first = removal ? [stage(removal, (link) => granted.every((may) => may(link)))] : [];
    // A hidden child can be in conflict, so the search goes one step into what is cut off. A lock counts at any depth.
    const worthwhile = ({ parent }: Link, at: number): boolean => at > 0 || !parent || !a.isCutOff(parent);
    for (const link of tracks.lines([...first, last], worthwhile)) yield { link, removal };
  }
}

function withoutShared({ role, ...rest }: Side, other: Side): Side {
  const theirs = new Set(other.role.restrictions.map(patternKey));
  return {
    ...rest,
    role: { ...role, restrictions: role.restrictions.filter((each) => !theirs.has(patternKey(each))) },
  };
}

/** Whether there may be a document and a request for which `more` says yes and `less` says no. */
export function mayExceed(more: Side, less: Side, questions: Questions, question: Question): boolean {
  const differ = (a: Side, b: Side): boolean => !linesWhere(a, b, questions, question, false).next().done;
  const [a, b] = [withoutShared(more, less), withoutShared(less, more)];
  // A pattern that both have takes the same from each, so a much smaller search without it often settles the matter.
  const isSmaller =
    a.role.restrictions.length < more.role.restrictions.length &&
    more.policy.subtrees === less.policy.subtrees &&
    questions.logic.otherDefaults.size === 0;
  return (!isSmaller || differ(a, b)) && differ(more, less);
}
