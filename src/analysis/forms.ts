/**
 * The elements that valid documents can hold, each a name with one type. A wildcard gets a form for each name
 * that the policies mention, and one for all other names, which the rules treat alike.
 */
import { closure, groupBy, present, remember, unique } from '../base/collections.js';
import { splitName } from '../base/xml.js';
import { type ContentModel, contentModelOf } from '../schema/content-model.js';
import {
  type AttributeList,
  type AttributeUse,
  childrenOf,
  type Declaration,
  type Grammar,
  holdsText,
  type Type,
  usesOf,
} from '../schema/grammar.js';
import { hasName, isOpen, listedIn, type NameClass, tabulate } from '../schema/name-class.js';
import { isAttributeKey, type Name, XSI_TYPE } from '../schema/names.js';
import type { Schema } from '../schema/schema.js';
import { EMPTY } from '../schema/term.js';

export interface FormAttribute extends AttributeUse {
  key: string;
}

/** What the forms of one type share. */
interface Shared {
  attributes: Map<string, FormAttribute>;
  /** The attributes of its plainest element. */
  needed: FormAttribute[];
}

export class Form {
  /** Whether a wildcard lets it in. */
  readonly isWild: boolean;
  private held?: Form[];

  /** @param named the key of the type, if `xsi:type` must name it */
  constructor(
    private readonly forms: Forms,
    readonly key: string,
    readonly declaration: Declaration,
    readonly type: Type,
    readonly named?: string,
  ) {
    this.isWild = isOpen(declaration.names);
  }

  get grammar(): Grammar {
    return this.forms.schema.grammar;
  }

  get letter(): string {
    return this.declaration.letter;
  }

  get model(): ContentModel {
    return contentModelOf(this.type);
  }

  /** Forms with the same children share one list, so that a search can skip them all at once. */
  get children(): Form[] {
    return (this.held ??= this.forms.under(this.type));
  }

  get attributes(): Map<string, FormAttribute> {
    return this.forms.shared(this.type).attributes;
  }

  get needed(): FormAttribute[] {
    return this.forms.shared(this.type).needed;
  }

  get allowsText(): boolean {
    return holdsText(this.type);
  }

  /** Whether an edit can take its element to another type, so that this one does not show what is valid. */
  get isPliable(): boolean {
    return this.declaration.nil === 'any' || this.forms.hasRivals(this.declaration);
  }

  childrenNamed(key: string): Form[] {
    return this.forms.byName(this.children).get(key) ?? [];
  }
}

/** The forms that can lie under one. */
export interface Below {
  /** Nearest first. */
  forms: Form[];
  has(form: Form): boolean;
  /** The shortest line of descent to one of them, without the form at the top. */
  lineTo(form: Form): Form[];
}

export class Forms {
  readonly roots: Form[];
  /** Those that a root leads to. */
  readonly all: Form[];
  private readonly ofDeclarations = new Map<Declaration, Form[]>();
  private readonly childLists = new Map<Type['content'] | string, Form[]>();
  private readonly groups = new Map<Form[], Map<string, Form[]>>();
  private readonly sharedByType = new Map<Type, Shared>();
  private readonly belowLists = new Map<Form[], Below>();
  private readonly mentioned: string[];
  private parentSets?: Map<string, Set<string>>;
  private contested?: Set<Declaration>;

  constructor(
    readonly schema: Schema,
    mentioned: Iterable<Name>,
  ) {
    this.mentioned = [...mentioned].map(
      ({ key, uri, lexical }) => schema.namespaces.name(uri, lexical, isAttributeKey(key)).key,
    );
    this.roots = schema.grammar.roots.flatMap(({ key, declaration }) =>
      this.of(declaration).filter((form) => form.key === key),
    );
    const seen = new Set<Form[]>();
    this.all = [
      ...closure(this.roots, ({ children }) => (seen.has(children) ? [] : (seen.add(children), children))),
    ];
  }

  /** The names that valid documents can hold. */
  get names(): string[] {
    return [...this.byName(this.all).keys()];
  }

  get attributeNames(): string[] {
    return unique(unique(this.all.map(({ attributes }) => attributes)).flatMap((each) => [...each.keys()]));
  }

  named(key: string): Form[] {
    return this.byName(this.all).get(key) ?? [];
  }

  /** The names of the elements that pass a test in some form. */
  namesWhere(test: (form: Form) => boolean): Set<string> {
    return new Set(this.all.filter(test).map(({ key }) => key));
  }

  parents(key: string): ReadonlySet<string> {
    if (!this.parentSets) {
      const sets = (this.parentSets = new Map<string, Set<string>>());
      for (const [children, holders] of groupBy(this.all, (form) => form.children))
        for (const child of this.byName(children).keys())
          for (const holder of holders) remember(sets, child, () => new Set()).add(holder.key);
    }
    return this.parentSets.get(key) ?? new Set();
  }

