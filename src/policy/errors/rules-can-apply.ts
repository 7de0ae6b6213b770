import type { Report } from '../../base/diagnostic.js';
import { listOf } from '../../base/suggest.js';
import { ANY, type Policy, type Rule, TEXT_TYPE } from '../model.js';
import { typesCovered } from '../reach.js';
import { isWildcard } from '../rules.js';
import { isAttributeKey } from '../../schema/names.js';

function hintFor({ right, type }: Rule, { schema, scope }: Policy): string {
  if (type === TEXT_TYPE) return 'Put the rule on an element that can hold text, or above one.';
  const owners = isAttributeKey(type)
    ? [...schema.reachable].filter((key) => schema.type(key).attributes.has(type))
    : [...schema.parents(type)];
  if (owners.length === 0)
    return `Nothing under ${listOf(schema.roots.map((key) => scope.spell(key)))} can hold it.`;
  const where = `It occurs in ${listOf(owners.map((key) => scope.spell(key)))}`;
  return right === 'read'
    ? `${where}. A read rule is on the parent, or on *.`
    : `${where}. Put the rule there or above.`;
}

/** The schema must allow the type in a rule's brackets somewhere in the rule's reach. */
export function rulesCanApply(policy: Policy, report: Report): void {
  for (const rule of policy.rules) {
    if (isWildcard(rule.type) || typesCovered(rule, policy.schema).length > 0) continue;
    const [type, on] = [
      policy.scope.spell(rule.type),
      rule.on === ANY ? 'any element' : policy.scope.spell(rule.on),
    ];
    const [direct, inherited] = isAttributeKey(rule.type)
      ? ['on', 'on or under']
      : ['as a child of', 'under'];
    const relation =
      rule.type === TEXT_TYPE
        ? 'in or under'
        : rule.right === 'read'
          ? direct
          : /Before|After/.test(rule.right)
            ? 'beside or under'
            : inherited;
    report.add(
      'impossible-rule',
      rule.written.span,
      `The schema never allows ${type} ${relation} ${on}.`,
      hintFor(rule, policy),
    );
  }
}
