/**
 * No update's outcome tells a role about what it can't see. `subtrees = protected` does so by design, and the
 * author who sets it gets no warning.
 */
import { remember } from '../../base/collections.js';
import { type Role, type Rule, TEXT_TYPE } from '../../policy/model.js';
import { matchOf } from '../../policy/pattern-reach.js';
import { restrictionsOf } from '../../policy/restrictions.js';
import { RuleIndex } from '../../policy/rule-index.js';
import { canFail, canHold } from '../../policy/rules.js';
import { isAttributeKey } from '../../schema/names.js';
import type { Schema } from '../../schema/schema.js';
import type { Example } from '../examples/example.js';
import { isAllowed } from '../examples/predictor.js';
import type { SampleElement } from '../examples/sample-element.js';
import { orGiveUp } from '../examples/sample-maker.js';
import { seemsValid } from '../examples/sample-validity.js';
import type { Confirmation } from '../examples/witness-search.js';
import type { Form } from '../forms.js';
import { type Clause, conditionOf, readsOfClause } from '../proofs/clause-reads.js';
import { type Child, contentsThatDiffer } from '../proofs/hidden-siblings.js';
import type { Link } from '../proofs/lines.js';
import { type Instance, isBeside, isInsertion, isOnAttribute, type Question } from '../proofs/questions.js';
import { deniedIn, refusalOf } from './denials.js';
import { type Finding, type Findings, whoIs } from './findings.js';

const CODE = 'depends-on-hidden';

/** Confirms that the example's request comes out differently on another document with the same view. */
function differs(
  findings: Findings,
  role: Role,
  example: Example,
  other: SampleElement,
  finding: Finding,
): Confirmation<Finding> | undefined {
  const [{ policy, witnesses }, { edit, root, params }] = [findings, example];
  const predictor = example.predictor(policy, role);
  if (![root, other].every(seemsValid) || predictor.view(root) !== predictor.view(other)) return undefined;
  if (predictor.run([edit], root).outcome === predictor.run([edit], other).outcome) return undefined;
  return async () => {
    const [first, second] = [
      await witnesses.start(policy, role, example),
      await witnesses.start(policy, role, { root: other, params }),
    ];
    if (!first || !second || first.view() !== second.view()) return undefined;
    const outcome = await second.run([edit]);
    if ((await first.run([edit])) === outcome) return undefined;
    const twin = {
      operation: second.witness.document,
      outcome: `but ${outcome} on this document, which has the same view`,
    };
    return { ...finding, witness: { ...first.witness, steps: [...first.witness.steps, twin] } };
  };
}

/** A read rule or a `hide` that can hide a child or an attribute of an element. */
function hiderIn(schema: Schema, role: Role, holder: string, key: string): Clause | undefined {
  const rule = RuleIndex.of(role).at(holder, 'read', key);
  if (rule && canFail(rule)) return rule;
  return restrictionsOf(role, 'hide').find((hide) =>
    isAttributeKey(key)
      ? [undefined, ...schema.parents(holder)].some(
          (parent) => matchOf(schema, [hide], holder, parent, key) !== 'never',
        )
      : matchOf(schema, [hide], key, holder) !== 'never',
  );
}

/** What can hide something that a rule's condition looks at, while the rule's target is visible. */
function hiderOf(schema: Schema, role: Role, rule: Rule): Clause | undefined {
  const reads = readsOfClause(rule, schema).filter(({ anchor }) => anchor !== 'new');
  for (const { holders, keys } of reads.filter((read) => read.keys[0] !== TEXT_TYPE))
    for (const holder of holders)
      for (const key of keys.filter((each) => isAttributeKey(each) || schema.children(holder).has(each))) {
        const hider = hiderIn(schema, role, holder, key);
        if (hider) return hider;
      }
  // An element above a visible one is hidden only if a rule has shown that again.
  const onElements = role.rules.filter(({ right, type }) => right === 'read' && !isAttributeKey(type));
  const liftable = onElements.filter((each) => canFail(each) && !each.seals);
  const lifts = (hider: Rule): boolean =>
    onElements.some(
      (each) =>
        canHold(each) &&
        (hider.type === '*' || each.type === '*' || schema.descendants(hider.type).has(each.type)),
    );
  const holders = new Set(reads.flatMap((read) => read.holders));
  return liftable
    .filter(lifts)
    .find(({ type }) => type === '*' || schema.subtree(type).some((each) => holders.has(each)));
}

