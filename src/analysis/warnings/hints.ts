/** Pieces of policy for hints, written so that they can be pasted in. */
import { ANY, type Expression, type Policy, type Role, type Rule, TEXT_TYPE } from '../../policy/model.js';
import { canHold, covers, describeRight, usesSubject } from '../../policy/rules.js';
import { isAttributeKey } from '../../schema/names.js';
import { type Edit, RIGHT_FOR } from '../examples/edits.js';
import type { SampleElement } from '../examples/sample-element.js';

export const sourceOf = ({ span }: Pick<Expression, 'span'>): string =>
  span.source.text.slice(span.start, span.end);

/** The predicate under which a rule says no; none if it always does. */
export function whereItFails({ value }: Rule): string {
  if (typeof value === 'boolean') return '';
  const [negated] = value.kind === 'call' && value.name === 'not' ? value.operands : [];
  return negated ? `[${sourceOf(negated)}]` : `[not(${sourceOf(value)})]`;
}

/** A `lock` on what an update rule denies, if a pattern can say that. */
export function lockFor(rule: Rule, { scope }: Policy): string | undefined {
  if (usesSubject(rule) || isAttributeKey(rule.type)) return undefined;
  return `lock ${scope.spell(rule.on)}${whereItFails(rule)}${rule.type === TEXT_TYPE ? '' : `//${scope.spell(rule.type)}`}`;
}

/** The right that an edit needs, as a rule would name it. */
export function rightFor(
  { kind, leaf, source, form }: Edit,
  target: SampleElement,
  { scope }: Policy,
): string {
  const right = leaf === TEXT_TYPE ? 'replaceValue' : RIGHT_FOR[kind];
  const coming = source?.type ?? form?.key;
  const type = leaf ?? (right.startsWith('insert') ? coming : undefined) ?? target.type;
  return describeRight({ right, type, into: right === 'replace' ? coming : undefined }, scope);
}

/** A `lock` that stops an edit, unless it would also keep the role from removing what holds the target. */
export function lockAgainst(
  { kind, leaf }: Edit,
  target: SampleElement,
  role: Role,
  { scope }: Policy,
): string | undefined {
  if (leaf !== undefined && leaf !== TEXT_TYPE)
    return `lock ${scope.spell(target.type)}/${scope.spell(leaf)}`;
  const [, ...above] = target.lineage;
  const removes = role.rules.some(
    (rule) =>
      (rule.right === 'delete' || rule.right === 'replace') &&
      canHold(rule) &&
      above.some(
        ({ type, parent }) =>
          covers(rule.type, type) && parent?.lineage.some((each) => each.type === rule.on),
      ),
  );
  if (removes || kind === 'rename' || kind.startsWith('insert')) return undefined;
  return `lock ${scope.spell(above[0]?.type ?? ANY)}/${scope.spell(target.type)}`;
}
