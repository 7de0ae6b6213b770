/** What the searches for a role that can widen its own rights have in common. */
import { type Draft, valueFor } from '../examples/sample-element.js';
import { type Clause, type Inquiry, whoIs } from './findings.js';
import type { Probe } from '../examples/edits.js';
import type { Scene } from '../examples/example.js';
import { closure, present } from '../../base/collections.js';
import { type Expression, type Right, type Role, type Rule, TEXT_TYPE } from '../../policy/model.js';
import { typesCovered } from '../../policy/reach.js';
import { RuleIndex } from '../../policy/rule-index.js';
import { canHold, covers, subjectsOf, usesSubject } from '../../policy/rules.js';
import { documentGraph } from '../../policy/type-graph.js';
import { type NodeType, splitType, Typing } from '../../policy/typing.js';
import { isAttributeKey } from '../../schema/names.js';
import type { Schema } from '../../schema/schema.js';
import { partsOf } from '../../syntax/expressions.js';

/** The types of the document's nodes that `old()` and `changed()` can be in a rule's condition. */
export function oldTypes(rule: Rule, schema: Schema): Map<string, NodeType[]> {
  if (!usesSubject(rule) || !subjectsOf(rule).includes('old')) return new Map();
  const types = typesCovered(rule, schema).flatMap((key) =>
    isAttributeKey(key)
      ? schema
          .subtree(rule.on)
          .flatMap((owner) => (schema.type(owner).attributes.has(key) ? `${owner} ${key}` : []))
      : key,
  );
  return new Map(['old', 'changed'].map((name) => [name, types]));
}

/** Whether a role has a grant that covers something which a condition looks at. */
export function mayEditWhatItReads(
  schema: Schema,
  role: Role,
  condition: Expression,
  context: NodeType[],
  bound = new Map<string, NodeType[]>(),
): boolean {
  const readsItself = partsOf(condition).some(
    (part) =>
      part.kind === 'call' &&
      ['normalize-space', 'string-length'].includes(part.name) &&
      part.operands.length === 0,
  );
  const read = new Set<string>();
  const note = (types: NodeType[]): void => {
    for (const { owner, leaf } of types.map(splitType)) {
      if (leaf !== undefined && leaf !== TEXT_TYPE) read.add(leaf);
      else read.add(owner).add(TEXT_TYPE);
    }
  };
  note([...(readsItself ? context : []), ...(bound.get('old') ?? [])]);
  new Typing(
    documentGraph(schema),
    ({ axis }, _from, _along, matched) =>
      note(axis === 'parent' || axis.startsWith('ancestor') ? [] : matched),
    bound,
  ).of(condition, context);
  return role.rules.some(
    (rule) =>
      rule.right !== 'read' &&
      canHold(rule) &&
      [...read].some((key) => covers(rule.type, key) || schema.standsFor(key, rule.type)),
  );
}

const RIGHT_FOR: Partial<Record<Probe['kind'], Right>> = {
  delete: 'delete',
  'replace-value': 'replaceValue',
};

function typeEditedBy({ attribute, source, target }: Probe, root: Draft): string {
  return attribute ?? source?.type ?? root.find(target)?.type ?? '';
}

/** A rule that may grant an edit. Without one, there is no need to start the engine. */
function grantFor(role: Role, edit: Probe, root: Draft): Rule | undefined {
  const above = closure([root.find(edit.target)], (draft) => (draft?.parent ? [draft.parent] : []));
  const type = edit.onText ? TEXT_TYPE : typeEditedBy(edit, root);
  const ruleAt = (draft?: Draft): Rule | undefined =>
    RuleIndex.of(role).at(draft?.type ?? '', RIGHT_FOR[edit.kind] ?? 'insertInto', type);
  return [...above].map(ruleAt).find((rule) => rule && canHold(rule));
}

/**
 * The same change under another right: an element's value as its text, and a new attribute as the value of one
 * that is written out with its default. The draft is changed to suit.
 */
function restated(edit: Probe, root: Draft): Probe {
  const [holder, { kind, attribute }] = [root.find(edit.target), edit];
  if (holder && kind === 'replace-value' && attribute === undefined) {
    holder.text ||= holder.form.type.value ? valueFor(holder.form.type.value, holder, edit.value) : 'old';
    return { ...edit, onText: true };
  }
  const usual = holder?.form.attributes.get(attribute ?? '')?.default;
  if (kind !== 'insert-into' || attribute === undefined || usual === undefined) return edit;
  holder?.attributes.set(attribute, usual);
  return { ...edit, kind: 'replace-value' };
}

/** Runs the scene's request, the edits, and the request again. Reports it, and tells, if they open the way. */
export async function reportEscalation(
  inquiry: Inquiry,
  role: Role,
  clause: Clause,
  { probe, params, root: start }: Scene,
  wanted: Probe[],
): Promise<boolean> {
  const root = start.copy();
  const edits = wanted.map((edit) => (grantFor(role, edit, root) ? edit : restated(edit, root)));
  const grants = edits.map((edit) => grantFor(role, edit, root));
  const trial =
    grants.length > 0 && grants.every(Boolean) ? await inquiry.trial(role, { root, params }) : undefined;
  const [before, after] = probe.kind === 'query' ? ['hidden', 'visible'] : ['denied', 'permitted'];
  if (
    trial?.run(probe) !== before ||
    !edits.every((edit) => trial.run(edit) === 'permitted') ||
    trial.run(probe) !== after
  )
    return false;
  const edited = inquiry.policy.scope.spell(typeEditedBy(present(edits[0]), root));
  const reader = 'verb' in clause ? 'pattern' : 'condition';
  inquiry.report({
    code: 'self-escalation',
    rule: clause,
    message: `${whoIs(role)} can edit ${edited}, which this ${reader} reads, and so widen its own rights.`,
    hint: `Deny changes to what the ${reader} reads, or let it read something else.`,
    related: [[grants[0], 'the edit is granted by']],
    witness: trial.witness,
  });
  return true;
}
