/**
 * A pattern mixes attributes, children and values. Here it becomes a choice among variants that keep the three
 * apart. It takes more than one only where the choice of attributes decides the content, or a value is a choice.
 */
import { groupBy, present, unique } from '../../base/collections.js';
import { fail, type Where } from '../../base/diagnostic.js';
import { LIMITS } from '../../base/limits.js';
import { type AttributeList, type AttributeUse, type Content, usesOf } from '../grammar.js';
import { hasName, isOpen, listedIn, type NameClass, oneName, overlap } from '../name-class.js';
import { counted, EMPTY, isNullable, oneOf, together } from '../term.js';
import { type SimpleType, unionOf } from '../values/simple-type.js';

export interface Variant {
  attributes: AttributeList;
  content: Content;
  value?: SimpleType;
  /** Whether an attribute stands in a group with anything else. RELAX NG lets no such group repeat. */
  isGrouped?: boolean;
  /** An attribute with a wildcard for its name, which RELAX NG requires to repeat, and which does not yet. */
  lone?: Where;
}

const NO_ATTRIBUTES: AttributeList = { uses: [], choices: [] };

export const ofContent = (content: Content): Variant[] => [{ attributes: NO_ATTRIBUTES, content }];
export const ofValue = (value: SimpleType): Variant[] => [
  { attributes: NO_ATTRIBUTES, content: EMPTY, value },
];
export const hasAttributes = ({ attributes }: Variant): boolean => attributes !== NO_ATTRIBUTES;

export const forbidden = (where: Where, what: string): never =>
  fail('bad-schema', where, `RELAX NG does not allow ${what}.`, 'Mend the schema at this place.');

export function ofAttribute(use: Omit<AttributeUse, 'required'>, where: Where): Variant[] {
  const only = (names: NameClass, required: boolean): Variant => ({
    attributes: { uses: [{ ...use, names, required }], choices: [], needsOne: !required },
    content: EMPTY,
  });
  if (isOpen(use.names)) return [{ ...only(use.names, false), lone: where }];
  return either(listedIn(use.names).map((key) => only(oneName(key), true)));
}

const canBeEmpty = ({ uses, choices, needsOne }: AttributeList): boolean =>
  !needsOne && uses.every(({ required }) => !required) && choices.every((lists) => lists.some(canBeEmpty));

function eitherList(lists: AttributeList[]): AttributeList {
  const [only, ...others] = lists.filter((list) => list !== NO_ATTRIBUTES);
  if (lists.length === 1 || !only) return present(lists[0]);
  const isSimple =
    others.length === 0 && only.choices.length === 0 && (only.uses.length === 1 || only.needsOne);
  if (isSimple) return { uses: only.uses.map((use) => ({ ...use, required: false })), choices: [] };
  return others.length === 0 && canBeEmpty(only) ? only : { uses: [], choices: [lists] };
}

function joinedLists(lists: AttributeList[], where: Where): AttributeList {
  const parts = lists.filter((list) => list !== NO_ATTRIBUTES);
  if (parts.length < 2) return parts[0] ?? NO_ATTRIBUTES;
  const [listed, open] = [new Set<string>(), [] as NameClass[]];
  for (const part of parts) {
    const own = usesOf(part).map(({ names }) => names);
    const clashes = (names: NameClass): boolean =>
      (isOpen(names)
        ? [...listed].some((key) => hasName(names, key))
        : listedIn(names).some((key) => listed.has(key))) || open.some((other) => overlap(names, other));
    if (own.some(clashes)) forbidden(where, 'an attribute to be declared twice for one element');
    for (const key of own.flatMap(listedIn)) listed.add(key);
    open.push(...own.filter(isOpen));
  }
  return {
    uses: parts.flatMap(({ uses, needsOne }) => (needsOne ? [] : uses)),
    choices: parts.flatMap((part) => (part.needsOne ? [[part]] : part.choices)),
  };
}

const marksOf = (parts: Variant[]): Pick<Variant, 'isGrouped' | 'lone'> => ({
  isGrouped: parts.some(({ isGrouped }) => isGrouped),
  lone: parts.find(({ lone }) => lone)?.lone,
});

/** A choice. Variants that differ only in their attributes, or only in their content, become one. */
export function either(variants: Variant[]): Variant[] {
  const byAttributes = [...groupBy(variants, ({ attributes }) => attributes)].flatMap(
    ([attributes, group]) => {
      const values = group.flatMap(({ value }) => value ?? []);
      const contents = group.flatMap(({ value, content }) => (value ? [] : [content]));
      const common = { attributes, ...marksOf(group) };
      return [
        ...(contents.length > 0 ? [{ ...common, content: oneOf(contents) }] : []),
        ...(values.length > 0 ? [{ ...common, content: EMPTY, value: unionOf(values) }] : []),
      ] as Variant[];
    },
  );
  return [...groupBy(byAttributes, ({ value, content }) => value ?? content).values()].map((group) => ({
    ...present(group[0]),
    ...marksOf(group),
    attributes: eitherList(unique(group.map(({ attributes }) => attributes))),
  }));
}

/** A group or an interleaving. */
export function all(kind: 'sequence' | 'interleave', items: Variant[][], where: Where): Variant[] {
  if (items.reduce((count, { length }) => count * length, 1) > LIMITS.variants) {
    const message = `Attributes and content go together in more than ${LIMITS.variants} ways here.`;
    fail('limit', where, message, 'Offer fewer choices between an attribute and an element.');
  }
  const ways = items.reduce<Variant[][]>(
    (some, item) => some.flatMap((way) => item.map((each) => [...way, each])),
    [[]],
  );
  return ways.map((way) => {
    const filled = way.filter(({ content, value }) => content !== EMPTY || value);
    const value = way.find((each) => each.value)?.value;
    if (value && filled.length > 1) forbidden(where, 'a value beside text, an element or another value');
    const { isGrouped, lone } = marksOf(way);
    const isShared = way.some(hasAttributes) && unique([...way.filter(hasAttributes), ...filled]).length > 1;
    return {
      attributes: joinedLists(
        way.map(({ attributes }) => attributes),
        where,
      ),
      content: together(
        kind,
        way.map(({ content }) => content),
      ),
      value,
      isGrouped: isGrouped === true || isShared,
      lone,
    };
  });
}

export function oneOrMore(variants: Variant[], where: Where): Variant[] {
  if (variants.some(({ value }) => value)) forbidden(where, 'a value to repeat outside a list');
  if (variants.some(({ isGrouped }) => isGrouped)) forbidden(where, 'a group with an attribute to repeat');
  if (variants.length === 0) return [];
  const content = oneOf(variants.map((each) => each.content).filter((each) => each !== EMPTY));
  const uses = variants
    .flatMap(({ attributes }) => usesOf(attributes))
    .map((use) => ({ ...use, required: false }));
  const isOptional = variants.some((each) => canBeEmpty(each.attributes) && isNullable(each.content));
  const attributes = uses.length > 0 ? { uses, choices: [] } : NO_ATTRIBUTES;
  if (isOptional) return [{ attributes, content: counted(content, 0, Infinity) }];
  return [
    ...(uses.length > 0
      ? [{ attributes: { ...attributes, needsOne: true }, content: counted(content, 0, Infinity) }]
      : []),
    ...(variants.some((each) => each.content !== EMPTY)
      ? [{ attributes, content: counted(content, 1, Infinity) }]
      : []),
  ];
}