async function throughCondition(
  findings: Findings,
  role: Role,
  rule: Rule,
  question: Question,
  hider: Clause,
): Promise<void> {
  const [search, denial] = [findings.search(role), { findings, role, clause: rule, question }];
  await findings.examine(CODE, rule, role, {
    question,
    lines: search.lines([findings.questions.stage(question, deniedIn(search, denial))]),
    attempt(example) {
      const { root, edit } = example;
      const predictor = example.predictor(findings.policy, role);
      orGiveUp(refusalOf(denial, example, predictor, edit));
      const other = root.copy();
      const { obstacles } = predictor.judge({ ...edit, source: edit.source?.copy() }, other);
      example.meet([orGiveUp(obstacles.find(({ clause }) => clause === rule)?.goal)], other);
      // What the one document lacks may have to be hidden in the other by a condition.
      const shown = predictor.visible(other).find(({ id }) => !root.find(id));
      const condition = conditionOf(hider);
      if (shown && condition) example.meet([{ condition, holds: 'verb' in hider, at: shown }], other);
      return differs(findings, role, example, other, {
        message: `This condition reads data that is hidden. ${whoIs(role)} can learn of it by trying the update.`,
        hint:
          'verb' in hider
            ? 'Let the condition read only what the role can see.'
            : 'Let the role read what the condition reads, or let it read something else.',
        related: [[hider, 'hidden by']],
      });
    },
  });
}

/** How hidden children of a holder could decide whether an instance is valid. */
interface Risk {
  instance: Instance;
  /** Absent where the content model is too large to tell. */
  children?: Child[];
}

/** Gives the holder in the example, and in a copy that is returned, the two contents of a risk. */
function withContents(example: Example, holder: SampleElement, children: Child[]): SampleElement {
  const { root, edit, maker } = example;
  const elements = children.map(({ letter, isTarget }) =>
    isTarget ? orGiveUp(root.find(edit.target)) : maker.filler(letter),
  );
  const of = (side: number): SampleElement[] => elements.filter((_, i) => children[i]?.sides.includes(side));
  const other = root.copy();
  const twin = orGiveUp(other.find(holder.id));
  twin.splice(0, twin.elements.length, ...of(1).map((each) => each.copy()));
  holder.splice(0, holder.elements.length, ...of(0));
  return other;
}

