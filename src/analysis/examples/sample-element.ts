/** The nodes of the small documents that the analysis builds and changes. */
import { remember } from '../../base/collections.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../base/xml.js';
import { TEXT_TYPE } from '../../policy/model.js';
import type { Form } from '../forms.js';

/** An element's attribute, or its text. */
export class SampleLeaf {
  readonly nodeType: number;
  readonly elements = [];

  /** @param type the attribute's key, or `text()` */
  constructor(
    readonly parent: SampleElement,
    readonly type: string,
  ) {
    this.nodeType = type === TEXT_TYPE ? TEXT : ATTRIBUTE;
  }
}

export type SampleNode = SampleElement | SampleLeaf;

export class SampleElement {
  readonly nodeType = ELEMENT;
  parent: SampleElement | null = null;
  elements: SampleElement[] = [];
  attributes = new Map<string, string>();
  /** It stands before the children. */
  text = '';
  private leaves?: Map<string, SampleLeaf>;

  /** @param id is kept by copies, so that an element can be found again in them */
  constructor(
    public form: Form,
    readonly id: number,
  ) {}

  /** The key of its name. */
  get type(): string {
    return this.form.key;
  }

  /** This element and those above it, nearest first. */
  get lineage(): SampleElement[] {
    return [this, ...(this.parent?.lineage ?? [])];
  }

  /** This element and all under it, in document order. */
  get subtree(): SampleElement[] {
    const all: SampleElement[] = [];
    const visit = (element: SampleElement): void => {
      all.push(element);
      element.elements.forEach(visit);
    };
    visit(this);
    return all;
  }

  get index(): number {
    return this.parent?.elements.indexOf(this) ?? 0;
  }

  /** Equal for elements that are written alike. */
  get spelling(): string {
    const own = JSON.stringify([this.type, [...this.attributes].sort(), this.text]);
    return `${own}(${this.elements.map(({ spelling }) => spelling).join()})`;
  }

  leaf(type: string): SampleLeaf {
    return remember((this.leaves ??= new Map<string, SampleLeaf>()), type, () => new SampleLeaf(this, type));
  }

  /** The written value of an attribute, or the text if there is any. */
  get(type: string): string | undefined {
    return type === TEXT_TYPE ? this.text || undefined : this.attributes.get(type);
  }

  set(type: string, value: string | undefined): void {
    if (type === TEXT_TYPE) this.text = value ?? '';
    else if (value === undefined) this.attributes.delete(type);
    else this.attributes.set(type, value);
  }

  find(id: number): SampleElement | undefined {
    if (this.id === id) return this;
    for (const child of this.elements) {
      const found = child.find(id);
      if (found) return found;
    }
    return undefined;
  }

  /** @param idFor gives the copies other ids */
  copy(idFor?: () => number): SampleElement {
    const copy = new SampleElement(this.form, idFor?.() ?? this.id);
    [copy.attributes, copy.text] = [new Map(this.attributes), this.text];
    return copy.splice(0, 0, ...this.elements.map((child) => child.copy(idFor)));
  }

  splice(at: number, count: number, ...added: SampleElement[]): this {
    for (const child of this.elements.splice(at, count, ...added)) child.parent = null;
    for (const child of added) child.parent = this;
    return this;
  }

  replaceWith(...others: SampleElement[]): void {
    this.parent?.splice(this.index, 1, ...others);
  }
}
