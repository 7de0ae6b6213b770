/** Every variable that generated code uses for itself, so that users' parameters can keep clear of them. */
import type { Variable } from './tree.js';

const variable = (name: string, type: string): Variable => ({ kind: 'variable', name, type });

export const $ = {
  context: variable('context', 'map(*)'),
  doc: variable('doc', 'node()'),
  documents: variable('documents', 'node()*'),
  edit: variable('edit', 'map(*)'),
  fault: variable('fault', 'xs:string?'),
  fetched: variable('fetched', 'node()*'),
  found: variable('found', 'element()*'),
  holder: variable('holder', 'element()?'),
  into: variable('into', 'xs:string'),
  item: variable('item', 'item()'),
  items: variable('items', 'item()*'),
  key: variable('key', 'xs:string'),
  local: variable('local', 'xs:string'),
  new: variable('new', 'node()'),
  node: variable('node', 'node()'),
  old: variable('old', 'node()'),
  owner: variable('owner', 'node()'),
  parent: variable('parent', 'node()'),
  position: variable('position', 'xs:integer'),
  seen: variable('seen', 'node()*'),
  self: variable('self', 'function(*)'),
  shown: variable('shown', 'xs:boolean'),
  source: variable('source', 'node()*'),
  target: variable('target', 'node()?'),
  targets: variable('targets', 'node()*'),
  text: variable('text', 'xs:string?'),
  top: variable('top', 'node()'),
  type: variable('type', 'xs:string'),
  uri: variable('uri', 'xs:string'),
  with: variable('with', 'item()*'),
};

/** `$doc` in a named operation, where it may be any number of documents. */
export const COLLECTION = variable('doc', 'node()*');

/** The variable for a user's parameter. A name of ours, bare or with a suffix that we might add, gets a `_`. */
export function userVariable(name: string, type: string): Variable {
  return variable(Object.hasOwn($, name.replace(/(\.\d+)?_*$/, '')) ? `${name}_` : name, type);
}
