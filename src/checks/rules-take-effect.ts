import { nearestRule, rightTrack, visibilityTrack } from '../analysis/answers.js';
import { linesWhere } from '../analysis/differences.js';
import type { Finding, Inquiry } from '../analysis/inquiry.js';
import { lineOf, type Link } from '../analysis/planner.js';
import { isOnAttribute, type Question, topicsOf } from '../analysis/questions.js';
import { groupBy, present } from '../base/collections.js';
import type { Role, Rule } from '../policy/model.js';

const first = <T>([item]: Iterable<T>): T | undefined => item;

/** The role as it would be without these rules: each gives way to the one that it replaced. */
function without(role: Role, rules: Rule[]): Role {
  return {
    ...role,
    rules: role.rules.flatMap((rule) => (rules.includes(rule) ? (role.replaced?.get(rule) ?? []) : [rule])),
  };
}

function matters({ policy, questions }: Inquiry, role: Role, rules: Rule[]): boolean {
  const [now, then] = [
    { policy, role },
    { policy, role: without(role, rules) },
  ];
  for (const rule of rules) {
    for (const topic of topicsOf(rule)) {
      for (const question of questions.about(topic, rule))
        if (first(linesWhere(now, then, questions, question, true))) return true;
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
  inquiry: Inquiry,
  role: Role,
  rule: Rule,
  question: Question,
): { level: number; blocker?: Rule } {
  const track =
    rule.right === 'read' && !isOnAttribute(question)
      ? visibilityTrack(role)
      : rightTrack(role, rule.right, question);
  const search = inquiry.search(role);
  const { answers, tracks } = search;
  const others = tracks.add({
    ...track,
    ruleAt: (...place) => (track.ruleAt(...place) === rule ? undefined : track.ruleAt(...place)),
  });
  const decides = answers.deniedBy(rule, question, { value: false, seals: false });
  const sees =
    rule.right === 'read' && !isOnAttribute(question)
      ? () => true
      : rule.right === 'read'
        ? (link: Link) => answers.isVisible(link)
        : answers.seesTarget(question);
  const tests = [() => true, decides, (link: Link) => others(link) !== 'sealed', sees];
  let last: Link | undefined;
  for (let level = 0; level <= tests.length; level++) {
    const stage = search.stage(
      question,
      (link) => tests.slice(0, level + 1).every((test) => test(link)),
      level === tests.length,
    );
    const found = first(search.lines([stage], () => true));
    if (!found) {
      const seal = lineOf(last)
        .map(({ type, parent }) => track.ruleAt(type, parent?.type))
        .find((each) => each?.seals && each !== rule);
      return { level, blocker: [undefined, nearestRule(track, last), seal, hiderOn(role, last)][level] };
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
  ['the DTD would reject every such update', 'Remove it, or use a right that can leave the document valid.'],
];

function explain(inquiry: Inquiry, roles: Role[], rules: Rule[]): Omit<Finding, 'rule'> {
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
        [...inquiry.questions.about(rule.right, rule)].map((question) =>
          progressOf(inquiry, role, rule, question),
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
      hint,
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

/** Every right in a rule changes some outcome for some role. */
export function rulesTakeEffect(inquiry: Inquiry): void {
  let { roles } = inquiry.policy;
  // Last first, and each idle rule is then left out: of two that repeat each other, only one can go.
  for (const rules of [...groupBy(inquiry.policy.rules, (rule) => rule.written).values()].reverse()) {
    const having = roles.filter((role) => rules.some((rule) => role.rules.includes(rule)));
    if (having.some((role) => matters(inquiry, role, rules))) continue;
    inquiry.report({ ...explain(inquiry, having, rules), rule: present(rules[0]) });
    roles = roles.map((role) => without(role, rules));
  }
}
