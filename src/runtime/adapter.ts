/** Lets fontoxpath read and build polc's own trees. */
import type { Bucket, IDocumentWriter, IDomFacade, INodesFactory } from 'fontoxpath';
import { groupBy, present } from '../base/collections.js';
import { declarationName, declaredPrefix, XMLNS_NAMESPACE } from '../base/xml.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, INSTRUCTION, TEXT, XmlNode } from './node.js';

/** fontoxpath passes a hint of what it will accept. Skipping the rest here saves it most of its work. */
function fits(node: XmlNode, bucket?: Bucket | null): boolean {
  if (!bucket) return true;
  if (bucket.startsWith('name-'))
    return bucket.length === node.localName.length + 5 && bucket.endsWith(node.localName);
  return bucket === 'type-1' || bucket === 'type-1-or-type-2' ? node.nodeType <= ATTRIBUTE : true;
}

/** From this many children on, those of one name are found through a list of their places. */
const FEWEST_LISTED = 64;

const places = new WeakMap<readonly XmlNode[], { length: number; byName: Map<string, XmlNode[]> }>();

function childrenNamed({ children }: XmlNode, localName: string): XmlNode[] {
  let known = places.get(children);
  if (known?.length !== children.length)
    places.set(
      children,
      (known = { length: children.length, byName: groupBy(children, (each) => each.localName) }),
    );
  return known.byName.get(localName) ?? [];
}

function seek(
  parent: XmlNode | null,
  from: number,
  direction: number,
  bucket?: Bucket | null,
): XmlNode | null {
  if (parent && parent.children.length >= FEWEST_LISTED && bucket?.startsWith('name-')) {
    const named = childrenNamed(parent, bucket.slice('name-'.length));
    let [low, high] = [0, named.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (present(named[middle]).index < from) low = middle + 1;
      else high = middle;
    }
    return named[direction > 0 || named[low]?.index === from ? low : low - 1] ?? null;
  }
  for (let i = from, node; (node = parent?.children[i]); i += direction) if (fits(node, bucket)) return node;
  return null;
}

const siblingsOf = (node: XmlNode): XmlNode | null => (node.nodeType === ATTRIBUTE ? null : node.parent);

/** As in the DOM, fontoxpath copies such attributes with their element, and no path sees them. */
const declarationsOf = ({ valuePrefixes = new Map<string, string>() }: XmlNode): XmlNode[] =>
  [...valuePrefixes].map(
    ([prefix, uri]) => new XmlNode(ATTRIBUTE, declarationName(prefix), XMLNS_NAMESPACE, uri),
  );

const facade = {
  getAllAttributes: (node: XmlNode) =>
    node.valuePrefixes ? [...node.attributes, ...declarationsOf(node)] : node.attributes,
  getAttribute: (node: XmlNode, name: string) =>
    node.attributes.find((each) => each.nodeName === name)?.value ?? null,
  getChildNodes: (node: XmlNode) => node.children,
  getData: (node: XmlNode) => node.value,
  getFirstChild: (node: XmlNode, bucket?: Bucket | null) => seek(node, 0, 1, bucket),
  getLastChild: (node: XmlNode, bucket?: Bucket | null) => seek(node, node.children.length - 1, -1, bucket),
  getNextSibling: (node: XmlNode, bucket?: Bucket | null) =>
    seek(siblingsOf(node), node.index + 1, 1, bucket),
  getPreviousSibling: (node: XmlNode, bucket?: Bucket | null) =>
    seek(siblingsOf(node), node.index - 1, -1, bucket),
  getParentNode: (node: XmlNode) => node.parent,
};

const factory = {
  createAttributeNS: (uri: string | null, name: string) => new XmlNode(ATTRIBUTE, name, uri || null),
  createCDATASection: (text: string) => new XmlNode(TEXT, '', null, text),
  createComment: (text: string) => new XmlNode(COMMENT, '', null, text),
  createDocument: () => new XmlNode(DOCUMENT),
  createElementNS: (uri: string | null, name: string) => new XmlNode(ELEMENT, name, uri || null),
  createProcessingInstruction: (target: string, text: string) => new XmlNode(INSTRUCTION, target, null, text),
  createTextNode: (text: string) => new XmlNode(TEXT, '', null, text),
};

/** Results are built front to back, and updates go to the file's text, so nothing is ever moved or removed. */
const writer = {
  insertBefore: (parent: XmlNode, node: XmlNode) => parent.append(node),
  setAttributeNS: (element: XmlNode, uri: string | null, name: string, value: string) =>
    uri === XMLNS_NAMESPACE
      ? element.bindForValue(declaredPrefix(name) ?? '', value)
      : element.append(new XmlNode(ATTRIBUTE, name, uri || null, value)),
};

export const domFacade = facade as unknown as IDomFacade;
export const nodesFactory = factory as unknown as INodesFactory;
export const documentWriter = writer as unknown as IDocumentWriter;
