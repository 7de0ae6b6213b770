/** Random paths, conditions and operations. Names follow the DTD more often than not, so that they select something. */
import { DocumentMaker, TEXTS } from './schemas.js';

const AXES = ['self', 'child', 'descendant', 'descendant-or-self', 'parent', 'ancestor', 'ancestor-or-self'];

export class PathMaker {
  constructor(roll, schema) {
    Object.assign(this, { roll, schema });
    this.attributes = [
      ...new Set([...schema.types.values()].flatMap((type) => type.attributes.map(({ name }) => name))),
    ];
  }

  string() {
    return this.roll.chance(10) ? '$p' : `'${this.roll.pick(TEXTS)}'`;
  }

  attribute(type) {
    const own = this.schema.types.get(type)?.attributes.map(({ name }) => name) ?? [];
    return this.roll.pick(own.length > 0 && this.roll.chance(80) ? own : this.attributes);
  }

  predicates(type, depth) {
    const { roll } = this;
    const one = () =>
      roll.chance(35)
        ? roll.pick(['1', '1', '2', 'last()', 'position() > 1', 'position() < last()'])
        : this.condition(type, depth - 1);
    return depth > 0 && roll.chance(35) ? roll.times(1, 2, () => `[${one()}]`).join('') : '';
  }

  /** A step and the type that it is likely to reach. */
  step(type, depth) {
    const { roll, schema } = this;
    const children = schema.types.get(type)?.children ?? [];
    if (roll.chance(12)) return [roll.pick(['..', '..', '.'])];
    if (roll.chance(10))
      return [
        `${roll.pick(['', '', 'descendant::', 'descendant-or-self::', 'self::'])}text()${this.predicates(undefined, depth)}`,
      ];
    const axis = roll.chance(60) ? '' : `${roll.pick(AXES)}::`;
    const name = roll.chance(25)
      ? '*'
      : roll.pick(axis === '' && children.length > 0 && roll.chance(85) ? children : schema.names);
    return [axis + name + this.predicates(name, depth), name];
  }

  steps(from, depth, most) {
    let [text, type] = this.step(from, depth);
    for (let more = this.roll.below(most); more > 0; more--) {
      const separator = this.roll.pick(['/', '/', '/', '//']);
      const [next, reached] = this.step(type, depth);
      [text, type] = [text + separator + next, reached];
    }
    return [text, type];
  }

