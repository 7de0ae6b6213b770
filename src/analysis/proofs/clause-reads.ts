/** What the condition of a rule or a pattern looks at. */
import { ANY, type Expression, type Restriction, type Rule } from '../../policy/model.js';
import { conditionTypes, typesCovered } from '../../policy/reach.js';
import { covers, renames, subjectsOf, usesSubject } from '../../policy/rules.js';
import { isAttributeKey } from '../../schema/names.js';
import type { Schema } from '../../schema/schema.js';
import { type Anchor, type Nodes, type Read, readsOf } from './reads.js';

/** What a warning can point at. */
export type Clause = Rule | Restriction;

export function conditionOf(clause: Clause): Expression | undefined {
  const value = 'verb' in clause ? clause.condition : clause.value;
  return typeof value === 'object' ? value : undefined;
}

/** The types of the elements at which the condition is evaluated. */
export function contextOf(clause: Clause, schema: Schema): string[] {
  if (!('verb' in clause)) return conditionTypes(clause, schema);
  return [...schema.reachable].filter(
    (type) => covers(clause.element, type) || schema.standsFor(type, clause.element),
  );
}

function subjectsFor(rule: Rule, schema: Schema): Record<string, Nodes[]> {
  const covered = typesCovered(rule, schema);
  const nodes = (anchor: Anchor, keys: string[]): Nodes =>
    isAttributeKey(rule.type)
      ? {
          anchor,
          depth: 1,
          types: schema
            .subtree(rule.on)
            .flatMap((owner) =>
              keys.filter((key) => schema.type(owner).attributes.has(key)).map((key) => `${owner} ${key}`),
            ),
        }
      : { anchor, depth: 0, types: keys };
  const sides = subjectsOf(rule);
  const old = sides.includes('old') ? [nodes('old', covered)] : [];
  const coming = rule.into === undefined ? covered : rule.into === ANY ? [...schema.reachable] : [rule.into];
  // An element that is given a value or a name is partly what it was.
  const isKept = !isAttributeKey(rule.type) && (rule.right === 'replaceValue' || renames(rule));
  const added = sides.includes('new') ? [nodes('new', coming), ...(isKept ? old : [])] : [];
  return { old, new: added, changed: [...old, ...added] };
}

const known = new WeakMap<Clause, Read[]>();

export function readsOfClause(clause: Clause, schema: Schema): Read[] {
  const condition = conditionOf(clause);
  const subjects = (): Record<string, Nodes[]> =>
    'verb' in clause || !usesSubject(clause) ? {} : subjectsFor(clause, schema);
  const reads =
    known.get(clause) ?? (condition ? readsOf(schema, condition, contextOf(clause, schema), subjects()) : []);
  known.set(clause, reads);
  return reads;
}
