/** What a request must do, found the slow way: select in the built view, edit a copy, and let libxml2 validate. */
import { parseXmlDocument, serializeToWellFormedString } from 'slimdom';
import { applied, haveConflict } from './edits.js';
import { looseAttribute, Model, statementsOf } from './model.js';
import { parseDtd, parseOperation, parsePolicy } from './parse.js';
import { isValid } from './validity.js';
import { buildViews } from './view.js';
import { allNodes, Evaluator } from './xpath.js';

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

const documentOf = (node) => node.ownerDocument ?? node;

/** The new nodes that an operation brings to a target. */
function sourcesOf({ source }, target) {
  if (source?.xml) return [...parseXmlDocument(`<_>${source.xml}</_>`).documentElement.children];
  const owner = target.nodeType === 1 ? target : documentOf(target).documentElement;
  return source?.attributes.map(([name, value]) => looseAttribute(owner, name, value)) ?? [];
}

/** A document, or a collection of them, as one caller meets it. `document`, `model` and `view` are the first one's. */
export class Interpreter {
  /** @param xml the text of a document, or a list of those */
  constructor(dtd, policyText, xml, context = {}) {
    const [policy, types] = [parsePolicy(policyText), parseDtd(dtd)];
    const trees = [xml].flat().map((each) => parseXmlDocument(each));
    const documents = trees.filter((each) => policy.roots?.includes(each.documentElement.nodeName) ?? true);
    Object.assign(this, { dtd, xml, context, policy, types, trees, document: trees[0], models: new Map() });

    const { rules, hide, lock } = statementsOf(policy, context.role);
    const paths = [...rules.values(), ...hide, ...lock].map((each) => each.condition ?? each.path);
    const knowsRole = policy.roles.size > 0 ? policy.roles.has(context.role) : !context.role;
    if (trees.length === 1 && documents.length === 0) this.refusal = 'document';
    else if (!knowsRole || !this.hasParameters(paths.join())) this.refusal = 'context';
    if (this.refusal) return;

    for (const each of documents) this.models.set(each, new Model(policy, types, each, context));
    const { views, real, seen } = buildViews(documents, (node) => this.modelOf(node).visible(node));
    Object.assign(this, { real, seen, model: this.models.get(trees[0]), view: seen.get(trees[0]) });
    const hasDefault = (element, name) => {
      const [original] = real.get(element);
      return this.modelOf(original).attributeVisible(original, name);
    };
    this.evaluator = new Evaluator(
      views.filter((view) => view.documentElement),
      types,
      context,
      hasDefault,
    );
    this.takesText = [policy, ...policy.roles.values()].some((block) =>
      block.rules.some((rule) => rule.b === 'text()'),
    );
  }

  modelOf(node) {
    return this.models.get(documentOf(node));
  }

  hasParameters(text) {
    return [...text.matchAll(/\$(\w+)/g)].every(
      ([, name]) => name in this.context || text.includes(`for $${name} in `),
    );
  }

  /** The real node behind a node of the view. Text is known by its first piece. */
  behind(node) {
    return this.real.get(node)[0];
  }

  /** The simple operations that an operation comes to, in order, each with the real nodes that it has `selected`. */
  partsOf(operation, variables = {}, strict = false) {
    if (operation.kind === 'list')
      return operation.parts.flatMap((each) => this.partsOf(each, variables, true));
    const nodes = this.evaluator.select(operation.path, variables);
    if (operation.kind !== 'for')
      return [{ ...operation, strict, selected: nodes.map((each) => this.behind(each)) }];
    return nodes.flatMap((node) =>
      this.partsOf(operation.body, { ...variables, [`$${operation.variable}`]: node }, strict),
    );
  }

  /** Those of the nodes that a simple operation may have as its target. */
  permitted(operation, nodes) {
    if (operation.kind === 'query') return nodes;
    return nodes.filter((target) =>
      (operation.source ? sourcesOf(operation, target) : [undefined]).every((source) =>
        this.modelOf(target).permits({ ...operation, target, source }),
      ),
    );
  }

  /** The addresses of what a path selects, or of the targets that an operation may change. */
  targets(text) {
    const parts = this.partsOf(parseOperation(text));
    const found = new Set(parts.flatMap((part) => this.permitted(part, part.selected)));
    return this.trees
      .flatMap(allNodes)
      .filter((node) => found.has(node))
      .map(addressOf);
  }

  /** The kinds of node that a simple operation can take. */
  nodeTypesFor({ kind, source }) {
    if (kind === 'delete' || kind === 'replaceValue') return this.takesText ? [1, 2, 3] : [1, 2];
    return source?.attributes && /Before|After|replace/.test(kind) ? [] : [1];
  }

  /** The `edits` of all parts, or the first `error` that comes before validation. */
  plan(parts) {
    const edits = [];
    for (const part of parts) {
      const { kind, selected, strict, value, name } = part;
      if (selected.some((node) => !this.nodeTypesFor(part).includes(node.nodeType)))
        return { error: 'target' };
      const targets = this.permitted(part, selected);
      if (targets.length < selected.length && (strict || this.policy.options['on-deny'] === 'error'))
        return { error: 'denied' };
      if (kind !== 'delete' && (targets.length > 1 || (strict && targets.length === 0)))
        return { error: 'target' };
      for (const target of targets) {
        const pieces = this.real.get(this.seen.get(target));
        edits.push({ kind, target, pieces, value, name, sources: sourcesOf(part, target) });
      }
    }
    return haveConflict(edits) ? { error: 'conflict' } : { edits };
  }

  /**
   * The `expect` of a case. A collection gives `documents`, with nothing in the place of each that has no edit.
   * With `nodes`, these are the targets of a simple operation, and its path is ignored.
   */
  run(text, nodes) {
    if (this.refusal) return { error: this.refusal };
    if (!this.hasParameters(text)) return { error: 'context' };
    const operation = parseOperation(text);
    const given = nodes
      ?.filter((node) => this.modelOf(node).visible(node))
      .map((node) => this.behind(this.seen.get(node)));
    const parts = given ? [{ ...operation, selected: [...new Set(given)] }] : this.partsOf(operation);
    if (operation.kind === 'query')
      return { nodes: parts[0].selected.map((node) => show(this.seen.get(node))) };

    const { error, edits } = this.plan(parts);
    if (error) return { error };
    if (edits.length === 0) return { unchanged: true };
    const documents = [];
    for (const tree of this.trees) {
      const own = edits.filter(({ target }) => documentOf(target) === tree);
      const copy = own.length > 0 ? applied(tree, own, this.types) : undefined;
      if (own.length > 0 && !(copy && isValid(copy, this.dtd, this.types))) return { error: 'invalid' };
      documents.push(copy && show(copy));
    }
    return Array.isArray(this.xml) ? { documents } : { document: documents[0] };
  }

  dispose() {
    for (const model of this.models.values()) model.real.dispose();
    this.evaluator?.dispose();
  }
}
