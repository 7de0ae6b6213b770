/** Terms, name classes and simple types as RELAX NG in XML. What it can't say exactly, it says more widely. */
import { unique } from '../base/collections.js';
import { escapeAttribute, escapeText, splitName } from '../base/xml.js';
import { hasName, isWildcardCell, type NameClass, namespaceCell, OTHER_NAMES } from '../schema/name-class.js';
import type { Namespaces } from '../schema/names.js';
import { leavesOf, type Term } from '../schema/term.js';
import { BOUNDS, builtinOf, COUNTS, type SimpleType, spaceOf } from '../schema/values/simple-type.js';

export interface Tag {
  name: string;
  attributes: Record<string, string>;
  content: Tag[] | string;
}

export const tag = (name: string, attributes: Record<string, string> = {}, ...content: Tag[]): Tag => ({
  name,
  attributes,
  content,
});

export function printed({ name, attributes, content }: Tag, indent = ''): string {
  const start = `${indent}<${name}${Object.entries(attributes)
    .map(([key, value]) => ` ${key}="${escapeAttribute(value)}"`)
    .join('')}`;
  if (typeof content === 'string') return `${start}>${escapeText(content)}</${name}>\n`;
  // Most patterns take their content as a group.
  const items = /^(choice|interleave|attribute|except|data)$/.test(name)
    ? content
    : content.flatMap(membersOf('group'));
  if (items.length === 0) return `${start}/>\n`;
  const inner = items.map((each) => printed(each, `${indent}  `)).join('');
  const isShort = items.length === 1 && inner.length < 90 && !inner.trim().includes('\n');
  return isShort ? `${start}>${inner.trim()}</${name}>\n` : `${start}>\n${inner}${indent}</${name}>\n`;
}

const membersOf =
  (kind: string) =>
  (each: Tag): Tag[] =>
    each.name === kind && Array.isArray(each.content) ? each.content : [each];

function joined(kind: string, parts: Tag[], none: string): Tag {
  const items = parts.flatMap(membersOf(kind)).filter(({ name }) => name !== none);
  return items.length > 1 ? tag(kind, {}, ...items) : (items[0] ?? tag(none));
}

export const choiceOf = (parts: Tag[]): Tag => joined('choice', parts, 'notAllowed');
export const groupOf = (parts: Tag[]): Tag => joined('group', parts, 'empty');

/** A count is written out up to this. A larger one becomes no bound at all. */
const MOST_WRITTEN_OUT = 10;

/** @param share may put a reference in the place of a choice */
export function patternOf<Leaf>(
  term: Term<Leaf>,
  patternOfLeaf: (each: Leaf) => Tag,
  share = (choice: Tag) => choice,
): Tag {
  if (term.kind === 'leaf') return patternOfLeaf(term.leaf);
  if (term.kind !== 'count') {
    const items = term.items.map((item) => patternOf(item, patternOfLeaf, share));
    return term.kind === 'choice'
      ? share(choiceOf(items))
      : joined(term.kind === 'sequence' ? 'group' : term.kind, items, 'empty');
  }
  const [item, min] = [patternOf(term.item, patternOfLeaf, share), Math.min(term.min, MOST_WRITTEN_OUT)];
  if (item.name === 'text') return item;
  const times = (count: number, each: Tag): Tag[] => Array<Tag>(Math.max(count, 0)).fill(each);
  return term.max > MOST_WRITTEN_OUT
    ? groupOf([...times(min - 1, item), tag(min === 0 ? 'zeroOrMore' : 'oneOrMore', {}, item)])
    : groupOf([...times(min, item), ...times(term.max - min, tag('optional', {}, item))]);
}

export function nameClassOf(names: NameClass, namespaces: Namespaces): Tag {
  const nameOf = (key: string): Tag => ({
    ...tag('name', { ns: namespaces.uriOf(key) }),
    content: splitName(key).local,
  });
  const cellOf = (key: string): string => namespaceCell(splitName(key).prefix);
  const except = (parts: Tag[]): Tag[] => (parts.length > 0 ? [tag('except', {}, ...parts)] : []);
  const [keys, hasOthers] = [
    [...names.keys()].filter((cell) => !isWildcardCell(cell)),
    hasName(names, OTHER_NAMES),
  ];
  // The namespaces and the names that are not as all the others are.
  const spaces = [...names.keys()].filter(
    (cell) => isWildcardCell(cell) && hasName(names, cell) !== hasOthers,
  );
  const odd = keys.filter((key) => hasName(names, key) !== hasName(names, cellOf(key)));
  const differing = [
    ...spaces.map((cell) =>
      tag(
        'nsName',
        { ns: namespaces.uriOf(cell) },
        ...except(odd.filter((key) => cellOf(key) === cell).map(nameOf)),
      ),
    ),
    ...odd.filter((key) => !spaces.includes(cellOf(key))).map(nameOf),
  ];
  if (hasOthers) return tag('anyName', {}, ...except(differing));
  return differing.length === 1 && differing[0] ? differing[0] : tag('choice', {}, ...differing);
}

const STRINGS = { preserve: 'string', replace: 'normalizedString', collapse: 'token' };

/** The view can lack an ID that a reference names, and it has no DTD to declare entities, so those are just names. */
function datatypeOf(type: SimpleType): string {
  const { name = 'string' } = builtinOf(type) ?? {};
  if (Object.values(STRINGS).includes(name)) return STRINGS[spaceOf(type)];
  return name === 'NOTATION' ? 'QName' : /^(ID|IDREF|ENTITY)$/.test(name) ? 'NCName' : name;
}

function atomicPattern(type: SimpleType): Tag {
  const datatype = datatypeOf(type);
  if (type.among) {
    return choiceOf(
      unique(type.among).map((value) => {
        const [, ns, local] = (datatype === 'QName' && /^\{(.*)\}(.*)$/.exec(value)) || [];
        const attributes = {
          ...(datatype === 'token' ? {} : { type: datatype }),
          ...(ns === undefined ? {} : { ns }),
        };
        return { ...tag('value', attributes), content: local ?? value };
      }),
    );
  }
  const parameters = [
    ...(type.patterns ?? []).map((pattern) => ['pattern', pattern] as const),
    ...[...BOUNDS, ...COUNTS].flatMap((name) =>
      type[name] === undefined ? [] : [[name, String(type[name])] as const],
    ),
  ].map(([name, content]) => ({ ...tag('param', { name }), content }));
  const except = type.except ? [tag('except', {}, valuePattern(type.except))] : [];
  return tag('data', { type: datatype }, ...parameters, ...except);
}

export function valuePattern(type: SimpleType): Tag {
  if (type.variety === 'atomic') return atomicPattern(type);
  if (type.variety === 'union') return choiceOf(type.members.map(valuePattern));
  const holdsList = (each: SimpleType): boolean =>
    each.variety === 'list' || (each.variety === 'union' && each.members.some(holdsList));
  return leavesOf(type.items).some(holdsList)
    ? tag('data', { type: 'token' })
    : tag('list', {}, patternOf(type.items, valuePattern));
}