/** A hidden sibling that a content model counts, or a hidden attribute that is already there. */
async function throughValidity(
  findings: Findings,
  role: Role,
  rule: Rule,
  question: Question,
): Promise<void> {
  const { policy, questions } = findings;
  const { schema, scope } = policy;
  const [onAttribute, hiding, risks] = [
    isOnAttribute(question),
    new Map<Form, Form[]>(),
    new Map<Form, Map<Form, Risk | undefined>>(),
  ];
  const holderOf = (link: Link): Link =>
    (!onAttribute && (!isInsertion(question.topic) || isBeside(question.topic)) ? link.parent : link) ?? link;
  const hiddenIn = (holder: Form): Form[] =>
    remember(hiding, holder, () =>
      holder.children.filter(({ key }) => hiderIn(schema, role, holder.key, key)),
    );
  const riskOf = (holder: Form, target: Form, instance: Instance): Risk | undefined => {
    if (onAttribute) return hiderIn(schema, role, holder.key, instance.type) && { instance };
    const { automaton, groups } = holder.model;
    const hidden = hiddenIn(holder);
    const edit = { topic: instance.topic, target: target.letter, coming: instance.coming?.letter };
    const children =
      groups.length > 0
        ? 'unknown'
        : contentsThatDiffer(
            automaton,
            hidden.map(({ letter }) => letter),
            edit,
          );
    return children === 'none'
      ? undefined
      : { instance, children: children === 'unknown' ? undefined : children };
  };
  const riskAt = (link: Link): Risk | undefined => {
    const { form } = holderOf(link);
    const isFree = form.model.automaton.length === 1 && form.model.groups.length === 0;
    if (!onAttribute && (isFree || hiddenIn(form).length === 0)) return undefined;
    return remember(
      remember(risks, form, () => new Map<Form, Risk | undefined>()),
      link.form,
      () => {
        for (const instance of questions.instances(question, link, onAttribute)) {
          const risk = instance.into && !instance.coming ? undefined : riskOf(form, link.form, instance);
          if (risk) return risk;
        }
        return undefined;
      },
    );
  };
  const search = findings.search(role);
  const [may, decides] = [
    search.verdicts.to(question),
    search.verdicts.deniedBy(rule, question, { value: false, seals: false }, true),
  ];
  const stage = questions.stage(question, (link) => may(link) && decides(link));
  await findings.examine(CODE, rule, role, {
    question,
    minimal: true,
    lines: search.lines([{ ...stage, fits: (link) => riskAt(link) !== undefined }]),
    attempt(example, link) {
      const { edit, root, choices, maker } = example;
      const [{ instance, children }, holder] = [orGiveUp(riskAt(link)), example.at(holderOf(link))];
      const predictor = example.predictor(policy, role);
      if (instance.coming && edit.source?.form !== instance.coming)
        edit.source = maker.element(instance.coming);
      const other = children ? withContents(example, holder, children) : root.copy();
      const twin = orGiveUp(other.find(holder.id));
      if (onAttribute) twin.set(orGiveUp(edit.leaf), edit.value);
      else if (!children) example.nodes(other).addChild(twin, choices.inTurn(hiddenIn(holder.form)));
      // What only one of the two has must be hidden.
      const odd = [[root, other] as const, [other, root] as const].flatMap(([own, rest]) =>
        (own.find(holder.id)?.elements ?? [])
          .filter(({ id }) => !rest.find(id))
          .map((at) => ({ own, at, key: at.type })),
      );
      const hidden = (onAttribute ? [{ own: other, at: twin, key: edit.leaf ?? '' }] : odd).map(
        ({ own, at, key }) => {
          const hider = orGiveUp(hiderIn(schema, role, holder.type, key));
          const condition = conditionOf(hider);
          if (condition) example.meet([{ condition, holds: 'verb' in hider, at }], own);
          return { hider, key };
        },
      );
      const { hider, key } = orGiveUp(hidden[0]);
      if (![root, other].every((each) => isAllowed(predictor.judge(edit, each)))) return undefined;
      return differs(findings, role, example, other, {
        message: `Whether this update is valid depends on a hidden ${scope.spell(key)}. ${whoIs(role)} can learn of it by trying.`,
        hint: 'Narrow this rule, or accept that the role can tell whether such a node is there.',
        related: [[hider, 'hidden by']],
      });
    },
  });
}

export async function outcomeIgnoresHiddenData(findings: Findings, role: Role, rule: Rule): Promise<void> {
  const canHide =
    role.rules.some((each) => each.right === 'read' && canFail(each)) ||
    restrictionsOf(role, 'hide').length > 0;
  if (!canHide || rule.right === 'read' || !canHold(rule)) return;
  const hider = hiderOf(findings.policy.schema, role, rule);
  for (const question of findings.questions.about(rule.right, rule)) {
    if (hider) await throughCondition(findings, role, rule, question, hider);
    const counts = isOnAttribute(question) ? rule.right === 'insertInto' : rule.right !== 'replaceValue';
    if (counts && !findings.isSettled(CODE, rule, role))
      await throughValidity(findings, role, rule, question);
  }
}
