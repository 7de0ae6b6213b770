/**
 * No update's outcome tells a role about what it can't see. `subtrees = protected` does so by design, and the
 * author who sets it gets no warning.
 */
import { decidedAt, nearestRule, patternOn, rightTrack, visibilityTrack } from '../proofs/role-verdicts.js';
import type { Draft } from '../examples/sample-element.js';
import type { Form } from '../forms.js';
import { type Clause, type Inquiry, whoIs } from './findings.js';
import { failsAt, lineOf, type Link } from '../proofs/lines.js';
import { isBeside, isInsertion, isOnAttribute, type Question } from '../proofs/questions.js';
import { Satisfier } from '../examples/condition-maker.js';
import { type Scene, subjectsFor } from '../examples/example.js';
import { remember, unique } from '../../base/collections.js';
import type { Witness } from '../../base/diagnostic.js';
import { type Expression, type Role, type Rule, TEXT_TYPE } from '../../policy/model.js';
import { matchOf } from '../../policy/pattern-reach.js';
import { restrictionsOf } from '../../policy/restrictions.js';
import { RuleIndex } from '../../policy/rule-index.js';
import { canFail, canHold } from '../../policy/rules.js';
import { documentGraph, ViewGraph } from '../../policy/type-graph.js';
import { DOCUMENT, splitType, Typing } from '../../policy/typing.js';
import { isAttributeKey } from '../../schema/names.js';
import type { Schema } from '../../schema/schema.js';
import { oldTypes } from './escalation.js';

const CODE = 'depends-on-hidden';

