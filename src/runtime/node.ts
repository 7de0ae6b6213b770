/**
 * The embedded engine's document tree. It is no general DOM: it is small enough for documents of millions
 * of nodes, and each node knows its place in document order and in the file.
 */
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, INSTRUCTION, TEXT } from '../base/xml.js';

export { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, INSTRUCTION, TEXT };

/** Offsets of an element's tags in the text of its file. For `<a/>`, the content is at the end. */
export interface Extent {
  start: number;
  contentStart: number;
  contentEnd: number;
  end: number;
}

const NONE: readonly XmlNode[] = [];
let created = 0;

export class XmlNode {
  /** Nodes are made in document order. */
  readonly order = created++;
  readonly prefix: string | null;
  readonly localName: string;
  parent: XmlNode | null = null;
  /** The position among the parent's children. */
  index = 0;
  children = NONE;
  attributes = NONE;
  /** The namespaces that an element declares, by prefix. */
  declarations?: Map<string, string> = undefined;
  /** Where an element is written, or the name of the entity that it comes from. */
  origin?: Extent | string = undefined;
  /** The parts of a new text's value that are to be written as CDATA sections. Few nodes have it. */
  declare sections?: { start: number; end: number }[];

  /** What the prefixes of the qualified names in an element's values stand for. Copies keep it. Few nodes have it. */
  declare valuePrefixes?: Map<string, string>;

  constructor(
    readonly nodeType: number,
    readonly nodeName = '',
    readonly namespaceURI: string | null = null,
    public value = '',
  ) {
    const colon = nodeName.indexOf(':');
    this.prefix = colon < 0 ? null : nodeName.slice(0, colon);
    this.localName = colon < 0 ? nodeName : nodeName.slice(colon + 1);
  }

  /** fontoxpath reads these three names of the DOM directly. */
  get name(): string {
    return this.nodeName;
  }

  get target(): string {
    return this.nodeName;
  }

  get data(): string {
    return this.value;
  }

  append(node: XmlNode): XmlNode {
    const list = node.nodeType === ATTRIBUTE ? 'attributes' : 'children';
    const last = node.nodeType === TEXT ? this.children.at(-1) : undefined;
    if (last?.nodeType === TEXT) {
      last.value += node.value;
      return last;
    }
    node.parent = this;
    node.index = this[list].length;
    if (this[list] === NONE) this[list] = [node];
    else (this[list] as XmlNode[]).push(node);
    return node;
  }

  /** fontoxpath asks before a rename, to refuse a clash of prefixes. Writing the new name avoids any. */
  lookupNamespaceURI(): null {
    return null;
  }

  /** fontoxpath calls this on nodes that it has built. Adjacent text is merged already. */
  normalize(): void {
    this.children = this.children.filter((child) => child.nodeType !== TEXT || child.value !== '');
    this.children.forEach((child, index) => (child.index = index));
  }

  /** The namespace that a prefix stands for here; `''` is the default namespace. */
  namespaceOf(prefix: string): string | undefined {
    return this.declarations?.get(prefix) ?? this.parent?.namespaceOf(prefix);
  }

  bindForValue(prefix: string, uri: string): this {
    (this.valuePrefixes ??= new Map()).set(prefix, uri);
    return this;
  }

  get elements(): XmlNode[] {
    return this.children.filter((child) => child.nodeType === ELEMENT);
  }
}

export function inDocumentOrder(nodes: XmlNode[]): XmlNode[] {
  return [...new Set(nodes)].sort((a, b) => a.order - b.order);
}

/** An element and the elements under it, in document order. */
export function* elementsFrom(top: XmlNode): Generator<XmlNode> {
  for (let pending = [top], node; (node = pending.pop());) {
    if (node.nodeType === ELEMENT) yield node;
    for (let i = node.children.length, child; (child = node.children[--i]);) pending.push(child);
  }
}

/** A path that selects just this node, such as `/hospital/dept[2]/@id`. */
export function addressOf(node: XmlNode): string {
  const { parent, nodeType, nodeName } = node;
  if (!parent) return '/';
  const above = parent.parent ? addressOf(parent) : '';
  if (nodeType === ATTRIBUTE) return `${above}/@${nodeName}`;
  const peers = parent.children.filter((each) => each.nodeType === nodeType && each.nodeName === nodeName);
  const test = nodeType === ELEMENT ? nodeName : nodeType === TEXT ? 'text()' : 'node()';
  return `${above}/${test}${peers.length > 1 ? `[${peers.indexOf(node) + 1}]` : ''}`;
}
