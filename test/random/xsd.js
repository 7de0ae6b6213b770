/** Random XML Schemas, each with a maker of elements that are mostly valid against it. */
import { escapeXml } from '../support/xml.js';
import { ENUMERATIONS, ID, IDREF, IDREFS, KEYS, SIMPLE_TYPES, valueOf } from './values.js';

const XS = 'http://www.w3.org/2001/XMLSchema';
const NAMES = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];

const tag = (name, attributes = {}, content = '') =>
  `<xs:${name}${Object.entries(attributes)
    .flatMap(([key, value]) => (value === undefined ? [] : ` ${key}="${escapeXml(String(value))}"`))
    .join('')}>${[content].flat().join('')}</xs:${name}>\n`;

class Maker {
  constructor(roll) {
    this.roll = roll;
    this.namespace = roll.pick(['urn:t', 'urn:t', '']);
    this.isQualified = this.namespace !== '' && roll.chance(75);
    this.prefix = this.namespace ? 't:' : '';
    this.top = [];
    this.included = [];
    this.count = 0;
    this.globals = [];
    this.complex = [];
    this.hasIds = roll.chance(35);
  }

  /** Writes a top-level component into one of the two files, and gives the name to refer to it by. */
  define(kind, stem, attributes, content) {
    const name = `${stem}${++this.count}`;
    (this.roll.chance(30) ? this.included : this.top).push(tag(kind, { name, ...attributes }, content));
    return this.prefix + name;
  }

  simple(pool = SIMPLE_TYPES) {
    const { roll } = this;
    const restricted = (base, facets) =>
      this.define('simpleType', 'S', {}, tag('restriction', { base }, facets));
    if (pool === SIMPLE_TYPES && roll.chance(15)) {
      const each = roll.pick(ENUMERATIONS);
      return {
        ...each,
        ref: restricted(
          `xs:${each.name}`,
          each.valid.map((value) => tag('enumeration', { value })),
        ),
      };
    }
    const each = roll.pick(pool);
    const facets = Object.entries(each.facets).map(([name, value]) => tag(name, { value }));
    const ref = (roll.chance(50) ? facets : [facets.join('')].filter(Boolean)).reduce(
      restricted,
      `xs:${each.name}`,
    );
    if (pool !== SIMPLE_TYPES || roll.chance(80)) return { ...each, ref };
    if (each.name !== 'NMTOKENS' && roll.chance(50)) {
      const list = this.define('simpleType', 'L', {}, tag('list', { itemType: ref }));
      const [one] = each.valid;
      const others = [...each.others, `${one} ${one} ${one}`];
      return { valid: [one, `${one} ${one}`], others, ref: restricted(list, tag('maxLength', { value: 2 })) };
    }
    const other = this.simple();
    const union = this.define('simpleType', 'U', {}, tag('union', { memberTypes: `${ref} ${other.ref}` }));
    return { valid: [...each.valid, ...other.valid], others: [...each.others, ...other.others], ref: union };
  }

  attributes(names) {
    const { roll } = this;
    return names.map((name) => {
      const type = this.simple({ id: [ID], to: [IDREF, IDREFS] }[name]);
      const required = roll.chance(25) && name !== 'to';
      const kind =
        !required &&
        !['id', 'to'].includes(name) &&
        roll.chance(35) &&
        roll.pick(['default', 'default', 'fixed']);
      const given = kind ? { [kind]: type.valid[0] } : {};
      const text = tag('attribute', {
        name,
        type: type.ref,
        use: required ? 'required' : undefined,
        ...given,
      });
      return {
        name,
        required,
        type: kind === 'fixed' ? { valid: [type.valid[0]], others: [...type.valid, ...type.others] } : type,
        text,
      };
    });
  }

  occurs() {
    const [min, max] = this.roll.pick([
      [1, 1],
      [1, 1],
      [0, 1],
      [0, 1],
      [0, Infinity],
      [0, Infinity],
      [1, Infinity],
      [2, 3],
      [0, 2],
      [1, 2],
      [0, 18],
    ]);
    return { min, max };
  }

