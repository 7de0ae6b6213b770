/** Where two sets of rules answer a question differently. */
import type { Policy, Role } from '../policy/model.js';
import { Answers, Tracks } from './answers.js';
import { findLines, type Link } from './planner.js';
import type { Question, Questions } from './questions.js';

export interface Side {
  policy: Policy;
  role: Role;
}

/** The lines at whose end `more` says yes and `less` says no, and validity need not defeat the request. */
export function linesWhere(
  more: Side,
  less: Side,
  questions: Questions,
  question: Question,
  eitherWay = false,
): Iterable<Link> {
  const tracks = new Tracks();
  const [a, b] = [new Answers(more.policy, more.role, tracks), new Answers(less.policy, less.role, tracks)];
  const [yes, no] = [a.to(question), b.to(question)];
  const stage = {
    admits: questions.admits(question),
    met: (link: Link) => yes(link) !== no(link) && (eitherWay || yes(link)),
    fits: (link: Link) => questions.instances(question, link, true, 1).length > 0,
  };
  // A conflict is a hidden child's too, so the search goes one step into what is cut off.
  const worthwhile = ({ parent }: Link): boolean =>
    !parent || !a.isCutOff(parent) || (eitherWay && !b.isCutOff(parent));
  return findLines(more.policy.schema, tracks.all, [stage], worthwhile);
}
