/**
 * A document before and after a save. Each element that was there has a `mark`, an attribute that the policy hides,
 * so what became of it can be read from the result without knowing how the save matched elements.
 */
import { parseXmlDocument } from 'slimdom';
import { buildViews } from './view.js';
import { elementsOf } from './xpath.js';

export const markOf = (node) => node.getAttribute?.('mark') ?? undefined;

const byMark = (document) =>
  new Map(
    elementsOf(document)
      .filter(markOf)
      .map((each) => [markOf(each), each]),
  );

export class Saved {
  /** @param reference the interpreter of the document as it was */
  constructor(reference, xml) {
    Object.assign(this, { reference, types: reference.types, document: parseXmlDocument(xml) });
    [this.olds, this.news] = [byMark(reference.document), byMark(this.document)];
    const { views, real, seen } = buildViews([this.document], (node) => this.shows(node));
    Object.assign(this, { view: views[0], real, seen });
  }

  /** The element that an element of the result was, if it is not new. */
  before(element) {
    return this.olds.get(markOf(element));
  }

  /** What an old element is in the result, if it is still there. */
  after(element) {
    return this.news.get(markOf(element));
  }

  behind(node) {
    return this.real.get(node)[0];
  }

  /** Whether a node of the result is new, or was visible. The edit may have changed what is visible now. */
  shows(node) {
    if (node.nodeType === 3) return this.shows(node.parentNode);
    if (node.nodeType !== 1 && node.nodeType !== 2) return false;
    const old =
      node.nodeType === 1
        ? this.before(node)
        : this.before(node.ownerElement)?.getAttributeNode(node.nodeName);
    return !old || this.reference.model.visible(old);
  }

  /** Each visible element that is still there, as the real `old` and `now`, and in the views as `was` and `is`. */
  kept() {
    const { reference } = this;
    return [...this.olds.values()]
      .filter((old) => reference.model.visible(old) && this.after(old))
      .map((old) => {
        const now = this.after(old);
        return { old, now, was: reference.seen.get(old), is: this.seen.get(now) };
      });
  }
}
