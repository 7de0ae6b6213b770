/** The files of an XML Schema, and the top-level components in them. */
import { fail, type Where } from '../../base/diagnostic.js';
import { XML_NAMESPACE, XSD_NAMESPACE } from '../../base/xml.js';
import type { Namespaces } from '../names.js';
import type { SchemaFiles } from '../schema-files.js';
import { expandName, parseSchemaTree, type SchemaNode, tokenOf } from '../schema-tree.js';

export interface SchemaDocument {
  file: string;
  text: string;
  root: SchemaNode;
  /** Its target namespace, or if it has none that of the file which includes it. */
  target: string;
  /** The document that each include and import leads to. One that is missing is left out. */
  links: Map<SchemaNode, SchemaDocument>;
}

/** An element of a schema, with the document that gives it its defaults. */
export interface Part {
  node: SchemaNode;
  document: SchemaDocument;
}

export type Space = 'element' | 'attribute' | 'type' | 'group' | 'attributeGroup';

const UNSUPPORTED = new Map([
  ['redefine', 'Copy the components that it changes into one file.'],
  ...[
    'assert',
    'assertion',
    'alternative',
    'openContent',
    'defaultOpenContent',
    'override',
    'explicitTimezone',
  ].map((name) => [name, 'It belongs to XML Schema 1.1, and polc reads 1.0.'] as const),
]);

/** Stands in for the W3C's file, which many schemas import by its URL. */
const XML_ATTRIBUTES = `<schema xmlns="${XSD_NAMESPACE}" targetNamespace="${XML_NAMESPACE}">
  <attribute name="id" type="ID"/>
  <attribute name="base" type="anyURI"/>
  <attribute name="lang"><simpleType><union memberTypes="language">
    <simpleType><restriction base="string"><length value="0"/></restriction></simpleType>
  </union></simpleType></attribute>
  <attribute name="space"><simpleType>
    <restriction base="NCName"><enumeration value="default"/><enumeration value="preserve"/></restriction>
  </simpleType></attribute>
  <attributeGroup name="specialAttrs">
    ${['id', 'base', 'lang', 'space'].map((name) => `<attribute ref="xml:${name}"/>`).join('')}
  </attributeGroup>
</schema>`;

function refuseUnsupported(node: SchemaNode): void {
  const hint = UNSUPPORTED.get(node.name);
  if (hint) fail('unsupported', node.where, `polc does not enforce xs:${node.name}.`, hint);
  node.children.forEach(refuseUnsupported);
}

export const partsIn = ({ node, document }: Part, ...names: string[]): Part[] =>
  node.children.filter(({ name }) => names.includes(name)).map((child) => ({ node: child, document }));

export class SchemaDocuments {
  readonly all: SchemaDocument[] = [];
  readonly entry: SchemaDocument;
  schematron: Where;
  private readonly spaces = new Map<string, Map<string, Part>>();
  private readonly imported = new Map<string, SchemaDocument>();

  constructor(
    file: string,
    private readonly files: SchemaFiles,
    readonly namespaces: Namespaces,
    where: Where,
  ) {
    this.entry = this.add(file, files.read(file, where));
  }

  /** The top-level components of one kind, by key. */
  named(space: Space): Map<string, Part> {
    const parts = this.spaces.get(space) ?? new Map<string, Part>();
    this.spaces.set(space, parts);
    return parts;
  }

  /** The key of a name that refers to a component. */
  keyIn({ node, document }: Part, written: string): string {
    const { uri, local, prefix } = expandName(written, node);
    const isAdopted = uri === '' && !document.root.attributes.has('targetNamespace');
    return this.namespaces.keyOf(isAdopted ? document.target : uri, local, prefix);
  }

  /** The component that an attribute refers to, with its key. */
  referenced(part: Part, space: Space, written: string): [string, Part] {
    const key = this.keyIn(part, written);
    const found =
      this.named(space).get(key) ??
      fail(
        'bad-schema',
        part.node.where,
        `The schema has no ${space} ${written}.`,
        'Declare it, or import it.',
      );
    return [key, found];
  }

  private add(file: string, text: string, adopted = ''): SchemaDocument {
    const { root, schematron } = parseSchemaTree(text, file, XSD_NAMESPACE, 'XML Schema');
    refuseUnsupported(root);
    this.schematron ??= schematron;
    const document = {
      file,
      text,
      root,
      target: tokenOf(root, 'targetNamespace') ?? adopted,
      links: new Map(),
    };
    this.all.push(document);
    if (!this.imported.has(document.target)) this.imported.set(document.target, document);
    for (const [prefix, uri] of root.bindings)
      if (prefix !== '' && uri !== XML_NAMESPACE) this.namespaces.add(uri, prefix);
    for (const node of root.children) {
      const name = tokenOf(node, 'name');
      const space = (node.name.endsWith('Type') ? 'type' : node.name) as Space;
      if (name !== undefined)
        this.named(space).set(this.namespaces.keyOf(document.target, name), { node, document });
      const other =
        node.name === 'include' || node.name === 'import' ? this.follow({ node, document }) : undefined;
      if (other) document.links.set(node, other);
    }
    return document;
  }

  private follow({ node, document }: Part): SchemaDocument | undefined {
    const [location, isImport] = [tokenOf(node, 'schemaLocation'), node.name === 'import'];
    const namespace = isImport ? (tokenOf(node, 'namespace') ?? '') : document.target;
    // As in other validators, the first import of a namespace is the one that counts.
    if (isImport && this.imported.has(namespace)) return this.imported.get(namespace);
    const candidates = [location ?? [], isImport && /^\w+:/.test(namespace) ? namespace : []].flat();
    const found = candidates.map((each) => this.files.existing(each, document.file)).find(Boolean);
    if (!found && isImport && namespace === XML_NAMESPACE) return this.add('xml.xsd', XML_ATTRIBUTES);
    if (!found && location === undefined) return undefined;
    const file = found ?? this.files.find(location ?? '', document.file, node.where);
    return (
      this.all.find((each) => each.file === file && each.target === namespace) ??
      this.add(file, this.files.read(file, node.where), isImport ? '' : namespace)
    );
  }
}
