/**
 * Some rules read as if they denied more than they do. For each such shape, the role is compared with one that
 * has what the author is likely to have meant.
 */
import type { WarningCode } from '../../base/codes.js';
import { unique } from '../../base/collections.js';
import {
  ANY,
  type Expression,
  type Policy,
  type Restriction,
  type Role,
  type Rule,
} from '../../policy/model.js';
import { patternOf } from '../../policy/restrictions.js';
import { canFail, covers, identityOf, rankOf, usesSubject } from '../../policy/rules.js';
import { isAttributeKey } from '../../schema/names.js';
import { isPositional } from '../../syntax/expressions.js';
import { isAllowed } from '../examples/predictor.js';
import { conditionOf } from '../proofs/clause-reads.js';
import { linesWhere } from '../proofs/differences.js';
import type { Link } from '../proofs/lines.js';
import type { Question } from '../proofs/questions.js';
import { type Finding, type Findings, whoIs } from './findings.js';
import { sourceOf, whereItFails } from './hints.js';

interface Intent extends Finding {
  code: WarningCode;
  /** Where the warning points, if not at the rule. */
  at?: Rule;
  meant: Role;
  questions: Iterable<Question>;
}

const withValue = (role: Role, rule: Rule, value: Expression): Role => ({
  ...role,
  rules: role.rules.map((each) => (each === rule ? { ...rule, value } : each)),
});

/** The role with a pattern for the elements at which a condition fails. */
function withPattern(
  role: Role,
  verb: Restriction['verb'],
  { schema }: Policy,
  type: string,
  condition: Expression,
): Role {
  const { span } = condition;
  const fails: Expression = { kind: 'call', name: 'not', operands: [condition], span };
  const step = {
    axis: 'child',
    test: { kind: 'name', name: schema.grammar.nameOf(type) },
    predicates: [fails],
    span,
  } as const;
  const pattern = patternOf({
    kind: 'path',
    start: verb === 'hide' ? 'root' : 'context',
    steps: [{ ...step, predicates: [fails] }],
    span,
  });
  return { ...role, restrictions: [...role.restrictions, { verb, ...pattern, text: '', span }] };
}

/** A read rule concerns children, and the root is none. */
function* atRoot(
  { policy, questions }: Findings,
  role: Role,
  rule: Rule,
  condition: Expression,
): Generator<Intent> {
  if (rule.right !== 'read' || rule.on !== ANY) return;
  const { logic, forms } = questions;
  for (const root of forms.roots.filter(({ key }) => covers(rule.type, key))) {
    // A condition that can never hold at the root was not written for it.
    if (!logic.isPossible(logic.formula(condition, root), root)) continue;
    yield {
      code: 'denial-falls-short',
      meant: withPattern(role, 'hide', policy, root.key, condition),
      questions: [{ topic: 'read', types: [root.key] }],
      message: `No read rule applies to the root. ${whoIs(role)} sees a ${policy.scope.spell(root.key)} for which this condition fails.`,
      hint: `A hide covers the root too. Write: hide ${policy.scope.spell(rule.type)}${whereItFails(rule)}`,
    };
  }
}

/** Of two rules at one node only the more specific counts, so one that is added to deny can lift the other. */
function* underSpecificRule(
  { policy, questions }: Findings,
  role: Role,
  rule: Rule,
  condition: Expression,
): Generator<Intent> {
  const [isRead, overlap] = [
    rule.right === 'read',
    (a: string, b: string): boolean => covers(a, b) || covers(b, a),
  ];
  if ((!isRead && !rule.seals) || usesSubject(rule)) return;
  for (const other of role.rules) {
    const own = conditionOf(other);
    const isRival =
      other.right === rule.right && overlap(other.on, rule.on) && overlap(other.type, rule.type);
    if (!own || !isRival || rankOf(other) >= rankOf(rule) || identityOf(other) === identityOf(rule)) continue;
    const where =
      policy.scope.spell(isRead && !isAttributeKey(rule.type) ? rule.type : rule.on) + whereItFails(rule);
    const path = isAttributeKey(rule.type)
      ? `${where}/${policy.scope.spell(rule.type)}`
      : isRead
        ? where
        : `${where}//*`;
    const pattern =
      isRead && rule.on !== ANY && !isAttributeKey(rule.type)
        ? `${policy.scope.spell(rule.on)}/${path}`
        : path;
    yield {
      code: 'denial-falls-short',
      meant: withValue(role, other, { kind: 'and', operands: [own, condition], span: own.span }),
      questions: questions.about(other.right, other.type === ANY ? rule : other),
      message: `This rule takes the place of a more general one, and so ${isRead ? 'shows' : 'permits'} what that denies.`,
      hint: `No rule overrides a ${isRead ? 'hide' : 'lock'}. Write: ${isRead ? 'hide' : 'lock'} ${pattern}`,
      at: other,
      related: [[rule, 'it overrides']],
    };
  }
}

