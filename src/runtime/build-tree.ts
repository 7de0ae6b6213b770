/** Builds the tree of well-formed XML that has no entities left. */
import { present, remember } from '../base/collections.js';
import { fail } from '../base/diagnostic.js';
import { LIMITS } from '../base/limits.js';
import { declaredPrefix, splitName, unescapeXml, XML_NAMESPACE } from '../base/xml.js';
import { attributesOfTag, markupOf, nameOfTag } from './markup.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, type Extent, INSTRUCTION, TEXT, XmlNode } from './node.js';

export interface Provenance {
  file: string;
  /** The elements that are written in the file itself, in order. */
  extents: Extent[];
  /** The target of the instructions around each entity's expansion: one with its name, then one without. */
  marker: string;
}

function buildElement(tag: string, parent: XmlNode, intern: (name: string) => string): XmlNode {
  const written = attributesOfTag(tag);
  let declarations: Map<string, string> | undefined;
  for (const { name, value } of written) {
    const prefix = declaredPrefix(name);
    if (prefix !== undefined) (declarations ??= new Map()).set(prefix, unescapeXml(value));
  }
  const uriOf = (name: string): string | null => {
    const { prefix } = splitName(name);
    return prefix === 'xml'
      ? XML_NAMESPACE
      : (declarations?.get(prefix) ?? parent.namespaceOf(prefix)) || null;
  };
  const name = intern(nameOfTag(tag));
  const element = parent.append(new XmlNode(ELEMENT, name, uriOf(name)));
  element.declarations = declarations;
  for (const { name, value } of written.filter((each) => declaredPrefix(each.name) === undefined)) {
    element.append(
      new XmlNode(ATTRIBUTE, intern(name), name.includes(':') ? uriOf(name) : null, unescapeXml(value)),
    );
  }
  return element;
}

export function buildTree(
  xml: string,
  { file, extents, marker }: Provenance = { file: '', extents: [], marker: '' },
): XmlNode {
  const document = new XmlNode(DOCUMENT);
  const names = new Map<string, string>();
  const intern = (name: string): string => remember(names, name, () => name);
  let [parent, depth, written] = [document, 0, 0];
  let entity: string | undefined;
  for (const { kind, start, end } of markupOf(xml)) {
    if (kind === 'start' || kind === 'empty') {
      const element = buildElement(xml.slice(start, end), parent, intern);
      element.origin = entity ?? extents[written++];
      if (depth >= LIMITS.documentDepth)
        fail('limit', { file }, `Elements nest more than ${LIMITS.documentDepth} deep.`);
      if (element.order - document.order > LIMITS.documentNodes) {
        fail('limit', { file }, `The document has more than ${LIMITS.documentNodes} nodes.`);
      }
      if (kind === 'start') [parent, depth] = [element, depth + 1];
    } else if (kind === 'end') {
      [parent, depth] = [present(parent.parent), depth - 1];
    } else if (kind === 'comment') {
      parent.append(new XmlNode(COMMENT, '', null, xml.slice(start + 4, end - 3)));
    } else if (kind === 'instruction') {
      const [target = '', value] = xml.slice(start + 2, end - 2).split(/ (.*)/s);
      if (target === marker) entity = value;
      else parent.append(new XmlNode(INSTRUCTION, target, null, value));
    } else if (kind !== 'doctype' && depth > 0) {
      const value = kind === 'cdata' ? xml.slice(start + 9, end - 3) : unescapeXml(xml.slice(start, end));
      if (value !== '') parent.append(new XmlNode(TEXT, '', null, value));
    }
  }
  return document;
}
