/** The DTD of a role's view. Every view of a valid document is valid against it. */
import { closure, present, remember, unique } from '../base/collections.js';
import { declaredPrefix, escapeAttribute, splitName } from '../base/xml.js';
import type { Policy, Role } from '../policy/model.js';
import { ViewGraph } from '../policy/type-graph.js';
import { determinize, LONGEST_MODEL } from '../schema/dtd/determinize.js';
import type { AttributeDeclaration } from '../schema/dtd/printed.js';
import type { DtdAttribute, DtdType } from '../schema/dtd/grammar.js';
import {
  anyOf,
  choice,
  isNothing,
  named,
  namesIn,
  NOTHING,
  type Particle,
  show,
  substitute,
} from '../schema/particle.js';
import type { Schema } from '../schema/schema.js';

/** What stands in for a type that needs a declaration or a target which the view may lack. */
const WITHOUT_TARGET: Record<string, string> = { IDREF: 'NMTOKEN', IDREFS: 'NMTOKENS' };
const WITHOUT_DECLARATION: Record<string, string> = {
  ENTITY: 'NMTOKEN',
  ENTITIES: 'NMTOKENS',
  NOTATION: 'ENUMERATION',
};

function attributeLine({ name, type, choices = [], use, value = '' }: AttributeDeclaration): string {
  const quoted = `"${escapeAttribute(value)}"`;
  const ending = { required: '#REQUIRED', implied: '#IMPLIED', fixed: `#FIXED ${quoted}`, default: quoted }[
    use
  ];
  return `  ${name} ${type === 'ENUMERATION' ? `(${choices.join(' | ')})` : type} ${ending}`;
}

class ViewDtd {
  private readonly graph: ViewGraph;
  private readonly hiddenModels = new Map<string, Particle>();
  private readonly types: DtdType[];
  private readonly losesIds: boolean;

  constructor(
    private readonly schema: Schema,
    private readonly declared: Map<string, DtdType>,
    role: Role,
  ) {
    this.graph = ViewGraph.of(schema, role);
    this.types = [...declared.values()].filter(({ key }) => this.graph.shown.has(key));
    this.losesIds = [...schema.reachable].some((key) =>
      [...this.type(key).attributes.values()].some(
        (attribute) =>
          attribute.type === 'ID' && (this.graph.concealable.has(key) || this.canHide(key, attribute)),
      ),
    );
  }

  toString(): string {
    return this.types
      .map((type) => `<!ELEMENT ${type.lexical} ${this.model(type)}>\n${this.attributeList(type)}`)
      .join('');
  }

  private type(key: string): DtdType {
    return present(this.declared.get(key));
  }

  /** An element's content model with each child replaced by what the view has in its place. */
  private content(key: string, shown: boolean): Particle {
    return substitute(this.type(key).particle, (child) => {
      if (!this.schema.types.has(child)) return shown ? named(child) : NOTHING;
      const fates = this.graph.fates(key, shown, child);
      return choice([
        ...(fates.shown ? [named(child)] : []),
        ...(fates.hidden ? [this.lifted(child)] : []),
        ...(fates.cut ? [NOTHING] : []),
      ]);
    });
  }

  /** What moves up out of a hidden element. Where hidden elements nest, that is no regular language in general. */
  private lifted(key: string): Particle {
    return remember(this.hiddenModels, key, () => {
      const below = (each: string): string[] => this.graph.childrenThatCanBe('hidden', each, false);
      const exact = closure(below(key), below).has(key) ? undefined : this.content(key, false);
      return exact && namesIn(exact).length <= LONGEST_MODEL ? exact : anyOf(this.graph.liftedFrom([key]));
    });
  }

  private model({ key, content }: DtdType): string {
    if (content === 'empty' || content === 'any') return content.toUpperCase();
    const spell = (child: string): string => this.schema.spell(child).replace(/^!/, '');
    if (content === 'mixed') {
      const names = [...this.graph.children(key)].map(spell);
      return names.length > 0 ? `(#PCDATA | ${names.join(' | ')})*` : '(#PCDATA)';
    }
    const particle = determinize(this.content(key, true));
    const text = show(substitute(particle, (child) => named(spell(child))));
    return isNothing(particle) ? 'EMPTY' : text.startsWith('(') ? text : `(${text})`;
  }

  private canHide(owner: string, { key }: DtdAttribute): boolean {
    return this.graph.hidesAttribute(owner, key) !== 'never';
  }

  private attributeList(type: DtdType): string {
    const visible = this.graph.attributes(type.key);
    const attributes = [...type.attributes.values()]
      .filter(({ key }) => visible.includes(key))
      .map((attribute): AttributeDeclaration => ({
        ...attribute,
        type:
          WITHOUT_DECLARATION[attribute.type] ??
          (this.losesIds ? WITHOUT_TARGET[attribute.type] : undefined) ??
          attribute.type,
        use: this.canHide(type.key, attribute) ? 'implied' : attribute.use,
      }));
    const lines = [...attributes, ...this.namespaceAttributes(type, attributes)].map(attributeLine);
    return lines.length > 0 ? `<!ATTLIST ${type.lexical}\n${lines.join('\n')}>\n` : '';
  }

  /** A view declares a namespace where it is first used, which need not be where the document did. */
  private namespaceAttributes(type: DtdType, attributes: AttributeDeclaration[]): AttributeDeclaration[] {
    const declared = type.declaration.attributes.filter(({ name }) => declaredPrefix(name) !== undefined);
    const { prefix: own } = splitName(type.lexical);
    const parents = [...this.graph.parents(type.key)].map((key) => this.type(key));
    const outer = [
      ...(this.schema.roots.includes(type.key) ? [''] : []),
      ...parents.map(({ lexical, uri }) => (lexical.includes(':') ? undefined : uri)),
    ];
    const usesDefault = this.types.some(({ lexical, uri }) => uri !== '' && !lexical.includes(':'));
    const prefixes = [own, ...attributes.map(({ name }) => splitName(name).prefix)].filter(
      (prefix) => prefix !== '' && prefix !== 'xml',
    );
    const needed = [
      ...prefixes.map((prefix) => `xmlns:${prefix}`),
      ...(own === '' && usesDefault && outer.some((uri) => uri !== type.uri) ? ['xmlns'] : []),
    ];
    return [
      ...declared.map((each): AttributeDeclaration =>
        each.use === 'required' ? { ...each, use: 'implied' } : each,
      ),
      ...unique(needed)
        .filter((name) => !declared.some((each) => each.name === name))
        .map((name): AttributeDeclaration => ({ name, type: 'CDATA', use: 'implied' })),
    ];
  }
}

export function emitViewDtd({ schema }: Policy, role: Role): string {
  return String(new ViewDtd(schema, present(schema.grammar.dtd).types, role));
}
