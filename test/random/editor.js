/** Edits a copy of the reference interpreter's view, as a person and their editor would. */
import { parseXmlDocument } from 'slimdom';
import { attributeChange } from '../reference/save-rights.js';
import { isUniqueWord } from '../reference/save-hidden.js';
import { isBlank, wordsOf } from '../reference/sameness.js';
import { allowsChildren } from '../reference/validity.js';
import { allNodes, elementsOf } from '../reference/xpath.js';
import { DocumentMaker } from './schemas.js';

/** Each of these is one change, and tells of it: the element that it is `at`, and the `ways` to make it, if known. */
export const SIMPLE_EDITS = ['typo', 'remove', 'insert', 'attribute'];
export const EDITS = [...SIMPLE_EDITS, 'typo', 'typo', 'wrap', 'unwrap', 'replace', 'move', 'moveAndMend'];

export class Editor {
  /** @param position that of the element to edit, among all elements of the view */
  constructor(roll, schema, reference, phrase, position) {
    Object.assign(this, { roll, schema, reference, phrase, view: reference.view.cloneNode(true) });
    const olds = allNodes(reference.view);
    this.origins = new Map(allNodes(this.view).map((node, i) => [node, olds[i]]));
    this.top = elementsOf(this.view)[position];
  }

  real(node) {
    return this.origins.has(node) ? this.reference.behind(this.origins.get(node)) : undefined;
  }

  typeOf(element) {
    return this.schema.types.get(element.nodeName);
  }

  /** Mostly an element whose parent is valid with the children that `change` gives. */
  child(change) {
    const all = elementsOf(this.top).slice(1);
    const fits = (each) => this.allows(each.parentNode, change(each.parentNode.children, each));
    return all.length > 0 ? this.roll.prefer(fits, () => this.roll.pick(all), 3) : undefined;
  }

  allows(parent, children) {
    return allowsChildren(parent.nodeName, children, this.reference.types);
  }

  /** A text node under an element, and the bounds of one or two of its words. */
  words(under, most, suits = () => true) {
    const hasWords = (node) => node.nodeType === 3 && wordsOf(node.data).some(isUniqueWord);
    const node = this.roll.pick(allNodes(under).filter((each) => hasWords(each) && suits(each.parentNode)));
    if (!node) return {};
    const found = [...node.data.matchAll(/[a-z]{5,}/g)];
    const chosen = found.slice(this.roll.below(found.length)).slice(0, 1 + this.roll.below(most));
    return { node, start: chosen[0].index, end: chosen.at(-1).index + chosen.at(-1)[0].length };
  }

  newElement(parent) {
    const { roll, schema } = this;
    const name = roll.pick(this.typeOf(parent).children) ?? roll.pick(schema.names);
    const xml = new DocumentMaker(roll, schema, { size: 2, literal: true }).element(name);
    const element = this.view.importNode(parseXmlDocument(xml).documentElement, true);
    for (const node of allNodes(element)) {
      if (node.nodeType === 3) node.data = this.phrase(1, 4);
      if (node.nodeType === 2 && node.nodeName === 'id') node.value = this.phrase(1);
      if (node.nodeType === 2 && /^(to|by)$/.test(node.nodeName)) node.value = 'i0';
    }
    return element;
  }

  typo(under = this.top) {
    const { roll } = this;
    const { node, start, end } = this.words(under, 1);
    if (!node) return undefined;
    const word = node.data.slice(start, end);
    const mended = roll.pick([
      `${word}s`,
      `x${word.slice(1)}`,
      `${word.slice(0, 2)}h${word.slice(2)}`,
      this.phrase(1),
      `${word} ${this.phrase(1, 2)}`,
      `${this.phrase(1, 2)} ${word}`,
      '',
    ]);
    node.replaceData(start, end - start, mended);
    return { at: node.parentNode, rewords: true };
  }

  wrap() {
    const takesText = (name) => ['mixed', 'text', 'ANY'].includes(this.schema.types.get(name).kind);
    const wrappers = (parent) => this.typeOf(parent).children.filter(takesText);
    const { node, start, end } = this.words(this.top, 2, (parent) => wrappers(parent).length > 0);
    if (!node) return;
    const wrapper = this.view.createElement(this.roll.pick(wrappers(node.parentNode)));
    for (const { name, required } of this.typeOf(wrapper).attributes)
      if (required) wrapper.setAttribute(name, 'x');
    node.splitText(end);
    node.after(wrapper, node.nextSibling);
    wrapper.append(node.splitText(start));
  }