  /** An element with a type of its own, one that others have too, or a top-level one. */
  element(name, depth) {
    const { roll } = this;
    const type =
      depth <= 0 || roll.chance(40)
        ? { value: this.simple() }
        : roll.chance(25) && this.complex.length > 0
          ? roll.pick(this.complex)
          : this.complexType(depth - 1);
    const kind = type.value && roll.chance(20) && roll.pick(['default', 'fixed']);
    const attributes = {
      type: type.ref ?? type.value.ref,
      nillable: roll.chance(15) ? 'true' : undefined,
      block: roll.chance(10) ? roll.pick(['extension', 'restriction', '#all']) : undefined,
      ...(kind ? { [kind]: type.value.valid[0] } : {}),
    };
    const own = { type, nillable: attributes.nillable, fixed: attributes.fixed };
    if (roll.chance(75))
      return {
        members: [{ ...own, name: (this.isQualified ? this.prefix : '') + name }],
        written: { name, ...attributes },
      };
    const isAbstract = roll.chance(25);
    const head = this.define('element', name, { ...attributes, abstract: isAbstract ? 'true' : undefined });
    const members = roll.times(Number(isAbstract), 2, () => {
      const derived = roll.chance(50) ? type.derived?.[0] : undefined;
      return {
        type: derived ?? type,
        name: this.define('element', name, { substitutionGroup: head, type: derived?.ref }),
      };
    });
    this.globals.push({ ...own, name: head }, ...members);
    return { members: [...(isAbstract ? [] : [{ ...own, name: head }]), ...members], written: { ref: head } };
  }

  /** Each name stands once, so that the model is deterministic. */
  particle(names, depth, isTop) {
    const { roll } = this;
    const occurs = isTop && roll.chance(70) ? { min: 1, max: 1 } : this.occurs();
    if (names.length === 1 && !isTop) return { kind: 'element', ...this.element(names[0], depth), ...occurs };
    const cut = 1 + roll.below(names.length);
    const parts =
      cut === names.length ? names.map((name) => [name]) : [names.slice(0, cut), names.slice(cut)];
    return {
      kind: roll.pick(['sequence', 'sequence', 'choice']),
      items: parts.map((part) => this.particle(part, depth)),
      ...occurs,
    };
  }

  written({ kind, written, items, min, max }) {
    const occurs = { minOccurs: min, maxOccurs: max === Infinity ? 'unbounded' : max };
    if (!items) return tag(kind, { ...written, ...occurs });
    const content = items.map((item) => this.written(item));
    if (kind === 'all' || this.roll.chance(85)) return tag(kind, occurs, content);
    return tag('group', { ref: this.define('group', 'G', {}, tag(kind, {}, content)), ...occurs });
  }

  content(names, depth) {
    const { roll } = this;
    if (roll.chance(15)) {
      const items = roll
        .shuffle(NAMES)
        .slice(0, 2 + roll.below(6))
        .map((name) => ({ kind: 'element', ...this.element(name, 0), min: Number(roll.chance(30)), max: 1 }));
      return { kind: 'all', items, min: Number(roll.chance(70)), max: 1 };
    }
    const particle = this.particle(names, depth, true);
    if (roll.chance(78)) return particle;
    const namespace = roll.pick(['##other', '##any', '##targetNamespace ##local', 'urn:q']);
    const any = {
      kind: 'any',
      written: { namespace, processContents: roll.pick(['skip', 'lax', 'strict']) },
      min: 0,
      max: roll.pick([1, Infinity]),
    };
    const isApart = ['##other', 'urn:q'].includes(namespace);
    const first = isApart ? particle : { kind: 'element', ...this.element(names[0], depth), min: 1, max: 1 };
    return { kind: 'sequence', items: [first, any], min: 1, max: 1, isClosed: true };
  }

