/** Nodes as XML. */
import { escapeAttribute, escapeText } from '../base/xml.js';
import { ATTRIBUTE, COMMENT, ELEMENT, INSTRUCTION, TEXT, type XmlNode } from './node.js';

/** Looks up what a prefix stands for where the text will be put; `''` is the default namespace. */
export type NamespaceScope = (prefix: string) => string | undefined;

/** The declarations that one tag needs beyond those in scope. */
class TagNamespaces {
  private readonly added = new Map<string, string>();
  private readonly used = new Set<string>();

  constructor(private readonly outer: NamespaceScope) {}

  readonly scope: NamespaceScope = (prefix) => this.added.get(prefix) ?? this.outer(prefix);

  /** A name as it can be written in this tag. It keeps its prefix unless that would change another name. */
  qualify(uri: string, wanted: string, local: string): string {
    let prefix = wanted;
    for (let n = 1; prefix !== 'xml' && (this.scope(prefix) ?? '') !== uri; n++) {
      if (!this.used.has(prefix)) this.added.set(prefix, uri);
      else prefix = `${wanted || 'ns'}${n}`;
    }
    this.used.add(prefix);
    return prefix ? `${prefix}:${local}` : local;
  }

  attribute({ namespaceURI, prefix, localName, value }: XmlNode): string {
    const name = namespaceURI ? this.qualify(namespaceURI, prefix ?? 'ns', localName) : localName;
    return ` ${name}="${escapeAttribute(value)}"`;
  }

  get declarations(): string {
    return [...this.added]
      .map(([prefix, uri]) => ` xmlns${prefix && ':'}${prefix}="${escapeAttribute(uri)}"`)
      .join('');
  }
}

function startTagOf(
  element: XmlNode,
  scope: NamespaceScope,
): { name: string; rest: string; inner: NamespaceScope } {
  const { namespaceURI, prefix, localName, attributes, valuePrefixes } = element;
  // Most elements need nothing but their name.
  if (!prefix && attributes.length === 0 && !valuePrefixes && (scope('') ?? '') === (namespaceURI ?? ''))
    return { name: localName, rest: '', inner: scope };
  const tag = new TagNamespaces(scope);
  const name = tag.qualify(namespaceURI ?? '', prefix ?? '', localName);
  for (const [each, uri] of valuePrefixes ?? []) tag.qualify(uri, each, '');
  const written = attributes.map((attribute) => tag.attribute(attribute)).join('');
  const { declarations } = tag;
  return { name, rest: declarations + written, inner: declarations ? tag.scope : scope };
}

function write(node: XmlNode, scope: NamespaceScope, out: string[]): void {
  if (node.nodeType === TEXT) out.push(escapeText(node.value));
  else if (node.nodeType === COMMENT) out.push(`<!--${node.value}-->`);
  else if (node.nodeType === INSTRUCTION) out.push(`<?${node.nodeName}${node.value && ' '}${node.value}?>`);
  else if (node.nodeType === ATTRIBUTE) out.push(`${node.nodeName}="${escapeAttribute(node.value)}"`);
  else if (node.nodeType !== ELEMENT) for (const child of node.children) write(child, scope, out);
  else {
    const { name, rest, inner } = startTagOf(node, scope);
    out.push(`<${name}${rest}${node.children.length > 0 ? '>' : '/>'}`);
    for (const child of node.children) write(child, inner, out);
    if (node.children.length > 0) out.push(`</${name}>`);
  }
}

export function serialize(node: XmlNode, scope: NamespaceScope = () => undefined): string {
  const out: string[] = [];
  write(node, scope, out);
  return out.join('');
}

/** Each node on a line of its own. */
export const serializeAll = (nodes: XmlNode[]): string =>
  nodes.map((node) => `${serialize(node)}\n`).join('');