  below({ children }: Form): Below {
    return remember(this.belowLists, children, () => {
      const above = new Map<Form, Form | undefined>(children.map((child) => [child, undefined]));
      const seen = new Set([children]);
      for (const form of above.keys()) {
        for (const child of seen.has(form.children) ? [] : form.children)
          if (!above.has(child)) above.set(child, form);
        seen.add(form.children);
      }
      const lineTo = (form: Form | undefined): Form[] => (form ? [...lineTo(above.get(form)), form] : []);
      return { forms: [...above.keys()], has: (form) => above.has(form), lineTo };
    });
  }

  byName(forms: Form[]): Map<string, Form[]> {
    return remember(this.groups, forms, () => groupBy(forms, ({ key }) => key));
  }

  under(type: Type): Form[] {
    return remember(this.childLists, type.content, () => {
      const declarations = childrenOf(type);
      return remember(this.childLists, declarations.map(({ letter }) => letter).join(), () =>
        declarations.flatMap((each) => this.of(each)),
      );
    });
  }

  shared(type: Type): Shared {
    return remember(this.sharedByType, type, () => {
      const spelled = (uses: AttributeUse[]): FormAttribute[] =>
        uses.flatMap((use) => this.keysIn(use.names, '@').map((key) => ({ ...use, key })));
      const neededBy = ({ uses, choices, needsOne }: AttributeList): FormAttribute[] => [
        ...(needsOne ? spelled(uses).slice(0, 1) : spelled(uses.filter(({ required }) => required))),
        ...choices.flatMap((lists) => present(lists.map(neededBy).sort((a, b) => a.length - b.length)[0])),
      ];
      // One that is required only in an alternative can be left out.
      const all = spelled(usesOf(type.attributes)).map((each) => ({
        ...each,
        required: each.required && type.attributes.uses.some(({ names }) => names === each.names),
      }));
      return {
        attributes: new Map(
          all
            .toReversed()
            .map((each) => [each.key, each] as const)
            .reverse(),
        ),
        needed: neededBy(type.attributes),
      };
    });
  }

  /** Whether a declaration has several types, or shares its name with another in some place. */
  hasRivals(declaration: Declaration): boolean {
    this.contested ??= new Set(
      [this.roots, ...unique(this.all.map(({ children }) => children))].flatMap((forms) =>
        [...tabulate(unique(forms.map((form) => form.declaration)), ({ names }) => names).values()]
          .filter(({ length }) => length > 1)
          .flat(),
      ),
    );
    return declaration.types.length > 1 || this.contested.has(declaration);
  }

  private of(declaration: Declaration): Form[] {
    return remember(this.ofDeclarations, declaration, () => {
      const { types, substitutes = new Map<string, Type>() } = declaration;
      const [own] = types;
      // A type that adds no child and no attribute lets a policy do nothing new.
      const adds = (type: Type): boolean =>
        !own ||
        (type !== own &&
          (type.content !== EMPTY || type.attributes.uses.length > own.attributes.uses.length || !own.value));
      return this.keysIn(declaration.names, '').flatMap((key) => [
        ...types.map((type) => new Form(this, key, declaration, type)),
        ...[...substitutes].flatMap(([name, type]) =>
          adds(type) ? new Form(this, key, declaration, type, name) : [],
        ),
      ]);
    });
  }

  private keysIn(names: NameClass, sigil: '' | '@'): string[] {
    const listed = listedIn(names).map((key) => sigil + key);
    if (!isOpen(names)) return listed;
    const { grammar, namespaces } = this.schema;
    const own = this.mentioned.filter(
      (key) => isAttributeKey(key) === (sigil === '@') && hasName(names, key.slice(sigil.length)),
    );
    const home = sigil ? '' : splitName(present(grammar.roots[0]).key).prefix;
    const spare = unique([home, '', ...namespaces.prefixes.values()])
      .filter((prefix) => prefix !== 'xml' && prefix !== 'xsi')
      .flatMap((prefix) =>
        ['other', 'another', 'yet-another'].map((local) => (prefix ? `${prefix}:${local}` : local)),
      )
      .find(
        (key) =>
          hasName(names, key) && !names.has(key) && !own.includes(sigil + key) && !this.schema.types.has(key),
      );
    return unique([...listed, ...own.filter((key) => key !== XSI_TYPE), sigil + (spare ?? '?:other')]);
  }
}

const known = new WeakMap<object, Forms>();

/** The forms of a policy's schema, for the names that it mentions. */
export function formsOf(policy: { schema: Schema; scope: { mentioned: Map<string, Name> } }): Forms {
  const forms = known.get(policy.scope) ?? new Forms(policy.schema, policy.scope.mentioned.values());
  known.set(policy.scope, forms);
  return forms;
}