/** An element's value is decided at its parent, so a rule on it covers the values of its children alone. */
function* ofOwnValue({ policy }: Findings, role: Role, rule: Rule, condition: Expression): Generator<Intent> {
  if (
    rule.right !== 'replaceValue' ||
    !covers(rule.type, rule.on) ||
    usesSubject(rule) ||
    !policy.schema.allowsText(rule.on)
  )
    return;
  const name = policy.scope.spell(rule.on);
  yield {
    code: 'denial-falls-short',
    meant: withPattern(role, 'lock', policy, rule.on, condition),
    questions: [{ topic: 'replaceValue', types: [rule.on] }],
    message: `This rule does not cover the text of the ${name} itself, which is decided at its parent. ${whoIs(role)} can set it.`,
    hint: `A lock covers the element too. Write: lock ${name}${whereItFails(rule)}`,
  };
}

/** The condition with `old()` in place of each first step that leads to elements of the target's type. */
function aboutTarget(condition: Expression, type: string, found: Expression[]): Expression {
  if (condition.kind === 'call' && condition.name === 'count') return condition;
  if ('operands' in condition)
    return {
      ...condition,
      operands: condition.operands.map((each) => aboutTarget(each, type, found)),
    } as Expression;
  if (condition.kind !== 'path' || condition.start !== 'context') return condition;
  const at = condition.steps.findIndex(({ test }) => test.kind !== 'node');
  const [step, { span }] = [condition.steps[at], condition];
  const goesDown = condition.steps
    .slice(0, at + 1)
    .every(({ axis }) => /^(self|child|descendant)/.test(axis));
  if (!goesDown || step?.axis === 'self' || step?.test.kind !== 'name' || step.test.name.key !== type)
    return condition;
  if (step.predicates.some((each) => isPositional(each))) return condition;
  found.push({ ...condition, steps: condition.steps.slice(at) });
  const steps = [{ ...step, axis: 'self' as const }, ...condition.steps.slice(at + 1)];
  return { kind: 'path', start: { kind: 'call', name: 'old', operands: [], span }, steps, span };
}

/** A condition is evaluated at the holder, where a step to the target's type finds all of them. */
function* ofAnySibling(
  { policy, questions }: Findings,
  role: Role,
  rule: Rule,
  condition: Expression,
): Generator<Intent> {
  if (
    !['delete', 'replace', 'replaceValue'].includes(rule.right) ||
    isAttributeKey(rule.type) ||
    usesSubject(rule)
  )
    return;
  for (const type of rule.type === ANY ? policy.schema.children(rule.on) : [rule.type]) {
    const found: Expression[] = [];
    const meant = aboutTarget(condition, type, found);
    if (found.length === 0) continue;
    const name = policy.scope.spell(type);
    const text = unique(found.map(sourceOf)).reduce(
      (whole, path) => whole.replaceAll(path, () => `old()${path.slice(path.indexOf(name) + name.length)}`),
      sourceOf(condition),
    );
    yield {
      code: 'condition-ignores-target',
      meant: withValue(role, rule, meant),
      questions: questions.about(rule.right, { type, into: rule.into }),
      message: `This condition holds if any ${name} meets it. ${whoIs(role)} can then change one that does not.`,
      hint: `old() is the ${name} that changes. Let the rule ask for: ${rule.written.name.text === 'update' ? text.replaceAll('old()', 'changed()') : text}`,
    };
  }
}

export async function ruleReachesItsAim(findings: Findings, role: Role, rule: Rule): Promise<void> {
  const [{ policy, questions }, condition] = [findings, conditionOf(rule)];
  if (!condition || !canFail(rule)) return;
  const intents = [atRoot, underSpecificRule, ofOwnValue, ofAnySibling].flatMap((shape) => [
    ...shape(findings, role, rule, condition),
  ]);
  for (const { code, at = rule, meant, questions: asked, ...finding } of intents) {
    for (const question of asked) {
      function* lines(): Generator<Link> {
        for (const { link } of linesWhere(
          { policy, role },
          { policy, role: meant },
          questions,
          question,
          true,
        ))
          yield link;
      }
      await findings.examine(code, at, role, {
        question,
        lines: lines(),
        attempt(example) {
          const { outcome } = example.predictor(policy, role).run([example.edit], example.root);
          if (
            !isAllowed({ outcome }) ||
            isAllowed(example.predictor(policy, meant).judge(example.edit, example.root))
          )
            return undefined;
          return async () => {
            const witness = await findings.witnesses.confirm(policy, role, example, [
              [[example.edit], outcome],
            ]);
            return witness && { ...finding, witness };
          };
        },
      });
    }
  }
}
