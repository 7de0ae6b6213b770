/** Lets the qualified names in a document's values keep their meaning when their elements are copied. */
import { splitName } from '../base/xml.js';
import { qualifiedValues } from '../schema/qualified-values.js';
import type { Schema } from '../schema/schema.js';
import { ATTRIBUTE, elementsFrom, TEXT, type XmlNode } from './node.js';

export function noteValuePrefixes(tree: XmlNode, schema: Schema): void {
  const { attributes, inText } = qualifiedValues(schema);
  const [keys, locals] = [
    new Set([...attributes, ...inText]),
    new Set([...attributes, ...inText].map((key) => key.replace(/^@?(.*:)?/, ''))),
  ];
  const isQualified = ({ nodeType, namespaceURI, localName }: XmlNode): boolean =>
    locals.has(localName) &&
    keys.has(schema.namespaces.name(namespaceURI ?? '', localName, nodeType === ATTRIBUTE).key);
  for (const element of keys.size > 0 ? elementsFrom(tree) : []) {
    const texts = isQualified(element) ? element.children.filter(({ nodeType }) => nodeType === TEXT) : [];
    const words = [...element.attributes.filter(isQualified), ...texts].flatMap(
      ({ value }) => value.match(/\S+/g) ?? [],
    );
    for (const { prefix } of words.map(splitName)) {
      const uri = element.namespaceOf(prefix) ?? (prefix === '' ? '' : undefined);
      if (uri !== undefined && prefix !== (element.prefix ?? '')) element.bindForValue(prefix, uri);
    }
  }
}
