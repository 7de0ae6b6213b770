/** How a role answers a question at the end of a line. */
import { present, remember } from '../../base/collections.js';
import { ANY, type Policy, type Restriction, type Right, type Role, type Rule } from '../../policy/model.js';
import { restrictionsOf } from '../../policy/restrictions.js';
import { RuleIndex } from '../../policy/rule-index.js';
import { covers, subjectsOf } from '../../policy/rules.js';
import { isAttributeKey } from '../../schema/names.js';
import type { Schema } from '../../schema/schema.js';
import type { Logic } from '../logic/logic.js';
import { patternKey, PatternTrack } from './patterns.js';
import {
  findLines,
  type Link,
  lineOf,
  type Ruling,
  type Stage,
  type StepTrack,
  type Track,
  type Verdict,
} from './lines.js';
import { isBeside, isInsertion, isOnAttribute, isOnLeaf, type Question } from './questions.js';

/** Reads a track's verdict off a link. */
export type Reader = (link: Link | undefined) => Verdict;

const isForbidden = (verdict: Verdict): boolean => verdict === 'fails' || verdict === 'sealed';

type Test = (link: Link | undefined) => boolean;

/** The tracks that one search follows. */
export class Tracks {
  private readonly all: (Track | StepTrack)[] = [];
  private readonly matchers = new Map<string, Test>();

  constructor(private readonly logic: Logic) {}

  lines(stages: Stage[], worthwhile?: (link: Link, stage: number) => boolean): Generator<Link> {
    return findLines(this.logic, this.all, stages, worthwhile);
  }

  private follow(track: Track | StepTrack): (link: Link | undefined) => string {
    if (track.concerns?.size === 0) return () => track.initial;
    const index = this.all.push(track) - 1;
    return (link) => link?.verdicts[index] ?? track.initial;
  }

  add(track: Track): Reader {
    return this.follow(track) as Reader;
  }

