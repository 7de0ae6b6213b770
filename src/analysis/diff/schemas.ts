/** Whether two policies have the same valid documents. */
import { present } from '../../base/collections.js';
import { tablesOf } from '../../emit/tables/tables.js';
import type { Policy } from '../../policy/model.js';
import { show } from '../../schema/particle.js';
import type { OpenQuestion, Sides } from './sides.js';

/** A text that is equal for schemas that say the same of the same names, in the same order. */
function meaningOf({ schema }: Policy, { defaults }: Sides): string {
  const { dtd } = schema.grammar;
  // A default that has changed is a difference of its own.
  const isReported = (element: string, attribute: string): boolean =>
    defaults.some((each) => each.element === element && each.attribute === attribute);
  if (!dtd) {
    const tables = [...tablesOf(schema, true, 'any').variables.values()].map(({ value }) => value());
    const given = [...schema.reachable]
      .sort()
      .map((key) =>
        [...schema.type(key).attributes].map(
          ([name, uses]) => isReported(key, name) || uses.map((use) => use.default),
        ),
      );
    return JSON.stringify([[...schema.namespaces.prefixes].sort(), given, tables]);
  }
  const types = [...schema.reachable].sort().map((key) => present(dtd.types.get(key)));
  return JSON.stringify(
    types.map(({ key, uri, content, particle, attributes }) => {
      const uses = [...attributes].map(([name, each]) =>
        isReported(key, name) && /implied|default/.test(each.use) && !each.type.startsWith('IDREF')
          ? { ...each, use: undefined, value: undefined }
          : each,
      );
      return [key, uri, content, show(particle), uses];
    }),
  );
}

export function schemaQuestions(sides: Sides): OpenQuestion[] {
  const [were, are] = sides.both.map(({ schema }) => schema.roots.toSorted().join(' or '));
  const [old, current] = sides.both.map((policy) => meaningOf(policy, sides));
  const cause =
    were !== are
      ? `the root was ${were} and is now ${are}`
      : old !== current && 'the schemas or their namespaces differ';
  return cause
    ? [
        {
          change: 'changed',
          what: `documents that are valid under one policy only, since ${cause}`,
          span: sides.newer.schemaPlace,
        },
      ]
    : [];
}
