/** Requests on samples, and what they do if nothing stops them. */
import { type Change, type Right, TEXT_TYPE } from '../../policy/model.js';
import type { Form } from '../forms.js';
import type { SampleElement, SampleNode } from './sample-element.js';
import { takesChildren } from './sample-validity.js';

export interface Edit {
  kind: Change['kind'] | 'query';
  /** The id of the target, or of the element that has the leaf or gets it. */
  target: number;
  /** An attribute's key, or `text()`. */
  leaf?: string;
  source?: SampleElement;
  /** The value of the target, or of a new attribute. */
  value?: string;
  /** What a rename makes of the target. */
  form?: Form;
}

export const RIGHT_FOR: Record<Edit['kind'], Right> = {
  query: 'read',
  'insert-into': 'insertInto',
  'insert-first': 'insertAsFirst',
  'insert-last': 'insertAsLast',
  'insert-before': 'insertBefore',
  'insert-after': 'insertAfter',
  delete: 'delete',
  replace: 'replace',
  rename: 'replace',
  'replace-value': 'replaceValue',
};

/** One request: an edit, or a list of them. */
export type Call = Edit[];

export const addsAttribute = ({ kind, leaf }: Edit): boolean => kind === 'insert-into' && leaf !== undefined;

/** The node that an edit selects. An omitted attribute is none. */
export function targetOf(edit: Edit, root: SampleElement): SampleNode | undefined {
  const element = root.find(edit.target);
  if (edit.leaf === undefined || addsAttribute(edit)) return element;
  return element?.get(edit.leaf) === undefined ? undefined : element.leaf(edit.leaf);
}

/** Gives an element another form, and those under it the forms that their names then have. */
export function retype(element: SampleElement, form: Form): SampleElement {
  const isSame = element.form.type === form.type;
  element.form = form;
  for (const child of isSame ? [] : element.elements) {
    const forms = form.childrenNamed(child.type);
    if (forms[0] && !forms.includes(child.form)) retype(child, forms[0]);
  }
  return element;
}

/** What `new()` is for an edit. */
export function newNodeOf(edit: Edit, root: SampleElement): SampleNode | undefined {
  const { kind, leaf, source, value, form } = edit;
  if (source || kind === 'delete' || kind === 'query' || leaf === TEXT_TYPE) return source;
  const target = root.find(edit.target);
  const copy = target?.copy();
  if (!target || !copy) return undefined;
  // Whatever is done to the attributes of the element as it would be, is done to those of the element.
  if (leaf === undefined) copy.attributes = target.attributes;
  if (form) return retype(copy, form);
  copy.splice(0, copy.elements.length).set(leaf ?? TEXT_TYPE, value);
  return leaf === undefined ? copy : copy.leaf(leaf);
}

/** Tells whether the edit can be made at all. */
function perform({ kind, leaf, source, value = '', form }: Edit, target: SampleElement): boolean {
  const added = source ? [source.copy()] : [];
  const { elements } = target;
  const isTaken = kind === 'insert-into' && leaf !== undefined && target.attributes.has(leaf);
  if (leaf !== undefined) target.set(leaf, kind === 'delete' ? undefined : value);
  else if (kind === 'replace-value') target.text = value;
  else if (form) retype(target, form);
  else if (kind === 'delete' || kind === 'replace') target.replaceWith(...added);
  else if (kind === 'insert-before' || kind === 'insert-after')
    target.parent?.splice(target.index + Number(kind === 'insert-after'), 0, ...added);
  else {
    const last = (): number =>
      [...elements, target].findLastIndex((_, at) =>
        takesChildren(target.form, elements.toSpliced(at, 0, ...added)),
      );
    const at = kind === 'insert-first' ? 0 : kind === 'insert-last' ? elements.length : last();
    target.splice(at < 0 ? elements.length : at, 0, ...added);
  }
  return !isTaken && !(kind === 'replace-value' && leaf === undefined && elements.length > 0);
}

/** The document after a call, valid or not. Insertions beside a node are made while it is there, and those of `insert into` last. */
export function applied(call: Call, root: SampleElement): SampleElement | undefined {
  const copy = root.copy();
  const rank = ({ kind }: Edit): number => (kind === 'insert-into' ? 2 : kind.startsWith('insert') ? 0 : 1);
  const parts = call
    .filter(({ kind }) => kind !== 'query')
    .map((edit) => ({ edit, target: copy.find(edit.target) }));
  return parts
    .sort((a, b) => rank(a.edit) - rank(b.edit))
    .every(({ edit, target }) => target && perform(edit, target))
    ? copy
    : undefined;
}