/** Whether the probe comes out differently on another document with the same view. */
async function differs(
  inquiry: Inquiry,
  role: Role,
  scene: Scene,
  other: Draft,
): Promise<Witness | undefined> {
  const [first, second] = [
    await inquiry.trial(role, scene),
    await inquiry.trial(role, { ...scene, root: other }),
  ];
  if (!first || !second || first.view() !== second.view()) return undefined;
  const outcome = second.run(scene.probe);
  if (outcome === 'gone' || first.run(scene.probe) === outcome) return undefined;
  const twin = {
    operation: second.witness.document,
    outcome: `but ${outcome} on this document, which has the same view`,
  };
  return { ...first.witness, steps: [...first.steps, twin] };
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

/** What can hide something which a condition looks at, from an element that is visible. */
function hiderOf(
  { policy: { schema } }: Inquiry,
  role: Role,
  rule: Rule,
  condition: Expression,
): Clause | undefined {
  const graph = ViewGraph.of(schema, role);
  const hiders: (Clause | undefined)[] = [];
  const within = (type: string): (Clause | undefined)[] =>
    [...schema.children(type)].map((child) => hiderIn(schema, role, type, child));
  const typing = new Typing(
    documentGraph(schema),
    ({ axis }, from, _along, matched) => {
      for (const { owner, leaf } of matched.filter((type) => type !== DOCUMENT).map(splitType)) {
        const parents =
          axis === 'child'
            ? from
            : axis.startsWith('descendant') || graph.hidden.has(owner)
              ? [...schema.parents(owner)]
              : [];
        hiders.push(
          ...(leaf === undefined
            ? parents.map((parent) => hiderIn(schema, role, parent, owner))
            : leaf === TEXT_TYPE
              ? []
              : [hiderIn(schema, role, owner, leaf)]),
        );
        if (axis.startsWith('descendant') || axis === 'self')
          hiders.push(
            ...from
              .filter((type) => schema.types.has(type))
              .flatMap((type) => schema.subtree(type).flatMap(within)),
          );
        if (leaf === undefined && schema.allowsText(owner)) hiders.push(...within(owner));
      }
    },
    oldTypes(rule, schema),
  );
  typing.of(condition, [rule.on]);
  return hiders.find(Boolean);
}

async function throughCondition(
  inquiry: Inquiry,
  role: Role,
  rule: Rule,
  condition: Expression,
  question: Question,
): Promise<void> {
  const message = `This condition reads data that is hidden. ${whoIs(role)} can learn of it by trying the update.`;
  const hider = hiderOf(inquiry, role, rule, condition);
  const search = inquiry.search(role);
  const { answers } = search;
  const [sees, denied] = [answers.seesTarget(question), answers.deniedBy(rule, question)];
  // The condition can also be evaluated at a hidden element, above one that is visible again.
  const failsHere = (link: Link): boolean =>
    failsAt(link, condition) && (hider !== undefined || !answers.isVisible(link));
  const track = rightTrack(role, rule.right, question);
  const lines = search.lines([
    { admits: (type) => type === rule.on, met: failsHere },
    search.stage(question, (link) => sees(link) && denied(link)),
  ]);
  for (const [scene, link] of search.scenes(lines, question)) {
    const { milestone } = link;
    const decides =
      rule.seals ||
      lineOf(decidedAt(question, link)).findLastIndex(({ type }) => track.ruleAt(type, undefined)) ===
        lineOf(milestone).length - 1;
    if (!decides) continue;
    const other = scene.root.copy();
    const draft = other.find(scene.at(milestone).id);
    const target = other.find(scene.probe.target);
    if (draft && target) {
      const subjects = subjectsFor({ ...scene.probe, source: scene.probe.source?.copy() }, target);
      new Satisfier(inquiry.drafter, { ...scene.params }).makeFor(subjects, condition, true, { draft });
    }
    let witness = await differs(inquiry, role, scene, other);
    if (!witness && !answers.isVisible(milestone)) {
      const trial = await inquiry.trial(role, scene);
      const shows =
        trial?.run({ kind: 'query', target: scene.at(milestone).id }) === 'hidden' &&
        trial.run(scene.probe) === 'denied';
      witness = shows ? trial.witness : undefined;
    }
    if (!witness) continue;
    const cause =
      hider ?? patternOn(role, 'hide', question, milestone) ?? nearestRule(visibilityTrack(role), milestone);
    const hint =
      cause && 'verb' in cause
        ? 'Let the condition read only what the role can see.'
        : 'Let the role read what the condition reads, or let it read something else.';
    return inquiry.report({ code: CODE, rule, message, hint, related: [[cause, 'hidden by']], witness });
  }
}

/** A hidden sibling that a content model counts, or a hidden attribute that is already there. */
async function throughValidity(inquiry: Inquiry, role: Role, rule: Rule, question: Question): Promise<void> {
  const { schema, scope } = inquiry.policy;
  const [attribute] = isOnAttribute(question) ? question.types : [];
  const known = new Map<Form, [string, Clause][]>();
  const hidersIn = (form: Form): [string, Clause][] => remember(known, form, () => findHiders(form));
  const countedIn = ({ model, children }: Form): string[] =>
    model.automaton.length > 1 || model.groups.length > 0 ? unique(children.map(({ key }) => key)) : [];
  const findHiders = (form: Form): [string, Clause][] =>
    (attribute === undefined ? countedIn(form) : [attribute]).flatMap((key) => {
      const hider = hiderIn(schema, role, form.key, key);
      return hider ? [[key, hider]] : [];
    });
  const atParent = attribute === undefined && (!isInsertion(question.topic) || isBeside(question.topic));
  const search = inquiry.search(role);
  const [may, track] = [search.answers.to(question), rightTrack(role, rule.right, question)];
  const general = search.stage(question, may);
  const isAtRisk = (link: Link): boolean =>
    hidersIn((atParent ? link.parent : link)?.form ?? link.form).length > 0;
  const stage = {
    ...general,
    fits: (link: Link) =>
      isAtRisk(link) &&
      nearestRule(track, decidedAt(question, link)) === rule &&
      general.fits?.(link) === true,
  };
  for (const [scene, link] of search.scenes(search.lines([stage]), question, () => ({ minimal: true }))) {
    const holder = scene.at(atParent ? link.parent : link);
    for (const [key, hider] of hidersIn(holder.form)) {
      const other = scene.root.copy();
      const owner = other.find(holder.id);
      const { attribute: added, value = '' } = scene.probe;
      if (added !== undefined) owner?.attributes.set(added, value);
      const draft =
        owner &&
        (attribute === undefined ? inquiry.drafter.addChild(owner, owner.form.childrenNamed(key)) : owner);
      if (!draft) continue;
      const condition = 'verb' in hider ? hider.condition : hider.value;
      if (typeof condition === 'object')
        new Satisfier(inquiry.drafter, { ...scene.params }).make(condition, 'verb' in hider, { draft });
      const witness = await differs(inquiry, role, scene, other);
      if (!witness) continue;
      return inquiry.report({
        code: CODE,
        rule,
        message: `Whether this update is valid depends on a hidden ${scope.spell(added ?? key)}. ${whoIs(role)} can learn of it by trying.`,
        hint: 'Narrow this rule, or accept that the role can tell whether such a node is there.',
        related: [[hider, 'hidden by']],
        witness,
      });
    }
  }
}

const canHide = (role: Role): boolean =>
  role.rules.some((rule) => rule.right === 'read' && canFail(rule)) ||
  restrictionsOf(role, 'hide').length > 0;

export async function outcomesIgnoreHiddenData(inquiry: Inquiry): Promise<void> {
  for (const role of inquiry.policy.roles.filter(canHide)) {
    for (const rule of role.rules.filter((each) => each.right !== 'read' && canHold(each))) {
      for (const question of inquiry.questions.about(rule.right, rule)) {
        if (typeof rule.value === 'object' && !inquiry.isSettled(CODE, rule))
          await throughCondition(inquiry, role, rule, rule.value, question);
        const counts = isOnAttribute(question) ? rule.right === 'insertInto' : rule.right !== 'replaceValue';
        if (counts && !inquiry.isSettled(CODE, rule)) await throughValidity(inquiry, role, rule, question);
      }
    }
  }
}