  /** A path within a condition. Attributes have no order, so `@*` is used only where `anyOrder` allows. */
  nodes(type, depth, anyOrder) {
    const { roll } = this;
    const name = this.attribute(type);
    if (name && roll.chance(25)) {
      const start = roll.pick(['', '', '', '../', './/', '*/']);
      const more = roll.pick(['', '', '', "[. = 'x']", '/..', '/ancestor::*[1]', '[../*]', '/.']);
      return `${start}@${anyOrder && roll.chance(25) ? '*' : name}${more}`;
    }
    if (depth > 0 && roll.chance(15)) {
      const parts = roll.times(1, 2, () => this.nodes(type, depth - 1, anyOrder)).join(' | ');
      if (parts.includes('@')) return anyOrder ? `(${parts})` : parts.split(' | ')[0].replace(/^\(.*/, '.');
      return `(${parts})${roll.pick(['', '[1]', '[2]', '[last()]'])}`;
    }
    return roll.pick(['', '', '', '', '', '', './/', '//', '/']) + this.steps(type, depth, 2)[0];
  }

  condition(type, depth) {
    const { roll } = this;
    const [some, first] = [
      () => this.nodes(type, depth, true),
      () => (roll.chance(30) ? '.' : this.nodes(type, 0, false)),
    ];
    const relation = () => roll.pick(['=', '!=', '<', '<=', '>', '>=']);
    const inner = () => this.condition(type, depth - 1);
    if (depth > 0 && roll.chance(30)) {
      return roll.oneOf(
        () => `not(${inner()})`,
        () => `${inner()} and ${inner()}`,
        () => `(${inner()} or ${inner()})`,
      );
    }
    return roll.oneOf(
      some,
      () => `not(${some()})`,
      () => `${some()} = ${this.string()}`,
      () => `${first()} = ${this.string()}`,
      () => `${some()} != ${this.string()}`,
      () =>
        `${some()} ${relation()} ${roll.oneOf(some, () => roll.pick(['1', '2', '-1.5', 'true()', '$p']))}`,
      () => `count(${some()}) ${relation()} ${roll.below(4)}`,
      () => `${roll.pick(['contains', 'starts-with'])}(${first()}, ${this.string()})`,
      () => `normalize-space(${roll.chance(30) ? '' : first()}) = ${roll.pick(["'x y'", "''", '2'])}`,
    );
  }

  /** A path from the document to elements, and the type that they are likely to have. */
  target() {
    const { roll, schema } = this;
    const name = roll.pick(schema.names);
    const start = roll.chance(80)
      ? `//${name}${this.predicates(name, 2)}`
      : roll.pick([`/${schema.root}`, '/*', '//*', '//*[1]', '/descendant::*[2]']);
    if (roll.chance(50)) return [start, name];
    const [rest, type] = this.steps(name, 2, 2);
    return [start + roll.pick(['/', '/', '//']) + rest, type];
  }

  query() {
    const { roll } = this;
    const [path, type] = this.target();
    const attribute = this.attribute(type);
    if (attribute && roll.chance(10)) return `${path}/@${attribute}`;
    return roll.oneOf(
      () => path,
      () => path,
      () => path,
      () => `${path} | ${this.target()[0]}`,
      () => `(${path})[${roll.pick(['1', '2', 'last()'])}]`,
    );
  }

  source(type) {
    const { roll, schema } = this;
    const names = schema.types.get(type)?.children ?? [];
    const maker = () =>
      new DocumentMaker(roll, schema, { size: 2, literal: true, ids: roll.chance(70) ? ['i0'] : ['i99'] });
    const elements = roll.times(1, roll.chance(20) ? 2 : 1, () =>
      maker().element(roll.pick(names.length > 0 && roll.chance(90) ? names : schema.names)),
    );
    return elements.length > 1 ? `(${elements.join(', ')})` : elements[0];
  }

  operation() {
    const { roll, schema } = this;
    const [many, type] = roll.chance(60)
      ? roll.pick(schema.names.map((name) => [`//${name}`, name]))
      : this.target();
    const path = roll.chance(85) ? `(${many})[${roll.pick(['1', '1', '2', 'last()'])}]` : many;
    const parent = roll.pick([...schema.types.values()].filter((each) => each.children.includes(type)))?.name;
    const attribute = this.attribute(type);
    const value = () =>
      roll.pick([...TEXTS, 'i0', 'i1', 'i99'].filter((text) => text === text.trim() || text === '\u00a0'));
    if (attribute && roll.chance(25)) {
      return roll.oneOf(
        () => `delete nodes ${many}/@${roll.chance(20) ? '*' : attribute}`,
        () => `replace value of node ${path}/@${attribute} with '${value()}'`,
        () =>
          `insert node attribute ${attribute} {'${value()}'} ${roll.pick(['into', 'into', 'as first into', 'before'])} ${path}`,
      );
    }
    return roll.oneOf(
      () => `delete nodes ${many}`,
      () => `delete nodes ${roll.chance(50) ? path : this.query()}`,
      () => `insert nodes ${this.source(type)} into ${path}`,
      () => `insert nodes ${this.source(type)} as ${roll.pick(['first', 'last'])} into ${path}`,
      () => `insert nodes ${this.source(parent)} ${roll.pick(['before', 'after'])} ${path}`,
      () => `replace node ${path} with ${this.source(parent)}`,
      () => `replace value of node ${path} with '${value()}'`,
      () => `rename node ${path} as '${roll.pick(schema.types.get(parent)?.children ?? schema.names)}'`,
    );
  }
}
