/** XPath 1.0 on a slimdom tree, evaluated by libxml2 on a copy that has the DTD's defaults written in. */
import { XmlDocument } from 'libxml2-wasm';
import { serializeToWellFormedString } from 'slimdom';

export const elementsOf = (node) => [
  ...(node.nodeType === 1 ? [node] : []),
  ...(node.children ?? []).flatMap(elementsOf),
];

export class Evaluator {
  /** @param hasDefault whether an element has the default of an attribute that it omits */
  constructor(document, types, hasDefault = () => true) {
    this.document = document;
    this.elements = elementsOf(document);
    const copy = document.cloneNode(true);
    elementsOf(copy).forEach((element, i) => {
      for (const [name, value] of types.get(element.nodeName)?.defaults ?? []) {
        if (!element.hasAttribute(name) && hasDefault(this.elements[i], name))
          element.setAttribute(name, value);
      }
    });
    this.copy = XmlDocument.fromString(serializeToWellFormedString(copy));
    this.twins = this.copy.find('//*');
  }

  holds(condition, element) {
    return this.twins[this.elements.indexOf(element)].eval(`boolean(${condition})`);
  }

  /** A default is no node, so it is left out of the result. */
  select(path) {
    // The binding can't return the document node.
    const top = this.copy.eval(`boolean((${path})[not(..)])`) ? [this.document] : [];
    return [...top, ...this.copy.find(`(${path})[..]`).flatMap((twin) => this.original(twin) ?? [])];
  }

  original(twin) {
    const elementAt = (path) => this.elements[twin.eval(`count(${path}/preceding::* | ${path}/ancestor::*)`)];
    if (twin.eval('boolean(self::*)')) return elementAt('.');
    if (twin.eval('count(. | ../@*) = count(../@*)'))
      return elementAt('..').getAttributeNode(twin.eval('name()'));
    return elementAt('..').childNodes[twin.eval('count(preceding-sibling::node())')];
  }

  dispose() {
    this.copy.dispose();
  }
}
