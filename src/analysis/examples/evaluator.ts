/** Paths and conditions on samples. It is fast, and only proposes examples: the generated code confirms them. */
import { unique } from '../../base/collections.js';
import { ATTRIBUTE, collapseSpaces, TEXT } from '../../base/xml.js';
import { type Expression, type Step, TEXT_TYPE } from '../../policy/model.js';
import type { Subjects } from '../../policy/tracer.js';
import { numberText, subjectsIn, toNumber, typeOf } from '../../syntax/expressions.js';
import type { Form } from '../forms.js';
import { compareNumbers, isStringTest, STRING_TESTS } from '../xpath-values.js';
import { SampleElement, SampleLeaf, type SampleNode } from './sample-element.js';

export const DOCUMENT_NODE = 'document' as const;
export type Item = SampleNode | typeof DOCUMENT_NODE;
type Value = Item[] | string | number | boolean;

/** A context node, with its place among those that a predicate filters. */
export interface Focus {
  item: Item;
  position?: number;
  size?: number;
}

export interface Surroundings {
  root: SampleElement;
  params: Record<string, string>;
  /** Counts the nodes that steps visit. */
  effort?: { visits: number };
  subjects?: Subjects<SampleNode> & { changed?: SampleNode };
  /** The attributes that the schema declares for an element, if not those of its form. */
  declared?: (element: SampleElement) => Form['attributes'];
}

const changeUsers = new WeakMap<Expression, boolean>();

/** What `changed()` must be in turn, for a whole condition. */
export function changedNodes(
  condition: Expression,
  subjects: Surroundings['subjects'],
): (SampleNode | undefined)[] {
  const uses = changeUsers.get(condition) ?? subjectsIn(condition).some(({ name }) => name === 'changed');
  changeUsers.set(condition, uses);
  return uses ? [subjects?.old, subjects?.new].filter(Boolean) : [undefined];
}

/** Numbers that sort as the nodes stand in their document. */
function rankOf(item: Item): number[] {
  if (item === DOCUMENT_NODE) return [];
  if (item instanceof SampleLeaf) return [...rankOf(item.parent), item.nodeType === TEXT ? -1 : -2];
  return item.lineage.reverse().map(({ index }) => index);
}

function inOrder(items: Item[]): Item[] {
  if (items.length < 2) return items;
  const ranked = unique(items).map((item) => ({ item, rank: rankOf(item) }));
  const differs = (a: number[], b: number[]): number =>
    a.map((each, i) => each - (b[i] ?? each)).find(Boolean) ?? a.length - b.length;
  return ranked.sort((a, b) => differs(a.rank, b.rank)).map(({ item }) => item);
}

export class Evaluator {
  constructor(readonly around: Surroundings) {}

  /** A rule's whole condition. */
  holds(condition: Expression, at: Item): boolean {
    return changedNodes(condition, this.around.subjects).every((changed) =>
      (changed ? this.withChanged(changed) : this).boolean(condition, { item: at }),
    );
  }

  withChanged(changed: SampleNode | undefined): Evaluator {
    return new Evaluator({ ...this.around, subjects: { ...this.around.subjects, changed } });
  }

  boolean(expression: Expression, focus: Focus): boolean {
    const value = this.evaluate(expression, focus);
    return Array.isArray(value) ? value.length > 0 : Boolean(value);
  }

  string(expression: Expression | undefined, focus: Focus): string {
    const value = expression ? this.evaluate(expression, focus) : [focus.item];
    if (Array.isArray(value)) return value[0] ? this.valueOf(value[0]) : '';
    return typeof value === 'number' ? numberText(value) : String(value);
  }

  nodes(expression: Expression, focus: Focus): Item[] {
    const value = this.evaluate(expression, focus);
    return Array.isArray(value) ? value : [];
  }

  valueOf(item: Item): string {
    if (item instanceof SampleLeaf)
      return item.parent.get(item.type) ?? this.declared(item.parent).get(item.type)?.default ?? '';
    return (item === DOCUMENT_NODE ? this.around.root : item).subtree.map(({ text }) => text).join('');
  }

  /** Where a path starts. */
  start({ start }: Extract<Expression, { kind: 'path' }>, focus: Focus): Item[] {
    if (typeof start === 'object') return this.nodes(start, focus);
    return start === 'context'
      ? [focus.item]
      : this.along('ancestor-or-self', focus.item).filter((each) => each === DOCUMENT_NODE);
  }

  steps(steps: Step[], from: Item[]): Item[] {
    let items = from;
    for (const step of steps) {
      const found: Item[] = [];
      for (const item of items) found.push(...this.filter(this.matching(step, item), step.predicates));
      items = items.length > 1 || /^(anc|prec)/.test(step.axis) ? inOrder(found) : found;
    }
    return items;
  }

  /** What a step reaches before its predicates, in the order of its axis. */
  matching({ axis, test }: Step, from: Item): Item[] {
    const along = this.along(axis, from);
    if (this.around.effort) this.around.effort.visits += along.length + 1;
    return along.filter((item) => {
      if (test.kind === 'node' || item === DOCUMENT_NODE) return test.kind === 'node';
      if (test.kind === 'text' || item.nodeType === TEXT)
        return test.kind === 'text' && item.nodeType === TEXT;
      return (
        (item.nodeType === ATTRIBUTE) === (axis === 'attribute') &&
        (test.kind !== 'name' || test.name.key === item.type)
      );
    });
  }

