/** Random operations. Given a reference interpreter, they aim at its document, and most of them change it. */
import { parseOperation } from '../reference/parse.js';
import { allNodes } from '../reference/xpath.js';
import { isFruitful } from './outcomes.js';
import { DocumentMaker, TEXTS } from './schemas.js';

const VALUES = [...TEXTS, 'i0', 'i1', 'i99'].filter((text) => text === text.trim() || text === '\u00a0');
const POSITIONS = ['into', 'as first into', 'as last into'];

/** A path to just this element of a view, which also finds something in many another. */
function pathTo(element) {
  const peers = element.ownerDocument.getElementsByTagName(element.nodeName);
  return `(//${element.nodeName})[${peers.indexOf(element) + 1}]`;
}

/** A target is a `path` to one element, mostly; its likely `type`; and the `node` of the view, if that is known. */
export class OperationMaker {
  constructor(paths, reference) {
    Object.assign(this, { paths, reference, roll: paths.roll, schema: paths.schema });
    this.nodes = reference ? allNodes(reference.view) : [];
  }

  /** Mostly one that changes the document. */
  fruitful(make) {
    const { roll, reference } = this;
    if (!reference || roll.chance(20)) return make();
    return roll.prefer(
      (text) => isFruitful({ expect: reference.run(text), document: reference.xml }),
      make,
      8,
    );
  }

  /** Mostly one that has a target and is permitted, so that a list gets past it. */
  allowed(make) {
    const { roll, reference } = this;
    if (!reference || roll.chance(8)) return make();
    return roll.prefer(
      (text) => !reference.plan(reference.partsOf(parseOperation(`(${text})`))).error,
      make,
      4,
    );
  }

  element(isWanted = () => true) {
    return this.roll.pick(this.nodes.filter((node) => node.nodeType === 1 && isWanted(node)));
  }

  /** A path to any number of elements, and their likely type. */
  many() {
    const name = this.element()?.nodeName ?? this.roll.pick(this.schema.names);
    return this.roll.chance(50) ? [`//${name}`, name] : this.paths.target();
  }

  target() {
    const { roll } = this;
    const node = roll.chance(35) && this.element();
    if (node) return { path: pathTo(node), type: node.nodeName, node };
    const [many, type] = this.many();
    return { path: roll.chance(88) ? `(${many})[${roll.pick(['1', '1', '2', 'last()'])}]` : many, type };
  }

  source(parent) {
    const { roll, schema } = this;
    const elements = roll.times(1, roll.chance(15) ? 2 : 1, () =>
      new DocumentMaker(roll, schema, {
        size: 2,
        literal: true,
        ids: [roll.chance(80) ? 'i0' : 'i99'],
      }).element(roll.chance(92) ? this.paths.child(parent) : roll.pick(schema.names)),
    );
    return elements.length > 1 ? `(${elements.join(', ')})` : elements[0];
  }

  /** A new string that is likely to share its start or its end with the old one. */
  mended(old = this.roll.times(1, 3, () => this.roll.pick(TEXTS)).join('')) {
    const { roll } = this;
    const characters = [...old.replaceAll('\n', ' ')];
    const middle = roll.pick(['', 'x', 'y', 'xy', ' ', 'z', '\u{1d4b4}']);
    return characters.toSpliced(roll.below(characters.length + 1), roll.below(3), middle).join('');
  }

  textEdit(path, old) {
    return this.roll.chance(25)
      ? `delete nodes ${path}`
      : `replace value of node ${path} with '${this.mended(old)}'`;
  }

