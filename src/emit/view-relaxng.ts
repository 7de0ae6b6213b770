/** The RELAX NG schema of a role's view. Every view of a valid document is valid against it. */
import { closure, once, remember, unique } from '../base/collections.js';
import { splitName } from '../base/xml.js';
import type { Policy, Role } from '../policy/model.js';
import { ViewGraph } from '../policy/type-graph.js';
import {
  type AttributeList,
  type AttributeUse,
  childrenOf,
  type Declaration,
  TEXT,
  type Type,
  typesOf,
} from '../schema/grammar.js';
import { isOpen, listedIn, type NameClass, oneName, overlap, without } from '../schema/name-class.js';
import { XSI_TYPE } from '../schema/names.js';
import { ANNOTATIONS_NAMESPACE, RELAXNG_NAMESPACE, XSD_DATATYPES } from '../schema/relaxng/pattern.js';
import { keysIn, type Schema, WILD, WILD_ATTRIBUTE } from '../schema/schema.js';
import {
  EMPTY,
  leaf,
  leavesOf,
  oneOf,
  partsOf,
  repeated,
  replacingLeaves,
  sizeOf,
  type Term,
} from '../schema/term.js';
import { atomic, restricted, unionOf } from '../schema/values/simple-type.js';
import {
  choiceOf,
  groupOf,
  nameClassOf,
  patternOf,
  printed,
  tag,
  type Tag,
  valuePattern,
} from './relaxng-patterns.js';

/** A declaration under one of its names, or under all that its wildcard lets in. */
interface Named {
  key: string;
  declaration: Declaration;
}

type Child = Named | typeof TEXT;

/** Past this many names, what moves up out of a hidden element is given without its order. */
const LONGEST_LIFTED = 400;

const LONGEST_INLINE = 120;

const XSI_NIL = '@xsi:nil';

class ViewGrammar {
  private readonly graph: ViewGraph;
  private readonly named = new Map<Declaration, Named[]>();
  private readonly liftedTerms = new Map<Named, Term<Child>>();
  /** The name of each definition, in the order in which they are first referred to. */
  private readonly names = new Map<Named | string, string>();
  private readonly taken = new Set<string>();
  private readonly pending: [string, () => Tag][] = [];

  constructor(
    private readonly schema: Schema,
    role: Role,
  ) {
    this.graph = ViewGraph.of(schema, role);
  }

  toString(): string {
    const roots = this.schema.grammar.roots.filter(({ key }) => this.graph.roots.includes(key));
    const start = roots.flatMap(({ key, declaration }) =>
      this.spelled(declaration).filter((each) => each.key === key),
    );
    const parts = [tag('start', {}, choiceOf(start.map((each) => this.reference(each))))];
    for (const [name, make] of this.pending) parts.push(tag('define', { name }, make()));
    const attributes = {
      xmlns: RELAXNG_NAMESPACE,
      'xmlns:a': ANNOTATIONS_NAMESPACE,
      datatypeLibrary: XSD_DATATYPES,
    };
    return printed(tag('grammar', attributes, ...parts));
  }

  private spelled(declaration: Declaration): Named[] {
    return remember(this.named, declaration, () =>
      keysIn(declaration.names).map((key) => ({ key, declaration })),
    );
  }

  private defined(identity: Named | string, stem: string, make: () => Tag): Tag {
    const name = remember(this.names, identity, () => {
      let free = stem;
      for (let n = 2; this.taken.has(free); n++) free = `${stem}.${n}`;
      this.taken.add(free);
      this.pending.push([free, make]);
      return free;
    });
    return tag('ref', { name });
  }

  /** A long pattern is written once. */
  private shared(stem: string, pattern: Tag): Tag {
    const text = printed(pattern);
    return text.length > LONGEST_INLINE ? this.defined(text, stem, () => pattern) : pattern;
  }

  private reference(child: Child): Tag {
    if (child === TEXT) return tag('text');
    return this.defined(child, child.key === WILD ? 'any' : splitName(child.key).local, () =>
      this.element(child),
    );
  }

  private element({ key, declaration }: Named): Tag {
    const { names, types, substitutes = new Map<string, Type>() } = declaration;
    const hides = this.graph.hidesAttribute(key, XSI_TYPE);
    const byName = [...substitutes].map(([name, type]) => {
      const among = [`{${this.schema.namespaces.uriOf(name)}}${splitName(name).local}`];
      const given = this.attribute(key, {
        names: oneName(XSI_TYPE.slice(1)),
        value: atomic('QName', { among }),
        required: true,
      });
      const isOwn = types.includes(type);
      return groupOf([
        ...(isOwn && hides === 'never' ? [tag('optional', {}, ...given)] : given),
        this.body(key, declaration, type),
      ]);
    });
    const unnamed = types.filter((type) => ![...substitutes.values()].includes(type));
    const variants = [...unnamed.map((type) => this.body(key, declaration, type)), ...byName];
    return this.withName(
      'element',
      key === WILD ? this.openPart(names) : oneName(key),
      {},
      choiceOf(variants),
    );
  }

  private openPart(names: NameClass): NameClass {
    return without(names, new Map(listedIn(names).map((key) => [key, true])));
  }

  private withName(kind: string, names: NameClass, attributes: Record<string, string>, body: Tag): Tag {
    const { namespaces } = this.schema;
    const [key] = listedIn(names);
    if (key === undefined || names.size > 1)
      return tag(kind, attributes, nameClassOf(names, namespaces), body);
    const ns = namespaces.uriOf(key);
    return tag(kind, { name: splitName(key).local, ...(ns ? { ns } : {}), ...attributes }, body);
  }

