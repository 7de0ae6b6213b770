/** Adds nodes to a sample where a step of a path would find them, takes them away, and proposes values. */
import { unique } from '../../base/collections.js';
import { type Step, TEXT_TYPE } from '../../policy/model.js';
import { samplesOf } from '../../schema/values/samples.js';
import { numberText, toNumber } from '../../syntax/expressions.js';
import type { Form } from '../forms.js';
import type { Choices } from './choices.js';
import { DOCUMENT_NODE, type Item } from './evaluator.js';
import { SampleElement, SampleLeaf } from './sample-element.js';
import { otherText, type SampleMaker } from './sample-maker.js';
import { takesAttribute, takesText } from './sample-validity.js';

const MOST_VALUES = 40;

/** Values that a test against this string tells apart. */
function near(text: string): string[] {
  const number = toNumber(text);
  const numbers = Number.isNaN(number) ? [] : [1, -1, 0.5, -0.5].map((step) => numberText(number + step));
  const lengths = number > 0 && number < 500 ? [0, 1, -1].map((more) => 'z'.repeat(number + more)) : [];
  return [...numbers, `${text}z`, `z${text}`, `z ${text} z`, ` ${text}`, text.slice(0, -1), ...lengths];
}

export class NodeMaker {
  /**
   * @param words the strings that the policies mention
   * @param pinned the ids of the elements that must stay
   */
  constructor(
    private readonly maker: SampleMaker,
    private readonly choices: Choices,
    private readonly root: SampleElement,
    private readonly words: string[],
    private readonly pinned: number[],
  ) {}

  private readonly stays = (element: SampleElement): boolean => this.pinned.some((id) => element.find(id));

  /** Values to try against those of a test, for a leaf or else a parameter. */
  values(read: string[], leaf?: SampleLeaf): string[] {
    const given = unique(read.filter((text) => text !== '' && !/^(true|false)$/.test(text)));
    const plain = unique([
      ...given,
      'z',
      ...this.words.slice(0, MOST_VALUES / 2),
      ...given.flatMap(near),
      '',
      '0',
    ]);
    if (!leaf) return plain;
    const { form } = leaf.parent;
    const type = leaf.type === TEXT_TYPE ? form.type.value : form.attributes.get(leaf.type)?.value;
    const isValid = (value: string): boolean =>
      leaf.type === TEXT_TYPE
        ? takesText(form, value)
        : takesAttribute(form, leaf.type, value) && (value === value.trim() || type?.variety === 'atomic');
    return unique([...plain, ...(type ? samplesOf(type) : [])])
      .filter(isValid)
      .slice(0, MOST_VALUES);
  }

  /** Where a node's value can be set. */
  leafOf(item: Item): SampleLeaf | undefined {
    if (item instanceof SampleLeaf) return item;
    const top = item === DOCUMENT_NODE ? this.root : item;
    const holders = top.subtree.filter(({ form }) => form.allowsText);
    const holder = this.choices.pick([
      ...holders.filter(({ text }) => text),
      ...holders.filter(({ text }) => !text),
      ...(top.form.children.length > 0 ? [undefined] : []),
    ]);
    return (
      holder ??
      this.descend(
        top,
        this.formsUnder(top.form).filter(({ allowsText }) => allowsText),
      )
    )?.leaf(TEXT_TYPE);
  }

  /** Whether a step from a node could find something. */
  canHave(step: Step, item: Item): boolean {
    return !(item instanceof SampleElement)
      ? step.axis !== 'child' && step.axis !== 'attribute'
      : this.offers(step, item.form);
  }

  private offers({ axis, test }: Step, form: Form): boolean {
    if (axis === 'attribute')
      return test.kind === 'name' ? form.attributes.has(test.name.key) : form.attributes.size > 0;
    if (axis !== 'child') return true;
    return test.kind === 'text' ? form.allowsText : this.named(test, form.children).length > 0;
  }

  private named(test: Step['test'], forms: Form[]): Form[] {
    return test.kind === 'name' ? (this.maker.forms.byName(forms).get(test.name.key) ?? []) : forms;
  }

  private formsUnder(form: Form): Form[] {
    return this.maker.forms.below(form).forms;
  }

  /** A node at or under another, from which the step after a `//` can find something. */
  holderFor(step: Step, from: Item): Item | undefined {
    if (from instanceof SampleLeaf) return from;
    const top = from === DOCUMENT_NODE ? this.root : from;
    const isRoot =
      from === DOCUMENT_NODE &&
      step.axis === 'child' &&
      this.named(step.test, this.maker.forms.roots).includes(top.form);
    const there: Item[] = [
      ...(isRoot ? [from] : []),
      ...top.subtree.filter(({ form }) => this.offers(step, form)),
    ];
    return (
      this.choices.pick([...there, undefined]) ??
      this.descend(
        top,
        this.formsUnder(top.form).filter((form) => this.offers(step, form)),
      )
    );
  }

