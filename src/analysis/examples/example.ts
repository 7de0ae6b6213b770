/** Turns a line of types into a small valid document, with the request that a question stands for. */
import { present } from '../../base/collections.js';
import { type Expression, type Role, TEXT_TYPE } from '../../policy/model.js';
import { RuleIndex } from '../../policy/rule-index.js';
import { usesSubject } from '../../policy/rules.js';
import { isAttributeKey, XSI_TYPE } from '../../schema/names.js';
import { linksIn } from '../../schema/values/simple-type.js';
import type { Mark } from '../../schema/words.js';
import { partsOf } from '../../syntax/expressions.js';
import { settleKeys } from './keys.js';
import { Draft, type Drafter, NoDraft, orGiveUp, otherText, valueFor } from './sample-element.js';
import type { Form } from '../forms.js';
import { lineOf, type Link } from '../proofs/lines.js';
import type { Probe } from './edits.js';
import {
  anchorOf,
  ENCLOSING,
  type Instance,
  isBeside,
  isInsertion,
  marksOf,
  type Topic,
} from '../proofs/questions.js';
import { type Place, Satisfier, type Subjects } from './condition-maker.js';

export interface Scene {
  root: Draft;
  /** The element for each link of the line. */
  at(link: Link | undefined): Draft;
  probe: Probe;
  params: Record<string, string>;
}

export interface SceneOptions {
  /** The roles whose other conditions along the line should hold, so that they stay out of the way. */
  roles: Role[];
  parameters: string[];
  /** An edit at the line's milestone that must be valid too. */
  milestone?: Mark[];
  /** Do not care whether the probe is valid. */
  minimal?: boolean;
}

const KINDS: Record<Topic, Probe['kind']> = {
  read: 'query',
  insertInto: 'insert-into',
  conflict: 'insert-into',
  insertAsFirst: 'insert-first',
  insertAsLast: 'insert-last',
  insertBefore: 'insert-before',
  insertAfter: 'insert-after',
  delete: 'delete',
  protection: 'delete',
  replace: 'replace',
  replaceValue: 'replace-value',
};

function buildLine(drafter: Drafter, line: Link[], instance: Instance, options: SceneOptions): Draft[] {
  const { topic, type } = instance;
  const changesChildren = !isAttributeKey(type) && type !== TEXT_TYPE && !options.minimal;
  const fill = (parent: Form, marks: Mark[], child?: Draft, anchor?: 'first' | 'last'): Draft => {
    const children = orGiveUp(drafter.wordFor(parent, marks, anchor)).flatMap((mark) =>
      mark.before === undefined ? [] : [child && marks.includes(mark) ? child : drafter.filler(mark.before)],
    );
    return drafter.element(parent, children);
  };
  const last = present(line.at(-1));
  const receives = changesChildren && isInsertion(topic) && !isBeside(topic);
  const drafts = [
    receives
      ? fill(last.form, marksOf(instance, last.form), undefined, anchorOf(topic))
      : drafter.element(last.form),
  ];
  for (const link of line.slice(1).reverse()) {
    const kept = [{ before: link.form.letter, after: link.form.letter }];
    const edited = link === last && changesChildren && !receives;
    const marks = edited
      ? marksOf(instance, link.form)
      : line.indexOf(link) === lineOf(last.milestone).length - 1
        ? (options.milestone ?? kept)
        : kept;
    drafts.unshift(fill(present(link.parent).form, marks, drafts[0]));
  }
  return drafts;
}

function probeFor(drafter: Drafter, { topic, type, coming }: Instance, last: Draft): Probe {
  const probe = { kind: KINDS[topic], target: (topic === 'conflict' ? present(last.parent) : last).id };
  if (type === TEXT_TYPE) last.text ||= last.form.type.value ? valueFor(last.form.type.value, last) : 'old';
  if (!isAttributeKey(type))
    return {
      ...probe,
      onText: type === TEXT_TYPE,
      source: coming && drafter.element(coming),
      value: otherText(last),
    };
  const declared = present(last.form.attributes.get(type));
  const own = type === XSI_TYPE ? drafter.typeName(last.form) : type === '@xsi:nil' ? 'false' : undefined;
  if (isInsertion(topic)) last.attributes.delete(type);
  else if (!last.attributes.has(type))
    last.attributes.set(type, own ?? declared.default ?? valueFor(declared.value, last));
  const value = linksIn(declared.value).includes('IDREF')
    ? 'n0'
    : valueFor(declared.value, last, last.attributes.get(type));
  return { ...probe, attribute: type, value: own ?? value };
}

