/** Random RELAX NG schemas in either syntax, each with a maker of elements that are mostly valid against it. */
import { escapeXml } from '../support/xml.js';
import { ENUMERATIONS, ID, IDREF, IDREFS, SIMPLE_TYPES, valueOf } from './values.js';

const NAMES = ['a', 'b', 'c', 'd', 'text', 'list', 'g', 'h'];

const of = (kind, ...items) => ({ kind, items });

class Maker {
  constructor(roll) {
    this.roll = roll;
    this.definitions = [];
    this.elements = [];
    /** Jing lets no wildcard take what could be an ID. */
    this.hasIds = roll.chance(30);
  }

  define(pattern) {
    const name = `p${this.definitions.length}`;
    this.definitions.push({ name, pattern });
    return { kind: 'ref', name, target: pattern };
  }

  value(inList = false) {
    const { roll } = this;
    const values = (type) => ({
      ...of('choice', ...type.valid.map((text) => ({ kind: 'value', type, text }))),
      type,
    });
    const data = (type) => ({ kind: 'data', type });
    const one = () => (roll.chance(25) ? values(roll.pick(ENUMERATIONS)) : data(roll.pick(SIMPLE_TYPES)));
    if (inList || roll.chance(70)) return one();
    const word = () => roll.prefer(({ type }) => type.valid.every((text) => /^\S+$/.test(text)), one, 20);
    return roll.oneOf(
      () => of('choice', one(), one()),
      () => of('list', of(roll.pick(['oneOrMore', 'zeroOrMore']), word())),
      () => of('list', word(), of('optional', word(), word())),
      () => {
        const type = roll.pick(SIMPLE_TYPES.filter(({ valid }) => valid.length > 1));
        return {
          kind: 'data',
          type: { ...type, valid: [type.valid[0]], others: [...type.valid, ...type.others] },
          except: { kind: 'value', type, text: type.valid[1] },
        };
      },
    );
  }

  attribute(name) {
    const { roll } = this;
    const link = { id: [ID], to: [IDREF] }[name] ?? (name === 'all' && [IDREFS]);
    const content = link ? { kind: 'data', type: link[0] } : roll.chance(20) ? of('text') : this.value();
    return { kind: 'attribute', name, items: [content] };
  }

  attributes() {
    const { roll } = this;
    const [k, m, n] = ['k', 'm', 'q:n'].map((name) => () => this.attribute(name));
    const links = this.hasIds
      ? ['id', 'to', 'all'].filter(() => roll.chance(40)).map((name) => of('optional', this.attribute(name)))
      : [];
    const wild = () =>
      of(roll.pick(['zeroOrMore', 'oneOrMore']), { kind: 'attribute', wild: 'q', items: [this.value()] });
    return [
      ...links,
      ...roll.oneOf(
        () => [],
        () => [k(), of('optional', m())],
        () => [of('optional', k()), of('optional', n())],
        () => [of('choice', k(), m())],
        () => [of('optional', k(), of('optional', m())), of('optional', n())],
        () => [of('choice', of('group', k(), m()), of('group', k(), n()), of('empty'))],
        () => [of('oneOrMore', of('choice', k(), m()))],
        () => [of('optional', k()), wild()],
      ),
    ];
  }

  element(name, depth) {
    const { roll } = this;
    const known = this.elements.filter(({ target }) => target.name === name);
    if (known.length > 0 && roll.chance(40)) return roll.pick(known);
    const element = { kind: 'element', name, items: [] };
    const reference = this.define(element);
    const names = roll.shuffle(NAMES);
    const children = () => this.content(names.slice(0, 1 + roll.below(4)), depth - 1);
    const leaf = () =>
      roll.oneOf(
        () => of('text'),
        () => of('empty'),
        () => this.value(),
        () => this.value(),
      );
    const content =
      depth <= 0
        ? leaf()
        : roll.oneOf(
            leaf,
            children,
            children,
            children,
            () => of('mixed', children()),
            () => of('choice', this.value(), children()),
            () => of('choice', of('group', this.attribute('x'), children()), children()),
            () => of('choice', this.attribute('x'), this.element(names[7], 0)),
            () => of('group', children(), of('text'), of('optional', reference)),
            () =>
              of(
                'interleave',
                ...names
                  .slice(0, 6 + roll.below(2))
                  .map((each) =>
                    of(roll.pick(['optional', 'optional', 'group', 'zeroOrMore']), this.element(each, 0)),
                  ),
              ),
            () => (this.hasIds ? children() : of('group', children(), of('zeroOrMore', this.anything()))),
          );
    element.items = [...this.attributes(), content];
    this.elements.push(reference);
    return reference;
  }

