/** How a role answers a question at the end of a line. This only guides searches: the generated code has the last word. */
import { present } from '../base/collections.js';
import { ANY, type Policy, type Right, type Role, type Rule } from '../policy/model.js';
import { RuleIndex } from '../policy/rule-index.js';
import { covers } from '../policy/rules.js';
import { isAttributeKey } from '../schema/names.js';
import { type Link, lineOf, type Ruling, type Track, type Verdict } from './planner.js';
import { isBeside, isInsertion, isOnAttribute, type Question } from './questions.js';

/** Reads a track's verdict off a link. */
export type Reader = (link: Link | undefined) => Verdict;

const isForbidden = (verdict: Verdict): boolean => verdict === 'fails' || verdict === 'sealed';

/** The tracks that one search follows. */
export class Tracks {
  readonly all: Track[] = [];

  add(track: Track): Reader {
    if (track.concerns?.size === 0) return () => track.initial;
    const index = this.all.push(track) - 1;
    return (link) => link?.verdicts[index] ?? track.initial;
  }
}

export interface RuleTrack extends Track {
  ruleAt(type: string, parent: string | undefined): Rule | undefined;
}

export function visibilityTrack(role: Role): RuleTrack {
  const index = RuleIndex.of(role);
  const rules = index.withRight('read').filter(({ type }) => !isAttributeKey(type));
  const types = rules.map(({ type }) => type);
  return {
    initial: 'holds',
    concerns: types.includes(ANY) ? undefined : new Set(types),
    parents: new Set(rules.map(({ on }) => on)),
    ruleAt: (type, parent) => (parent === undefined ? undefined : index.at(parent, 'read', type)),
  };
}

/** The track of one right; for `read`, that of an attribute. */
export function rightTrack(role: Role, right: Right, { types, into }: Question): RuleTrack {
  const index = RuleIndex.of(role);
  const at = (on: string): Rule | undefined =>
    index.at(on, right, present(types[0]), right === 'replace' ? into?.[0] : undefined);
  const own = index.withRight(right).filter(({ type }) => covers(type, present(types[0])));
  const rules = new Map(own.flatMap(({ on }) => (at(on) ? [[on, at(on)]] : [])));
  const local = right === 'read';
  return {
    initial: local ? 'holds' : 'none',
    local,
    concerns: rules.has(ANY) ? undefined : new Set(rules.keys()),
    ruleAt: (type) => rules.get(type) ?? rules.get(ANY),
  };
}

/** Where the line's rules for a question are decided. */
export function decidedAt(question: Question, link: Link): Link | undefined {
  const atParent =
    ['delete', 'replace', 'replaceValue', 'protection'].includes(question.topic) && !isOnAttribute(question);
  return atParent ? link.parent : link;
}

/** The nearest rule of a track on a line. */
export function nearestRule(track: RuleTrack, link: Link | undefined): Rule | undefined {
  return lineOf(link)
    .map(({ type, parent }) => track.ruleAt(type, parent?.type))
    .findLast(Boolean);
}

/** One role's part in a search. */
export class Answers {
  private readonly visibility: Reader;
  private readonly readers = new Map<string, Reader>();

  constructor(
    private readonly policy: Pick<Policy, 'subtrees'>,
    readonly role: Role,
    private readonly tracks: Tracks,
  ) {
    this.visibility = tracks.add(visibilityTrack(role));
  }

  isVisible(link: Link | undefined): boolean {
    return this.visibility(link) === 'holds';
  }

  /** Whether nothing at or under the element can be seen. */
  isCutOff(link: Link): boolean {
    return this.visibility(link) === 'sealed';
  }

  reader(right: Right, question: Question): Reader {
    const key = `${right} ${question.types[0]} ${question.into?.[0]}`;
    const reader = this.readers.get(key) ?? this.tracks.add(rightTrack(this.role, right, question));
    this.readers.set(key, reader);
    return reader;
  }

  /** Whether the node that the question is asked of can be seen. */
  seesTarget(question: Question): (link: Link) => boolean {
    const attribute =
      isOnAttribute(question) && !isInsertion(question.topic) ? this.reader('read', question) : undefined;
    return (link) =>
      this.isVisible(question.topic === 'conflict' ? link.parent : link) &&
      (!attribute || attribute(link) === 'holds');
  }

  /** The answer, which leaves out what lies under the element: its children's conflicts, and protection. */
  to(question: Question): (link: Link) => boolean {
    const [sees, permits] = [this.seesTarget(question), this.permits(question)];
    return (link) => sees(link) && permits(link);
  }

  private permits(question: Question): (link: Link) => boolean {
    const { topic } = question;
    const reader = (right: Right): Reader => this.reader(right, question);
    if (topic === 'read' || (topic === 'protection' && this.policy.subtrees === 'open')) return () => true;
    const own = reader(topic === 'conflict' ? 'insertInto' : topic === 'protection' ? 'delete' : topic);
    if (topic === 'protection') return (link) => !isForbidden(own(link.parent));
    if (!isInsertion(topic) || isOnAttribute(question))
      return (link) => own(decidedAt(question, link)) === 'holds';
    if (topic === 'insertInto' || topic === 'conflict') {
      const ends = [reader('insertAsFirst'), reader('insertAsLast')];
      const open = (link: Link | undefined): boolean =>
        own(link) === 'holds' && !ends.some((end) => isForbidden(end(link)));
      if (topic === 'insertInto') return open;
      const sides = [reader('insertBefore'), reader('insertAfter')];
      return (link) => open(link.parent) && !sides.some((side) => isForbidden(side(link)));
    }
    const into = reader('insertInto');
    return (link) => {
      const general = into(isBeside(topic) ? link.parent : link);
      return (
        general !== 'sealed' && (own(link) === 'holds' || (general === 'holds' && !isForbidden(own(link))))
      );
    };
  }

  /** Whether this very rule is the reason for a refusal, or would be if it were `asIf`. */
  deniedBy(rule: Rule, question: Question, asIf: Ruling = rule): (link: Link) => boolean {
    const track =
      rule.right === 'read' && !isOnAttribute(question)
        ? visibilityTrack(this.role)
        : rightTrack(this.role, rule.right, question);
    const reader = this.tracks.add({
      ...track,
      ruleAt(type, parent) {
        const found = track.ruleAt(type, parent);
        return found === rule ? asIf : found && !rule.seals ? { value: true, seals: false } : undefined;
      },
    });
    return (link) => isForbidden(reader(decidedAt(question, link)));
  }
}
