/** Makes sample elements, and changes their children so that they stay valid. */
import { groupBy, present, remember } from '../../base/collections.js';
import type { Type } from '../../schema/grammar.js';
import { XSI_TYPE } from '../../schema/names.js';
import { samplesOf, seemsToFit } from '../../schema/values/samples.js';
import { linksIn, type SimpleType } from '../../schema/values/simple-type.js';
import { findWord, type Mark, type WordOptions } from '../../schema/words.js';
import type { Form, Forms } from '../forms.js';
import { SampleElement } from './sample-element.js';

/** Thrown where the schema leaves no way to go on with an example. */
export class DeadEnd extends Error {}
const DEAD_END = new DeadEnd();

export function orGiveUp<T>(value: T | undefined | null): T {
  if (value === undefined || value === null) throw DEAD_END;
  return value;
}

/** A valid value, and if possible not the given one. */
export function valueFor(type: SimpleType, owner: SampleElement, except?: string): string {
  const samples = samplesOf(type);
  const isFreeId = linksIn(type).includes('ID') && !type.patterns && !type.among;
  if (isFreeId) return `${except === undefined ? 'n' : 'm'}${owner.id}`;
  return samples.find((each) => each !== except) ?? samples[0] ?? '';
}

/** A text for an element that is not the one it has. */
export function otherText(element: SampleElement): string {
  const { value } = element.form.type;
  const text = element.text === 'new' ? 'newer' : 'new';
  return value && !seemsToFit(value, text) ? valueFor(value, element, element.text) : text;
}

/** What must become of an element's children. Others may come and go to make that valid. */
export interface Rearrangement {
  /** A new child, which goes as late as it can, but not after the child that has index `before` now. */
  add?: SampleElement;
  before?: number;
  /** A child that goes, and for which no other of its kind comes. */
  drop?: SampleElement;
  stays?: (child: SampleElement) => boolean;
}

export class SampleMaker {
  /** The letters of the children of each type's smallest element. A type that can't end has none. */
  private readonly smallest = new Map<Type, string[]>();
  /** The plainest form of each letter that has one which ends. */
  private readonly plainest = new Map<string, Form>();
  private readonly words = new Map<Type, Map<string, (string | undefined)[] | undefined>>();
  private made = 0;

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
  readonly nextId = (): number => ++this.made;

  /** Numbers elements from 1 again, for a new example. */
  restart(): void {
    this.made = 0;
  }

  element(form: Form, children?: SampleElement[]): SampleElement {
    const element = new SampleElement(form, this.nextId());
    element.splice(
      0,
      0,
      ...(children ?? orGiveUp(this.smallest.get(form.type)).map((each) => this.filler(each))),
    );
    const { type, declaration, named } = form;
    if (named !== undefined) element.attributes.set(XSI_TYPE, this.forms.schema.spell(named));
    for (const { key, value } of form.needed) element.attributes.set(key, valueFor(value, element));
    if (type.value && declaration.default === undefined && !seemsToFit(type.value, ''))
      element.text = valueFor(type.value, element);
    return element;
  }

  /** Another element like this one, with IDs of its own. */
  twin(element: SampleElement): SampleElement {
    const twin = element.copy(this.nextId);
    for (const each of twin.subtree)
      for (const key of each.attributes.keys()) {
        const type = each.form.attributes.get(key)?.value;
        if (type && linksIn(type).includes('ID')) each.attributes.set(key, valueFor(type, each));
      }
    return twin;
  }

  /** A value for an attribute of an element, and if possible not the given one. */
  attributeValue(element: SampleElement, key: string, except?: string): string {
    const { declaration, type, attributes } = element.form;
    if (key === '@xsi:nil') return 'false';
    const [named] =
      key === XSI_TYPE ? ([...(declaration.substitutes ?? [])].find(([, each]) => each === type) ?? []) : [];
    return named
      ? this.forms.schema.spell(named)
      : valueFor(orGiveUp(attributes.get(key)).value, element, except);
  }

  /** The smallest element that a letter can stand for. */
  filler(letter: string): SampleElement {
    return this.element(orGiveUp(this.plainest.get(letter)));
  }

  /** An element with the fewest children that hold some marks. `child` stands for the mark that is there before. */
  around(
    form: Form,
    marks: Mark[],
    child?: SampleElement,
    anchor?: WordOptions['anchor'],
  ): SampleElement | undefined {
    const known = remember(
      this.words,
      form.type,
      () => new Map<string, (string | undefined)[] | undefined>(),
    );
    const word = remember(known, JSON.stringify([marks, anchor]), () =>
      findWord(form.model.examples, marks, { usable: (letter) => this.plainest.has(letter), anchor })
        ?.filter(({ before }) => before !== undefined)
        .map((mark) => (marks.includes(mark) ? undefined : mark.before)),
    );
    return (
      word &&
      this.element(
        form,
        word.map((letter) => (letter === undefined ? orGiveUp(child) : this.filler(letter))),
      )
    );
  }

  addChild(parent: SampleElement, form: Form, options: Rearrangement = {}): SampleElement | undefined {
    const add = this.isFinite(form) ? this.element(form) : undefined;
    return add && this.rearrange(parent, { stays: () => true, ...options, add }) ? add : undefined;
  }

  /** Does it with the fewest other changes, and tells whether it could. */
  rearrange(parent: SampleElement, { add, before = Infinity, drop, stays }: Rearrangement): boolean {
    const states = parent.form.model.examples;
    const old = parent.elements.filter((child) => child !== drop);
    type Progress = [
      used: number,
      state: number | undefined,
      isAdded: boolean,
      word: (SampleElement | string)[],
    ];
    const seen = new Set<string>();
    for (let level: Progress[] = [[0, 0, !add, []]]; level.length > 0;) {
      const dearer: Progress[] = [];
      for (let progress; (progress = level.pop());) {
        const [used, number, isAdded, word] = progress;
        const [state, child, key] = [states[number ?? -1], old[used], `${used} ${number} ${isAdded}`];
        if (!state || seen.has(key)) continue;
        seen.add(key);
        if (!child && isAdded && state.final) {
          const children = word.map((each) => (typeof each === 'string' ? this.filler(each) : each));
          parent.splice(0, parent.elements.length, ...children);
          return true;
        }
        if (add && !isAdded) level.push([used, state.next.get(add.form.letter), true, [...word, add]]);
        if (child && (isAdded || used < before))
          level.push([used + 1, state.next.get(child.form.letter), isAdded, [...word, child]]);
        if (child && !stays?.(child)) dearer.push([used + 1, number, isAdded, word]);
        const targets = new Set([number]);
        for (const [letter, next] of state.next)
          if (
            !targets.has(next) &&
            letter !== drop?.form.letter &&
            this.plainest.has(letter) &&
            targets.add(next)
          )
            dearer.push([used, next, isAdded, [...word, letter]]);
      }
      level = dearer.reverse();
    }
    return false;
  }
}
