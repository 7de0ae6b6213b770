/** Type definitions, and which of them can stand in for which. */
import { present, remember } from '../../base/collections.js';
import { fail } from '../../base/diagnostic.js';
import { LIMITS } from '../../base/limits.js';
import { splitName, XSD_NAMESPACE } from '../../base/xml.js';
import { ANY_TEXT, type Content, type Type } from '../grammar.js';
import { ANY_NAME } from '../name-class.js';
import { type SchemaNode, tokenOf } from '../schema-tree.js';
import { EMPTY, repeated, together } from '../term.js';
import { BUILTIN_LISTS, BUILTINS } from '../values/builtin-types.js';
import { builtinType, listOf } from '../values/facets.js';
import { ANY_STRING, type SimpleType, unionOf } from '../values/simple-type.js';
import { AttributeReader, type Attributes, derivedAttributes } from './attributes.js';
import { type Part, partsIn, type SchemaDocuments } from './documents.js';
import { withFacets } from './simple-types.js';
import type { Wildcard } from './wildcards.js';

export interface Definition {
  /** Its content is filled in later, since that can depend on how other types are derived. */
  type: Type;
  base?: Definition;
  method: 'extension' | 'restriction';
  isAbstract?: boolean;
  /** The derivations that may not stand in for it. */
  blocks: string[];
  /** The member types of a union. */
  members?: Definition[];
  attributes: Attributes;
  /** The children, without the text of mixed content. Undefined where the content is empty or a value. */
  particle?: Content;
  isMixed?: boolean;
}

type Body = Pick<Definition, 'particle' | 'isMixed'>;

/** What types need to know of elements. */
export interface Particles {
  contentOf(part: Part): Content;
  admittedBy(wildcard: Wildcard): Content;
}

export const isTrue = (node: SchemaNode, name: string): boolean =>
  ['true', '1'].includes(tokenOf(node, name) ?? '');

export function blocksOf({ node, document }: Part): string[] {
  const written = tokenOf(node, 'block') ?? tokenOf(document.root, 'blockDefault') ?? '';
  return written === '#all' ? ['extension', 'restriction', 'substitution'] : written.split(' ');
}

/** The steps of derivation from a type up to another; undefined if there is no such way. */
export function stepsBetween(derived: Definition, base: Definition): Definition[] | undefined {
  const steps: Definition[] = [];
  for (let at: Definition | undefined = derived; at; at = at.base) {
    if (at === base) return steps;
    steps.push(at);
  }
  const asMember = base.members?.map((member) => stepsBetween(derived, member)).find(Boolean);
  return asMember && [...asMember, { ...derived, method: 'restriction' }];
}

const LAX: Wildcard = { names: ANY_NAME, mode: 'lax' };

/** Whether a model group is written so that its type has no content at all, not even blanks. */
const isAbsent = ({ node }: Part): boolean =>
  tokenOf(node, 'maxOccurs') === '0' ||
  (node.name !== 'group' &&
    node.children.length === 0 &&
    (node.name !== 'choice' || tokenOf(node, 'minOccurs') === '0'));

export class TypeReader {
  private readonly definitions = new Map<SchemaNode | string, Definition>();
  private readonly substitutes = new Map<Definition, Map<string, Map<string, Type>>>();
  private readonly attributes: AttributeReader;
  private listed?: [string, Definition][];
  private depth = 0;

  /** @param later runs some work after all that was put off before it */
  constructor(
    private readonly documents: SchemaDocuments,
    private readonly particles: Particles,
    private readonly later: (work: () => void) => void,
  ) {
    this.attributes = new AttributeReader(
      documents,
      (part) => this.givenBy(part, 'type')?.type.value ?? ANY_STRING,
    );
  }

  /** The type that an attribute of this element names, or else the one that is written in it. */
  givenBy(part: Part, attribute: string): Definition | undefined {
    const [written, [inner]] = [tokenOf(part.node, attribute), partsIn(part, 'simpleType', 'complexType')];
    return written === undefined ? inner && this.defined(inner) : this.named(part, written);
  }

  builtin(name: string): Definition {
    return remember(this.definitions, name, () => {
      const { where } = this.documents.entry.root;
      if (name !== 'anyType') {
        const base = name === 'anySimpleType' ? 'anyType' : (BUILTINS.get(name)?.base ?? 'anySimpleType');
        return this.simple(builtinType(name) ?? ANY_STRING, this.builtin(base), where);
      }
      const attributes = { uses: new Map(), wildcard: LAX };
      return this.complete({ attributes, method: 'restriction', blocks: [] }, undefined, where, () => ({
        particle: repeated(this.particles.admittedBy(LAX)),
        isMixed: true,
      }));
    });
  }

  /** The types that `xsi:type` can name on an element of this type, by key. */
  substitutesFor(declared: Definition, elementBlocks: string[]): Map<string, Type> {
    const blocks = [...elementBlocks, ...declared.blocks];
    const known = remember(this.substitutes, declared, () => new Map<string, Map<string, Type>>());
    return remember(
      known,
      ['extension', 'restriction'].filter((each) => blocks.includes(each)).join(),
      () => {
        const fits = (each: Definition): boolean =>
          !each.isAbstract &&
          (stepsBetween(each, declared)?.every(({ method }) => !blocks.includes(method)) ?? false);
        return new Map(this.allNamed.flatMap(([key, each]) => (fits(each) ? [[key, each.type]] : [])));
      },
    );
  }

