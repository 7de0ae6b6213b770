/** Finds the rule or the pattern behind a verdict. */
import { closure } from '../base/collections.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../base/xml.js';
import { isAttributeKey } from '../schema/names.js';
import {
  type Change,
  type Policy,
  type Restriction,
  type Right,
  type Role,
  type Rule,
  TEXT_TYPE,
} from './model.js';
import { restrictionsOf } from './restrictions.js';
import { RuleIndex } from './rule-index.js';
import { covers, editsText } from './rules.js';

export interface TreeNode<N> {
  nodeType: number;
  parent: N | null;
  elements: readonly N[];
}

/** The node that changes, as far as it is known. */
export interface Subjects<N> {
  old?: N;
  new?: N;
  /** The element that is to hold the new one. */
  holder?: N;
}

/** One caller's conditions, on one kind of tree. */
export interface ConditionSource<N> {
  role: Role;
  keyOf(node: N): string;
  /** Whether it holds at an element. Undefined if that depends on a node that is not given. */
  holds(owner: Rule | Restriction, at: N, subjects?: Subjects<N>): boolean | undefined;
}

/** A rule, as it came out at an element. */
export interface Evaluation<N> {
  rule: Rule;
  at: N;
  holds: boolean;
  /** Whether it depends on a new node that was not given. It then counts as holding. */
  isOpen: boolean;
  subjects?: Subjects<N>;
}

/** How one right stands at a node. */
export interface Standing<N> {
  right: Right;
  type: string;
  into?: string;
  /** The topmost seal that fails, else the nearest rule; absent if there is no rule. */
  decisive?: Evaluation<N>;
  /** The nearest rule and every seal. */
  consulted: Evaluation<N>[];
}

export interface Judgement<N> {
  allowed: boolean;
  /** The rights that settled it. */
  reasons: Standing<N>[];
  /** The `hide` or the `lock` that settled it, and the element that matches. */
  match?: { restriction: Restriction; at: N };
  /** Why it is not allowed, where no rule says so. */
  remark?: string;
}

/** What an operation brings in: a key, and the node behind `new()` if that is at hand. */
export interface Addition<N> {
  type: string;
  node?: N;
}

const POSITION_RIGHTS: Partial<Record<Change['kind'], Right>> = {
  'insert-first': 'insertAsFirst',
  'insert-last': 'insertAsLast',
  'insert-before': 'insertBefore',
  'insert-after': 'insertAfter',
};

const isGranted = <N>({ decisive }: Standing<N>): boolean => decisive?.holds === true;
const isForbidden = <N>({ decisive }: Standing<N>): boolean => decisive?.holds === false;
const judge = <N>(standing: Standing<N>): Judgement<N> => ({
  allowed: isGranted(standing),
  reasons: [standing],
});
const refuse = <N>(remark: string): Judgement<N> => ({ allowed: false, reasons: [], remark });

function lineage<N extends TreeNode<N>>(element: N | null): N[] {
  const line = [];
  for (let node = element; node; node = node.parent) if (node.nodeType === ELEMENT) line.push(node);
  return line;
}

export class Tracer<N extends TreeNode<N>> {
  readonly role: Role;
  private readonly index: RuleIndex;

  constructor(
    private readonly policy: Policy,
    private readonly conditions: ConditionSource<N>,
  ) {
    this.role = conditions.role;
    this.index = RuleIndex.of(this.role);
  }

  keyOf(node: N): string {
    return this.conditions.keyOf(node);
  }

  additions(nodes: N[]): Addition<N>[] {
    return nodes.map((node) => ({ type: this.keyOf(node), node }));
  }

  /** The refusal that a pattern brings by matching the first of these elements that any does; with `attribute`, that of it. */
  private matching(
    verb: Restriction['verb'],
    elements: Iterable<N>,
    attribute?: string,
  ): Judgement<N> | undefined {
    const patterns = restrictionsOf(this.role, verb).filter((each) =>
      attribute === undefined ? each.attribute === undefined : covers(each.attribute ?? '', attribute),
    );
    for (const at of patterns.length > 0 ? elements : []) {
      const restriction = patterns.find(
        (each) => covers(each.element, this.keyOf(at)) && this.conditions.holds(each, at),
      );
      if (restriction) return { allowed: false, reasons: [], match: { restriction, at } };
    }
    return undefined;
  }

  /** A match at or above an element, or on the attribute of it that is in question. */
  private covering(verb: Restriction['verb'], element: N | null, type?: string): Judgement<N> | undefined {
    const onAttribute = element && type !== undefined && isAttributeKey(type);
    return (
      this.matching(verb, lineage(element).reverse()) ??
      (onAttribute ? this.matching(verb, [element], type) : undefined)
    );
  }

  private follow(
    asked: Omit<Standing<N>, 'consulted'>,
    from: N | null,
    ruleAt: (element: N) => Rule | undefined,
    subjects?: Subjects<N>,
  ): Standing<N> {
    const found: Evaluation<N>[] = [];
    for (const at of lineage(from)) {
      const rule = ruleAt(at);
      if (!rule || (found.length > 0 && !rule.seals)) continue;
      const holds = this.conditions.holds(rule, at, subjects);
      found.push({ rule, at, holds: holds ?? true, isOpen: holds === undefined, subjects });
    }
    const decisive = found.findLast(({ rule, holds }) => rule.seals && !holds) ?? found[0];
    return { ...asked, decisive, consulted: found };
  }

