/** A quick test of samples, which spares the engine most invalid ones. The generated code has the last word. */
import { XSI_TYPE } from '../../schema/names.js';
import { seemsToFit } from '../../schema/values/samples.js';
import { linksIn, type SimpleType } from '../../schema/values/simple-type.js';
import { accepts } from '../../schema/words.js';
import type { Form } from '../forms.js';
import type { SampleElement } from './sample-element.js';

const fitting = new WeakMap<SimpleType, Map<string, boolean>>();
const linking = new WeakMap<Form['attributes'], Record<'ID' | 'IDREF', string[]>>();

export function fits(type: SimpleType, value: string): boolean {
  const known = fitting.get(type) ?? new Map<string, boolean>();
  const answer = known.get(value) ?? seemsToFit(type, value);
  fitting.set(type, known.set(value, answer));
  return answer;
}

export function takesText({ type, allowsText, declaration }: Form, text: string): boolean {
  if (text === '' && declaration.default !== undefined) return true;
  return type.value ? fits(type.value, text) : allowsText || text === '';
}

export function takesAttribute({ attributes }: Form, key: string, value: string): boolean {
  const use = attributes.get(key);
  return use
    ? fits(use.value, value) && !(use.isFixed && value !== (use.default ?? value))
    : key === XSI_TYPE;
}

export const takesChildren = ({ model }: Form, children: SampleElement[]): boolean =>
  accepts(
    model.examples,
    children.map(({ form }) => form.letter),
  );

/** The attributes of a form that are IDs, or references to them. */
function linksOf({ attributes }: Form, kind: 'ID' | 'IDREF'): string[] {
  const having = (link: typeof kind): string[] =>
    [...attributes.values()].filter(({ value }) => linksIn(value).includes(link)).map(({ key }) => key);
  const known = linking.get(attributes) ?? { ID: having('ID'), IDREF: having('IDREF') };
  linking.set(attributes, known);
  return known[kind];
}

const valuesOf = (elements: SampleElement[], kind: 'ID' | 'IDREF'): string[] =>
  elements.flatMap(({ form, attributes }) =>
    linksOf(form, kind).flatMap(
      (key) => (attributes.get(key) ?? form.attributes.get(key)?.default)?.split(' ') ?? [],
    ),
  );

export function seemsValid(root: SampleElement): boolean {
  const all = root.subtree;
  const isSound = ({ form, elements, attributes, text }: SampleElement): boolean =>
    takesChildren(form, elements) &&
    takesText(form, text) &&
    form.needed.every(({ key, required }) => !required || attributes.has(key)) &&
    [...attributes].every(([key, value]) => takesAttribute(form, key, value));
  if (!all.every(isSound)) return false;
  const ids = valuesOf(all, 'ID');
  return new Set(ids).size === ids.length && valuesOf(all, 'IDREF').every((value) => ids.includes(value));
}

/** Makes the references of a document, and of elements that are to come, lead to an element of the document. */
export function resolveReferences(root: SampleElement, coming: SampleElement[]): void {
  const own = root.subtree;
  for (const element of [...own, ...coming.flatMap(({ subtree }) => subtree)]) {
    for (const key of linksOf(element.form, 'IDREF')) {
      const [value, ids] = [
        element.get(key) ?? element.form.attributes.get(key)?.default,
        valuesOf(own, 'ID'),
      ];
      if (value === undefined || ids.includes(value)) continue;
      const free = own.find((each) => linksOf(each.form, 'ID').some((id) => !each.attributes.has(id)));
      if (free) free.set(linksOf(free.form, 'ID')[0] ?? '', value);
      else if (ids[0] !== undefined) element.set(key, ids[0]);
    }
  }
}