  filter(items: Item[], predicates: Expression[]): Item[] {
    return predicates.reduce(
      (kept, predicate) =>
        kept.filter((item, i) => {
          const focus = { item, position: i + 1, size: kept.length };
          return typeOf(predicate) === 'number'
            ? this.evaluate(predicate, focus) === i + 1
            : this.boolean(predicate, focus);
        }),
      items,
    );
  }

  private declared(element: SampleElement): Form['attributes'] {
    return this.around.declared?.(element) ?? element.form.attributes;
  }

  private along(axis: Step['axis'], item: Item): Item[] {
    const { root, subjects } = this.around;
    const element = item instanceof SampleElement ? item : undefined;
    const parent = (): Item[] =>
      item === root
        ? [DOCUMENT_NODE]
        : item === DOCUMENT_NODE || item === subjects?.new || !item.parent
          ? []
          : [item.parent];
    switch (axis) {
      case 'self':
        return [item];
      case 'child':
        if (!element) return item === DOCUMENT_NODE ? [root] : [];
        return element.text ? [element.leaf(TEXT_TYPE), ...element.elements] : element.elements;
      case 'descendant': {
        const all: Item[] = [];
        const visit = (each: Item): void => void (all.push(each), this.along('child', each).forEach(visit));
        this.along('child', item).forEach(visit);
        return all;
      }
      case 'descendant-or-self':
        return [item, ...this.along('descendant', item)];
      case 'parent':
        return parent();
      case 'ancestor':
        return parent().flatMap((each) => this.along('ancestor-or-self', each));
      case 'ancestor-or-self':
        return [item, ...this.along('ancestor', item)];
      case 'following-sibling':
      case 'preceding-sibling': {
        const [holder] = parent();
        const all = holder ? this.along('child', holder) : [];
        const at = all.indexOf(item);
        return at < 0 ? [] : axis === 'following-sibling' ? all.slice(at + 1) : all.slice(0, at).reverse();
      }
      case 'attribute': {
        if (!element) return [];
        const keys = new Set(element.attributes.keys());
        for (const use of this.declared(element).values()) if (use.default !== undefined) keys.add(use.key);
        return [...keys].map((key) => element.leaf(key));
      }
    }
  }

  private evaluate(expression: Expression, focus: Focus): Value {
    switch (expression.kind) {
      case 'string':
      case 'number':
        return expression.value;
      case 'parameter':
        return this.around.params[expression.name] ?? '';
      case 'variable':
        return [];
      case 'and':
        return expression.operands.every((each) => this.boolean(each, focus));
      case 'or':
        return expression.operands.some((each) => this.boolean(each, focus));
      case 'union':
        return inOrder(expression.operands.flatMap((each) => this.nodes(each, focus)));
      case 'filter':
        return this.filter(this.nodes(expression.base, focus), expression.predicates);
      case 'path':
        return this.steps(expression.steps, this.start(expression, focus));
      case 'compare':
        return this.compare(expression, focus);
      case 'call':
        return this.call(expression, focus);
    }
  }

  private strings(expression: Expression, focus: Focus): string[] {
    return typeOf(expression) === 'nodes'
      ? this.nodes(expression, focus).map((item) => this.valueOf(item))
      : [this.string(expression, focus)];
  }

  private compare({ operator, operands }: Extract<Expression, { kind: 'compare' }>, focus: Focus): boolean {
    const [types, isEquality] = [operands.map(typeOf), operator === '=' || operator === '!='];
    const [left = [], right = []] = operands.map((side): (string | number)[] => {
      if (types.includes('boolean') && (isEquality || typeOf(side) === 'nodes' || typeOf(side) === 'boolean'))
        return [Number(this.boolean(side, focus))];
      const strings = this.strings(side, focus);
      return isEquality && !types.includes('number') ? strings : strings.map(toNumber);
    });
    return left.some((a) =>
      right.some((b) =>
        isEquality ? (a === b) === (operator === '=') : compareNumbers(Number(a), operator, Number(b)),
      ),
    );
  }

  private call({ name, operands }: Extract<Expression, { kind: 'call' }>, focus: Focus): Value {
    const [first, second] = operands;
    if (isStringTest(name)) {
      const texts =
        first && name === 'contains-token' ? this.strings(first, focus) : [this.string(first, focus)];
      return texts.some((text) => STRING_TESTS[name](text, this.string(second, focus)));
    }
    switch (name) {
      case 'true':
      case 'false':
        return name === 'true';
      case 'not':
        return !(first && this.boolean(first, focus));
      case 'count':
        return first ? this.nodes(first, focus).length : 0;
      case 'concat':
        return operands.map((each) => this.string(each, focus)).join('');
      case 'normalize-space':
        return collapseSpaces(this.string(first, focus));
      case 'string-length':
        return [...this.string(first, focus)].length;
      case 'position':
        return focus.position ?? 1;
      case 'last':
        return focus.size ?? 1;
      case 'old':
      case 'new':
      case 'changed':
        return [this.around.subjects?.[name] ?? []].flat();
    }
  }
}
