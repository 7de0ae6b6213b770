/** The names by which a line of xquery/ says when it is needed. */
import { once } from '../base/collections.js';
import type { Policy } from '../policy/model.js';
import { usesInRole } from '../policy/parameters.js';
import { filtersView } from '../policy/restrictions.js';
import { editsText } from '../policy/rules.js';
import { ACTIONS } from '../rewrite/needs.js';
import type { Toolkit } from '../rewrite/toolkit.js';
import type { Schema } from '../schema/schema.js';
import { alwaysAppends } from './appending.js';

const INSERTIONS = ['into', 'first', 'last', 'before', 'after'] as const;

/** Where one of these brings the check of any edits into a module, the functions that take nodes use it for deletion too. */
const PLANNED = ['instead', 'value', 'rename', 'attributes'] as const;

function ofPolicy(policy: Policy): Record<string, boolean> {
  const { roles, onDeny } = policy;
  return {
    roles: roles.some(({ name }) => name !== undefined),
    parameters: roles.some((role) => usesInRole(role).length > 0),
    views: roles.some(filtersView),
    text: editsText(policy),
    'deny-errors': onDeny === 'error',
  };
}

const ofSchema = once((schema: Schema): Record<string, boolean> => {
  const { dtd } = schema.grammar;
  const types = [...schema.reachable].flatMap((key) => dtd?.types.get(key) ?? []);
  const attributes = types.flatMap((type) => [...type.attributes.values()]);
  return {
    dtd: dtd !== undefined,
    typed: dtd === undefined,
    namespaces: !dtd || types.some(({ uri }) => uri !== ''),
    'declared-attributes': attributes.length > 0,
    ids: attributes.some(({ type }) => type.startsWith('ID')),
    references: attributes.some(({ type }) => type.startsWith('IDREF')),
    'default-references': attributes.some(
      ({ type, value }) => type.startsWith('IDREF') && value !== undefined,
    ),
  };
});

/** Whether a deletion of elements can be checked without a plan of the document after it. */
export function hasPlainDeletion(policy: Policy): boolean {
  const features = ofSchema(policy.schema);
  return features.dtd === true && !features['default-references'];
}

/** Ask only after all expressions are built. The tables add `sets`. */
export function featuresOf({ policy, needs, needsDocumentNode, engine }: Toolkit): Record<string, boolean> {
  const { actions, lists, save } = needs;
  const insertion = save || INSERTIONS.some((action) => actions.has(action));
  const needsPlan = save || lists || editsText(policy) || PLANNED.some((action) => actions.has(action));
  return {
    ...ofPolicy(policy),
    ...ofSchema(policy.schema),
    ...Object.fromEntries(ACTIONS.map((action) => [action, save || actions.has(action)])),
    insertion,
    // Under a DTD, an insertion of elements that stands alone has a check of its own.
    'joint-insertion':
      insertion && (!policy.schema.grammar.dtd || save || lists || actions.has('attributes')),
    'plain-deletion': hasPlainDeletion(policy) && !needsPlan,
    'places-into': policy.schema.grammar.dtd !== undefined && actions.has('into') && !alwaysAppends(policy),
    lists,
    'split-texts': engine.joinsTexts === true,
    save,
    'needs-document': needsDocumentNode,
  };
}