  complexType(depth) {
    const { roll } = this;
    const [names, others] = ((all) => [all.slice(0, 1 + roll.below(3)), all.slice(4, 6)])(
      roll.shuffle(NAMES),
    );
    const attributes = this.attributes(
      ['k', 'm', ...(this.hasIds ? ['id', 'to'] : [])].filter(() => roll.chance(45)),
    );
    const texts = attributes.map(({ text }) => text);
    const listed = [
      ...(roll.chance(20)
        ? [tag('attributeGroup', { ref: this.define('attributeGroup', 'A', {}, texts) })]
        : texts),
      roll.chance(15)
        ? tag('anyAttribute', {
            namespace: roll.pick(['##any', '##other', '##local']),
            processContents: roll.pick(['skip', 'lax', 'strict']),
          })
        : '',
    ];
    const value = roll.chance(15) ? this.simple() : undefined;
    const particle = value || roll.chance(10) ? undefined : this.content(names, depth);
    const [mixed, isAbstract] = [!value && roll.chance(20) ? 'true' : undefined, roll.chance(8)];
    const body = particle ? this.written(particle) : '';
    const whole = value
      ? tag('simpleContent', {}, tag('extension', { base: value.ref }, listed))
      : [body, ...listed];
    const type = { attributes, value, particle, mixed, isAbstract, derived: [] };
    type.ref = this.define('complexType', 'T', { mixed, abstract: isAbstract ? 'true' : undefined }, whole);
    const derive = (how, content, changes) => {
      const inner = tag(
        value ? 'simpleContent' : 'complexContent',
        {},
        tag(how, { base: type.ref }, content),
      );
      type.derived.push({
        ...type,
        isAbstract: false,
        derived: [],
        ...changes,
        ref: this.define('complexType', 'T', { mixed }, inner),
      });
    };
    if (isAbstract || roll.chance(35)) {
      const more =
        value || particle?.kind === 'all' || particle?.isClosed ? undefined : this.particle(others, 0, true);
      const added = this.attributes(['n']);
      const joined = more && { kind: 'sequence', items: [particle ?? [], more].flat(), min: 1, max: 1 };
      derive('extension', [more ? this.written(more) : '', added[0].text], {
        attributes: [...attributes, ...added],
        particle: joined ?? particle,
      });
    }
    const dropped = attributes.find(({ required }) => !required);
    if (dropped && roll.chance(30))
      derive(
        'restriction',
        [value ? '' : body, tag('attribute', { name: dropped.name, use: 'prohibited' })],
        { attributes: attributes.filter((each) => each !== dropped) },
      );
    this.complex.push(type);
    return type;
  }

  /** Items with keys, and references to them, in a scope that may hold itself. */
  keyed() {
    const { roll } = this;
    const local = (name) => (this.isQualified ? this.prefix : '') + name;
    const [key, second] = [this.simple(KEYS), this.simple(KEYS)];
    const inElement = roll.chance(40);
    const holder = () => {
      const attributes = [
        ['k', key],
        ['m', second],
      ].map(([name, type]) => ({ name, type, required: false, isUsual: true }));
      const child = {
        kind: 'element',
        members: [{ name: local('v'), type: { value: key } }],
        written: { name: 'v', type: key.ref },
        min: 0,
        max: 2,
        usual: 1,
      };
      const particle = { kind: 'sequence', items: [child], min: 1, max: 1 };
      const texts = attributes.map(({ name, type }) =>
        tag('attribute', {
          name,
          type: type.ref,
          default: name === 'm' && roll.chance(40) ? type.valid[0] : undefined,
        }),
      );
      return {
        attributes,
        particle,
        ref: this.define('complexType', 'K', {}, [this.written(particle), ...texts]),
      };
    };
    const fields = [inElement ? local('v') : '@k', ...(roll.chance(30) ? ['@m'] : [])].map((xpath) =>
      tag('field', { xpath }),
    );
    const selector = (name) =>
      tag('selector', { xpath: roll.pick([name, `.//${name}`, `./${name} | */${name}`]) });
    const [name, nests] = [`scope${++this.count}`, roll.chance(40)];
    const scope = { name: this.prefix + name };
    const items = ['item', 'use'].map((each, i) => {
      const type = holder();
      return {
        kind: 'element',
        members: [{ name: local(each), type }],
        written: { name: each, type: type.ref },
        min: 0,
        max: Infinity,
        usual: i === 0 ? 3 : roll.below(2),
      };
    });
    const self = { kind: 'element', members: [scope], written: { ref: scope.name }, min: 0, max: 1 };
    scope.type = {
      attributes: [],
      particle: { kind: 'sequence', items: nests ? [...items, self] : items, min: 1, max: 1 },
    };
    const constraints = [
      tag(roll.pick(['key', 'unique']), { name: `${name}-key` }, [selector(local('item')), ...fields]),
      tag('keyref', { name: `${name}-ref`, refer: `${scope.name}-key` }, [selector(local('use')), ...fields]),
    ];
    this.top.push(
      tag('element', { name }, [tag('complexType', {}, this.written(scope.type.particle)), ...constraints]),
    );
    return { ...self, max: 2, usual: 1 };
  }
}

