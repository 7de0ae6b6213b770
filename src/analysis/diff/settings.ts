/** How two policies differ other than in a right. With any of these, equality is not proved. */
import { present } from '../../base/collections.js';
import { tablesOf } from '../../emit/tables/tables.js';
import type { NamedOperation, Policy } from '../../policy/model.js';
import { filtersView } from '../../policy/restrictions.js';
import { editsText } from '../../policy/rules.js';
import { usesOf } from '../../schema/grammar.js';
import { show } from '../../schema/particle.js';
import { meaningOf } from '../proofs/lines.js';

/** A text that is equal for schemas that say the same of the same names, in the same order. */
function meaningOfSchema({ schema }: Policy): string {
  const { dtd } = schema.grammar;
  const keys = [...schema.reachable].sort();
  if (dtd) {
    const types = keys.map((key) => present(dtd.types.get(key)));
    return JSON.stringify(
      types.map(({ key, uri, content, particle, attributes }) => [
        key,
        uri,
        content,
        show(particle),
        [...attributes.values()],
      ]),
    );
  }
  const defaults = keys.map((key) =>
    schema.type(key).types.map((type) => usesOf(type.attributes).map((use) => use.default)),
  );
  const tables = [...tablesOf(schema, true, 'any').variables.values()].map(({ value }) => value());
  return JSON.stringify([[...schema.namespaces.prefixes].sort(), defaults, tables]);
}

function schemaNotes(older: Policy, newer: Policy): string[] {
  const [were, are] = [older, newer].map(({ schema }) => schema.roots.toSorted().join(' or '));
  const [old, current] = [older, newer].map(meaningOfSchema);
  const limit = 'Only documents that are valid against both were tried.';
  if (were !== are) return [`The root was ${were} and is now ${are}. ${limit}`];
  return old === current ? [] : [`The schemas or their namespaces differ. ${limit}`];
}

function viewNotes(older: Policy, newer: Policy): string[] {
  return newer.roles.flatMap((role) => {
    const old = older.roles.find(({ name }) => name === role.name);
    if (!old || filtersView(old) === filtersView(role)) return [];
    const who = role.name === undefined ? 'The policy' : `The role ${role.name}`;
    const what = 'comments, processing instructions and indentation';
    return filtersView(role)
      ? `${who} now has a read rule or a hide, so its view no longer shows ${what}.`
      : `${who} no longer has a read rule or a hide, so its view now shows ${what}.`;
  });
}

function operationNotes(older: Policy, newer: Policy): string[] {
  const meaning = ({ parameters, request }: NamedOperation): string => meaningOf({ parameters, request });
  return newer.operations
    .filter((each) =>
      older.operations.some((old) => old.name === each.name && meaning(old) !== meaning(each)),
    )
    .map(({ name }) => `The named operation ${name} differs. What it does was not compared.`);
}

export function notesOn(older: Policy, newer: Policy): string[] {
  const notes = schemaNotes(older, newer);
  if (older.onDeny !== newer.onDeny) {
    notes.push(
      `on-deny was ${older.onDeny} and is now ${newer.onDeny}. That changes no right, but what a denial does.`,
    );
  }
  if (older.subtrees !== newer.subtrees)
    notes.push(`subtrees was ${older.subtrees} and is now ${newer.subtrees}.`);
  if (editsText(older) !== editsText(newer))
    notes.push(
      `Only the ${editsText(older) ? 'old' : 'new'} policy has a rule on text. In the other, text is no target.`,
    );
  return [...notes, ...viewNotes(older, newer), ...operationNotes(older, newer)];
}
