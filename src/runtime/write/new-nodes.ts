/** New nodes as XML that is valid where it is put. */
import { declarationName, isBlank } from '../../base/xml.js';
import { ELEMENT, TEXT, type XmlNode } from '../node.js';
import { serialize } from '../serialize.js';
import { keepsSpace, type Line } from './indentation.js';
import { Tag } from './tag.js';
import type { Writing } from './writing.js';

/** A node of the result. An element has the name that it is written with. */
export interface Child {
  node: XmlNode;
  name?: string;
  /** The new value of a text. */
  value?: string;
}

export interface Markup extends Child {
  text: string;
}

/** Checks an element's children against an internal subset that has a content model of its own. */
export function checkChildren({ document }: Writing, tag: Tag, children: Child[]): void {
  if (!document.subset) return;
  const texts = children
    .filter(({ node }) => node.nodeType === TEXT)
    .map(({ node, value }) => value ?? node.value);
  const holds = texts.some((text) => !isBlank(text)) ? 'text' : children.length > 0 ? 'blanks' : 'nothing';
  document.subset.checkContent(
    tag.name,
    children.flatMap(({ name }) => name ?? []),
    holds,
  );
}

function writeText({ spelling }: Writing, { value, sections = [] }: XmlNode, parent: Tag): string {
  parent.admitText(value);
  let [text, copied] = ['', 0];
  for (const { start, end } of parent.content === 'elements' ? [] : sections) {
    text += spelling.text(value.slice(copied, start)) + spelling.cdata(value.slice(start, end));
    copied = end;
  }
  return text + spelling.text(value.slice(copied));
}

function writeElement(writing: Writing, node: XmlNode, parent: Tag, line?: Line): Markup {
  const { document, spelling } = writing;
  const tag = new Tag(document.type, parent);
  tag.callAsDeclared(node);
  for (const [prefix, uri] of node.declarations ?? [])
    if (tag.allows(prefix, uri)) tag.declared.set(prefix, uri);
  for (const [prefix, uri] of node.valuePrefixes ?? []) tag.keep(prefix, uri);
  tag.bindName(node);
  const values = new Map<string, string>();
  for (const attribute of node.attributes) {
    const name = tag.attributeName(attribute);
    values.set(name, tag.attributeValue(name, attribute.value));
  }
  for (const [name, value] of tag.complete((each) => values.has(each))) values.set(name, value);
  document.subset?.checkAttributes(tag.name, values);

  const isIndented =
    tag.mayBeIndented &&
    !keepsSpace(document.type, node, tag.name) &&
    node.children.every((child) => child.nodeType !== TEXT);
  const inner = isIndented && line?.step ? { ...line, lead: line.lead + line.step } : undefined;
  const children = node.children.map((child) => writeNode(writing, child, tag, inner));
  checkChildren(writing, tag, children);
  const content = children.map(({ text }) => (inner?.lead ?? '') + text).join('');
  const name = spelling.verbatim(tag.name);
  const declarations = [...tag.declared].map(([prefix, uri]): [string, string] => [
    declarationName(prefix),
    uri,
  ]);
  const rest = content === '' ? '/>' : `>${content}${inner ? line?.lead : ''}</${name}>`;
  return { node, name, text: `<${name}${spelling.attributes([...declarations, ...values])}${rest}` };
}

/** @param line the line that the node starts, if its content is to be indented */
export function writeNode(writing: Writing, node: XmlNode, parent: Tag, line?: Line): Markup {
  if (node.nodeType === ELEMENT) return writeElement(writing, node, parent, line);
  return {
    node,
    text:
      node.nodeType === TEXT ? writeText(writing, node, parent) : writing.spelling.verbatim(serialize(node)),
  };
}
