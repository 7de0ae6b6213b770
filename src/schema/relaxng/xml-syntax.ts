/** Reads a RELAX NG file in XML. */
import { fail } from '../../base/diagnostic.js';
import { collapseSpaces, isQName, XML_NAMESPACE } from '../../base/xml.js';
import { ANY_NAME, type NameClass, namespaceCell, NO_NAME, oneName, union, without } from '../name-class.js';
import { expandName, parseSchemaTree, type SchemaNode, tokenOf } from '../schema-tree.js';
import {
  ANNOTATIONS_NAMESPACE,
  type Component,
  type FileContext,
  type ParsedFile,
  type Pattern,
  RELAXNG_NAMESPACE,
  START,
} from './pattern.js';

/** What an element takes from those around it. */
interface Inherited {
  ns: string;
  library: string;
  /** The values of `xml:base`, outermost first. */
  bases: string[];
}

/** The attributes that an element may have besides `ns` and `datatypeLibrary`. */
const ATTRIBUTES = new Map(
  Object.entries({
    ...{ element: 'name', attribute: 'name', ref: 'name', parentRef: 'name', param: 'name' },
    ...{
      value: 'type',
      data: 'type',
      externalRef: 'href',
      include: 'href',
      start: 'combine',
      define: 'name combine',
    },
  }),
);

const malformed = ({ where }: SchemaNode, message: string): never =>
  fail('bad-schema', where, message, 'Mend the schema at this place.');

const required = (node: SchemaNode, name: string): string =>
  tokenOf(node, name) ?? malformed(node, `${node.name} needs the attribute ${name}.`);

function within(node: SchemaNode, { ns, library, bases }: Inherited): Inherited {
  const { attributes } = node;
  const allowed = ['ns', 'datatypeLibrary', ...(ATTRIBUTES.get(node.name)?.split(' ') ?? [])];
  for (const name of attributes.keys())
    if (!name.startsWith('{') && !allowed.includes(name))
      malformed(node, `${node.name} can't have the attribute ${name}.`);
  const base = attributes.get(`{${XML_NAMESPACE}}base`);
  return {
    ns: attributes.get('ns') ?? ns,
    library: attributes.get('datatypeLibrary') ?? library,
    bases: base === undefined ? bases : [...bases, base],
  };
}

class XmlReader {
  constructor(private readonly context: FileContext) {}

  pattern(node: SchemaNode, outer: Inherited): Pattern {
    const inner = within(node, outer);
    const { name: kind, where, children } = node;
    switch (kind) {
      case 'element':
      case 'attribute':
        return this.named(kind, node, inner);
      case 'group':
      case 'interleave':
      case 'choice':
        return this.joined(kind, node, children, inner);
      case 'optional':
      case 'zeroOrMore':
      case 'oneOrMore':
      case 'list':
      case 'mixed':
        return { kind, where, item: this.joined('group', node, children, inner) };
      case 'ref':
      case 'parentRef':
        return { kind, where, name: required(node, 'name') };
      case 'empty':
      case 'text':
      case 'notAllowed':
        return children.length > 0 ? malformed(node, `${kind} can't hold a pattern.`) : { kind, where };
      case 'value': {
        const name = tokenOf(node, 'type');
        const type = name === undefined ? { library: '', name: 'token' } : { library: inner.library, name };
        return { kind, where, type, value: node.text, bindings: new Map([...node.bindings, ['', inner.ns]]) };
      }
      case 'data':
        return this.data(node, inner);
      case 'externalRef':
        return this.followed(node, inner);
      case 'grammar':
        return { kind, where, components: this.components(node, inner) };
      default:
        return malformed(node, `${kind} is no pattern of RELAX NG.`);
    }
  }

  private joined(
    kind: 'group' | 'interleave' | 'choice',
    holder: SchemaNode,
    nodes: SchemaNode[],
    inner: Inherited,
  ): Pattern {
    const items = nodes.map((node) => this.pattern(node, inner));
    if (items.length > 1) return { kind, where: holder.where, items };
    return items[0] ?? malformed(holder, `${holder.name} must hold a pattern.`);
  }

