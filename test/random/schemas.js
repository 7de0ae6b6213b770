/** Random DTDs, often recursive, and documents for them. */
import { escapeXml } from '../support/xml.js';

const NAMES = ['a', 'b', 'c', 'd', 'e', 'text', 'update', 'for', 'Y', 'div', 'é-1', 'k'];
export const TEXTS = [
  'x',
  'y',
  'xy',
  '1',
  '2',
  ' 2 ',
  '',
  ' ',
  'x  y',
  '-1.5',
  'x&y',
  '\u00a0',
  '\u{1d4b3}y',
];

export const OWNERS = ['x', 'x', 'y', ''];

const ID = { name: 'id', type: 'ID #IMPLIED' };
/** Every document has the ID that this refers to. */
const DEFAULT_REFERENCE = { name: 'by', type: 'IDREF "i0"' };
const ATTRIBUTES = [
  { name: 'k', type: 'CDATA #IMPLIED', values: TEXTS },
  { name: 'a', type: 'CDATA #REQUIRED', values: TEXTS, required: true },
  { name: 's', type: '(x | y) "x"', values: ['x', 'y'], tokenized: true },
  { name: 'n', type: 'NMTOKENS "1"', values: ['1', '2', 'x y'], tokenized: true },
  { name: 'f', type: 'CDATA #FIXED "y"', values: ['y'] },
  ID,
  { name: 'to', type: 'IDREF #IMPLIED' },
];

const OWNER = { name: 'k', type: 'CDATA #REQUIRED', values: OWNERS, required: true };

/** Each name stands once, so the model is deterministic. Only later types are required, so it is finite. */
function randomParticle(roll, names, isLater) {
  if (names.length === 1)
    return { name: names[0], mark: roll.pick(isLater(names[0]) ? ['', '', '?', '*', '+'] : ['?', '*']) };
  const cut = 1 + roll.below(names.length - 1);
  const items = [names.slice(0, cut), names.slice(cut)].map((part) => randomParticle(roll, part, isLater));
  return { items, separator: roll.pick([', ', ', ', ' | ']), mark: roll.pick(['', '', '', '?', '*', '+']) };
}

export const showParticle = ({ name, items, separator, mark }) =>
  (name ?? `(${items.map(showParticle).join(separator)})`) + mark;

/**
 * @param rootCount how many types a document may start with
 * @param owned whether every type has the attribute `k`
 */
export function randomSchema(roll, rootCount = 1, owned = false) {
  const names = roll.shuffle(NAMES).slice(0, 4 + roll.below(4));
  const types = new Map();
  const refersByDefault = roll.chance(15);
  names.forEach((name, i) => {
    const others = roll.shuffle(names.filter((_, j) => j > 0 || roll.chance(20))).slice(0, 1 + roll.below(3));
    const children = [...new Set([...names.slice(i + 1, i + 2), ...others])];
    const kind =
      i < 2
        ? roll.pick(['elements', 'elements', 'mixed'])
        : roll.pick(['elements', 'elements', 'mixed', 'mixed', 'text', 'text', 'text', 'EMPTY', 'ANY']);
    const particle =
      kind === 'elements' &&
      randomParticle(roll, roll.shuffle(children), (child) => names.indexOf(child) > i);
    const model =
      {
        elements: particle && `(${showParticle(particle)})`,
        mixed: `(#PCDATA | ${children.join(' | ')})*`,
        text: '(#PCDATA)',
      }[kind] ?? kind;
    const needsId = refersByDefault && i < rootCount;
    const attributes = [
      ...ATTRIBUTES.filter((each) =>
        each === ID ? needsId || roll.chance(40) : roll.chance(25) || (owned && each.name === 'k'),
      ).map((each) => (owned && each.name === 'k' ? OWNER : each)),
      ...(refersByDefault && roll.chance(40) ? [DEFAULT_REFERENCE] : []),
    ];
    types.set(name, {
      name,
      kind,
      particle,
      model,
      attributes,
      children: { text: [], EMPTY: [], ANY: names }[kind] ?? children,
    });
  });
  const dtd = [...types.values()].flatMap(({ name, model, attributes }) => [
    `<!ELEMENT ${name} ${model}>`,
    ...attributes.map((each) => `<!ATTLIST ${name} ${each.name} ${each.type}>`),
  ]);
  return {
    root: names[0],
    roots: names.slice(0, rootCount),
    refersByDefault,
    names,
    types,
    dtd: dtd.join('\n'),
  };
}

export class DocumentMaker {
  /**
   * @param strays how often, in percent, an element gets content that the DTD does not allow
   * @param padded whether some attributes have spaces that a parser which read the DTD would drop
   */
  constructor(roll, schema, { size = 25, strays = 0, ids = [], literal = false, padded = false } = {}) {
    Object.assign(this, { roll, schema, size, strays, ids, literal, padded });
  }

  element(name, depth = 0) {
    const { roll } = this;
    const type = this.schema.types.get(name);
    this.size--;
    const attributes = type.attributes.flatMap((each) =>
      each.required || roll.chance(50) ? this.attribute(each) : [],
    );
    const stray = () =>
      this.size > 0 && roll.chance(this.strays)
        ? this.element(roll.pick(this.schema.names), depth + 1) + this.text()
        : '';
    return `<${name}${attributes.join('')}>${stray()}${this.content(type, depth)}${stray()}</${name}>`;
  }

  attribute({ name, values, tokenized }) {
    if (name === 'id') this.ids.push(`i${this.ids.length + (this.literal ? this.roll.below(3) * 50 : 0)}`);
    const value = values
      ? this.roll.pick(values)
      : name === 'id'
        ? this.ids.at(-1)
        : this.roll.pick(this.ids);
    if (value === undefined) return [];
    const pads = tokenized && this.padded && this.roll.chance(30);
    return [` ${name}="${escapeXml(pads ? ` ${value.replace(' ', '  ')} ` : value)}"`];
  }

  text() {
    return escapeXml(this.roll.pick(TEXTS));
  }

  content({ kind, particle, children }, depth) {
    const { roll } = this;
    const grows = () => this.size > 0 && depth < 6;
    const filler = () => (this.literal ? '' : roll.pick(['', '', '', '\n ', '<!--x-->', '<?p y?>']));
    const expand = ({ name, items, separator, mark }) => {
      const least = mark === '' || mark === '+' ? 1 : 0;
      const once = () =>
        name
          ? filler() + this.element(name, depth + 1)
          : (separator === ', ' ? items : [roll.pick(items)]).map(expand).join('');
      const most = mark === '*' || mark === '+' ? 3 : 1;
      return roll
        .times(most, most, (i) => (i < least || (grows() && roll.chance(65)) ? once() : ''))
        .join('');
    };
    if (kind === 'EMPTY') return '';
    if (kind === 'elements') return expand(particle) + filler();
    const child = () =>
      children.length > 0 && grows() ? this.element(roll.pick(children), depth + 1) : filler();
    return roll
      .times(1, kind === 'text' ? 2 : 4, () =>
        roll.chance(kind === 'text' ? 90 : 45) ? this.text() : child(),
      )
      .join('');
  }
}

export function randomDocument(roll, schema, options) {
  const maker = new DocumentMaker(roll, schema, options);
  const xml = maker.element(roll.pick(schema.roots));
  return schema.refersByDefault && maker.ids.length === 0 ? xml.replace('>', ' id="i0">') : xml;
}
