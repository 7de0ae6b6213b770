/** Finds the changes that a save has made, and asks the reference interpreter whether some operation permits each. */
import { looseAttribute } from './model.js';
import { ownText, partsOf } from './sameness.js';
import { markOf } from './saved.js';

const INSERTS = ['insertInto', 'insertAsFirst', 'insertAsLast', 'insertBefore', 'insertAfter'];

/** The change that gives a real element's attribute this value, or takes it away. */
export function attributeChange(element, name, value) {
  const target = element.getAttributeNode(name);
  if (!target) return { kind: 'insertInto', target: element, source: looseAttribute(element, name, value) };
  return value === null ? { kind: 'delete', target } : { kind: 'replaceValue', target, value };
}

/** Whether a real element's text may become that of `is`. `was` is its view. */
export function mayReword({ model, types }, old, was, is) {
  const text = old.ownerDocument.createTextNode('');
  const isLeaf = was.children.length + is.children.length === 0;
  return (
    (!model.locked(old) && model.verdict('replaceValue', old, { old: text }).granted) ||
    (isLeaf && model.permits({ kind: 'replaceValue', target: old, value: ownText(is, types) }))
  );
}

/** Each real child in an element's view, with the length of the text before it. */
function offsetsIn(view, side) {
  const offsets = new Map();
  let length = 0;
  for (const part of partsOf(view, side.types)) {
    if (part.nodeType) offsets.set(side.behind(part), length);
    else length += part.length;
  }
  return offsets;
}

/** The changes to the content of one element that is still there. */
class Content {
  constructor(saved, element) {
    const { reference, types } = saved;
    Object.assign(this, { saved, model: reference.model, ...element });
    [this.from, this.to] = [offsetsIn(element.was, reference), offsetsIn(element.is, saved)];
    [this.olds, this.news] = [[...this.from.keys()], [...this.to.keys()]];
    this.text = ownText(element.was, types);
    this.rewords = this.text !== ownText(element.is, types);
    this.remaining = this.olds.filter((old) => saved.after(old));
    this.shifted = this.remaining.filter((old) => this.from.get(old) !== this.to.get(saved.after(old)));
    // Which elements have moved is not known, but those that may not must have stayed.
    this.fixed =
      this.shifted.length === 0 && this.areInOrder(this.remaining)
        ? this.remaining
        : this.remaining.filter((old) => !this.mayMove(old));
  }

  areInOrder(olds) {
    const places = olds.map((old) => this.news.indexOf(this.saved.after(old)));
    return places.every((place, i) => i === 0 || places[i - 1] < place);
  }

  mayMove(old) {
    const { model } = this;
    const source = old.cloneNode(true);
    const targets = [this.old, ...this.olds];
    return (
      !model.locked(old) &&
      model.verdict('delete', old.parentNode, { old }).granted &&
      INSERTS.some((kind) => targets.some((target) => model.permits({ kind, target, source })))
    );
  }

  /** The old children and the ends of the content that a new element stands directly beside, or in the place of. */
  placeOf(now) {
    const { saved, olds, news, fixed } = this;
    const earlier = news.slice(0, news.indexOf(now));
    const left = fixed.findLast((old) => earlier.includes(saved.after(old)));
    const right = fixed.find((old) => !earlier.includes(saved.after(old)));
    const isAt = (offset) => this.rewords || this.shifted.length > 0 || offset === this.to.get(now);
    const touching = (elements) => elements.filter((old) => old && isAt(this.from.get(old)));
    const between = touching(olds.slice(olds.indexOf(left) + 1, right && olds.indexOf(right)));
    return {
      insertInto: [this.old],
      insertAsFirst: !left && isAt(0) ? [this.old] : [],
      insertAsLast: !right && isAt(this.text.length) ? [this.old] : [],
      insertAfter: [...touching([left]), ...between],
      insertBefore: [...touching([right]), ...between],
      replace: between.filter((old) => !saved.after(old)),
    };
  }

  /** The permitted operations that would bring a new element to its place, in the same real parent. */
  waysIn(now) {
    const holder = this.saved.before(now.parentNode);
    return Object.entries(this.placeOf(now))
      .flatMap(([kind, targets]) => targets.map((target) => ({ kind, target, source: now })))
      .filter(({ kind, target }) => (/Into|As/.test(kind) ? target : target.parentNode) === holder)
      .filter((way) => this.model.permits(way));
  }

  *ungranted() {
    const { saved, model } = this;
    const shiftsText = this.shifted.some((old) => this.fixed.includes(old));
    if ((this.rewords || shiftsText) && !mayReword(saved.reference, this.old, this.was, this.is))
      yield 'changing the text';
    if (!this.areInOrder(this.fixed)) yield 'moving a child';
    const ways = this.news.filter((now) => !saved.before(now)).map((now) => this.waysIn(now));
    if (ways.some((own) => own.length === 0)) yield 'inserting a child';
    for (const target of this.olds.filter((old) => !saved.after(old))) {
      const isReplaced = ways.flat().some((way) => way.kind === 'replace' && way.target === target);
      if (!isReplaced && !model.permits({ kind: 'delete', target })) yield `deleting ${markOf(target)}`;
    }
  }
}

/** Names each change from one document to the other that the reference interpreter does not grant. */
export function ungrantedChanges(saved) {
  return saved.kept().flatMap((element) => {
    const { old, now } = element;
    const attributes = [...new Set([...old.attributes, ...now.attributes].map((each) => each.nodeName))]
      .filter((name) => old.getAttribute(name) !== now.getAttribute(name))
      .filter((name) => !saved.reference.model.permits(attributeChange(old, name, now.getAttribute(name))))
      .map((name) => `changing @${name}`);
    return [...attributes, ...new Content(saved, element).ungranted()].map(
      (change) => `not granted: ${change} in ${markOf(old)}`,
    );
  });
}
