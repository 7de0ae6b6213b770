/** Builds the views of documents. */
import { Document } from 'slimdom';

/**
 * @param visible a test of real nodes
 * @returns a view for each document, empty if its root is hidden; `real`, from each of their nodes to the
 *   real ones behind it, of which only text can have several; and `seen`, the way back
 */
export function buildViews(documents, visible) {
  const [real, seen] = [new Map(), new Map()];
  const link = (copy, node) => {
    real.set(copy, [...(real.get(copy) ?? []), node]);
    seen.set(node, copy);
    return copy;
  };
  const visit = (node, parent, view) => {
    let own = parent;
    if (!visible(node)) {
      // Only what lies under it can be in the view.
    } else if (node.nodeType === 1) {
      own = link(parent.appendChild(view.createElement(node.nodeName)), node);
      for (const attribute of node.attributes.filter(visible)) {
        own.setAttribute(attribute.nodeName, attribute.value);
        link(own.getAttributeNode(attribute.nodeName), attribute);
      }
    } else if (node.nodeType === 3 && parent.lastChild?.nodeType === 3) {
      link(parent.lastChild, node).appendData(node.data);
    } else {
      link(parent.appendChild(view.importNode(node)), node);
    }
    for (const child of node.childNodes) visit(child, own, view);
  };
  const views = documents.map((document) => {
    const view = link(new Document(), document);
    visit(document.documentElement, view, view);
    return view;
  });
  return { views, real, seen };
}
