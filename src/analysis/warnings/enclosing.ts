/** The edits of a whole element that can do away with, or bring along, something in it. */
import { closure, remember } from '../../base/collections.js';
import { ANY, POSITIONS, type Role } from '../../policy/model.js';
import { hasGrant } from '../proofs/editable-reads.js';
import { ENCLOSING, type Question, type Topic } from '../proofs/questions.js';
import type { Findings } from './findings.js';

const permitted = new WeakMap<Role, Map<Topic, Question[]>>();

export const INSERTIONS = ['insertInto', ...POSITIONS] as const;

/** The questions of a topic that a role answers with yes somewhere. */
export function permittedQuestions(findings: Findings, role: Role, topic: Topic): Question[] {
  const known = permitted.get(role) ?? new Map<Topic, Question[]>();
  permitted.set(role, known);
  return remember(known, topic, () =>
    [...findings.questions.about(topic, { type: ANY })]
      .map((question) => ({ ...question, subject: ENCLOSING }))
      .filter((question) => {
        if (!hasGrant(role, question)) return false;
        const search = findings.search(role);
        return !search
          .lines([findings.questions.stage(question, search.verdicts.to(question), 'declared')])
          .next().done;
      }),
  );
}

/** The part of a question on `replace` in which an element keeps its type. */
export function keepingType(question: Question): Question[] {
  const { types, into } = question;
  const common = types.filter((type) => into?.includes(type) ?? true);
  return common.length === 0 ? [] : [{ ...question, types: common, into: into && common }];
}

/**
 * Those of the questions whose type can enclose an element that passes a test, nearest first.
 * @param orSelf whether the element itself counts
 */
export function enclosing(
  { questions: { forms } }: Findings,
  candidates: Question[],
  test: (type: string) => boolean,
  orSelf: boolean,
): Question[] {
  if (candidates.length === 0) return [];
  const inner = forms.names.filter(test);
  const above = [
    ...closure(orSelf ? inner : inner.flatMap((type) => [...forms.parents(type)]), (type) =>
      forms.parents(type),
    ),
  ];
  return candidates
    .map((question) => {
      const types = new Set(question.types);
      return { question, distance: above.findIndex((type) => types.has(type)) };
    })
    .filter(({ distance }) => distance >= 0)
    .sort((a, b) => a.distance - b.distance)
    .map(({ question }) => question);
}
