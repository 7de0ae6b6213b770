/** Random paths and conditions. Names follow the DTD more often than not, so that they select something. */
import { OperationMaker } from './operations.js';
import { TEXTS } from './schemas.js';

const AXES = ['self', 'child', 'descendant', 'descendant-or-self', 'parent', 'ancestor', 'ancestor-or-self'];
const SIBLING_AXES = ['following-sibling', 'preceding-sibling'];

export class PathMaker {
  /**
   * @param plain whether to do without the sibling axes and the functions that `stringTest` uses
   * @param fromRoot whether most targets go down from the root child by child
   */
  constructor(roll, schema, { plain = false, fromRoot = false } = {}) {
    Object.assign(this, { roll, schema, plain, fromRoot });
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

  /** A type that is likely to hold this one. */
  parent(type) {
    return this.roll.pick([...this.schema.types.values()].filter((each) => each.children.includes(type)))
      ?.name;
  }

  /** A type that this one is likely to hold. */
  child(type) {
    return this.roll.pick(this.schema.types.get(type)?.children ?? []) ?? this.roll.pick(this.schema.names);
  }

  predicates(type, depth) {
    const { roll } = this;
    const one = () =>
      roll.chance(35)
        ? roll.pick(['1', '1', '2', 'last()', 'position() > 1', 'position() < last()'])
        : this.condition(type, depth - 1);
    return depth > 0 && roll.chance(35) ? roll.times(1, 2, () => `[${one()}]`).join('') : '';
  }

  siblingStep(type, depth) {
    const { roll } = this;
    const name = roll.pick(['*', '*', 'text()', ...roll.times(2, 2, () => this.child(this.parent(type)))]);
    const start = roll.chance(20) ? roll.pick(['text()/', 'text()[1]/', 'text()[last()]/']) : '';
    const predicates = roll.chance(35)
      ? roll.pick(['[1]', '[1]', '[2]', '[last()]'])
      : this.predicates(name, depth);
    return [`${start}${roll.pick(SIBLING_AXES)}::${name}${predicates}`, name];
  }

  /** A step and the type that it is likely to reach. */
  step(type, depth) {
    const { roll, schema } = this;
    const children = schema.types.get(type)?.children ?? [];
    if (!this.plain && roll.chance(15)) return this.siblingStep(type, depth);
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
      const more =
        !this.plain && roll.chance(5)
          ? `/${roll.pick(SIBLING_AXES)}::*`
          : roll.pick(['', '', '', "[. = 'x']", '/..', '/ancestor::*[1]', '[../*]', '/.']);
      return `${start}@${anyOrder && roll.chance(25) ? '*' : name}${more}`;
    }
    if (depth > 0 && roll.chance(15)) {
      const parts = roll.times(1, 2, () => this.nodes(type, depth - 1, anyOrder)).join(' | ');
      if (parts.includes('@')) return anyOrder ? `(${parts})` : parts.split(' | ')[0].replace(/^\(.*/, '.');
      return `(${parts})${roll.pick(['', '[1]', '[2]', '[last()]'])}`;
    }
    return roll.pick(['', '', '', '', '', '', './/', '//', '/']) + this.steps(type, depth, 2)[0];
  }

  /** A condition with `contains-token`, `ends-with`, `concat` or `string-length`. */
  stringTest(some, first) {
    const { roll } = this;
    const text = () => (roll.chance(70) ? this.string() : first());
    const piece = () => (roll.chance(15) ? roll.pick(['1', 'true()', 'count(*)', "' '"]) : text());
    const joined = () => `concat(${first()}, ${roll.times(1, 2, piece).join(', ')})`;
    const token = () => (roll.chance(60) ? roll.pick(["'x'", "'y'", "'2'", "' y '"]) : text());
    const relation = () => roll.pick(['=', '<', '>', '>']);
    return roll.oneOf(
      () => `contains-token(${some()}, ${token()})`,
      () => `contains-token(${roll.oneOf(first, first, joined)}, ${token()})`,
      () => `ends-with(${roll.oneOf(first, first, joined)}, ${token()})`,
      () =>
        roll.chance(50) ? `${joined()} ${roll.pick(['=', '!='])} ${text()}` : `contains(${joined()}, 'xy')`,
      () => `string-length(${roll.oneOf(first, first, joined, () => '')}) ${relation()} ${roll.below(4)}`,
    );
  }

  /**
   * A condition on the node that changes.
   * @param functions those of `old()`, `new()` and `changed()` that are allowed
   * @param type of that node, with `@` for an attribute
   */
  changeCondition(functions, type, at) {
    const { roll } = this;
    const node = () => roll.pick(functions);
    const part = () => {
      const attribute = this.attribute(type);
      if (type.startsWith('@')) return '';
      return attribute && roll.chance(50) ? `/@${attribute}` : roll.pick(['', '/*', '/text()', '//text()']);
    };
    const equality = () => roll.pick(['=', '!=', '!=']);
    const test = () =>
      roll.oneOf(
        () => `${node()}${part()} ${equality()} ${this.string()}`,
        () => `${node()}${part()} ${equality()} ${node()}${part()}`,
        () => `${node()}[${this.condition(type, 1)}]`,
        () => `${node()}/${this.steps(type, 1, 2)[0]}`,
        () =>
          `${node()}${roll.pick(['/..', '/ancestor::*', '/preceding-sibling::*', `[/*/${this.child(this.schema.root)}]`])}`,
        () => `${roll.pick(['*', '//*', './/text()', '@*'])}[. = ${node()}${part()}]`,
        () => this.stringTest(...roll.times(2, 2, () => () => node() + part())),
      );
    return roll.oneOf(
      test,
      () => `not(${test()})`,
      () => `${test()} or ${test()}`,
      () => `not(${test()}) ${roll.pick(['and', 'or'])} ${this.condition(at, 0)}`,
    );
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
    if (!this.plain && roll.chance(20)) return this.stringTest(some, first);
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
    if (this.fromRoot && roll.chance(70)) {
      let [text, type] = [`/${schema.root}`, schema.root];
      for (let more = 1 + roll.below(2); more > 0; more--) {
        type = this.child(type);
        text += `/${type}${this.predicates(type, 1)}`;
      }
      if (roll.chance(60)) return [text, type];
      const [rest, reached] = this.steps(type, 1, 2);
      return [`${text}/${rest}`, reached];
    }
    const name = roll.pick(schema.names);
    const start = roll.chance(80)
      ? `//${name}${this.predicates(name, 2)}`
      : roll.pick([`/${roll.pick(schema.roots)}`, '/*', '//*', '//*[1]', '/descendant::*[2]']);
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

  operation() {
    return new OperationMaker(this).any();
  }
}
