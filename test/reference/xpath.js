/** XPath on slimdom trees, evaluated by libxml2 on a copy whose attributes are as a validating parser gives them. */
import { XmlDocument } from 'libxml2-wasm';
import { translate } from './translate.js';

export const elementsOf = (node) => [
  ...(node.nodeType === 1 ? [node] : []),
  ...(node.children ?? []).flatMap(elementsOf),
];

export const allNodes = (node) => [node, ...(node.attributes ?? []), ...node.childNodes.flatMap(allNodes)];

/** The names and values of an element's attributes: normalised, and with the defaults of those that it omits. */
export function attributesOf(element, types) {
  const { defaults = [], tokenized } = types.get(element.nodeName) ?? {};
  return [
    ...element.attributes.map(({ nodeName, value }) => [nodeName, value]),
    ...defaults.filter(([name]) => !element.hasAttribute(name)),
  ].map(([name, value]) => [name, tokenized?.has(name) ? value.split(' ').filter(Boolean).join(' ') : value]);
}

/** The binding makes a new object each time that it returns a node. */
const identityOf = (twin) => twin._nodePtr;

export class Evaluator {
  /**
   * @param parameters a string for each name
   * @param hasDefault whether an element has the default of an attribute that it omits
   */
  constructor(documents, types, parameters, hasDefault = () => true) {
    Object.assign(this, { types, hasDefault, isForest: documents.length > 1, size: 1 });
    this.parameters = Object.fromEntries(
      Object.entries(parameters).map(([name, value]) => [`$${name}`, `'${value}'`]),
    );
    [this.twins, this.originals] = [new Map(), new Map()];
    this.copy = XmlDocument.create();
    this.top = this.copy.createRoot('_none');
    const link = (node, twin, address) => {
      this.twins.set(node, { twin, address: `(${address})` });
      this.originals.set(identityOf(twin), node);
    };
    documents.forEach((document, i) => this.add(document, this.top, `/_none/_doc[${i + 1}]`, link));
  }

  /** Copies a node to the end of `parent`. No path can tell a processing instruction from a comment. */
  add(node, parent, address, link) {
    this.size++;
    if (node.nodeType === 3) return link(node, parent.addText(node.data), address);
    if (node.nodeType !== 1 && node.nodeType !== 9) return link(node, parent.addComment(node.data), address);
    const twin = parent.addElement(node.nodeType === 9 ? '_doc' : node.nodeName);
    link(node, twin, address);
    for (const [name, value] of node.nodeType === 1 ? attributesOf(node, this.types) : []) {
      const attribute = node.getAttributeNode(name);
      if (attribute) link(attribute, twin.setAttr(name, value), `${address}/@${name}`);
      else if (this.hasDefault(node, name)) twin.setAttr(name, value);
      this.size++;
    }
    const children = node.nodeType === 9 ? node.children : node.childNodes;
    children.forEach((child, i) => this.add(child, twin, `${address}/node()[${i + 1}]`, link));
  }

  /** Copies a node that is in no document, so that it has no parent. Gives its address. */
  addLoose(node, holder) {
    if (node.nodeType === 2)
      holder.setAttr(node.nodeName, new Map(attributesOf(node.ownerElement, this.types)).get(node.nodeName));
    else this.add(node, holder, '', () => {});
    return '(/_none/_none/@* | /_none/_none/*)';
  }

  /** @param nodes the node for each `$name` or function; at most one of them is in no document */
  evaluate(text, context, nodes) {
    const { isForest, size } = this;
    const bindings = { ...this.parameters };
    let holder, loose;
    for (const [name, node] of Object.entries(nodes).filter(([, each]) => each)) {
      bindings[name] =
        this.twins.get(node)?.address ??
        (loose ??= this.addLoose(node, (holder = this.top.addElement('_none'))));
    }
    const xpath = translate(text, { bindings, isCondition: Boolean(context), isForest, size: this.size });
    const result = context ? this.twins.get(context).twin.eval(`boolean(${xpath})`) : this.top.find(xpath);
    holder?.remove();
    this.size = size;
    return result;
  }

  holds(condition, element, nodes = {}) {
    return this.evaluate(condition, element, nodes);
  }

  /** A default is no node, so it is left out of the result. */
  select(path, nodes = {}) {
    return this.evaluate(path, undefined, nodes).flatMap(
      (twin) => this.originals.get(identityOf(twin)) ?? [],
    );
  }

  dispose() {
    this.copy.dispose();
  }
}
