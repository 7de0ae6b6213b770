import { nearestRule, patternOn, rightTrack, visibilityTrack } from '../proofs/role-verdicts.js';
import { mayExceed } from '../proofs/differences.js';
import { TooHard } from '../logic/diagrams.js';
import type { Clause } from '../proofs/clause-reads.js';
import type { Finding, Findings } from './findings.js';
import { fitInLists } from '../proofs/joint-edits.js';
import { lineOf, type Link } from '../proofs/lines.js';
import { isOnAttribute, type Question, topicsOf } from '../proofs/questions.js';
import { groupBy, present } from '../../base/collections.js';
import { ANY, type Role, type Rule, TEXT_TYPE } from '../../policy/model.js';
import { filtersView } from '../../policy/restrictions.js';
import { editsText } from '../../policy/rules.js';
import { isAttributeKey } from '../../schema/names.js';

interface Idleness extends Finding {
  code: 'dead-rule' | 'redundant-rule';
}

const first = <T>([item]: Iterable<T>): T | undefined => item;

/** The role as it would be without these rules: each gives way to the one that it replaced. */
function without(role: Role, rules: Rule[]): Role {
  const standIn = (rule: Rule | undefined): Rule[] =>
    !rule ? [] : rules.includes(rule) ? standIn(role.replaced?.get(rule)) : [rule];
  const replaced = [...(role.replaced ?? [])].flatMap(([rule, earlier]) =>
    standIn(earlier).map((each) => [rule, each] as const),
  );
  return { ...role, rules: role.rules.flatMap(standIn), replaced: new Map(replaced) };
}

function matters({ policy, questions }: Findings, role: Role, rules: Rule[]): boolean {
  const [now, then] = [
    { policy, role, ignoresIndentation: true },
    { policy, role: without(role, rules), ignoresIndentation: true },
  ];
  for (const rule of rules) {
    // A read rule can leave its own element as it is, and still lift a seal from those under it.
    const types = rule.right === 'read' && !isAttributeKey(rule.type) ? [rule, { type: ANY }] : [rule];
    for (const topic of topicsOf(rule)) {
      for (const question of types.flatMap((each) => [...questions.about(topic, each)]))
        if (mayExceed(now, then, questions, question) || mayExceed(then, now, questions, question))
          return true;
    }
  }
  return false;
}

/** The read rule that hides the end of a line: an N_h above it, or else the nearest. */
function hiderOn(role: Role, link: Link | undefined): Rule | undefined {
  const track = visibilityTrack(role);
  const seal = lineOf(link)
    .map(({ type, parent }) => track.ruleAt(type, parent?.type))
    .find((rule) => rule?.seals && rule.value === false);
  return seal ?? nearestRule(track, link);
}

/** How far a rule gets: each level is a line on which one more obstacle is out of the way. */
function progressOf(
  findings: Findings,
  role: Role,
  rule: Rule,
  question: Question,
): { level: number; blocker?: Clause } {
  const track =
    rule.right === 'read' && !isOnAttribute(question)
      ? visibilityTrack(role)
      : rightTrack(role, rule.right, question);
  const search = findings.search(role);
  const { verdicts, tracks } = search;
  const others = tracks.add({
    ...track,
    ruleAt: (...place) => (track.ruleAt(...place) === rule ? undefined : track.ruleAt(...place)),
  });
  const decides = verdicts.deniedBy(rule, question, { value: false, seals: false });
  const covered = rule.right === 'read' ? verdicts.coversAttribute('hide', question) : () => false;
  const sees =
    rule.right !== 'read'
      ? verdicts.seesTarget(question)
      : (link: Link) =>
          isOnAttribute(question) ? verdicts.isVisible(link) && !covered(link) : !verdicts.isCovered(link);
  const locked = verdicts.locks(question);
  const tests = [
    () => true,
    decides,
    (link: Link) => others(link) !== 'sealed',
    sees,
    (link: Link) => !locked(link),
  ];
  let last: Link | undefined;
  for (let level = 0; level <= tests.length; level++) {
    const stage = findings.questions.stage(
      question,
      (link) => tests.slice(0, level + 1).every((test) => test(link)),
      level === tests.length && fitInLists(findings.questions.forms, [role], question) === 'valid'
        ? 'valid'
        : 'declared',
    );
    const found = first(search.lines([stage], () => true));
    if (!found) {
      const seal = lineOf(last)
        .map(({ type, parent }) => track.ruleAt(type, parent?.type))
        .find((each) => each?.seals && each !== rule);
      const hider = patternOn(role, 'hide', question, last) ?? hiderOn(role, last);
      const lock = patternOn(role, 'lock', question, last);
      return { level, blocker: [undefined, nearestRule(track, last), seal, hider, lock][level] };
    }
    last = found;
  }
  const earlier = lineOf(last)
    .map(({ type, parent }) => track.ruleAt(type, parent?.type))
    .findLast((each) => each && each !== rule);
  return { level: tests.length + 1, blocker: role.replaced?.get(rule) ?? earlier };
}