  unwrap() {
    const inText = (each) => this.typeOf(each.parentNode).kind !== 'elements';
    const element = this.roll.pick(elementsOf(this.top).slice(1).filter(inText));
    element?.replaceWith(...element.childNodes);
  }

  remove() {
    const element = this.child((children, each) => children.filter((other) => other !== each));
    if (!element) return undefined;
    const at = element.parentNode;
    element.remove();
    return { at, ways: [{ kind: 'delete', target: this.real(element) }] };
  }

  insert() {
    const { roll } = this;
    const draw = () => {
      const at = roll.pick(elementsOf(this.top));
      return { at, source: this.newElement(at), next: at.childNodes[roll.below(at.childNodes.length + 1)] };
    };
    const fits = ({ at, source, next }) => {
      const nodes = at.childNodes.toSpliced(next ? at.childNodes.indexOf(next) : Infinity, 0, source);
      return this.allows(
        at,
        nodes.filter((each) => each.nodeType === 1),
      );
    };
    const { at, source, next } = roll.prefer(fits, draw, 4);
    at.insertBefore(source, next ?? null);
    const { elementContent } = this.reference.types.get(at.nodeName);
    const counts = (node) => node.nodeType === 1 || (node.nodeType === 3 && !elementContent);
    const parts = at.childNodes.filter(counts);
    const [left, right] = [-1, 1].map((step) => parts[parts.indexOf(source) + step]);
    const ways = [
      left ? ['insertAfter', left] : ['insertAsFirst', at],
      right ? ['insertBefore', right] : ['insertAsLast', at],
      ['insertInto', at],
    ].filter(([, target]) => target.nodeType === 1);
    return { at, ways: ways.map(([kind, target]) => ({ kind, target: this.real(target), source })) };
  }

  replace() {
    const element = this.child((children) => children);
    element?.replaceWith(this.newElement(element.parentNode));
  }

  /** Puts an element elsewhere among its siblings and their text. */
  move() {
    const element = this.child((children, each) => [each, ...children.filter((other) => other !== each)]);
    const others = element?.parentNode.childNodes.filter((each) => each !== element);
    this.roll.pick(others ?? [])?.[this.roll.pick(['before', 'after'])](element);
    return { moved: element };
  }

  moveAndMend() {
    const { moved } = this.move();
    if (moved) this.typo(moved);
  }

  attribute() {
    const { roll } = this;
    const at = roll.pick(elementsOf(this.top));
    const { name, values } = roll.pick(this.typeOf(at).attributes.filter((each) => each.values)) ?? {};
    if (!name) return undefined;
    const value = at.hasAttribute(name) && roll.chance(40) ? null : roll.pick(values);
    if (value === null) at.removeAttribute(name);
    else at.setAttribute(name, value);
    const real = this.real(at);
    // To write an attribute that is there, but hidden, is to insert it.
    const isSeen = real?.hasAttribute(name) && this.origins.get(at).hasAttribute(name);
    if (isSeen) return { at, ways: [attributeChange(real, name, value)] };
    const bare = this.view.createElement(at.nodeName);
    return { at, ways: [{ ...attributeChange(bare, name, value), target: real }] };
  }

  /** What an editor does of its own accord. None of it is a change. */
  restyle() {
    const { roll, view } = this;
    this.top.normalize();
    for (const element of elementsOf(this.top)) {
      const { defaults, elementContent, model } = this.reference.types.get(element.nodeName);
      for (const [name, value] of defaults.filter(() => roll.chance(40))) {
        if (!element.hasAttribute(name)) element.setAttribute(name, value);
        else if (element.getAttribute(name) === value) element.removeAttribute(name);
      }
      for (const attribute of roll.shuffle(element.attributes))
        element.setAttributeNode(element.removeAttributeNode(attribute));
      for (const node of [...element.childNodes]) {
        if (elementContent && node.nodeType === 3 && isBlank(node.data)) node.remove();
        else if (elementContent && node.nodeType === 1) node.before(roll.pick(['\n', '\n\t', '  ']));
        else if (node.nodeType === 3 && /^[ -~]{2,}$/.test(node.data) && roll.chance(15))
          node.splitText(1 + roll.below(node.length - 1)).before(view.createComment('remark'));
      }
      if (model !== 'EMPTY' && roll.chance(10))
        element.append(view.createProcessingInstruction('editor', 'x'));
    }
  }
}