  private named(kind: 'element' | 'attribute', node: SchemaNode, inner: Inherited): Pattern {
    const { where, attributes } = node;
    const [written, rest] = [tokenOf(node, 'name'), [...node.children]];
    const names =
      written === undefined
        ? this.names(rest.shift() ?? malformed(node, `${kind} needs a name.`), inner)
        : this.name(written, node, kind === 'element' ? inner.ns : (attributes.get('ns') ?? ''));
    const item: Pattern =
      kind === 'attribute' && rest.length === 0
        ? { kind: 'text', where }
        : this.joined('group', node, rest, inner);
    return { kind, where, names, item, default: attributes.get(`{${ANNOTATIONS_NAMESPACE}}defaultValue`) };
  }

  private name(written: string, node: SchemaNode, unprefixed: string): NameClass {
    if (!isQName(written)) malformed(node, `"${written}" is no name.`);
    const { uri, local, prefix } = expandName(written, node, unprefixed);
    return oneName(this.context.namespaces.keyOf(uri, local, prefix));
  }

  private names(node: SchemaNode, outer: Inherited): NameClass {
    const inner = within(node, outer);
    if (node.name === 'name') return this.name(collapseSpaces(node.text), node, inner.ns);
    const listed = node.children.map((child) => this.names(child, inner)).reduce(union, NO_NAME);
    if (node.name === 'choice' || node.name === 'except') return listed;
    if (node.name === 'anyName') return without(ANY_NAME, listed);
    if (node.name !== 'nsName') malformed(node, `${node.name} is no name class of RELAX NG.`);
    return without(oneName(namespaceCell(this.context.namespaces.prefixOf(inner.ns))), listed);
  }

  private data(node: SchemaNode, inner: Inherited): Pattern {
    const except = node.children.at(-1)?.name === 'except' ? node.children.at(-1) : undefined;
    const parameters = node.children
      .filter((child) => child !== except)
      .map((child) => ({
        name:
          child.name === 'param'
            ? required(child, 'name')
            : malformed(child, `data can't hold ${child.name} here.`),
        value: child.text,
      }));
    return {
      kind: 'data',
      where: node.where,
      type: { library: inner.library, name: required(node, 'type') },
      parameters,
      except: except && this.joined('choice', except, except.children, within(except, inner)),
    };
  }

  private followed(node: SchemaNode, { ns, bases }: Inherited): Pattern {
    const reference = [...bases, required(node, 'href')].reduce((base, next) =>
      /^(\/|[a-z][a-z\d+.-]*:)/i.test(next) ? next : base.replace(/[^/]*$/, '') + next,
    );
    return this.context.follow(reference, ns, node.where);
  }

  private components(holder: SchemaNode, outer: Inherited): Component[] {
    return holder.children.flatMap((node): Component[] => {
      const [inner, { where }] = [within(node, outer), node];
      if (node.name === 'div') return this.components(node, inner);
      if (node.name === 'include')
        return [
          {
            kind: 'include',
            where,
            included: this.followed(node, inner),
            overrides: this.components(node, inner),
          },
        ];
      if (node.name !== 'define' && node.name !== 'start')
        malformed(node, `A grammar can't hold ${node.name}.`);
      const combine = tokenOf(node, 'combine');
      if (combine !== undefined && combine !== 'choice' && combine !== 'interleave')
        return malformed(node, 'combine must be choice or interleave.');
      const name = node.name === 'start' ? START : required(node, 'name');
      return [
        { kind: 'define', where, name, combine, pattern: this.joined('group', node, node.children, inner) },
      ];
    });
  }
}

export function parseXmlSyntax(text: string, context: FileContext): ParsedFile {
  const { root, schematron } = parseSchemaTree(text, context.file, RELAXNG_NAMESPACE, 'RELAX NG');
  const prefixes = new Map([...root.bindings].filter(([prefix]) => prefix !== ''));
  const pattern = new XmlReader(context).pattern(root, { ns: context.inherited, library: '', bases: [] });
  return { pattern, prefixes, schematron };
}