const REASONS: [reason: string, hint: string, note?: string][] = [
  ['no valid document has a node that it concerns', 'Remove it, or check the root element.'],
  [
    'another rule is always nearer, or more specific',
    'Remove it, or the rule that overrides it.',
    'overridden by',
  ],
  ['it always lies under a _h rule that fails', 'Remove it, or take the _h off the other rule.', 'sealed by'],
  ['what it concerns is always hidden', 'Remove it, or let the role read those nodes.', 'hidden by'],
  ['what it concerns is always locked', 'Remove it.', 'locked by'],
  [
    'the schema would reject every such update',
    'Remove it, or use a right that can leave the document valid.',
  ],
];

function explain(findings: Findings, roles: Role[], rules: Rule[]): Idleness {
  if (roles.length === 0) {
    return {
      code: 'dead-rule',
      message: 'This rule can never take effect: every role replaces it.',
      hint: 'Remove it.',
    };
  }
  const attempts = roles.flatMap((role) =>
    rules
      .filter((rule) => role.rules.includes(rule))
      .flatMap((rule) =>
        [...findings.questions.about(rule.right, rule)].map((question) =>
          progressOf(findings, role, rule, question),
        ),
      ),
  );
  const { level, blocker } = attempts.reduce((best, each) => (each.level > best.level ? each : best), {
    level: 0,
  });
  const [reason, hint, note = ''] = REASONS[level] ?? [];
  if (reason && hint)
    return {
      code: 'dead-rule',
      message: `This rule can never take effect: ${reason}.`,
      hint: blocker && 'verb' in blocker ? `Remove it. No rule overrides a ${blocker.verb}.` : hint,
      related: [[blocker, note]],
    };
  const usual = present(rules[0]).right === 'read' ? 'Everything is visible' : 'Nothing is permitted';
  return {
    code: 'redundant-rule',
    message: 'This rule changes nothing: every outcome is the same without it.',
    hint: blocker ? 'Remove it.' : `Remove it. ${usual} unless a rule says otherwise.`,
    related: [[blocker, 'already decided by']],
  };
}

const INDENTATION =
  'At most it decides who may edit the indentation between elements. Remove it if that will do.';

/** A rule that decides nothing can still be the last of its kind, and have an effect by being there. */
function asLastOfItsKind(before: Role[], after: Role[], { code, message }: Idleness): Partial<Finding> {
  const isDead = code === 'dead-rule';
  if (after.filter(filtersView).length < before.filter(filtersView).length) {
    return {
      message: isDead ? message : 'This rule shows and hides no element or attribute.',
      hint: 'Everything is visible unless a rule says otherwise. Without any read rule or hide, a role sees comments and processing instructions too: keep one if it must not.',
    };
  }
  if (after.some(editsText) || !before.some(editsText)) return {};
  return {
    message: isDead ? message : 'This rule changes no right: no text can be edited, with it or without it.',
    hint: 'Without any rule on text, a text target is an error and not a denial. Remove it if that will do.',
  };
}

/** Every right in a rule changes some outcome for some role. Gives a task for each, to be run in turn. */
export function rulesTakeEffect(findings: Findings): (() => void)[] {
  let { roles } = findings.policy;
  const check = (rules: Rule[], rule: Rule): void => {
    const having = roles.filter((role) => rules.some((each) => role.rules.includes(each)));
    if (findings.hasHole(rule) || having.some((role) => matters(findings, role, rules))) return;
    const [finding, rest] = [explain(findings, having, rules), roles.map((role) => without(role, rules))];
    const seesIndentation = rule.type === TEXT_TYPE && !having.every(filtersView);
    findings.report(finding.code, rule, {
      ...finding,
      ...(seesIndentation && { hint: INDENTATION }),
      ...asLastOfItsKind(roles, rest, finding),
    });
    roles = rest;
  };
  // Last first, and each idle rule is then left out: of two that repeat each other, only one can go.
  return [...groupBy(findings.policy.rules, (rule) => rule.written).values()].reverse().map((rules) => () => {
    try {
      check(rules, present(rules[0]));
    } catch (error) {
      if (!(error instanceof TooHard)) throw error;
      findings.leaveUndecided('redundant-rule', present(rules[0]));
    }
  });
}
