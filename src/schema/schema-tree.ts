/** A schema file in XML, as a tree of the elements of its own language. */
import { ParseOption, XmlDocument, XmlElement, XmlParseError } from 'libxml2-wasm';
import { fail, type Location } from '../base/diagnostic.js';
import { displayPath } from '../base/files.js';
import { collapseSpaces, splitName, XML_NAMESPACE } from '../base/xml.js';
import type { Bindings } from './names.js';

export interface SchemaNode {
  name: string;
  /** By local name, or as `{namespace}local`. */
  attributes: Map<string, string>;
  children: SchemaNode[];
  /** Of an element that has no child elements. */
  text: string;
  bindings: Bindings;
  where: Pick<Location, 'file' | 'line'>;
}

export interface SchemaTree {
  root: SchemaNode;
  schematron?: SchemaNode['where'];
}

export const SCHEMATRON_NAMESPACES = [
  'http://purl.oclc.org/dsdl/schematron',
  'http://www.ascc.net/xml/schematron',
];

export const PARSE_OPTIONS =
  ParseOption.XML_PARSE_NO_XXE |
  ParseOption.XML_PARSE_NOENT |
  ParseOption.XML_PARSE_IGNORE_ENC |
  ParseOption.XML_PARSE_BIG_LINES;

function nodeOf(element: XmlElement, outer: Bindings, file: string, namespace: string): SchemaNode {
  const declared = Object.entries(element.nsDeclarations);
  const bindings = declared.length > 0 ? new Map([...outer, ...declared]) : outer;
  const children: SchemaNode[] = [];
  let isLeaf = true;
  for (let child = element.firstChild; child; child = child.next) {
    if (!(child instanceof XmlElement)) continue;
    isLeaf = false;
    if (child.namespaceUri === namespace && child.name !== 'annotation')
      children.push(nodeOf(child, bindings, file, namespace));
  }
  const attributes = new Map(
    element.attrs.map(({ name, namespaceUri: uri, value }) => [uri ? `{${uri}}${name}` : name, value]),
  );
  const { name, line } = element;
  return { name, attributes, children, text: isLeaf ? element.content : '', bindings, where: { file, line } };
}

/** Annotations and elements of other namespaces are left out. */
export function parseSchemaTree(text: string, path: string, namespace: string, language: string): SchemaTree {
  const file = displayPath(path);
  if (
    /<!ENTITY\s+(?:%\s+)?\S+\s+(?:SYSTEM|PUBLIC)\s/.test(/<!DOCTYPE[^>[]*\[[^]*?\]\s*>/.exec(text)?.[0] ?? '')
  )
    fail('unsupported', { file, line: 1 }, 'A schema file may not use external entities.', 'Write them out.');
  let document: XmlDocument | undefined;
  try {
    document = XmlDocument.fromString(text, { option: PARSE_OPTIONS });
    const { root } = document;
    if (root.namespaceUri !== namespace) {
      const hint = `Its root element must be in the namespace ${namespace}.`;
      fail('bad-schema', { file, line: root.line }, `This file is not written in ${language}.`, hint);
    }
    const test = SCHEMATRON_NAMESPACES.map((uri) => `namespace-uri() = "${uri}"`).join(' or ');
    const rule = text.includes('schematron') ? document.get(`//*[local-name() = "rule"][${test}]`) : null;
    return {
      root: nodeOf(root, new Map([['xml', XML_NAMESPACE]]), file, namespace),
      schematron: rule ? { file, line: rule.line } : undefined,
    };
  } catch (error) {
    if (!(error instanceof XmlParseError)) throw error;
    const [first] = error.details;
    const message = first?.message.trim().split('\n')[0]?.replace(/\.$/, '') ?? 'The file is empty';
    return fail(
      'bad-schema',
      { file, line: first?.line ?? 1 },
      `${message}.`,
      'Mend the schema at this place.',
    );
  } finally {
    document?.dispose();
  }
}

/** An attribute's value without its padding. */
export function tokenOf({ attributes }: SchemaNode, name: string): string | undefined {
  const value = attributes.get(name);
  return value === undefined ? undefined : collapseSpaces(value);
}

/** @param unprefixed the namespace of a name without a prefix */
export function expandName(
  written: string,
  { bindings, where }: Pick<SchemaNode, 'bindings' | 'where'>,
  unprefixed = bindings.get('') ?? '',
): { uri: string; local: string; prefix: string } {
  const { prefix, local } = splitName(collapseSpaces(written));
  const uri =
    (prefix === '' ? unprefixed : bindings.get(prefix)) ??
    fail(
      'bad-schema',
      where,
      `The prefix ${prefix} is not bound to a namespace.`,
      'Declare it in the schema.',
    );
  return { uri, local, prefix };
}
