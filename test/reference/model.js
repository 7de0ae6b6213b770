/** Who may do what in one document, written to be read: it asks every question of every ancestor. */
import { elementsOf, Evaluator } from './xpath.js';

export const parentOf = (node) => node.ownerElement ?? node.parentElement;
/** A node and the elements above it, nearest first. */
export const lineage = (node) => (node ? [node, ...lineage(parentOf(node))] : []);
export const typeOf = (node) => ({ 2: `@${node.nodeName}`, 3: 'text()' })[node.nodeType] ?? node.nodeName;
const wildcardFor = (type) => (type === 'text()' ? type : type.startsWith('@') ? '@*' : '*');
const keyOf = (on, right, b, c = '') => `${on} ${right} ${b} ${c}`;

/** The rules and patterns that hold for a role. */
export function statementsOf(policy, name) {
  const inherited = (role) => (role ? [...inherited(policy.roles.get(role.parent)), role] : []);
  const all = (kind) => [policy, ...inherited(policy.roles.get(name))].flatMap((block) => block[kind]);
  const rules = new Map(all('rules').map((rule) => [keyOf(rule.on, rule.right, rule.b, rule.c), rule]));
  return { rules, hide: all('hide'), lock: all('lock') };
}

/** An attribute in no document, on an element that only tells its declared type. */
export function looseAttribute(element, name, value) {
  const owner = element.ownerDocument.createElement(element.nodeName);
  owner.setAttribute(name, value);
  return owner.getAttributeNode(name);
}

/** A copy of an element and its attributes, with this name and content. */
export function rebuilt(element, name, content) {
  const copy = element.ownerDocument.createElement(name);
  for (const { nodeName, value } of element.attributes) copy.setAttribute(nodeName, value);
  copy.append(...content);
  return copy;
}

/** What `new()` is for a change. */
function newNodeOf({ kind, target, source, value, name }) {
  if (kind === 'rename') return rebuilt(target, name, target.cloneNode(true).childNodes);
  if (kind !== 'replaceValue') return source;
  return target.nodeType === 2
    ? looseAttribute(target.ownerElement, target.nodeName, value)
    : rebuilt(target, target.nodeName, value ? [value] : []);
}

function remembered(compute) {
  const known = new Map();
  return (key) => (known.has(key) ? known : known.set(key, compute(key))).get(key);
}

export class Model {
  constructor(policy, types, document, context) {
    const { rules, hide, lock } = statementsOf(policy, context.role);
    Object.assign(this, { policy, types, rules });
    this.hasReadRules = hide.length > 0 || [...rules.values()].some((rule) => rule.right === 'read');
    this.real = new Evaluator([document], types, context);
    this.hides = this.matcher(hide);
    this.locks = this.matcher(lock);
    this.visible = remembered((node) => this.findVisible(node));
    this.holdsAt = remembered((condition) => remembered((element) => this.real.holds(condition, element)));
  }

  /** Gives a test of whether an element, or its attribute of some name, matches one of the patterns. */
  matcher(patterns) {
    const found = patterns.map(({ path, attribute }) => [new Set(this.real.select(path)), attribute]);
    return (element, name) =>
      found.some(
        ([elements, attribute]) =>
          elements.has(element) && (attribute === name || (name && attribute === '*')),
      );
  }

  /** @param nodes the `old` and `new` node, as far as each exists */
  holds({ condition }, element, nodes = {}) {
    if (!/\b(old|new|changed)\(\)/.test(condition)) return this.holdsAt(condition)(element);
    return [nodes.old, nodes.new]
      .filter(Boolean)
      .every((changed) =>
        this.real.holds(condition, element, { 'old()': nodes.old, 'new()': nodes.new, 'changed()': changed }),
      );
  }

  firstRule(...candidates) {
    return candidates.map((each) => this.rules.get(keyOf(...each))).find(Boolean);
  }

  /** What the rules of an element and its ancestors come to. */
  outcome(element, ruleAt, nodes) {
    const outcomes = lineage(element).flatMap((each) => {
      const rule = ruleAt(each);
      return rule ? [{ seals: rule.seals, holds: this.holds(rule, each, nodes) }] : [];
    });
    const sealed = outcomes.some(({ seals, holds }) => seals && !holds);
    return {
      sealed,
      granted: outcomes[0]?.holds === true && !sealed,
      forbidden: outcomes[0]?.holds === false || sealed,
    };
  }