  /** Prefers text that hidden nodes cut into pieces. */
  onText() {
    const { roll } = this;
    const texts = this.nodes.filter((node) => node.nodeType === 3);
    if (texts.length === 0 || roll.chance(25))
      return this.textEdit(`${this.target().path}/text()${roll.pick(['', '[1]', '[1]', '[2]', '[last()]'])}`);
    const isCut = (node) => this.reference.real.get(node).length > 1;
    const text = roll.prefer(isCut, () => roll.pick(texts));
    const peers = text.parentNode.childNodes.filter((node) => node.nodeType === 3);
    const path = roll.chance(50)
      ? `(//text())[${texts.indexOf(text) + 1}]`
      : `${pathTo(text.parentNode)}/text()[${peers.indexOf(text) + 1}]`;
    return this.textEdit(path, text.data);
  }

  onAttribute({ path, type }) {
    const { roll } = this;
    const name = this.paths.attribute(type) ?? 'k';
    const declared = this.schema.types.get(type)?.attributes.find((each) => each.name === name)?.values;
    const value = () => roll.pick(declared && roll.chance(70) ? declared : VALUES);
    const attribute = () => `attribute ${name} {'${value()}'}`;
    const source = () => (roll.chance(4) ? `(${attribute()}, ${attribute()})` : attribute());
    return roll.oneOf(
      () => `delete nodes ${path}/@${roll.chance(20) ? '*' : name}`,
      () => `replace value of node ${path}/@${name} with '${value()}'`,
      () =>
        `insert node ${source()} ${roll.pick(['into', 'into', 'into', 'as first into', 'before'])} ${path}`,
    );
  }

  /** One kind of edit, as a function of the target. */
  edit() {
    const { roll, paths } = this;
    const parent = ({ type, node }) => node?.parentElement?.nodeName ?? paths.parent(type);
    if (paths.attributes.length > 0 && roll.chance(25)) return (at) => this.onAttribute(at);
    return roll.pick([
      (at) => `delete nodes ${at.path}`,
      (at) => `insert nodes ${this.source(at.type)} into ${at.path}`,
      (at) => `insert nodes ${this.source(at.type)} ${roll.pick(POSITIONS)} ${at.path}`,
      (at) => `insert nodes ${this.source(parent(at))} ${roll.pick(['before', 'after'])} ${at.path}`,
      (at) => `replace node ${at.path} with ${this.source(parent(at))}`,
      (at) => `replace value of node ${at.path} with '${roll.pick(VALUES)}'`,
      (at) => `rename node ${at.path} as '${paths.child(parent(at))}'`,
    ]);
  }

  /** One kind of operation that is neither a list nor a `for`, as a function that draws one. */
  simpleKind() {
    const { roll } = this;
    if (roll.chance(this.reference?.takesText === false ? 3 : 22)) return () => this.onText();
    if (roll.chance(18))
      return () =>
        `delete nodes ${roll.oneOf(
          () => this.many()[0],
          () => this.paths.query(),
          () => `${this.many()[0]}/@*`,
        )}`;
    const edit = this.edit();
    return () => edit(this.target());
  }

  simple() {
    return this.simpleKind()();
  }

  /** An edit of this element, or of one of its children or texts. */
  near(at) {
    const { roll } = this;
    if (roll.chance(this.reference?.takesText === false ? 1 : 12))
      return this.textEdit(`${at.path}/text()[${roll.pick(['1', 'last()'])}]`);
    if (roll.chance(50)) return this.edit()(at);
    const place = roll.below(at.node?.children.length || 2);
    const node = at.node?.children[place];
    return this.edit()({
      path: `${at.path}/*[${place + 1}]`,
      type: node?.nodeName ?? this.paths.child(at.type),
      node,
    });
  }

