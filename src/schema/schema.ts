/** A DTD under expanded names, with the graph of which type can hold which. */
import { closure, present, remember, unique } from '../base/collections.js';
import { fail, type Report, type Where } from '../base/diagnostic.js';
import { displayPath } from '../base/files.js';
import { LIMITS } from '../base/limits.js';
import { didYouMean, listOf } from '../base/suggest.js';
import { declaredPrefix, splitName } from '../base/xml.js';
import { type Automaton, automatonOf } from './automaton.js';
import { type Bindings, bindPrefixes } from './dtd/bindings.js';
import type { AttributeDeclaration, ContentKind, Dtd, ElementDeclaration } from './dtd/dtd.js';
import { type Name, Namespaces } from './names.js';
import { anyOf, namesIn, type Particle, show, substitute, named } from './particle.js';

export interface AttributeType extends AttributeDeclaration, Name {}

export interface ElementType extends Name {
  content: ContentKind;
  /** The content model, over keys. */
  particle: Particle;
  attributes: Map<string, AttributeType>;
  declaration: ElementDeclaration;
}

export interface RootName {
  text: string;
  span?: Where;
}

export interface SchemaOptions {
  /** With none, the DTD must show which type is the root. */
  roots: RootName[];
  /** The policy's own namespace declarations. */
  bindings: Bindings;
  /** The place to blame for a fault of the DTD as a whole. */
  where: Where;
}

function findRoot({ elements, file }: Dtd, root: RootName | undefined, where: Where): ElementDeclaration {
  const names = elements.map((element) => element.name);
  if (root) {
    const local = elements.filter((each) => splitName(each.name).local === splitName(root.text).local);
    const hint = didYouMean(root.text, names) ?? `It declares ${listOf(names, 'and')}.`;
    return (
      elements.find((element) => element.name === root.text) ??
      (local.length === 1 && root.text.includes(':') ? local[0] : undefined) ??
      fail('unknown-element', root.span, `${displayPath(file)} declares no element ${root.text}.`, hint)
    );
  }
  const held = new Set(elements.flatMap((element) => namesIn(element.particle)));
  const [first, ...others] = elements.filter((element) => !held.has(element.name));
  if (first && others.length === 0) return first;
  const why = first
    ? `it could be ${listOf([first, ...others].map((element) => element.name))}`
    : 'every element type occurs within another';
  const hint = 'Write root NAME after the dtd statement, or pass --root.';
  return fail('no-root', where, `The root element of ${displayPath(file)} is unclear: ${why}.`, hint);
}

export class Schema {
  readonly namespaces = new Namespaces();
  readonly bindings: Bindings;
  /** The types that a document can start with. Never empty. */
  readonly roots: string[];
  readonly types = new Map<string, ElementType>();
  /** The types that a valid document can hold. */
  readonly reachable: Set<string>;

  private readonly childSets = new Map<string, Set<string>>();
  private readonly parentSets = new Map<string, Set<string>>();
  private readonly descendantSets = new Map<string, Set<string>>();
  private readonly automata = new Map<string, Automaton>();

  constructor(
    readonly dtd: Dtd,
    options: SchemaOptions,
    report: Report,
  ) {
    const wanted = options.roots.length > 0 ? options.roots : [undefined];
    const roots = unique(wanted.map((root) => findRoot(dtd, root, options.where)));
    const bound = bindPrefixes(dtd.elements, roots, options.bindings);
    this.bindings = bound.general;
    for (const [prefix, uri] of [...options.bindings, ...this.bindings]) {
      if (prefix !== '' && prefix !== 'xml') this.namespaces.add(uri, prefix);
    }
    const unbound = new Set<string>();
    const nameOf = (lexical: string, owner: ElementDeclaration, attribute: boolean): Name | undefined => {
      const uri = bound.uriOf(lexical, owner, attribute);
      const { prefix, local } = splitName(lexical);
      if (uri === undefined) return void unbound.add(prefix);
      this.namespaces.add(uri, prefix || local);
      return this.namespaces.name(uri, lexical, attribute);
    };
    const names = new Map(
      [...roots, ...dtd.elements].map((element) => [element.name, nameOf(element.name, element, false)]),
    );
    const everything = anyOf([...names.values()].flatMap((name) => name?.key ?? []));
    for (const declaration of dtd.elements) {
      const name = names.get(declaration.name);
      if (!name) continue;
      const attributes = new Map<string, AttributeType>();
      for (const attribute of declaration.attributes) {
        const own = declaredPrefix(attribute.name) === undefined && nameOf(attribute.name, declaration, true);
        if (own) attributes.set(own.key, { ...attribute, ...own });
      }
      // A type that is named but not declared keeps a key that no node has.
      const keyed = (child: string): Particle => named(names.get(child)?.key ?? `!${child}`);
      const { content } = declaration;
      const particle = content === 'any' ? everything : substitute(declaration.particle, keyed);
      const twin = this.types.get(name.key);
      if (twin)
        fail('bad-dtd', options.where, `${twin.lexical} and ${name.lexical} are one name, declared twice.`);
      this.types.set(name.key, { ...name, content, particle, attributes, declaration });
    }
    const bind = (prefix: string): string => `Add namespace ${prefix} = "URI" to the policy.`;
    this.roots = roots.map(
      (root) =>
        names.get(root.name)?.key ??
        fail(
          'unbound-prefix',
          options.where,
          `The prefix of the root element ${root.name} is unbound.`,
          bind(splitName(root.name).prefix),
        ),
    );
    for (const each of unbound) {
      const message = `The DTD gives no namespace for the prefix ${each}, so names with it count as undeclared.`;
      report.add('unbound-dtd-prefix', options.where, message, bind(each));
    }
    this.reachable = closure(this.roots, (key) => this.children(key));
    for (const key of this.reachable) {
      for (const child of this.children(key)) remember(this.parentSets, child, () => new Set()).add(key);
    }
  }

  type(key: string): ElementType {
    return present(this.types.get(key));
  }

  /** A key as the DTD spells it. */
  spell(key: string): string {
    if (!key.startsWith('@')) return this.types.get(key)?.lexical ?? key;
    for (const { attributes } of this.types.values()) {
      if (attributes.has(key)) return `@${attributes.get(key)?.lexical}`;
    }
    return key;
  }

  children(key: string): ReadonlySet<string> {
    return remember(this.childSets, key, () => {
      const particle = this.types.get(key)?.particle;
      const children = particle ? unique(namesIn(particle)).filter((child) => this.types.has(child)) : [];
      // Types with the same children share one set, so that a search can skip them all at once.
      return remember(this.childSets, `(${children.join()})`, () => new Set(children));
    });
  }

  parents(key: string): ReadonlySet<string> {
    return this.parentSets.get(key) ?? new Set();
  }

  descendants(key: string): ReadonlySet<string> {
    return remember(this.descendantSets, key, () =>
      closure(this.children(key), (each) => this.children(each)),
    );
  }

  /** A type and all that can lie under it. */
  subtree(key: string): string[] {
    return unique([key, ...this.descendants(key)]);
  }

  allowsText(key: string): boolean {
    const content = this.types.get(key)?.content;
    return content === 'mixed' || content === 'any';
  }

  automaton(key: string): Automaton {
    return remember(this.automata, key, () => {
      const { particle, lexical } = this.type(key);
      const message = `The content model of ${lexical} needs more than ${LIMITS.automatonStates} states.`;
      const build = (): Automaton =>
        automatonOf(particle) ??
        fail('limit', { file: displayPath(this.dtd.file) }, message, 'Make it deterministic.');
      return remember(this.automata, `(${show(particle)})`, build);
    });
  }
}
