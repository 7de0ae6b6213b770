/** Small documents under construction. */
import { present, remember } from '../base/collections.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT, TEXT, XmlNode } from '../runtime/node.js';
import type { AttributeType, Schema } from '../schema/schema.js';
import { accepts, findWord } from '../schema/words.js';

let drafts = 0;

export class Draft {
  parent?: Draft;
  children: Draft[] = [];
  attributes = new Map<string, string>();
  text = '';

  /** @param id is kept by copies, so that an element can be found again in them */
  constructor(
    readonly type: string,
    readonly id = ++drafts,
  ) {}

  get root(): Draft {
    return this.parent?.root ?? this;
  }

  /** This element and all under it, in document order. */
  get subtree(): Draft[] {
    return [this, ...this.children.flatMap((child) => child.subtree)];
  }

  find(id: number): Draft | undefined {
    return this.subtree.find((each) => each.id === id);
  }

  copy(): Draft {
    const copy = Object.assign(new Draft(this.type, this.id), {
      attributes: new Map(this.attributes),
      text: this.text,
    });
    return copy.splice(0, 0, ...this.children.map((child) => child.copy()));
  }

  splice(at: number, count: number, ...added: Draft[]): this {
    for (const child of added) child.parent = this;
    this.children.splice(at, count, ...added);
    return this;
  }

  replaceWith(...others: Draft[]): void {
    this.parent?.splice(this.parent.children.indexOf(this), 1, ...others);
  }
}

/** Thrown where the DTD leaves no way to go on. */
export class NoDraft extends Error {}

export function orGiveUp<T>(value: T | undefined): T {
  if (value === undefined) throw new NoDraft();
  return value;
}

export class Drafter {
  /** The children of each type's smallest element. A type that can't end has none. */
  private readonly smallest = new Map<string, string[]>();

  constructor(readonly schema: Schema) {
    for (let grew = true; grew;) {
      const known = new Set(this.smallest.keys());
      for (const key of [...schema.reachable].filter((each) => !known.has(each))) {
        const word = findWord(schema.automaton(key), [], { usable: (type) => known.has(type) });
        if (word)
          this.smallest.set(
            key,
            word.map((mark) => present(mark.before)),
          );
      }
      grew = this.smallest.size > known.size;
    }
  }

  readonly isFinite = (type: string): boolean => this.smallest.has(type);

  element(
    type: string,
    children = orGiveUp(this.smallest.get(type)).map((child): Draft => this.element(child)),
  ): Draft {
    const draft = new Draft(type).splice(0, 0, ...children);
    for (const attribute of this.schema.type(type).attributes.values()) {
      if (attribute.use === 'required') draft.attributes.set(attribute.key, this.valueFor(attribute, draft));
    }
    return draft;
  }

  /** A valid value, and if possible not the given one. */
  valueFor({ type, choices, use, value }: AttributeType, owner: Draft, except?: string): string {
    if (use === 'fixed') return value ?? '';
    if (choices) return choices.find((each) => each !== except) ?? orGiveUp(choices[0]);
    return type === 'ID' ? `id${owner.id}${except === undefined ? '' : 'b'}` : except === 'x' ? 'y' : 'x';
  }

  private fits(parent: Draft, children: { type: string }[]): boolean {
    return accepts(
      this.schema.automaton(parent.type),
      children.map(({ type }) => type),
    );
  }

  /** Adds a child at the last place that is valid, if there is one. */
  addChild(parent: Draft, type: string): Draft | undefined {
    for (let at = parent.children.length; at >= 0 && this.isFinite(type); at--) {
      const child = new Draft(type);
      if (this.fits(parent, parent.children.toSpliced(at, 0, child)))
        return parent.splice(at, 0, this.element(type)).children[at];
    }
    return undefined;
  }

  /** Removes an element if its parent stays valid. */
  remove(draft: Draft): boolean {
    const { parent } = draft;
    const possible =
      parent !== undefined &&
      this.fits(
        parent,
        parent.children.filter((child) => child !== draft),
      );
    if (possible) draft.replaceWith();
    return possible;
  }

  /** Numbers the IDs from 1, and points every reference at the first that will stay. */
  link(root: Draft, others: Draft[] = []): void {
    const declared = (draft: Draft, kind: RegExp): AttributeType[] =>
      [...this.schema.type(draft.type).attributes.values()].filter(({ type }) => kind.test(type));
    const all = [root, ...others].flatMap((each) => each.subtree);
    const held = (kind: RegExp): [Draft, string][] =>
      all.flatMap((draft) =>
        declared(draft, kind).flatMap(({ key }): [Draft, string][] =>
          draft.attributes.has(key) ? [[draft, key]] : [],
        ),
      );
    const numbers = new Map<string, string>();
    for (const [draft, key] of held(/^ID$/)) {
      const value = present(draft.attributes.get(key));
      if (/^id\d+b?$/.test(value))
        draft.attributes.set(
          key,
          remember(numbers, value, () => `n${numbers.size + 1}`),
        );
    }
    for (const [draft, key] of held(/^IDREF/)) {
      const anchor = orGiveUp(root.subtree.find((each) => declared(each, /^ID$/).length > 0));
      const { key: id } = present(declared(anchor, /^ID$/)[0]);
      draft.attributes.set(
        key,
        remember(anchor.attributes, id, () => 'n0'),
      );
    }
  }

  attributeNode(owner: string, key: string, value: string): XmlNode {
    const { lexical, uri } = present(this.schema.type(owner).attributes.get(key));
    return new XmlNode(ATTRIBUTE, lexical, uri || null, value);
  }

  /** The element as a node of the engine. `made` learns the node of each element in it. */
  toNode(draft: Draft, parent = new XmlNode(DOCUMENT), made?: Map<XmlNode, Draft>): XmlNode {
    const { lexical, uri } = this.schema.type(draft.type);
    const node = parent.append(new XmlNode(ELEMENT, lexical, uri || null));
    made?.set(node, draft);
    for (const [key, value] of draft.attributes) node.append(this.attributeNode(draft.type, key, value));
    if (draft.text) node.append(new XmlNode(TEXT, '', null, draft.text));
    for (const child of draft.children) this.toNode(child, node, made);
    return node;
  }
}