  /** The right to bring in `nodes.new`, to take away `nodes.old`, or both. */
  verdict(right, element, nodes) {
    const b = typeOf(nodes.old ?? nodes.new);
    const cs = right === 'replace' ? [typeOf(nodes.new), '*'] : [undefined];
    const brackets = [b, wildcardFor(b)].flatMap((type) => cs.map((c) => [type, c]));
    const ruleAt = (each) => this.firstRule(...brackets.map((pair) => [each.nodeName, right, ...pair]));
    return this.outcome(element, ruleAt, nodes);
  }

  readRule(a, b) {
    return this.firstRule(...[b, wildcardFor(b)].flatMap((type) => [a, '*'].map((on) => [on, 'read', type])));
  }

  attributeVisible(element, name) {
    const rule = this.readRule(element.nodeName, `@${name}`);
    return !this.hides(element, name) && (!rule || this.holds(rule, element));
  }

  findVisible(node) {
    if (!this.hasReadRules) return true;
    if (node.nodeType === 9) return this.visible(node.documentElement);
    if (node.nodeType === 2)
      return this.visible(node.ownerElement) && this.attributeVisible(node.ownerElement, node.nodeName);
    if (node.nodeType === 3) {
      const indents =
        this.types.get(node.parentNode.nodeName)?.elementContent && /^[ \t\r\n]*$/.test(node.data);
      return this.visible(node.parentNode) && !indents;
    }
    if (node.nodeType !== 1 || lineage(node).some((each) => this.hides(each))) return false;
    const ruleAt = (each) => each.parentElement && this.readRule(each.parentElement.nodeName, each.nodeName);
    return !this.outcome(node, ruleAt).forbidden;
  }

  /** Whether an element with its text, or its attribute of some name, is locked. */
  locked(element, name) {
    return lineage(element).some((each) => this.locks(each)) || this.locks(element, name);
  }

  /** Whether what lies under an element lets it go. */
  removable(element) {
    const guarded = (old) => !this.visible(old) || this.verdict('delete', old.parentNode, { old }).forbidden;
    const under = elementsOf(element).slice(1);
    return (
      !under.some((each) => this.locks(each)) &&
      !(this.policy.options.subtrees === 'protected' && under.some(guarded))
    );
  }

  /**
   * Whether one change is permitted. Neither validity nor the target's visibility is looked at.
   * @param change a `kind` of operation and a real `target`; with a `value`, a `name`, or as `source` one new
   *   element or `looseAttribute`, where the kind needs it
   */
  permits(change) {
    const { kind, target, source } = change;
    if (kind.startsWith('insert')) return target.nodeType === 1 && this.mayInsert(kind, target, source);
    const parent = parentOf(target);
    const takes = kind === 'delete' || kind === 'replaceValue' ? [1, 2, 3] : [1];
    if (!takes.includes(target.nodeType) || source?.nodeType === 2) return false;
    if (target.nodeType === 3)
      return !this.locked(parent) && this.verdict('replaceValue', parent, { old: target }).granted;
    if (target.nodeType === 2 ? this.locked(parent, target.nodeName) : this.locked(target)) return false;
    if (target.nodeType === 1 && (kind === 'delete' || kind === 'replace') && !this.removable(target))
      return false;
    return this.verdict(kind === 'rename' ? 'replace' : kind, parent, { old: target, new: newNodeOf(change) })
      .granted;
  }

  mayInsert(kind, target, source) {
    const ask = (right, element) => this.verdict(right, element, { new: source });
    const beside = kind === 'insertBefore' || kind === 'insertAfter';
    if (source.nodeType === 2)
      return !beside && !this.locked(target, source.nodeName) && ask('insertInto', target).granted;
    const parent = beside ? target.parentElement : target;
    if (!parent || this.locked(parent)) return false;
    const into = ask('insertInto', parent);
    if (kind === 'insertInto') {
      const forbids = (rights, at) => rights.some((right) => ask(right, at).forbidden);
      return (
        into.granted &&
        !forbids(['insertAsFirst', 'insertAsLast'], target) &&
        !target.children.some((child) => forbids(['insertBefore', 'insertAfter'], child))
      );
    }
    const own = ask(kind, target);
    return !into.sealed && (own.granted || (into.granted && !own.forbidden));
  }
}
