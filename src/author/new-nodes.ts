/** The target of a rename or a new value as it would be, for the conditions that ask for `new()`. */
import type { Name } from '../schema/names.js';
import { ELEMENT, TEXT, XmlNode } from '../runtime/node.js';

function copyInto(parent: XmlNode, nodes: readonly XmlNode[]): XmlNode {
  for (const { nodeType, nodeName, namespaceURI, value, attributes, children } of nodes)
    copyInto(parent.append(new XmlNode(nodeType, nodeName, namespaceURI, value)), [
      ...attributes,
      ...children,
    ]);
  return parent;
}

export function renamed({ attributes, children }: XmlNode, { lexical, uri }: Name): XmlNode {
  return copyInto(new XmlNode(ELEMENT, lexical, uri || null), [...attributes, ...children]);
}

export function withValue({ nodeType, nodeName, namespaceURI, attributes }: XmlNode, value: string): XmlNode {
  if (nodeType !== ELEMENT) return new XmlNode(nodeType, nodeName, namespaceURI, value);
  const text = value === '' ? [] : [new XmlNode(TEXT, '', null, value)];
  return copyInto(new XmlNode(ELEMENT, nodeName, namespaceURI), [...attributes, ...text]);
}
