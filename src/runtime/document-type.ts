/** The declarations that hold for one document: its internal subset's, then those of the policy's DTD. */
import { groupBy, remember } from '../base/collections.js';
import { declaredPrefix, splitName } from '../base/xml.js';
import { type Declaration, DTD_MARKUP } from '../schema/dtd/declarations.js';
import {
  type AttributeDeclaration,
  attributeOf,
  type ContentKind,
  contentOf,
  isUnparsedEntity,
} from '../schema/dtd/printed.js';
import { holdsText } from '../schema/grammar.js';
import type { Schema } from '../schema/schema.js';

export interface Doctype {
  root: string;
  /** Whether it names an external subset. */
  external: boolean;
  standalone: boolean;
  subset: string;
  /** Absent without a subset, since the policy's DTD then says all. */
  declarations?: Declaration[];
}

export interface ElementRules {
  name: string;
  /** Absent if the element has only a list of attributes. */
  content?: ContentKind;
  /** The content model as libxml2 prints it, if the document has a subset. */
  model?: string;
  attributes: Map<string, AttributeDeclaration>;
}

/** One name for the declaration of an element, or of one of its attributes. */
const keyOf = (element: string, attribute?: string): string =>
  attribute ? `${element} ${attribute}` : element;

/** The declarations that stand in a subset's own text, and not in a parameter entity. */
function writtenIn(subset: string): Set<string> {
  const definition =
    /([^\s>]+)\s+(?:(?:NOTATION\s*)?\([^)]*\)|\w+)\s*(?:#REQUIRED|#IMPLIED|(?:#FIXED\s*)?(?:"[^"]*"|'[^']*'))/g;
  return new Set(
    [...subset.matchAll(DTD_MARKUP)].flatMap(([markup]) => {
      const [, keyword, name = '', rest = ''] = /^<!(ELEMENT|ATTLIST)\s+([^\s>]+)([^]*)/.exec(markup) ?? [];
      if (keyword !== 'ATTLIST') return keyword ? [name] : [];
      return [...rest.matchAll(definition)].map(([, attribute]) => keyOf(name, attribute));
    }),
  );
}

export class DocumentType {
  readonly elements = new Map<string, ElementRules>();
  private readonly inSubset = new Set<string>();
  private written?: Set<string>;
  private byLocalName?: Map<string, ElementRules[]>;
  private namespaces?: Map<string, AttributeDeclaration[]>;

  constructor(
    private readonly schema: Schema,
    private readonly doctype: Doctype,
  ) {
    if (doctype.declarations) this.declare(doctype.declarations);
    else {
      for (const { name, content, attributes } of schema.grammar.dtd?.source.elements ?? [])
        this.elements.set(name, {
          name,
          content,
          attributes: new Map(attributes.map((each) => [each.name, each])),
        });
    }
  }

  private declare(declarations: Declaration[]): void {
    const { external, root } = this.doctype;
    const isWhole =
      !external &&
      declarations.some(({ keyword, name, inSubset }) => inSubset && keyword === 'ELEMENT' && name === root);
    const unparsed = declarations
      .filter(isUnparsedEntity)
      .filter(({ inSubset }) => inSubset || !isWhole)
      .map(({ name }) => name);
    for (const { keyword, name, body, inSubset } of declarations) {
      if (keyword === 'ENTITY') continue;
      const element = remember(this.elements, name, (): ElementRules => ({ name, attributes: new Map() }));
      const attribute = keyword === 'ATTLIST' ? attributeOf(body, unparsed) : undefined;
      if (attribute) element.attributes.set(attribute.name, attribute);
      else Object.assign(element, { content: contentOf(body), model: body });
      if (inSubset) this.inSubset.add(keyOf(name, attribute?.name));
    }
  }

  /** Whether a schema that is no DTD lets an element of this name hold nothing but elements. */
  holdsOnlyElements(uri: string, local: string): boolean {
    const { grammar, namespaces, types } = this.schema;
    const own = grammar.dtd ? undefined : types.get(namespaces.name(uri, local, false).key);
    return own !== undefined && !own.types.some(holdsText);
  }

  /** Whether another parser sees this declaration. It knows the policy's DTD only if the DOCTYPE names one. */
  isAttached(element: string, attribute?: string): boolean {
    return this.doctype.external || this.inSubset.has(keyOf(element, attribute));
  }

  /** Whether a validating parser would miss this declaration, because the subset is the document's whole DTD. */
  lacks(element: string, attribute?: string): boolean {
    return this.inSubset.has(this.doctype.root) && !this.isAttached(element, attribute);
  }

  /** Whether `standalone="yes"` forbids the document to depend on this declaration (XML 1.0, 2.9). */
  isOffLimits(element: string, attribute?: string): boolean {
    const { standalone, subset } = this.doctype;
    if (!standalone || !this.isAttached(element, attribute)) return false;
    return !(this.written ??= writtenIn(subset)).has(keyOf(element, attribute));
  }

  /** The declared elements that have this name under some prefix or none. */
  withLocalName(local: string): ElementRules[] {
    this.byLocalName ??= groupBy(
      [...this.elements.values()].filter(({ content }) => content),
      ({ name }) => splitName(name).local,
    );
    return this.byLocalName.get(local) ?? [];
  }

  /** The DTD's `xmlns` attributes, by the prefix that they declare. */
  get namespaceAttributes(): Map<string, AttributeDeclaration[]> {
    return (this.namespaces ??= groupBy(
      [...this.elements.values()]
        .flatMap(({ attributes }) => [...attributes.values()])
        .filter(({ name }) => declaredPrefix(name) !== undefined),
      ({ name }) => declaredPrefix(name) ?? '',
    ));
  }
}