/** @param wrong how often in a hundred something is made not to fit */
function instance(maker, { name, type: declared, nillable, fixed }, wrong, depth = 0) {
  const { roll } = maker;
  const derived =
    declared.derived?.length > 0 && (declared.isAbstract || roll.chance(40))
      ? roll.pick(declared.derived)
      : undefined;
  const type = derived ?? declared;
  const isNil = roll.chance(nillable ? 30 : wrong / 3);
  const attributes = [
    ...(type.attributes ?? []).flatMap((each) =>
      roll.chance(each.required || each.isUsual ? 100 - wrong : 50)
        ? [[each.name, valueOf(roll, each.type, wrong)]]
        : [],
    ),
    ...(derived
      ? [['xsi:type', derived.ref]]
      : roll.chance(wrong / 3)
        ? [['xsi:type', roll.pick(['xs:token', 'xs:int', 'nope', ...maker.complex.map(({ ref }) => ref)])]]
        : []),
    ...(isNil ? [['xsi:nil', roll.pick(['true', '1', 'false'])]] : []),
  ];
  const children = ({ kind, items, members, written, min, max, usual }) => {
    const count = depth > 4 ? min : (usual ?? min + roll.below(Math.min(max - min, 2) + 1));
    const wanted =
      max === 18 && depth < 2 && members && roll.chance(40)
        ? 17 + roll.below(2)
        : count + (roll.chance(wrong / 2) ? roll.pick([1, -1]) : 0);
    return Array.from({ length: Math.max(wanted, 0) }, () => {
      if (kind === 'element') return instance(maker, roll.pick(members), wrong, depth + (wanted > 5 ? 5 : 1));
      if (kind === 'any') return wild(maker, written, wrong, depth);
      return (kind === 'choice' ? [roll.pick(items)] : kind === 'all' ? roll.shuffle(items) : items)
        .map(children)
        .join(type.mixed && roll.chance(50) ? 'text' : '');
    }).join(roll.chance(15) ? ' ' : '');
  };
  const content =
    isNil && roll.chance(90)
      ? ''
      : type.value
        ? escapeXml(fixed !== undefined && !roll.chance(wrong) ? fixed : valueOf(roll, type.value, wrong))
        : type.particle
          ? children(type.particle)
          : '';
  return `<${name}${attributes.map(([key, value]) => ` ${key}="${escapeXml(value)}"`).join('')}>${content}</${name}>`;
}

function wild(maker, { namespace, processContents }, wrong, depth) {
  const { roll, globals } = maker;
  const declared =
    globals.length > 0 && depth < 4 && !['##other', 'urn:q'].includes(namespace) && roll.chance(60);
  if (declared)
    return instance(maker, roll.pick(globals), processContents === 'skip' ? 40 : wrong, depth + 2);
  if (processContents === 'strict' && !roll.chance(wrong)) return '';
  return namespace.includes('##local') ? '<a z="1">any<b/></a>' : '<q:any z="1">any<b/></q:any>';
}

/** Gives the schema's `files`, its `entry` and `root`, and what `randomEdits` needs. */
export function randomXsd(roll) {
  const maker = new Maker(roll);
  const { namespace, isQualified, prefix } = maker;
  const names = roll.shuffle(NAMES).slice(0, 3);
  const items = [
    ...names.map((name) => ({ kind: 'element', ...maker.element(name, 2), min: 0, max: Infinity, usual: 1 })),
    ...(roll.chance(40) ? [maker.keyed()] : []),
  ];
  const particle = { kind: 'sequence', items, min: 1, max: 1 };
  const root = { name: `${prefix}root`, type: { attributes: [], particle } };
  maker.top.push(tag('element', { name: 'root' }, tag('complexType', {}, maker.written(particle))));
  maker.top.push(tag('attribute', { name: 'global', type: 'xs:int' }));

  const bindings = { 'xmlns:xs': XS, 'xmlns:q': 'urn:q', 'xmlns:t': namespace || undefined };
  const schema = (content) =>
    tag(
      'schema',
      {
        ...bindings,
        targetNamespace: namespace || undefined,
        elementFormDefault: isQualified ? 'qualified' : undefined,
      },
      content,
    );
  const declarations = Object.entries({ ...bindings, 'xmlns:xsi': `${XS}-instance` })
    .map(([name, uri]) => (uri ? ` ${name}="${uri}"` : ''))
    .join('');
  const whole = (element, wrong) => instance(maker, element, wrong).replace(/^<[^ >]+/, `$&${declarations}`);
  return {
    files: {
      'main.xsd': schema([tag('include', { schemaLocation: 'parts/more.xsd' }), ...maker.top]),
      'parts/more.xsd': schema(maker.included),
    },
    entry: 'main.xsd',
    root: 'root',
    document: (wrong = 0) => whole(root, wrong),
    attributes: [
      `${prefix}global="1"`,
      `${prefix}global="x"`,
      'q:z="1"',
      'z="1"',
      'xsi:nil="true"',
      'xsi:schemaLocation="a b"',
    ].map((each) => `<x${declarations} ${each}/>`),
  };
}
