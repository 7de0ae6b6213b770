/** Builds the tree of well-formed XML that has no entities left. */
import { present, remember } from '../base/collections.js';
import { fail } from '../base/diagnostic.js';
import { LIMITS } from '../base/limits.js';
import { declaredPrefix, splitName, unescapeXml, XML_NAMESPACE } from '../base/xml.js';
import { attributesOfTag, markupAt, nameOfTag, type WrittenAttribute } from './markup.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, type Extent, INSTRUCTION, TEXT, XmlNode } from './node.js';

export interface Provenance {
  file: string;
  /** The elements that are written in the file itself, in order. */
  extents: Extent[];
  /** The target of the instructions around each entity's expansion: one with its name, then one without. */
  marker: string;
  /** Filled with what each entity expands to: its text, cut wherever another node stands. */
  expansions?: Map<string, string[]>;
  /** By the name of an element, the attributes that it gets if it omits them. */
  defaults?: Map<string, Pick<WrittenAttribute, 'name' | 'value'>[]>;
}

function buildElement(
  tag: string,
  parent: XmlNode,
  intern: (name: string) => string,
  defaults: Provenance['defaults'],
): XmlNode {
  const name = intern(nameOfTag(tag));
  const written: Pick<WrittenAttribute, 'name' | 'value'>[] = attributesOfTag(tag);
  for (const omitted of defaults?.get(name) ?? []) {
    if (!written.some((each) => each.name === omitted.name)) written.push(omitted);
  }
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
  { file, extents, marker, expansions, defaults }: Provenance = { file: '', extents: [], marker: '' },
): XmlNode {
  const document = new XmlNode(DOCUMENT);
  const names = new Map<string, string>();
  const plainNames = new Map<string, string>();
  const intern = (name: string): string => remember(names, name, () => name);
  let [parent, depth, written] = [document, 0, 0];
  let entity: string | undefined;
  /** The entity that is being met for the first time. */
  let first: { parent: XmlNode; texts: string[] } | undefined;
  const note = (node: XmlNode): XmlNode => {
    if (first?.parent === parent)
      first.texts.push(node.nodeType === TEXT ? present(first.texts.pop()) + node.value : '');
    return node;
  };
  for (let at = 0; at < xml.length;) {
    const { kind, start, end } = markupAt(xml, at);
    at = end;
    if (kind === 'start' || kind === 'empty') {
      const inside = xml.slice(start + 1, end - (kind === 'empty' ? 2 : 1));
      // Most elements have only a name that has been met before, and so the namespace of their parent.
      const plain = parent.prefix === null && !defaults ? plainNames.get(inside) : undefined;
      const element = note(
        plain === undefined
          ? buildElement(xml.slice(start, end), parent, intern, defaults)
          : parent.append(new XmlNode(ELEMENT, plain, parent.namespaceURI)),
      );
      if (plain === undefined && element.prefix === null) plainNames.set(element.nodeName, element.nodeName);
      element.origin = entity ?? extents[written++];
      if (depth >= LIMITS.documentDepth)
        fail('limit', { file }, `Elements nest more than ${LIMITS.documentDepth} deep.`);
      if (element.order - document.order > LIMITS.documentNodes) {
        fail('limit', { file }, `The document has more than ${LIMITS.documentNodes} nodes.`);
      }
      if (kind === 'start') {
        parent = element;
        depth++;
      }
    } else if (kind === 'end') {
      parent = present(parent.parent);
      depth--;
    } else if (kind === 'comment') {
      parent.append(note(new XmlNode(COMMENT, '', null, xml.slice(start + 4, end - 3))));
    } else if (kind === 'instruction') {
      const [target = '', value] = xml.slice(start + 2, end - 2).split(/ (.*)/s);
      if (target === marker) {
        entity = value;
        first = entity === undefined || expansions?.has(entity) ? undefined : { parent, texts: [''] };
        if (first) expansions?.set(present(entity), first.texts);
      } else parent.append(note(new XmlNode(INSTRUCTION, target, null, value)));
    } else if (kind !== 'doctype' && depth > 0) {
      const value = kind === 'cdata' ? xml.slice(start + 9, end - 3) : unescapeXml(xml.slice(start, end));
      if (value !== '') parent.append(note(new XmlNode(TEXT, '', null, value)));
    }
  }
  return document;
}