  private standing(
    right: Right,
    at: N | null,
    subjects: Subjects<N>,
    type: string,
    into?: string,
  ): Standing<N> {
    return this.follow(
      { right, type, into },
      at,
      (element) => this.index.at(this.keyOf(element), right, type, into),
      subjects,
    );
  }

  visibility(node: N): Judgement<N> {
    const element = node.nodeType === ELEMENT ? node : (node.parent ?? node.elements[0] ?? null);
    const hidden = this.covering('hide', element, this.keyOf(node));
    if (hidden) return hidden;
    const ruleFor = (parent: N | null, each: N): Rule | undefined =>
      parent?.nodeType === ELEMENT ? this.index.at(this.keyOf(parent), 'read', this.keyOf(each)) : undefined;
    const inherited = this.follow({ right: 'read', type: this.keyOf(element ?? node) }, element, (each) =>
      ruleFor(each.parent, each),
    );
    const asked = { right: 'read', type: this.keyOf(node) } as const;
    const own =
      node.nodeType === ATTRIBUTE
        ? this.follow(asked, element, (each) => (each === element ? ruleFor(each, node) : undefined))
        : undefined;
    const reasons = own?.decisive && !isForbidden(inherited) ? [own] : [inherited];
    return { allowed: !reasons.some(isForbidden), reasons };
  }

  /** The right on the text of an element. */
  textPermission(element: N | null): Judgement<N> {
    return this.covering('lock', element) ?? judge(this.standing('replaceValue', element, {}, TEXT_TYPE));
  }

  /** @param added what the operation brings in; for a value, the target as it would be */
  permission(kind: Change['kind'], node: N, added: Addition<N>[]): Judgement<N> {
    const changes = kind === 'delete' || kind === 'replace-value';
    if (changes && node.nodeType === TEXT) {
      return editsText(this.policy)
        ? this.textPermission(node.parent)
        : refuse('the policy has no rule for update[text()], so text is no target');
    }
    if (node.nodeType !== ELEMENT && !(changes && node.nodeType === ATTRIBUTE))
      return refuse("the operation can't take a node of this kind");
    const within = kind === 'insert-into' || kind === 'insert-first' || kind === 'insert-last';
    if (!within && node.parent?.nodeType !== ELEMENT) return refuse('this is the root element');
    const parts = changes
      ? [this.change(kind, node, added[0]?.node)]
      : added.map((each) => this.addition(kind, node, each, within));
    const all = parts.find((part) => !part.allowed) ?? {
      allowed: true,
      reasons: parts.flatMap((part) => part.reasons),
    };
    return (
      (all.allowed && (kind === 'delete' || kind === 'replace') ? this.protection(node) : undefined) ?? all
    );
  }

  /** The right to delete or set a node, whatever lies under it. */
  change(kind: 'delete' | 'replace-value', node: N, valued?: N): Judgement<N> {
    const type = this.keyOf(node);
    return (
      this.covering('lock', node.nodeType === ELEMENT ? node : node.parent, type) ??
      judge(
        this.standing(
          kind === 'delete' ? 'delete' : 'replaceValue',
          node.parent,
          { old: node, new: valued, holder: node.parent ?? undefined },
          type,
        ),
      )
    );
  }

  private addition(
    kind: Change['kind'],
    node: N,
    { type, node: added }: Addition<N>,
    within: boolean,
  ): Judgement<N> {
    const subjects = { old: node, new: added, holder: within ? node : (node.parent ?? undefined) };
    const standing = (right: Right, at: N | null): Standing<N> => this.standing(right, at, subjects, type);
    const replaces = kind === 'replace' || kind === 'rename';
    if (isAttributeKey(type) && !within) return refuse('an attribute can only be inserted into an element');
    const locked = this.covering('lock', within || replaces ? node : node.parent, type);
    if (locked) return locked;
    if (replaces) return judge(this.standing('replace', node.parent, subjects, this.keyOf(node), type));
    const into = standing('insertInto', within ? node : node.parent);
    if (isAttributeKey(type)) return judge(into);
    const right = POSITION_RIGHTS[kind];
    if (right) {
      const own = standing(right, node);
      return judge(own.decisive && !(isForbidden(into) && into.decisive?.rule.seals) ? own : into);
    }
    if (!isGranted(into)) return judge(into);
    const ends = (['insertAsFirst', 'insertAsLast'] as const).map((each) => standing(each, node));
    const sides = node.elements.flatMap((child) =>
      (['insertBefore', 'insertAfter'] as const).map((each) => standing(each, child)),
    );
    return judge([...ends, ...sides].find(isForbidden) ?? into);
  }

  /** What under an element keeps it from being removed. */
  private protection(node: N): Judgement<N> | undefined {
    const protects = this.policy.subtrees === 'protected';
    if (!protects && restrictionsOf(this.role, 'lock').length === 0) return undefined;
    const below = closure(node.elements, (element) => element.elements);
    const locked = this.matching('lock', below);
    if (locked) return { ...locked, remark: 'it holds an element that is locked' };
    const remark = 'subtrees are protected, and this one holds what is hidden or may not be deleted';
    for (const each of protects ? below : []) {
      const visibility = this.visibility(each);
      if (!visibility.allowed) return { ...visibility, remark };
      const deletion = this.standing('delete', each.parent, { old: each }, this.keyOf(each));
      if (isForbidden(deletion)) return { allowed: false, reasons: [deletion], remark };
    }
    return undefined;
  }
}