  anything() {
    const inner = { kind: 'element', wild: '*', items: [] };
    const content = of(
      'zeroOrMore',
      of('choice', { kind: 'attribute', wild: '*', items: [of('text')] }, of('text'), this.define(inner)),
    );
    inner.items = [content];
    return { kind: 'element', wild: this.roll.pick(['q', '*', '-']), items: [content] };
  }

  /** The members of an interleaving get different names. Elsewhere a name can come again, with another type. */
  content(names, depth) {
    const { roll } = this;
    const marked = (pattern) =>
      roll.chance(45) ? pattern : of(roll.pick(['optional', 'zeroOrMore', 'oneOrMore']), pattern);
    if (names.length === 1 && roll.chance(75)) return marked(this.element(names[0], depth));
    if (names.length === 1)
      return marked(
        of(
          roll.pick(['choice', 'group']),
          marked(this.element(names[0], depth)),
          this.element(names[0], depth),
        ),
      );
    const cut = 1 + roll.below(names.length - 1);
    const parts = [names.slice(0, cut), names.slice(cut)].map((part) => this.content(part, depth));
    return marked(of(roll.pick(['group', 'group', 'choice', 'interleave']), ...parts));
  }
}

const facetsOf = ({ facets }) => Object.entries(facets);

function inXml(pattern) {
  const { kind, name, wild, type, text, except, items = [] } = pattern;
  const inner = items.map(inXml).join('');
  const names = {
    q: '<nsName ns="urn:q"><except><name>q:n</name></except></nsName>',
    '*': '<anyName/>',
    '-': '<anyName><except><nsName/></except></anyName>',
  };
  if (kind === 'value') return `<value type="${type.name}">${escapeXml(text)}</value>`;
  if (kind !== 'data')
    return `<${kind}${name ? ` name="${name}"` : ''}>${names[wild] ?? ''}${inner}</${kind}>\n`;
  const parameters = facetsOf(type).map(
    ([key, value]) => `<param name="${key}">${escapeXml(String(value))}</param>`,
  );
  return `<data type="${type.name}">${parameters.join('')}${except ? `<except>${inXml(except)}</except>` : ''}</data>`;
}

function inCompact(pattern) {
  const { kind, name, wild, type, text, except, items = [] } = pattern;
  const joined = (sign) => `(${items.map(inCompact).join(` ${sign} `)})`;
  const names = { q: 'q:* - q:n', '*': '*', '-': '* - t:*' };
  if (kind === 'value') return `xsd:${type.name} "${text}"`;
  if (kind === 'data') {
    const parameters = facetsOf(type).map(([key, value]) => `${key} = '${value}'`);
    return `(xsd:${type.name} { ${parameters.join(' ')} }${except ? ` - ${inCompact(except)}` : ''})`;
  }
  if (kind === 'element' || kind === 'attribute') return `${kind} ${name ?? names[wild]} { ${joined(',')} }`;
  if (kind === 'list' || kind === 'mixed') return `${kind} { ${joined(',')} }`;
  const [sign, mark] = [
    { group: ',', choice: '|', interleave: '&' }[kind],
    { optional: '?', zeroOrMore: '*', oneOrMore: '+' }[kind],
  ];
  return sign ? joined(sign) : mark ? `(${joined(',')}${mark})` : (name ?? kind);
}

