/** A DTD under expanded names, and as a grammar. */
import { once, present, remember, unique } from '../../base/collections.js';
import { fail, type Report, type Where } from '../../base/diagnostic.js';
import { displayPath } from '../../base/files.js';
import { declaredPrefix, splitName } from '../../base/xml.js';
import { type AttributeUse, type Content, type Declaration, type Grammar, TEXT } from '../grammar.js';
import { oneName } from '../name-class.js';
import type { Name, Namespaces } from '../names.js';
import { anyOf, named, namesIn, type Particle, substitute } from '../particle.js';
import { type RootName, type SchemaOptions, unclearRoot, unknownRoot } from '../roots.js';
import { counted, leaf, oneOf, repeated, together } from '../term.js';
import { builtinType } from '../values/facets.js';
import { ANY_STRING, atomic, restricted } from '../values/simple-type.js';
import { bindPrefixes } from './bindings.js';
import type { Dtd, ElementDeclaration } from './dtd.js';
import type { AttributeDeclaration, ContentKind } from './printed.js';

export interface DtdAttribute extends AttributeDeclaration, Name {}

export interface DtdType extends Name {
  content: ContentKind;
  /** The content model, over keys. */
  particle: Particle;
  attributes: Map<string, DtdAttribute>;
  declaration: ElementDeclaration;
}

export interface DtdTypes {
  source: Dtd;
  types: Map<string, DtdType>;
}

function findRoot({ elements, file }: Dtd, root: RootName | undefined, where: Where): ElementDeclaration {
  const namesOf = (some: ElementDeclaration[]): string[] => some.map(({ name }) => name);
  if (root) {
    const local = elements.filter((each) => splitName(each.name).local === splitName(root.text).local);
    return (
      elements.find((element) => element.name === root.text) ??
      (local.length === 1 && root.text.includes(':') ? local[0] : undefined) ??
      unknownRoot(file, root, namesOf(elements))
    );
  }
  const held = new Set(elements.flatMap((element) => namesIn(element.particle)));
  const free = elements.filter((element) => !held.has(element.name));
  return free.length === 1 ? present(free[0]) : unclearRoot(file, namesOf(free), where);
}

function useOf({ key, type, choices, use, value }: DtdAttribute): AttributeUse {
  const listed = choices && type !== 'ENTITIES' ? atomic('token', { among: choices }) : undefined;
  const base = listed ?? builtinType(type) ?? ANY_STRING;
  return {
    names: oneName(key.slice(1)),
    value: use === 'fixed' ? restricted(base, { among: [value ?? ''] }) : base,
    required: use === 'required',
    default: value,
    isFixed: use === 'fixed',
  };
}

function declarationsOf(types: Map<string, DtdType>, where: Where): Map<string, Declaration> {
  const declarations = new Map<string, Declaration>();
  // A type that is named but not declared has no type to be valid under.
  const declarationOf = (key: string): Declaration =>
    remember(declarations, key, () => ({ letter: key, names: oneName(key), types: [] }));
  const leaves = new Map<string, Content>();
  const leafOf = (key: string): Content => remember(leaves, key, () => leaf(declarationOf(key)));
  const contentOf = (particle: Particle): Content => {
    if (particle.kind === 'name') return leafOf(particle.name);
    if (particle.kind === 'repeat')
      return counted(contentOf(particle.item), Number(!particle.optional), particle.many ? Infinity : 1);
    const items = particle.items.map(contentOf);
    return particle.kind === 'choice' ? oneOf(items) : together(particle.kind, items);
  };
  const [mixed, plain] = [
    once((particle: Particle) =>
      repeated(oneOf([...namesIn(particle).map(leafOf), leaf<typeof TEXT>(TEXT)])),
    ),
    once(contentOf),
  ];
  const [own, uses] = [[...types.keys()].map(declarationOf), once(useOf)];
  for (const { key, content: kind, particle, attributes } of types.values()) {
    const content = (kind === 'mixed' || kind === 'any' ? mixed : plain)(particle);
    declarationOf(key).types.push({
      attributes: { uses: [...attributes.values()].map(uses), choices: [] },
      content,
      isEmpty: kind === 'empty',
      where,
    });
  }
  return new Map(own.map((each) => [each.letter, each]));
}

