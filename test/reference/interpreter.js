/** What a request must do, found the slow way: select in the built view, edit a copy, and let libxml2 validate. */
import { parseXmlDocument, serializeToWellFormedString } from 'slimdom';
import { validityErrors } from '../support/xml.js';
import { Model, rulesOfRole } from './model.js';
import { parseDtd, parseOperation, parsePolicy } from './parse.js';
import { elementsOf } from './xpath.js';

/** A path to just this node, in XPath of any version. */
export function addressOf(node) {
  if (node.nodeType === 9) return '/';
  const parent = node.ownerElement ?? node.parentNode;
  const [test, peers] = node.nodeType === 1 ? ['*', parent.children] : ['node()', parent.childNodes];
  const own = node.nodeType === 2 ? `@${node.nodeName}` : `${test}[${peers.indexOf(node) + 1}]`;
  return `${parent.nodeType === 9 ? '' : addressOf(parent)}/${own}`;
}

/** A node as the cases write it. What is no element is wrapped in one. */
export function show(node) {
  if (node.nodeType === 9) return show(node.documentElement);
  if (node.nodeType === 1) return serializeToWellFormedString(node);
  const wrapper = node.ownerDocument.createElement('_');
  if (node.nodeType === 2) wrapper.setAttribute(node.nodeName, node.value);
  else wrapper.append(node.cloneNode());
  return show(wrapper);
}

const elementsIn = (xml) => [...parseXmlDocument(`<_>${xml}</_>`).documentElement.children];

/** The edits to try, best first. One that gives `false` is impossible. */
function editsFor({ kind, source, value, name }, first) {
  if (source?.attributes) {
    return [
      ([node]) =>
        source.attributes.every(([each, text]) => !node.hasAttribute(each) && !node.setAttribute(each, text)),
    ];
  }
  const put =
    (method) =>
    ([node]) =>
      node[method](...elementsIn(source.xml));
  const before =
    (i) =>
    ([node]) =>
      put('before')([node.children[i]]);
  return {
    insertInto: [put('append'), ...(first.children ?? []).map((_, i) => before(i)).reverse()],
    insertAsFirst: [put('prepend')],
    insertAsLast: [put('append')],
    insertBefore: [put('before')],
    insertAfter: [put('after')],
    replace: [put('replaceWith')],
    delete: [
      (nodes) =>
        nodes.forEach((node) =>
          node.nodeType === 2 ? node.ownerElement.removeAttributeNode(node) : node.remove(),
        ),
    ],
    replaceValue: [([node]) => !node.children?.length && void (node.textContent = value)],
    rename: [
      ([node]) => {
        const renamed = node.ownerDocument.createElement(name);
        for (const attribute of node.attributes) renamed.setAttribute(attribute.nodeName, attribute.value);
        renamed.append(...node.childNodes);
        node.replaceWith(renamed);
      },
    ],
  }[kind];
}

/** One document, as one caller meets it. */
export class Interpreter {
  constructor(dtd, policyText, xml, context = {}) {
    Object.assign(this, {
      dtd,
      xml,
      context,
      policy: parsePolicy(policyText),
      document: parseXmlDocument(xml),
    });
    const { roles } = this.policy;
    const conditions = [...rulesOfRole(this.policy, context.role).values()].map((rule) => rule.condition);
    this.admitted =
      (roles.size > 0 ? roles.has(context.role) : !context.role) && this.hasParameters(conditions.join());
    if (!this.admitted) return;
    this.model = new Model(this.policy, parseDtd(dtd), this.document, context);
    Object.assign(this, this.model.buildView());
  }

  hasParameters(text) {
    return [...text.matchAll(/\$(\w+)/g)].every(([, name]) => name in this.context);
  }

  /** The real nodes behind what a path selects in the view. */
  select(path) {
    return this.evaluator.select(this.model.bind(path)).map((node) => this.real.get(node));
  }

  permitted({ kind, source, name }, nodes) {
    const added =
      source?.attributes?.map(([each]) => `@${each}`) ??
      (source ? elementsIn(source.xml).map((each) => each.nodeName) : [name]);
    return kind === 'query' ? nodes : nodes.filter((node) => this.model.permitted(kind, node, added));
  }

  /** The addresses of what a path selects, or of the targets that an operation may change. */
  targets(text) {
    const operation = parseOperation(text);
    return this.permitted(operation, this.select(operation.path)).map(addressOf);
  }

  /** The `expect` of a case. With `nodes`, these are the targets and the operation's path is ignored. */
  run(text, nodes) {
    if (!this.admitted || !this.hasParameters(text)) return { error: 'context' };
    const operation = parseOperation(text);
    const { kind, source } = operation;
    const seen = nodes?.filter((node) => this.model.visible(node)) ?? this.select(operation.path);
    if (kind === 'query') return { nodes: seen.map((node) => show(this.seen.get(node))) };

    const kinds =
      kind === 'delete' || kind === 'replaceValue'
        ? [1, 2]
        : source?.attributes && /Before|After|replace/.test(kind)
          ? []
          : [1];
    if (seen.some((node) => !kinds.includes(node.nodeType))) return { error: 'target' };
    const targets = this.permitted(operation, seen);
    if (targets.length < seen.length && this.policy.options['on-deny'] === 'error')
      return { error: 'denied' };
    if (targets.length === 0) return { unchanged: true };
    if (targets.length > 1 && kind !== 'delete') return { error: 'target' };

    const all = elementsOf(this.document);
    for (const edit of editsFor(operation, targets[0])) {
      const copy = this.document.cloneNode(true);
      const twins = elementsOf(copy);
      const twin = (node) =>
        node.nodeType === 2
          ? twin(node.ownerElement).getAttributeNode(node.nodeName)
          : twins[all.indexOf(node)];
      if (edit(targets.map(twin)) !== false && validityErrors(show(copy), this.dtd).length === 0)
        return { document: show(copy) };
    }
    return { error: 'invalid' };
  }

  dispose() {
    this.model?.real.dispose();
    this.evaluator?.dispose();
  }
}