/** Gives attributes as `[name, value]`, and content as text. */
function instance(roll, pattern, wrong, depth) {
  const { kind, name, wild, type, text, target, items = [] } = pattern;
  const inner = (each) => instance(roll, each, wrong, depth + Number(kind === 'element'));
  const all = () => items.flatMap(inner);
  if (type) return [escapeXml(kind === 'value' && !roll.chance(wrong) ? text : valueOf(roll, type, wrong))];
  switch (kind) {
    case 'element': {
      const parts = all();
      const own = name ?? (wild === '*' && roll.chance(40) ? roll.pick(NAMES) : 'q:any');
      const attributes = [...new Map(parts.filter(Array.isArray))].map(
        ([key, value]) => ` ${key}="${value}"`,
      );
      return [
        `<${own}${attributes.join('')}>${parts.filter((part) => !Array.isArray(part)).join('')}</${own}>`,
      ];
    }
    case 'attribute':
      return roll.chance(wrong) ? [] : [[name ?? roll.pick(['q:y', 'q:z']), all().join('')]];
    case 'ref':
      return roll.chance(wrong / 2) ? [] : inner(target);
    case 'choice':
      return inner(roll.pick(items));
    case 'interleave':
      return roll.shuffle(items).flatMap(inner);
    case 'mixed':
      return all().flatMap((part) => (roll.chance(50) ? [part, 'text'] : [part]));
    case 'list':
      return [all().join(' ')];
    case 'text':
      return roll.chance(70) ? ['text'] : [];
    case 'optional':
    case 'zeroOrMore':
    case 'oneOrMore': {
      const least = Number(kind === 'oneOrMore');
      return roll.times(least, depth > 4 ? least : kind === 'optional' ? 1 : 2, all).flat();
    }
    default:
      return all();
  }
}

/** Gives the schema's `files`, its `entry` and `root`, and what `randomEdits` needs. */
export function randomRelaxNg(roll) {
  const maker = new Maker(roll);
  const namespace = roll.pick(['urn:t', '']);
  const sections = roll
    .shuffle(NAMES)
    .slice(0, 3)
    .map((name) => of('oneOrMore', maker.element(name, 2)));
  const root = { kind: 'element', name: 'root', items: sections };
  // A choice is split between the two files, and the included start is replaced.
  const [own, included] = [[], []];
  for (const { name, pattern } of maker.definitions) {
    if (roll.chance(15)) included.push({ name, pattern: of('notAllowed'), combine: true });
    (roll.chance(30) ? included : own).push({ name, pattern });
  }
  const isCompact = roll.chance(50);
  const ending = isCompact ? 'rnc' : 'rng';
  const compact = (head, definitions) =>
    `${head}namespace q = "urn:q"\n${definitions.map(({ name, pattern, combine }) => `${name} ${combine ? '|=' : '='} ${inCompact(pattern)}\n`).join('')}`;
  const xml = (attributes, first, definitions) =>
    `<grammar xmlns="http://relaxng.org/ns/structure/1.0" xmlns:q="urn:q" datatypeLibrary="http://www.w3.org/2001/XMLSchema-datatypes"${attributes}>${first}${definitions.map(({ name, pattern, combine }) => `<define name="${name}"${combine ? ' combine="choice"' : ''}>${inXml(pattern)}</define>\n`).join('')}</grammar>`;
  const files = isCompact
    ? [
        `${compact(`default namespace t = "${namespace}"\n`, own)}include "parts/more.rnc" { start = ${inCompact(root)} }`,
        `${compact('namespace t = inherit\n', included)}start = notAllowed`,
      ]
    : [
        xml(
          ` ns="${namespace}"`,
          `<include href="parts/more.rng"><start>${inXml(root)}</start></include>`,
          own,
        ),
        xml('', '<start><notAllowed/></start>', included),
      ];
  const declarations = ` xmlns:q="urn:q"${namespace && ` xmlns="${namespace}"`}`;
  return {
    files: { [`main.${ending}`]: files[0], [`parts/more.${ending}`]: files[1] },
    entry: `main.${ending}`,
    root: 'root',
    document: (wrong = 0) => instance(roll, root, wrong, 0)[0].replace('<root', `$&${declarations}`),
    attributes: ['q:z="1"', 'z="1"'].map((each) => `<x${declarations} ${each}/>`),
  };
}