/** What `old()` and `new()` are for a probe. A new value stands on a scratch element, to be read back from there. */
export function subjectsFor({ kind, attribute, source, value = '' }: Probe, target: Draft): Subjects {
  const old = kind.startsWith('insert') ? undefined : { draft: target, attribute };
  if (source || kind === 'delete') return { old, new: source && { draft: source } };
  const draft = new Draft(target.form);
  if (attribute === undefined) Object.assign(draft, { attributes: target.attributes, text: value });
  else draft.attributes.set(attribute, value);
  return { old, new: { draft, attribute } };
}

const valueAt = ({ draft, attribute }: Place): string | undefined =>
  attribute === undefined ? draft.text : draft.attributes.get(attribute);

/** Nudges the node that goes and the one that comes. */
function settleSubjects(satisfier: Satisfier, line: Link[], drafts: Draft[], probe: Probe): void {
  const own = subjectsFor(probe, present(drafts.at(-1)));
  const milestone = drafts[lineOf(line.at(-1)?.milestone).length - 1];
  const enclosing = milestone ? { old: { draft: milestone }, new: { draft: milestone } } : {};
  line.forEach(({ choices }, i) => {
    for (const { condition, holds, subject } of choices.filter((each) => each.subject !== undefined))
      satisfier.makeFor(subject === ENCLOSING ? enclosing : own, condition, holds, {
        draft: present(drafts[i]),
      });
  });
  if (!probe.source && own.new) probe.value = valueAt(own.new);
}

function buildScene(
  drafter: Drafter,
  link: Link,
  instance: Instance,
  options: SceneOptions,
  takesLast: boolean,
): Scene | undefined {
  try {
    const line = lineOf(link);
    const drafts = buildLine(drafter, line, instance, options);
    const params = Object.fromEntries(options.parameters.map((name) => [name, name]));
    const satisfier = new Satisfier(drafter, params, takesLast);
    const make = (value: Expression | boolean | undefined, wanted: boolean, i: number): void => {
      if (typeof value === 'object' && !usesSubject({ value }))
        satisfier.make(value, wanted, { draft: present(drafts[i]) });
    };
    for (const role of options.roles) {
      line.forEach(({ type, parent, choices }, i) => {
        if (choices.some(({ ofPattern }) => !ofPattern)) return;
        if (parent) make(RuleIndex.of(role).at(parent.type, 'read', type)?.value, true, i);
        for (const rule of role.rules)
          if (rule.on === type && rule.right !== 'read') make(rule.value, true, i);
      });
    }
    line.forEach(({ choices }, i) => choices.forEach(({ condition, holds }) => make(condition, holds, i)));
    const [root, last] = [present(drafts[0]), present(drafts.at(-1))];
    if (!root.find(last.id)) return undefined;
    const probe = probeFor(drafter, instance, last);
    settleSubjects(satisfier, line, drafts, probe);
    if (!root.find(last.id)) return undefined;
    const target = root.find(probe.target);
    const holder = /^insert-(into|first|last)/.test(probe.kind) ? target : target?.parent;
    settleKeys(drafter, root, probe.source && [holder, probe.source]);
    drafter.link(root, probe.source ? [probe.source] : []);
    return { root, probe, params, at: (each) => present(drafts[lineOf(each).length - 1]) };
  } catch (error) {
    if (error instanceof NoDraft) return undefined;
    throw error;
  }
}

const hasAlternatives = (part: Expression): boolean =>
  part.kind === 'call'
    ? part.name === 'changed'
    : (part.kind === 'and' || part.kind === 'or') && part.operands.length > 1;

/** A scene for a line, and a second where a condition can come out as planned in more than one way. */
export function* scenesFor(
  drafter: Drafter,
  link: Link,
  instance: Instance,
  options: SceneOptions,
): Generator<Scene> {
  const parts = lineOf(link).flatMap(({ choices }) => choices.flatMap(({ condition }) => partsOf(condition)));
  for (const takesLast of parts.some(hasAlternatives) ? [false, true] : [false]) {
    const scene = buildScene(drafter, link, instance, options, takesLast);
    if (scene) yield scene;
  }
}