  /** The attributes and the content of an element under one type. Elements with the same share a definition. */
  private body(key: string, declaration: Declaration, type: Type): Tag {
    const { nil, substitutes } = declaration;
    const own = substitutes ? [XSI_TYPE, ...(nil === 'absent' ? [XSI_NIL] : [])] : [];
    const attributes = this.attributes(key, type.attributes, own);
    const blank = atomic('string', { among: [''] });
    const fixed =
      type.value && declaration.isFixed && declaration.types.includes(type)
        ? restricted(type.value, { among: [declaration.default ?? ''] })
        : type.value;
    const value = fixed && (declaration.default === undefined ? fixed : unionOf([fixed, blank]));
    const content = value
      ? valuePattern(value)
      : patternOf(
          this.content(key, type, true),
          (child) => this.reference(child),
          (choice) => this.shared('choice', choice),
        );
    const whole = groupOf([...attributes, nil === 'any' ? tag('optional', {}, content) : content]);
    return substitutes ? this.shared(`${key === WILD ? 'any' : splitName(key).local}.content`, whole) : whole;
  }

  private attributes(owner: string, { uses, choices }: AttributeList, skipped: string[]): Tag[] {
    const isKept = ({ names }: AttributeUse): boolean =>
      !skipped.some((key) => names.has(key.slice(1)) && !isOpen(names));
    const repeats = uses.some(({ names }, i) =>
      uses.slice(0, i).some((other) => overlap(names, other.names)),
    );
    const own = uses.filter(isKept).flatMap((use) => this.attribute(owner, use, repeats));
    return [
      ...(repeats && own.length > 0 ? [tag('zeroOrMore', {}, choiceOf(own))] : own),
      ...choices.map((lists) =>
        choiceOf(lists.map((list) => groupOf(this.attributes(owner, list, skipped)))),
      ),
    ];
  }

  /** @param isBare leaves out whether it is optional or repeats */
  private attribute(owner: string, use: AttributeUse, isBare = false): Tag[] {
    return keysIn(use.names, '@').flatMap((key) => {
      const hides = this.graph.hidesAttribute(owner, key);
      if (hides === 'always') return [];
      const given: Record<string, string> =
        use.default === undefined ? {} : { 'a:defaultValue': use.default };
      const names = key === WILD_ATTRIBUTE ? this.openPart(use.names) : oneName(key.slice(1));
      const attribute = this.shared(
        `${key.replace(/^@(.*:|#)?/, '')}.attribute`,
        this.withName('attribute', names, given, valuePattern(use.value)),
      );
      if (isBare || (use.required && hides === 'never')) return attribute;
      return tag(key === WILD_ATTRIBUTE ? 'zeroOrMore' : 'optional', {}, attribute);
    });
  }

  /** A type's content with each child replaced by what the view has in its place. */
  private content(owner: string, { content }: Type, isShown: boolean): Term<Child> {
    const inView = replacingLeaves<Declaration | typeof TEXT, Child>((child) => {
      if (child === TEXT) return isShown ? leaf(TEXT) : EMPTY;
      return oneOf(
        this.spelled(child).flatMap((each) => {
          const { shown, hidden, cut } = this.graph.fates(owner, isShown, each.key);
          return [
            ...(shown ? [leaf(each)] : []),
            ...(hidden ? [this.lifted(each)] : []),
            ...(cut ? [EMPTY] : []),
          ];
        }),
      );
    })(content);
    return hasClash(inView) ? repeated(oneOf(leavesOf(inView).map(leaf))) : inView;
  }

  private childrenThatCanBe(fate: 'shown' | 'hidden', { key, declaration }: Named): Named[] {
    return unique(typesOf(declaration).flatMap(childrenOf))
      .flatMap((child) => this.spelled(child))
      .filter((child) => this.graph.fates(key, false, child.key)[fate]);
  }

  /** What moves up out of a hidden element. Where hidden elements nest, that is no regular language in general. */
  private lifted(hidden: Named): Term<Child> {
    return remember(this.liftedTerms, hidden, () => {
      const below = (each: Named): Named[] => this.childrenThatCanBe('hidden', each);
      const within = closure(below(hidden), below);
      const { key, declaration } = hidden;
      const nil = declaration.nil === 'any' ? [EMPTY] : [];
      const exact = within.has(hidden)
        ? undefined
        : oneOf([...typesOf(declaration).map((type) => this.content(key, type, false)), ...nil]);
      if (exact && sizeOf(exact) <= LONGEST_LIFTED) return exact;
      return repeated(
        oneOf<Child>([hidden, ...within].flatMap((each) => this.childrenThatCanBe('shown', each).map(leaf))),
      );
    });
  }
}

const namesOf = (child: Named): NameClass =>
  child.key === WILD ? child.declaration.names : oneName(child.key);

/** RELAX NG lets no name occur in two members of an interleaving, and moving up can bring that about. */
const hasClash: (term: Term<Child>) => boolean = once((term) => {
  const members = term.kind === 'interleave' ? term.items.map(leavesOf) : [];
  const clash = (a: Child, b: Child): boolean =>
    a === TEXT || b === TEXT ? a === b : overlap(namesOf(a), namesOf(b));
  return (
    members.some((own, i) =>
      members
        .slice(0, i)
        .flat()
        .some((other) => own.some((each) => clash(each, other))),
    ) || partsOf(term).some(hasClash)
  );
});

export function emitViewRelaxNg({ schema }: Policy, role: Role): string {
  return String(new ViewGrammar(schema, role));
}