  /** A new node along a step, whatever its predicates say. */
  add({ axis, test }: Pick<Step, 'axis' | 'test'>, from: Item): Item | undefined {
    if (from === DOCUMENT_NODE)
      return axis.startsWith('descendant') ? this.add({ axis, test }, this.root) : undefined;
    if (axis.endsWith('sibling')) {
      const { parent } = from;
      const isBefore = axis === 'preceding-sibling';
      if (!parent || (from instanceof SampleLeaf && (isBefore || from.type !== TEXT_TYPE))) return undefined;
      if (test.kind === 'text') return isBefore ? this.addText(parent) : undefined;
      return this.addChild(
        parent,
        this.named(test, parent.form.children),
        isBefore && from instanceof SampleElement ? from.index : Infinity,
      );
    }
    if (from instanceof SampleLeaf) return undefined;
    if (axis === 'attribute') {
      const keys = test.kind === 'name' ? [test.name.key] : [...from.form.attributes.keys()];
      const key = this.choices.pick(
        keys.filter((each) => from.form.attributes.has(each) && !from.attributes.has(each)),
      );
      if (key !== undefined) from.set(key, this.maker.attributeValue(from, key));
      return key === undefined ? undefined : from.leaf(key);
    }
    if (axis === 'child')
      return test.kind === 'text'
        ? this.addText(from)
        : this.addChild(from, this.named(test, from.form.children));
    if (!axis.startsWith('descendant')) return undefined;
    if (test.kind !== 'text') return this.descend(from, this.named(test, this.formsUnder(from.form)));
    const leaf = this.leafOf(from);
    return leaf && this.addText(leaf.parent);
  }

  private addText(element: SampleElement): SampleLeaf | undefined {
    if (!element.form.allowsText) return undefined;
    element.text ||= otherText(element);
    return element.leaf(TEXT_TYPE);
  }

  addChild(parent: SampleElement, forms: Form[], before?: number): SampleElement | undefined {
    const form = this.choices.pick(forms.filter(this.maker.isFinite));
    before ??= parent.elements.length > 0 && this.choices.perhaps() ? 0 : Infinity;
    return form && this.maker.addChild(parent, form, { before, stays: this.stays });
  }

  /** A new element of one of these forms, under what is there already as far as that goes. */
  private descend(top: SampleElement, forms: Form[]): SampleElement | undefined {
    const form = this.choices.pick(forms.filter(this.maker.isFinite));
    const starts = top.subtree.filter((each) => form && this.maker.forms.below(each.form).has(form));
    const start = this.choices.pick(starts);
    if (!form || !start) return undefined;
    return this.maker.forms
      .below(start.form)
      .lineTo(form)
      .reduce<SampleElement | undefined>((parent, next, i, line) => {
        const there = i < line.length - 1 ? parent?.elements.find((child) => child.form === next) : undefined;
        return there ?? (parent && this.addChild(parent, [next]));
      }, start);
  }

  canRemove(item: Item): boolean {
    if (item instanceof SampleLeaf) return !item.parent.form.attributes.get(item.type)?.required;
    return item !== DOCUMENT_NODE && item.parent !== null && !this.stays(item);
  }

  remove(item: Item): void {
    if (item instanceof SampleLeaf) item.parent.set(item.type, undefined);
    else if (item !== DOCUMENT_NODE && item.parent)
      this.maker.rearrange(item.parent, { drop: item, stays: this.stays });
  }

  /** Makes some change at or under an element, whatever the conditions say. */
  vary(top: SampleElement): void {
    const { choices } = this;
    const leaves = top.subtree.flatMap((each) =>
      [...each.attributes.keys(), ...(each.form.allowsText ? [TEXT_TYPE] : [])].map((key) => each.leaf(key)),
    );
    const kind = choices.pick(['remove', 'set', 'add'] as const);
    const part =
      kind === 'add'
        ? undefined
        : choices.pick(
            [...(kind === 'remove' ? top.subtree : []), ...leaves].filter(
              (each) => kind === 'set' || this.canRemove(each),
            ),
          );
    if (part instanceof SampleLeaf && kind === 'set')
      part.parent.set(part.type, choices.pick(this.values([], part)) ?? part.parent.get(part.type));
    else if (part) this.remove(part);
    else this.enrich(top);
  }

  /** Adds some optional part to an element at or under this one. */
  enrich(top: SampleElement): void {
    const element = this.choices.pick(top.subtree.toReversed()) ?? top;
    const step = this.choices.pick([
      { axis: 'child', test: { kind: 'any' } },
      { axis: 'attribute', test: { kind: 'any' } },
      { axis: 'child', test: { kind: 'text' } },
    ] as const);
    if (step) this.add(step, element);
  }
}
