/** Gives the nodes that a query has built what the engine drops from a literal: CDATA and namespace declarations. */
import { groupBy } from '../base/collections.js';
import type { Content, Params } from '../policy/model.js';
import type { TextValue } from '../syntax/ast.js';
import type { PendingUpdate } from './engine.js';
import { ATTRIBUTE, COMMENT, ELEMENT, INSTRUCTION, TEXT, XmlNode } from './node.js';

function nodeOf(content: Content, params: Params): XmlNode | undefined {
  const textOf = (part: TextValue): string =>
    part.kind === 'string' ? part.value : [params[part.name]].flat().join('');
  switch (content.kind) {
    case 'parameter':
      return undefined;
    case 'comment':
      return new XmlNode(COMMENT, '', null, content.value);
    case 'instruction':
      return new XmlNode(INSTRUCTION, content.target, null, content.value);
    case 'attribute':
      return new XmlNode(
        ATTRIBUTE,
        content.name.lexical,
        content.name.uri || null,
        content.value.map(textOf).join(''),
      );
    case 'text': {
      const text = new XmlNode(TEXT);
      content.value.forEach((part, i) => {
        const start = text.value.length;
        text.value += textOf(part);
        if (content.cdata?.[i]) (text.sections ??= []).push({ start, end: text.value.length });
      });
      return text.value === '' ? undefined : text;
    }
    case 'element': {
      const element = new XmlNode(ELEMENT, content.name.lexical, content.name.uri || null);
      element.declarations = new Map(content.declarations);
      for (const [prefix, uri] of content.valuePrefixes ?? []) element.bindForValue(prefix, uri);
      for (const child of content.content.flatMap((each) => nodeOf(each, params) ?? []))
        element.append(child);
      return element;
    }
  }
}

function shapeOf({
  nodeType,
  namespaceURI,
  localName,
  value,
  valuePrefixes = new Map(),
  attributes,
  children,
}: XmlNode): unknown[] {
  return [
    nodeType,
    namespaceURI,
    localName,
    value,
    [...valuePrefixes],
    attributes.map(shapeOf),
    children.map(shapeOf),
  ];
}

/**
 * Swaps each new element for the literal that is equal to it as data, so nothing changes that a guard has
 * checked. Literals that are equal to each other take turns.
 */
export function asWritten(updates: PendingUpdate[], source: Content[], params: Params = {}): PendingUpdate[] {
  const keyOf = (node: XmlNode): string => JSON.stringify(shapeOf(node));
  const literals = groupBy(
    source.flatMap((each) => (each.kind === 'element' && nodeOf(each, params)) || []),
    keyOf,
  );
  if (literals.size === 0) return updates;
  const swap = (node: XmlNode): XmlNode => {
    const equal = node.origin === undefined ? literals.get(keyOf(node)) : undefined;
    const literal = equal?.shift();
    if (literal) equal?.push(literal);
    return literal ?? node;
  };
  return updates.map((update) => ({
    ...update,
    content: update.content?.map(swap),
    replacement: update.replacement?.map(swap),
  }));
}
