/** Who may do what, written to be read: it asks every question of every ancestor, and builds the view. */
import { Document } from 'slimdom';
import { elementsOf, Evaluator } from './xpath.js';

const lineage = (element) => (element?.nodeType === 1 ? [element, ...lineage(element.parentNode)] : []);
export const typeOf = (node) => (node.nodeType === 2 ? `@${node.nodeName}` : node.nodeName);
const wildcardFor = (type) => (type.startsWith('@') ? '@*' : '*');

export function rulesOfRole(policy, name) {
  const inherited = (role) => (role ? [...inherited(policy.roles.get(role.parent)), ...role.rules] : []);
  const all = [...policy.rules, ...inherited(policy.roles.get(name))];
  return new Map(all.map((rule) => [[rule.on, rule.right, rule.b, rule.c].join(), rule]));
}

export class Model {
  constructor(policy, types, document, context) {
    Object.assign(this, { policy, types, document, context });
    this.rules = rulesOfRole(policy, context.role);
    this.hasReadRules = [...this.rules.values()].some((rule) => rule.right === 'read');
    this.real = new Evaluator(document, types);
  }

  bind(expression) {
    return expression.replace(/\$(\w+)/g, (_, name) => `'${this.context[name]}'`);
  }

  firstRule(...candidates) {
    return candidates.map((each) => this.rules.get(each.join())).find(Boolean);
  }

  /** How the rule of each ancestor-or-self comes out, nearest first. */
  outcomes(element, ruleAt) {
    return lineage(element).flatMap((each) => {
      const rule = ruleAt(each);
      return rule ? [{ seals: rule.seals, holds: this.real.holds(this.bind(rule.condition), each) }] : [];
    });
  }

  verdict(right, element, b, c) {
    const pairs = c
      ? [
          [b, c],
          [b, '*'],
          ['*', c],
          ['*', '*'],
        ]
      : [
          [b, undefined],
          [wildcardFor(b), undefined],
        ];
    const outcomes = this.outcomes(element, (each) =>
      this.firstRule(...pairs.map((pair) => [each.nodeName, right, ...pair])),
    );
    const sealed = outcomes.some(({ seals, holds }) => seals && !holds);
    return {
      sealed,
      granted: outcomes[0]?.holds === true && !sealed,
      forbidden: outcomes[0]?.holds === false || sealed,
    };
  }

  readRule(a, b) {
    return this.firstRule(
      ...[
        [a, b],
        ['*', b],
        [a, wildcardFor(b)],
        ['*', wildcardFor(b)],
      ].map(([on, type]) => [on, 'read', type, undefined]),
    );
  }

  attributeVisible(element, name) {
    const rule = this.readRule(element.nodeName, `@${name}`);
    return !rule || this.real.holds(this.bind(rule.condition), element);
  }

  visible(node) {
    if (node.nodeType === 9 || !this.hasReadRules) return true;
    if (node.nodeType === 2)
      return this.visible(node.ownerElement) && this.attributeVisible(node.ownerElement, node.nodeName);
    if (node.nodeType === 3) {
      const indents =
        this.types.get(node.parentNode.nodeName)?.elementContent && /^[ \t\r\n]*$/.test(node.data);
      return this.visible(node.parentNode) && !indents;
    }
    if (node.nodeType !== 1) return false;
    const outcomes = this.outcomes(
      node,
      (each) => each.parentElement && this.readRule(each.parentElement.nodeName, each.nodeName),
    );
    return outcomes[0]?.holds !== false && !outcomes.some(({ seals, holds }) => seals && !holds);
  }

  /** The view, with a map from its nodes to the real ones and one back. */
  buildView() {
    const view = new Document();
    const [real, seen] = [new Map([[view, this.document]]), new Map([[this.document, view]])];
    const link = (copy, node) => {
      if (!real.has(copy)) real.set(copy, node);
      seen.set(node, copy);
      return copy;
    };
    const visit = (node, parent) => {
      let own = parent;
      if (!this.visible(node)) {
        // Only what lies under it can be in the view.
      } else if (node.nodeType === 1) {
        own = link(parent.appendChild(view.createElement(node.nodeName)), node);
        for (const attribute of node.attributes.filter((each) => this.visible(each))) {
          own.setAttribute(attribute.nodeName, attribute.value);
          link(own.getAttributeNode(attribute.nodeName), attribute);
        }
      } else if (node.nodeType === 3 && parent.lastChild?.nodeType === 3) {
        link(parent.lastChild, node).appendData(node.data);
      } else {
        link(parent.appendChild(view.importNode(node)), node);
      }
      for (const child of node.childNodes) visit(child, own);
    };
    visit(this.document.documentElement, view);
    const evaluator = new Evaluator(view, this.types, (element, name) =>
      this.attributeVisible(real.get(element), name),
    );
    return { view, real, seen, evaluator };
  }

  removable(element) {
    const guarded = (each) =>
      !this.visible(each) || this.verdict('delete', each.parentNode, each.nodeName).forbidden;
    return this.policy.options.subtrees !== 'protected' || !elementsOf(element).slice(1).some(guarded);
  }

  /** @param added the types that the operation brings in */
  permitted(kind, node, added) {
    const parent = node.ownerElement ?? node.parentElement;
    if (kind === 'delete' || kind === 'replaceValue') {
      const takes =
        node.nodeType === 2 || (node.nodeType === 1 && (kind !== 'delete' || this.removable(node)));
      return takes && this.verdict(kind, parent, typeOf(node)).granted;
    }
    return node.nodeType === 1 && added.every((b) => this.mayAdd(kind, node, b));
  }

  mayAdd(kind, node, b) {
    const beside = kind === 'insertBefore' || kind === 'insertAfter';
    if (b.startsWith('@'))
      return kind.startsWith('insert') && !beside && this.verdict('insertInto', node, b).granted;
    if (kind === 'replace' || kind === 'rename') {
      return (
        this.verdict('replace', node.parentElement, node.nodeName, b).granted &&
        (kind === 'rename' || this.removable(node))
      );
    }
    const parent = beside ? node.parentElement : node;
    const into = this.verdict('insertInto', parent, b);
    if (kind === 'insertInto') {
      const forbids = (rights, at) => rights.some((right) => this.verdict(right, at, b).forbidden);
      const conflict =
        forbids(['insertAsFirst', 'insertAsLast'], node) ||
        node.children.some((child) => forbids(['insertBefore', 'insertAfter'], child));
      return into.granted && !conflict;
    }
    const own = this.verdict(kind, node, b);
    return parent !== null && !into.sealed && (own.granted || (into.granted && !own.forbidden));
  }
}