  /** Whether any of the patterns covers an element; with `attribute`, whether one ends at that attribute of it. */
  matches(restrictions: Restriction[], attribute?: string, schema?: Schema): Test {
    const isOwn = this.logic.otherDefaults.size === 0 || schema === this.logic.forms.schema;
    return remember(this.matchers, `${isOwn} ${attribute} ${restrictions.map(patternKey).join()}`, () => {
      const state = this.follow(new PatternTrack(restrictions, attribute, { schema }));
      return (link) => PatternTrack.isMatch(state(link));
    });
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
export function rightTrack(
  role: Role,
  right: Right,
  { types, into, subject = '', later }: Question,
): RuleTrack {
  const index = RuleIndex.of(role);
  const at = (on: string): Rule | undefined =>
    index.at(on, right, present(types[0]), right === 'replace' ? into?.[0] : undefined);
  const own = index.withRight(right).filter(({ type }) => covers(type, present(types[0])));
  const rules = new Map(own.flatMap(({ on }) => (at(on) ? [[on, at(on)]] : [])));
  const local = right === 'read';
  return {
    initial: local ? 'holds' : 'none',
    local,
    reading: {
      later,
      subject: { name: subject, sides: subjectsOf({ right, type: present(types[0]) }), types },
    },
    concerns: rules.has(ANY) ? undefined : new Set(rules.keys()),
    ruleAt: (type) => rules.get(type) ?? rules.get(ANY),
  };
}

/** Where the line's rules for a question are decided. */
export function decidedAt(question: Question, link: Link): Link | undefined {
  const atParent =
    ['delete', 'replace', 'replaceValue', 'protection'].includes(question.topic) && !isOnLeaf(question);
  return atParent ? link.parent : link;
}

/** The nearest rule of a track on a line. */
export function nearestRule(track: RuleTrack, link: Link | undefined): Rule | undefined {
  return lineOf(link)
    .map(({ type, parent }) => track.ruleAt(type, parent?.type))
    .findLast(Boolean);
}

/** The pattern that covers what a question is about, on a line that the role's verdicts have led to. */
export function patternOn(
  role: Role,
  verb: Restriction['verb'],
  question: Question,
  link: Link | undefined,
): Restriction | undefined {
  const patterns = restrictionsOf(role, verb);
  return (
    new PatternTrack(patterns).matchOn(link) ??
    (isOnAttribute(question) ? new PatternTrack(patterns, question.types[0]).matchOn(link) : undefined)
  );
}

/** One role's part in a search. */
export class RoleVerdicts {
  private readonly visibility: Reader;
  private readonly readers = new Map<string, Reader>();
  /** Whether a `hide` covers an element. */
  readonly isCovered: Test;

  constructor(
    private readonly policy: Pick<Policy, 'subtrees' | 'schema'>,
    readonly role: Role,
    private readonly tracks: Tracks,
  ) {
    this.visibility = this.follow(visibilityTrack(role));
    this.isCovered = this.matcher('hide');
  }

  private follow(track: Track): Reader {
    return this.tracks.add({ ...track, reading: { ...track.reading, schema: this.policy.schema } });
  }

  private matcher(verb: Restriction['verb'], attribute?: string): Test {
    return this.tracks.matches(restrictionsOf(this.role, verb), attribute, this.policy.schema);
  }

  /** Whether a pattern ends at the attribute that the question is about. */
  coversAttribute(verb: Restriction['verb'], question: Question): Test {
    return isOnAttribute(question) ? this.matcher(verb, question.types[0]) : () => false;
  }

  /** Whether a lock stops the update, by covering its target or the element that would get a child. */
  locks(question: Question): (link: Link) => boolean {
    if (question.topic === 'read') return () => false;
    const [element, attribute] = [this.matcher('lock'), this.coversAttribute('lock', question)];
    return (link) => element(isBeside(question.topic) ? link.parent : link) || attribute(link);
  }

  isVisible(link: Link | undefined): boolean {
    return this.visibility(link) === 'holds' && !this.isCovered(link);
  }

  /** Whether nothing at or under the element can be seen. */
  isCutOff(link: Link): boolean {
    return this.visibility(link) === 'sealed' || this.isCovered(link);
  }

  reader(right: Right, question: Question): Reader {
    const key = `${right} ${question.types[0]} ${question.into?.[0]} ${question.subject} ${question.later}`;
    const reader = this.readers.get(key) ?? this.follow(rightTrack(this.role, right, question));
    this.readers.set(key, reader);
    return reader;
  }

  /** Whether the node that the question is asked of can be seen. */
  seesTarget(question: Question): (link: Link) => boolean {
    if (!isOnAttribute(question) || isInsertion(question.topic))
      return (link) => this.isVisible(question.topic === 'conflict' ? link.parent : link);
    const [rule, hidden] = [this.reader('read', question), this.coversAttribute('hide', question)];
    return (link) => this.isVisible(link) && rule(link) === 'holds' && !hidden(link);
  }

  /** The answer, which leaves out what lies under the element: its children's conflicts, and protection. */
  to(question: Question): (link: Link) => boolean {
    const locked = this.locks(question);
    if (question.topic === 'protection' && this.policy.subtrees === 'open') return (link) => !locked(link);
    const [sees, permits] = [this.seesTarget(question), this.permits(question)];
    return (link) => sees(link) && permits(link) && !locked(link);
  }

  private permits(question: Question): (link: Link) => boolean {
    const { topic } = question;
    const reader = (right: Right): Reader => this.reader(right, question);
    if (topic === 'read') return () => true;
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

  /**
   * Whether this very rule is the reason for a refusal, or would be if it were `asIf`.
   * @param isNearest whether it must be the nearest rule, even if it seals
   */
  deniedBy(rule: Rule, question: Question, asIf: Ruling = rule, isNearest = false): (link: Link) => boolean {
    const track =
      rule.right === 'read' && !isOnAttribute(question)
        ? visibilityTrack(this.role)
        : rightTrack(this.role, rule.right, question);
    const reader = this.follow({
      ...track,
      ruleAt(type, parent) {
        const found = track.ruleAt(type, parent);
        return found === rule
          ? asIf
          : found && (isNearest || !rule.seals)
            ? { value: true, seals: false }
            : undefined;
      },
    });
    return (link) => isForbidden(reader(decidedAt(question, link)));
  }
}
