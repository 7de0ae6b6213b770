/** The host's part of src/rewrite/pruned-copies.ts. It decides nothing: it finds nodes to ask about, and copies. */
import { isBlank } from '../base/xml.js';
import { ATTRIBUTE, ELEMENT, TEXT, XmlNode } from './node.js';

/** What generated code found about the nodes at and under a visible element. */
export interface Verdicts {
  /** Hidden, with all that is under them. */
  sealed: Set<XmlNode>;
  /** Hidden or shown by a rule of their own. Any other element is as its parent is. */
  closed: Set<XmlNode>;
  opened: Set<XmlNode>;
  hiddenAttributes: Set<XmlNode>;
  isIndented: (element: XmlNode) => boolean;
}

export const nameOf = ({ namespaceURI, localName }: XmlNode): string => `${localName} ${namespaceURI ?? ''}`;

const hasName = (names: string[]): ((node: XmlNode) => boolean) => {
  const wanted = new Set(names);
  return ({ localName }) => wanted.has('*') || wanted.has(localName);
};

const isBlankText = ({ nodeType, value }: XmlNode): boolean => nodeType === TEXT && isBlank(value);

/** The elements at and under one that pass a test. It is several times as quick as a generator. */
function elementsWhere(
  element: XmlNode,
  test: (element: XmlNode) => boolean,
  found: XmlNode[] = [],
): XmlNode[] {
  if (test(element)) found.push(element);
  for (const child of element.children) if (child.nodeType === ELEMENT) elementsWhere(child, test, found);
  return found;
}

export const elementsNamed = (top: XmlNode, localNames: string[]): XmlNode[] =>
  elementsWhere(top, hasName(localNames)).filter((each) => each !== top);

export const attributesNamed = (top: XmlNode, localNames: string[]): XmlNode[] =>
  elementsWhere(top, ({ attributes }) => attributes.length > 0)
    .flatMap(({ attributes }) => attributes)
    .filter(hasName(localNames));

/** @param byName whether one element can stand for all of its name */
export function withBlanks(top: XmlNode, byName: boolean): XmlNode[] {
  const all = elementsWhere(top, ({ children }) => children.some(isBlankText));
  return byName ? [...new Map(all.map((each) => [nameOf(each), each])).values()] : all;
}

export function pruned(element: XmlNode, verdicts: Verdicts): XmlNode {
  const { sealed, closed, opened, hiddenAttributes, isIndented } = verdicts;
  const copy = new XmlNode(ELEMENT, element.nodeName, element.namespaceURI);
  for (const attribute of element.attributes) {
    const { nodeName, namespaceURI, value } = attribute;
    if (!hiddenAttributes.has(attribute)) copy.append(new XmlNode(ATTRIBUTE, nodeName, namespaceURI, value));
  }
  const addContent = (parent: XmlNode, isShown: boolean): void => {
    for (const child of parent.children) {
      if (child.nodeType === TEXT) {
        if (isShown && !(isBlankText(child) && isIndented(parent)))
          copy.append(new XmlNode(TEXT, '', null, child.value));
      } else if (child.nodeType === ELEMENT && !sealed.has(child)) {
        if (isShown ? !closed.has(child) : opened.has(child)) copy.append(pruned(child, verdicts));
        else addContent(child, false);
      }
    }
  };
  addContent(element, true);
  return copy;
}
