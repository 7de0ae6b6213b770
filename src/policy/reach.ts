/** Where in a valid document a rule can apply. */
import { unique } from '../base/collections.js';
import { isAttributeKey } from '../schema/names.js';
import type { Schema } from '../schema/schema.js';
import { ANY, type Rule, TEXT_TYPE } from './model.js';
import { covers } from './rules.js';

/** The types that the rule's brackets could name, whatever they do name. */
export function typesInReach({ on, right, type }: Rule, schema: Schema): string[] {
  const owners = on === ANY ? [...schema.types.keys()] : right === 'read' ? [on] : schema.subtree(on);
  if (type === TEXT_TYPE) return owners.some((key) => schema.allowsText(key)) ? [TEXT_TYPE] : [];
  if (isAttributeKey(type)) return unique(owners.flatMap((key) => [...schema.type(key).attributes.keys()]));
  const beside = right === 'insertBefore' || right === 'insertAfter' ? [...schema.parents(on)] : [];
  const parents = right === 'read' ? owners : beside;
  return unique([
    ...(right === 'read' ? [] : schema.descendants(on)),
    ...parents.flatMap((key) => [...schema.children(key)]),
  ]);
}

/** The types that the rule's brackets stand for. */
export function typesCovered(rule: Rule, schema: Schema): string[] {
  return typesInReach(rule, schema).filter(
    (key) => covers(rule.type, key) || schema.standsFor(key, rule.type),
  );
}

/** The types of the elements at which the rule's condition is evaluated. */
export function conditionTypes(rule: Rule, schema: Schema): string[] {
  if (rule.right === 'read' && !isAttributeKey(rule.type)) return typesCovered(rule, schema);
  if (rule.on !== ANY) return [rule.on];
  const owners = [...schema.types.values()].filter((type) =>
    [...type.attributes.keys()].some((key) => covers(rule.type, key) || schema.standsFor(key, rule.type)),
  );
  return owners.map((type) => type.key);
}