  private get allNamed(): [string, Definition][] {
    const { documents } = this;
    return (this.listed ??= [
      ...[...documents.named('type')].map(([key, part]): [string, Definition] => [key, this.defined(part)]),
      ...['anyType', 'anySimpleType', ...BUILTINS.keys(), ...BUILTIN_LISTS.keys()].map(
        (name): [string, Definition] => [
          documents.namespaces.keyOf(XSD_NAMESPACE, name, 'xsd'),
          this.builtin(name),
        ],
      ),
    ]);
  }

  private named(part: Part, written: string): Definition {
    const key = this.documents.keyIn(part, written);
    const isBuiltin = this.documents.namespaces.uriOf(key) === XSD_NAMESPACE;
    return isBuiltin
      ? this.builtin(splitName(key).local)
      : this.defined(this.documents.referenced(part, 'type', written)[1]);
  }

  private defined(part: Part): Definition {
    return remember(this.definitions, part.node, () => {
      if (++this.depth > LIMITS.schemaDepth)
        fail(
          'limit',
          part.node.where,
          `Types are derived from each other more than ${LIMITS.schemaDepth} deep.`,
        );
      const definition = part.node.name === 'simpleType' ? this.simpleType(part) : this.complexType(part);
      this.depth--;
      return definition;
    });
  }

  private simple(
    value: SimpleType,
    base: Definition,
    where: Type['where'],
    members?: Definition[],
  ): Definition {
    const attributes = { uses: new Map() };
    return this.complete({ base, method: 'restriction', blocks: [], members, attributes }, value, where);
  }

  private simpleType(part: Part): Definition {
    const body = present(partsIn(part, 'restriction', 'list', 'union')[0]);
    const [{ node }, top] = [body, this.builtin('anySimpleType')];
    const valueOf = (definition: Definition | undefined): SimpleType => definition?.type.value ?? ANY_STRING;
    if (node.name === 'list')
      return this.simple(listOf(valueOf(this.givenBy(body, 'itemType'))), top, node.where);
    if (node.name === 'restriction') {
      const base = present(this.givenBy(body, 'base'));
      return this.simple(withFacets(valueOf(base), node), base, node.where, base.members);
    }
    const members = [
      ...(tokenOf(node, 'memberTypes')?.split(' ').filter(Boolean) ?? []).map((each) =>
        this.named(body, each),
      ),
      ...partsIn(body, 'simpleType').map((each) => this.defined(each)),
    ];
    return this.simple(unionOf(members.map(valueOf)), top, node.where, members);
  }

  private complexType(part: Part): Definition {
    const [wrapper] = partsIn(part, 'simpleContent', 'complexContent');
    const body = wrapper ? present(partsIn(wrapper, 'extension', 'restriction')[0]) : part;
    const base = wrapper ? this.named(body, tokenOf(body.node, 'base') ?? '') : this.builtin('anyType');
    const isExtension = body.node.name === 'extension';
    const common = {
      base,
      method: isExtension ? 'extension' : 'restriction',
      isAbstract: isTrue(part.node, 'abstract'),
      blocks: blocksOf(part),
      attributes: derivedAttributes(base.attributes, this.attributes.read(body), isExtension),
    } as const;
    const { where } = part.node;
    if (wrapper?.node.name === 'simpleContent') {
      const [inner] = partsIn(body, 'simpleType');
      const value = (inner ? this.defined(inner) : base).type.value ?? ANY_STRING;
      return this.complete(common, isExtension ? value : withFacets(value, body.node), where);
    }
    const isMixed = isTrue(wrapper?.node.attributes.has('mixed') ? wrapper.node : part.node, 'mixed');
    const [group] = partsIn(body, 'sequence', 'choice', 'all', 'group');
    const isInherited = isExtension && !isMixed && (!group || isAbsent(group));
    return this.complete(common, isInherited ? base.type.value : undefined, where, () => {
      if (isInherited) return { particle: base.particle, isMixed: base.isMixed };
      const own = group && !isAbsent(group) ? this.particles.contentOf(group) : isMixed ? EMPTY : undefined;
      return {
        particle: isExtension ? together('sequence', [base.particle ?? EMPTY, own ?? EMPTY]) : own,
        isMixed,
      };
    });
  }

  private complete(
    rest: Omit<Definition, 'type'>,
    value: SimpleType | undefined,
    where: Type['where'],
    body: () => Body = () => ({}),
  ): Definition {
    const type: Type = { attributes: { uses: [], choices: [] }, content: EMPTY, value, where };
    const definition = { ...rest, type };
    this.later(() => {
      const { particle, isMixed } = Object.assign(definition, body());
      type.attributes = this.attributes.list(rest.attributes);
      type.content = together('interleave', [particle ?? EMPTY, isMixed ? ANY_TEXT : EMPTY]);
      type.isEmpty = !particle && !value;
    });
    return definition;
  }
}
