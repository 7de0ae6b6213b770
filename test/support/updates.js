/** Pending updates, built by hand. */
import { buildTree } from '../../dist/src/runtime/build-tree.js';
import { ATTRIBUTE, TEXT, XmlNode } from '../../dist/src/runtime/node.js';

/** New nodes from XML. Those of a document are passed on as they are. */
const nodesOf = (parts) =>
  parts.flatMap((part) =>
    typeof part === 'string' ? buildTree(`<_>${part}</_>`).children[0].children : part,
  );
const inserting =
  (type) =>
  (target, ...parts) => ({ type, target, content: nodesOf(parts) });

export const before = inserting('insertBefore');
export const after = inserting('insertAfter');
export const first = inserting('insertIntoAsFirst');
export const last = inserting('insertIntoAsLast');
export const remove = (target) => ({ type: 'delete', target });
export const replace = (target, ...parts) => ({ type: 'replaceNode', target, replacement: nodesOf(parts) });
export const rename = (target, localName) => ({
  type: 'rename',
  target,
  newName: { namespaceURI: null, prefix: '', localName },
});
export const add = (target, name, value) => ({
  type: 'insertAttributes',
  target,
  content: [new XmlNode(ATTRIBUTE, name, null, value)],
});
export const set = (target, value) =>
  target.nodeType === TEXT || target.nodeType === ATTRIBUTE
    ? { type: 'replaceValue', target, 'string-value': value }
    : { type: 'replaceElementContent', target, text: new XmlNode(TEXT, '', null, value) };
