import type { Inquiry } from './findings.js';
import { ENCLOSING, type Question } from '../proofs/questions.js';
import { closure, remember } from '../../base/collections.js';
import { ANY, type Role } from '../../policy/model.js';

/** The updates of a whole element that can do away with, or bring along, something in it. */
export type WholeEdit = 'delete' | 'replace' | 'replaceValue' | 'insertInto';

const permitted = new WeakMap<Role, Map<string, Question[]>>();

/** The questions of a topic that a role answers with yes somewhere. A replacement keeps its type. */
export function permittedQuestions(inquiry: Inquiry, role: Role, topic: WholeEdit): Question[] {
  if (!permitted.has(role)) permitted.set(role, new Map());
  return remember(permitted.get(role) ?? new Map<string, Question[]>(), topic, () => {
    if (!role.rules.some((rule) => rule.right === topic && rule.value !== false)) return [];
    const overlap = ({ types, into = types }: Question): Question[] => {
      const common = types.filter((type) => into.includes(type));
      return common.length > 0
        ? [{ topic, types: common, subject: ENCLOSING, ...(topic === 'replace' ? { into: common } : {}) }]
        : [];
    };
    return [...inquiry.questions.about(topic, { type: ANY })].flatMap(overlap).filter((question) => {
      const search = inquiry.search(role);
      const [found] = search.lines([search.stage(question, search.answers.to(question))]);
      return found !== undefined;
    });
  });
}

/** Above this many kinds of enclosing element, only the nearest are tried. */
const MOST_ENCLOSING = 8;

/**
 * Those of them whose type can enclose an element that passes a test, nearest first.
 * @param orSelf whether the element itself counts
 */
export function enclosingQuestions(
  inquiry: Inquiry,
  role: Role,
  topic: WholeEdit,
  test: (type: string) => boolean,
  orSelf: boolean,
): Question[] {
  const candidates = permittedQuestions(inquiry, role, topic);
  if (candidates.length === 0) return [];
  const { forms } = inquiry.questions;
  const inner = forms.names.filter(test);
  const above = [
    ...closure(orSelf ? inner : inner.flatMap((type) => [...forms.parents(type)]), (type) =>
      forms.parents(type),
    ),
  ];
  const distance = ({ types }: Question): number => above.findIndex((type) => types.includes(type));
  return candidates
    .filter((each) => distance(each) >= 0)
    .sort((a, b) => distance(a) - distance(b))
    .slice(0, MOST_ENCLOSING);
}
