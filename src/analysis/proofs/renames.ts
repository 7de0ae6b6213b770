/** The renames that could change what a clause says of a node at or under the renamed element. */
import { ANY, type Role } from '../../policy/model.js';
import { stepsOfPattern } from '../../policy/restrictions.js';
import type { Schema } from '../../schema/schema.js';
import { partsOf } from '../../syntax/expressions.js';
import { type Clause, conditionOf } from './clause-reads.js';
import { concerns, isInsertion, isOnLeaf, type Question } from './questions.js';

/** The names that matter as an element's old one, and as its new one. */
function namesThatMatter(
  schema: Schema,
  role: Role,
  clause: Clause,
  question: Question,
): [string[], string[]] {
  const parts = [conditionOf(clause) ?? []].flat().flatMap(partsOf);
  const steps = parts.flatMap((part) => (part.kind === 'path' ? part.steps : []));
  // An attribute's default goes with its element's name.
  const attributes = steps.flatMap(({ axis, test }) =>
    axis === 'attribute' ? (test.kind === 'name' ? test.name.key : ANY) : [],
  );
  const hasDefault = (type: string): boolean =>
    [...schema.type(type).attributes].some(
      ([key, uses]) =>
        (attributes.includes(key) || attributes.includes(ANY)) &&
        uses.some((use) => use.default !== undefined),
    );
  const tested = [
    ...steps.flatMap(({ axis, test }) => (test.kind === 'name' && axis !== 'attribute' ? test.name.key : [])),
    ...(attributes.length > 0 ? [...schema.reachable].filter(hasDefault) : []),
  ];
  if ('verb' in clause) {
    const own = stepsOfPattern(clause.path).flatMap(({ step: { test } }) =>
      test.kind === 'name' ? test.name.key : [],
    );
    // What is hidden or locked can't be renamed.
    return [[...tested, ...(clause.attribute || clause.element === ANY ? own : own.slice(0, -1))], tested];
  }
  const family = role.rules.filter(
    ({ right }) => right === clause.right || (isInsertion(right) && isInsertion(clause.right)),
  );
  const places = family.filter((rule) => concerns(rule, question)).map(({ on }) => on);
  if (clause.right === 'read' || isOnLeaf(question) || isInsertion(clause.right))
    return [
      [...tested, ...places],
      [...tested, ...places],
    ];
  const targets = family.map(({ type }) => type);
  return [
    [...tested, ...places, ...targets],
    [...tested, ...places, ...targets],
  ];
}

/** @param replacements the questions on `replace` that the role can answer with yes */
export function renamesThatMatter(
  schema: Schema,
  role: Role,
  clause: Clause,
  question: Question,
  replacements: Question[],
): Question[] {
  const [olds, news] = namesThatMatter(schema, role, clause, question);
  return replacements
    .flatMap((each) => [
      { ...each, types: each.types.filter((key) => olds.includes(key)) },
      { ...each, into: each.into?.filter((key) => news.includes(key)) },
    ])
    .filter(({ types, into = [] }) => types.some((type) => into.some((key) => key !== type)));
}