export function dtdGrammar(
  dtd: Dtd,
  namespaces: Namespaces,
  options: SchemaOptions,
  report: Report,
): Grammar {
  const { where } = options;
  const wanted = options.roots.length > 0 ? options.roots : [undefined];
  const roots = unique(wanted.map((root) => findRoot(dtd, root, where)));
  const bound = bindPrefixes(dtd.elements, roots, options.bindings);
  for (const [prefix, uri] of bound.general)
    if (prefix !== '' && prefix !== 'xml') namespaces.add(uri, prefix);

  const unbound = new Set<string>();
  const spelt = new Map<string, Name>();
  const nameOf = (lexical: string, owner: ElementDeclaration, attribute: boolean): Name | undefined => {
    const uri = bound.uriOf(lexical, owner, attribute);
    const { prefix, local } = splitName(lexical);
    if (uri === undefined) return void unbound.add(prefix);
    namespaces.add(uri, prefix || local);
    const name = namespaces.name(uri, lexical, attribute);
    remember(spelt, name.key, () => name);
    return name;
  };
  const names = new Map(
    [...roots, ...dtd.elements].map((each) => [each.name, nameOf(each.name, each, false)]),
  );
  const everything = anyOf([...names.values()].flatMap((name) => name?.key ?? []));
  // A type that is named but not declared keeps a key that no node has.
  const keyed = once((particle: Particle) =>
    substitute(particle, (child) => named(names.get(child)?.key ?? `!${child}`)),
  );
  const byNamespace = once<AttributeDeclaration, Map<string | undefined, DtdAttribute | undefined>>(
    () => new Map(),
  );
  const attributeOf = (
    attribute: AttributeDeclaration,
    owner: ElementDeclaration,
  ): DtdAttribute | undefined =>
    remember(byNamespace(attribute), bound.uriOf(attribute.name, owner, true), () => {
      const name =
        declaredPrefix(attribute.name) === undefined ? nameOf(attribute.name, owner, true) : undefined;
      return name && { ...attribute, ...name };
    });
  const types = new Map<string, DtdType>();
  for (const declaration of dtd.elements) {
    const name = names.get(declaration.name);
    if (!name) continue;
    const attributes = new Map<string, DtdAttribute>();
    for (const attribute of declaration.attributes) {
      const own = attributeOf(attribute, declaration);
      if (own) attributes.set(own.key, own);
    }
    const { content } = declaration;
    const particle = content === 'any' ? everything : keyed(declaration.particle);
    const twin = types.get(name.key);
    if (twin) fail('bad-dtd', where, `${twin.lexical} and ${name.lexical} are one name, declared twice.`);
    types.set(name.key, { ...name, content, particle, attributes, declaration });
  }

  const bind = (prefix: string): string => `Add namespace ${prefix} = "URI" to the policy.`;
  const keyOf = ({ name }: ElementDeclaration): string =>
    names.get(name)?.key ??
    fail(
      'unbound-prefix',
      where,
      `The prefix of the root element ${name} is unbound.`,
      bind(splitName(name).prefix),
    );
  const declarations = declarationsOf(types, { file: displayPath(dtd.file) });
  const keys = roots.map(keyOf);
  for (const each of unbound) {
    const message = `The DTD gives no namespace for the prefix ${each}, so names with it count as undeclared.`;
    report.add('unbound-dtd-prefix', where, message, bind(each));
  }
  return {
    language: 'DTD',
    file: dtd.file,
    files: dtd.files,
    roots: keys.map((key) => ({ key, declaration: present(declarations.get(key)) })),
    declarations: [...declarations.values()],
    bindings: bound.general,
    nameOf: (key) => spelt.get(key) ?? { key, uri: namespaces.uriOf(key), lexical: key.replace(/^@/, '') },
    dtd: { source: dtd, types },
  };
}
