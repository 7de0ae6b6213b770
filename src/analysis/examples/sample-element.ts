/** Small documents under construction. */
import { groupBy, present, remember } from '../../base/collections.js';
import { splitName } from '../../base/xml.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT, TEXT, XmlNode } from '../../runtime/node.js';
import type { Type } from '../../schema/grammar.js';
import { XSI_TYPE } from '../../schema/names.js';
import { samplesOf, seemsToFit } from '../../schema/values/samples.js';
import { linksIn, type SimpleType } from '../../schema/values/simple-type.js';
import { accepts, findWord, type Mark, type WordOptions } from '../../schema/words.js';
import type { Form, FormAttribute, Forms } from '../forms.js';

let drafts = 0;

export class Draft {
  parent?: Draft;
  children: Draft[] = [];
  attributes = new Map<string, string>();
  text = '';

  /** @param id is kept by copies, so that an element can be found again in them */
  constructor(
    readonly form: Form,
    readonly id = ++drafts,
  ) {}

  /** The key of its name. */
  get type(): string {
    return this.form.key;
  }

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
    const copy = Object.assign(new Draft(this.form, this.id), {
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

/** Thrown where the schema leaves no way to go on. */
export class NoDraft extends Error {}

export function orGiveUp<T>(value: T | undefined): T {
  if (value === undefined) throw new NoDraft();
  return value;
}

/** A valid value, and if possible not the given one. IDs are numbered, and references made to resolve, later. */
export function valueFor(type: SimpleType, owner: Draft, except?: string): string {
  const samples = samplesOf(type);
  const isFreeId = linksIn(type).includes('ID') && !type.patterns && !type.among;
  if (isFreeId) return `id${owner.id}${except === undefined ? '' : 'b'}`;
  return samples.find((each) => each !== except) ?? samples[0] ?? '';
}

/** A text for an element that is not the one it has. */
export function otherText(draft: Draft): string {
  const { value } = draft.form.type;
  const text = draft.text === 'new' ? 'newer' : 'new';
  return value && !seemsToFit(value, text) ? valueFor(value, draft, draft.text) : text;
}

export class Drafter {
  /** The letters of the children of each type's smallest element. A type that can't end has none. */
  private readonly smallest = new Map<Type, string[]>();
  /** The plainest form of each letter that has one which ends. */
  private readonly plainest = new Map<string, Form>();

  constructor(readonly forms: Forms) {
    // A form that needs no xsi:type comes first.
    const plainFirst = forms.all.toSorted(
      (a, b) => Number(a.named !== undefined) - Number(b.named !== undefined),
    );
    let open = [...groupBy(plainFirst, ({ type }) => type)];
    for (let count = Infinity; open.length < count;) {
      count = open.length;
      const known = new Set(this.plainest.keys());
      open = open.filter(([type, all]) => {
        const [form] = all as [Form];
        const hasValues = [type, ...form.needed].every(({ value }) => !value || samplesOf(value).length > 0);
        const word =
          hasValues && findWord(form.model.examples, [], { usable: (letter) => known.has(letter) });
        if (!word) return true;
        this.smallest.set(
          type,
          word.map((mark) => present(mark.before)),
        );
        return false;
      });
      for (const form of plainFirst.filter(this.isFinite)) remember(this.plainest, form.letter, () => form);
    }
  }

  readonly isFinite = (form: Form): boolean => this.smallest.has(form.type);

  element(
    form: Form,
    children = orGiveUp(this.smallest.get(form.type)).map((letter): Draft => this.filler(letter)),
  ): Draft {
    const draft = new Draft(form).splice(0, 0, ...children);
    const { type, declaration, named } = form;
    if (named !== undefined) draft.attributes.set(XSI_TYPE, this.forms.schema.spell(named));
    for (const { key, value } of form.needed) draft.attributes.set(key, valueFor(value, draft));
    if (type.value && declaration.default === undefined && !seemsToFit(type.value, ''))
      draft.text = valueFor(type.value, draft);
    return draft;
  }

  /** How `xsi:type` names a form's type, if it has a name. */
  typeName({ declaration, type }: Form): string | undefined {
    const [key] = [...(declaration.substitutes ?? [])].find(([, each]) => each === type) ?? [];
    return key && this.forms.schema.spell(key);
  }

  /** The smallest element that a letter can stand for. */
  filler(letter: string): Draft {
    return this.element(orGiveUp(this.plainest.get(letter)));
  }

  /** The shortest children of a form that hold some marks. */
  wordFor(parent: Form, marks: Mark[], anchor?: WordOptions['anchor']): Mark[] | undefined {
    return findWord(parent.model.examples, marks, { usable: (letter) => this.plainest.has(letter), anchor });
  }

  private fits({ form }: Draft, children: Draft[]): boolean {
    return accepts(
      form.model.examples,
      children.map((child) => child.form.letter),
    );
  }

  /** Adds a child of one of these forms at the last place that is valid, if there is one. */
  addChild(parent: Draft, forms: Form[]): Draft | undefined {
    for (const form of forms.filter(this.isFinite)) {
      for (let at = parent.children.length; at >= 0; at--) {
        if (this.fits(parent, parent.children.toSpliced(at, 0, new Draft(form))))
          return parent.splice(at, 0, this.element(form)).children[at];
      }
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
    const declared = ({ form }: Draft, kind: string): FormAttribute[] =>
      [...form.attributes.values()].filter(({ value }) => linksIn(value).some((link) => link === kind));
    const all = [root, ...others].flatMap((each) => each.subtree);
    const held = (kind: string): [Draft, string][] =>
      all.flatMap((draft) =>
        declared(draft, kind).flatMap(({ key }): [Draft, string][] =>
          draft.attributes.has(key) ? [[draft, key]] : [],
        ),
      );
    const numbers = new Map<string, string>();
    for (const [draft, key] of held('ID')) {
      const value = present(draft.attributes.get(key));
      if (/^id\d+b?$/.test(value))
        draft.attributes.set(
          key,
          remember(numbers, value, () => `n${numbers.size + 1}`),
        );
    }
    for (const [draft, key] of held('IDREF')) {
      const anchor = orGiveUp(root.subtree.find((each) => declared(each, 'ID').length > 0));
      const { key: id } = present(declared(anchor, 'ID')[0]);
      draft.attributes.set(
        key,
        remember(anchor.attributes, id, () => 'n0'),
      );
    }
  }

  attributeNode(key: string, value: string): XmlNode {
    const { lexical, uri } = this.forms.schema.grammar.nameOf(key);
    return new XmlNode(ATTRIBUTE, lexical, uri || null, value);
  }

  /** The element as a node of the engine. `made` learns the node of each element in it. */
  toNode(draft: Draft, parent = new XmlNode(DOCUMENT), made?: Map<XmlNode, Draft>): XmlNode {
    const { grammar } = this.forms.schema;
    const { lexical, uri } = grammar.nameOf(draft.type);
    const node = parent.append(new XmlNode(ELEMENT, lexical, uri || null));
    made?.set(node, draft);
    const { prefix } = splitName(draft.attributes.get(XSI_TYPE) ?? lexical);
    if (prefix !== (node.prefix ?? '')) node.bindForValue(prefix, grammar.bindings.get(prefix) ?? '');
    for (const [key, value] of draft.attributes) node.append(this.attributeNode(key, value));
    if (draft.text) node.append(new XmlNode(TEXT, '', null, draft.text));
    for (const child of draft.children) this.toNode(child, node, made);
    return node;
  }
}