  /** Inserts at several places of one parent, which may share a gap. */
  crowd() {
    const { roll } = this;
    const { path, type } = this.target();
    const place = () =>
      roll.chance(60)
        ? `${roll.pick(POSITIONS)} ${path}`
        : `${roll.pick(['before', 'after'])} ${path}/*[${roll.pick(['1', '2', 'last()'])}]`;
    const inserts = roll.times(2, 4, () =>
      this.allowed(() => `insert nodes ${this.source(type)} ${place()}`),
    );
    return `(${roll.shuffle([...inserts, ...(roll.chance(30) ? [`delete nodes ${path}/*[1]`] : [])]).join(', ')})`;
  }

  /** Deletes an element, and inserts one with its ID. */
  move() {
    const { roll, schema } = this;
    const node = this.element((each) => each.hasAttribute('id') && each.parentElement);
    if (!node) return this.crowd();
    const id = node.getAttribute('id');
    const literal = new DocumentMaker(roll, schema, { size: 1, literal: true, ids: [id] })
      .element(node.nodeName)
      .replace(/ id="\w+"/g, '')
      .replace('>', ` id="${id}">`);
    const holder = this.paths.parent(node.nodeName) ?? node.parentNode.nodeName;
    const place = roll.chance(60)
      ? `${roll.pick(POSITIONS)} (//${holder})[${roll.pick(['1', 'last()'])}]`
      : `${roll.pick(['before', 'after'])} (//${node.nodeName})[${roll.pick(['1', 'last()'])}]`;
    return `(${roll.shuffle([`delete nodes //*[@id = '${id}']`, `insert nodes ${literal} ${place}`]).join(', ')})`;
  }

  /** Several edits at one element, which often conflict. */
  cluster() {
    const at = this.target();
    return `(${this.roll.times(2, 3, () => this.allowed(() => this.near(at))).join(', ')})`;
  }

  list() {
    const { roll } = this;
    const part = () =>
      roll.chance(85)
        ? this.allowed(this.simpleKind())
        : roll.oneOf(
            () => this.loop(),
            () => `(${this.allowed(this.simpleKind())})`,
          );
    return `(${roll.times(1, 3, part).join(', ')})`;
  }

  loopOnText() {
    const { roll } = this;
    const [path] = this.many();
    return roll.chance(50)
      ? `for $x in (${path})/text() return ${this.textEdit('$x')}`
      : `for $x in ${path} return ${this.textEdit(`$x/text()[${roll.pick(['1', '2', 'last()'])}]`)}`;
  }

  loop() {
    const { roll, paths } = this;
    const [path, type] = this.many();
    const [child, attribute] = [paths.child(type), paths.attribute(type)];
    if (roll.chance(this.reference?.takesText === false ? 2 : 15)) return this.loopOnText();
    if (attribute && roll.chance(8))
      return `for $x in (${path})/@${attribute} return replace value of node $x with '${roll.pick(VALUES)}'`;
    const own = { path: '$x', type };
    const reached = () => {
      const [steps, last] = paths.steps(type, 1, 2);
      return { path: `($x/${steps})[1]`, type: last };
    };
    const related = () => ({
      path: `(//${child}[${roll.pick(['. = $x/*', 'count(.. | $x) = 1', '. != $x', '@* = $x/@*'])}])[1]`,
      type: child,
    });
    const body = roll.oneOf(
      () => this.edit()(own),
      () => this.edit()(own),
      () => this.near(own),
      () => this.edit()(roll.oneOf(reached, reached, related, () => this.target())),
      () => `(${roll.times(1, 2, () => this.near(own)).join(', ')})`,
      () =>
        `for $y in $x/${roll.pick(['*', child])} return ${this.edit()(roll.chance(80) ? { path: '$y', type: child } : own)}`,
    );
    return `for $x in ${path} return ${body}`;
  }

  any() {
    const { roll } = this;
    if (roll.chance(45)) return this.fruitful(this.simpleKind());
    if (roll.chance(22)) {
      const conflicts = (text) => !this.reference || this.reference.run(text).error === 'conflict';
      return roll.prefer(conflicts, () => (roll.chance(75) ? this.cluster() : this.loop()), 8);
    }
    const form = roll.pick(['list', 'cluster', 'cluster', 'crowd', 'move', 'loop', 'loop', 'loop']);
    return this.fruitful(() => this[form]());
  }
}
