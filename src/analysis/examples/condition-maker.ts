/**
 * Nudges a draft towards making a condition hold or fail. It is a best effort that knows the common forms of
 * conditions; whether it worked is found out by running the result.
 */
import { closure, unique } from '../../base/collections.js';
import type { Expression, Step } from '../../policy/model.js';
import { samplesOf, seemsToFit } from '../../schema/values/samples.js';
import type { SimpleType } from '../../schema/values/simple-type.js';
import type { Comparison } from '../../syntax/ast.js';
import { subjectsIn, typeOf } from '../../syntax/expressions.js';
import { type Draft, type Drafter, valueFor } from './sample-element.js';
import type { FormAttribute } from '../forms.js';
import type { Probe } from './edits.js';

export interface Place {
  draft: Draft;
  attribute?: string;
}

/** What `old()` and `new()` stand for. */
export interface Subjects {
  old?: Place;
  new?: Place;
}

const MOST_COUNTED = 12;
const SWAPPED: Record<Comparison, Comparison> = {
  '=': '=',
  '!=': '!=',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

function compare(a: number, operator: Comparison, b: number): boolean {
  return { '=': a === b, '!=': a !== b, '<': a < b, '<=': a <= b, '>': a > b, '>=': a >= b }[operator];
}

export class Satisfier {
  /** The changes made, as requests that a role could try. */
  readonly edits: Probe[] = [];
  private readonly fresh = new Set<Draft>();

  private subjects: Subjects & { changed?: Place } = {};

  /**
   * @param params is changed where a condition tests a parameter alone
   * @param takesLast whether to work on the last of several operands where one is enough, and not the first
   */
  constructor(
    private readonly drafter: Drafter,
    private readonly params: Record<string, string>,
    private readonly takesLast = false,
  ) {}

  private enough<T>(operands: T[], needsAll: boolean): T[] {
    return needsAll ? operands : this.takesLast ? operands.slice(-1) : operands.slice(0, 1);
  }

  /** As `make`, for a rule's whole condition, which may look at the node that changes. */
  makeFor(subjects: Subjects, condition: Expression, wanted: boolean, at: Place): void {
    const usesChanged = subjectsIn(condition).some(({ name }) => name === 'changed');
    const sides = usesChanged ? [subjects.old, subjects.new].filter(Boolean) : [undefined];
    for (const changed of this.enough(sides, wanted)) {
      this.subjects = { ...subjects, changed };
      this.make(condition, wanted, at);
    }
  }

  make(condition: Expression, wanted: boolean, at: Place): void {
    if (condition.kind === 'and' || condition.kind === 'or') {
      const needsAll = (condition.kind === 'and') === wanted;
      for (const operand of this.enough(condition.operands, needsAll)) this.make(operand, wanted, at);
    } else if (condition.kind === 'compare') {
      const [left, right] = condition.operands;
      const rank = (side: Expression): number =>
        side.kind === 'string' || side.kind === 'number' ? 0 : side.kind === 'parameter' ? 1 : 2;
      if (rank(left) >= rank(right)) this.compare(left, condition.operator, right, wanted, at);
      else this.compare(right, SWAPPED[condition.operator], left, wanted, at);
    } else if (condition.kind === 'call' && typeOf(condition) !== 'nodes') {
      const [first, second] = condition.operands;
      if (first && condition.name === 'not') this.make(first, !wanted, at);
      else if (first && second) this.compare(first, '=', second, wanted, at);
      else if (first && condition.name === 'count') this.make(first, wanted, at);
      else this.compare(condition, '!=', { kind: 'string', value: '', span: condition.span }, wanted, at);
    } else if (typeOf(condition) === 'nodes') {
      if (wanted) this.reach(condition, at, true);
      else this.clear(condition, at);
    }
  }

  private compare(
    subject: Expression,
    operator: Comparison,
    other: Expression,
    wanted: boolean,
    at: Place,
  ): void {
    const [theirs] = typeOf(other) === 'nodes' ? this.reach(other, at, true) : [];
    const text =
      'value' in other
        ? String(other.value)
        : other.kind === 'parameter'
          ? (this.params[other.name] ?? '')
          : theirs
            ? this.valueOf(theirs)
            : '';
    if (subject.kind === 'call' && subject.name === 'count' && subject.operands[0]) {
      return this.count(
        subject.operands[0],
        (count) => compare(count, operator, Number(text)) === wanted,
        at,
      );
    }
    const isEquality = operator === '=' || operator === '!=';
    const fits = (value: string): boolean =>
      (isEquality
        ? (value === text) === (operator === '=')
        : compare(Number(value || NaN), operator, Number(text))) === wanted;
    const choose = (type?: SimpleType): string | undefined => {
      const near = [text, 'z', ...[1, -1].map((step) => String(Number(text) + step))];
      return (type ? [...near.filter((each) => seemsToFit(type, each)), ...samplesOf(type)] : near).find(
        fits,
      );
    };
    if (subject.kind === 'parameter') {
      this.params[subject.name] = choose() ?? '';
      return;
    }
    const path = subject.kind === 'call' && typeOf(subject) !== 'nodes' ? subject.operands[0] : subject;
    const places = path ? this.reach(path, at, wanted) : [at];
    for (const place of (wanted ? places.slice(0, 1) : places).filter((each) => !fits(this.valueOf(each)))) {
      const value = choose((place.attribute ? this.declaration(place) : place.draft.form.type)?.value);
      if (value !== undefined) this.setValue(place, value);
    }
  }

  private count(path: Expression, fits: (count: number) => boolean, at: Place): void {
    for (let tries = 0, grows = true; tries < MOST_COUNTED; tries++) {
      const places = this.reach(path, at, false);
      const last = places.at(-1);
      if (fits(places.length)) return;
      grows &&= !fits(0) && !fits(places.length - 1);
      if (!last) this.reach(path, at, true);
      else if (!grows) this.remove(last);
      else if (last.draft.parent) this.add(last.draft.parent, last.draft.type);
    }
  }

  private clear(path: Expression, at: Place): void {
    const last = path.kind === 'path' ? path.steps.at(-1) : path.kind === 'filter' ? path : undefined;
    const [predicate] = this.enough(last?.predicates ?? [], false);
    for (const place of this.reach(path, at, false)) {
      if (predicate && typeOf(predicate) !== 'number') this.make(predicate, false, place);
      else if (path.kind === 'path' && path.steps.at(-1)?.test.kind === 'text') this.setValue(place, '');
      else this.remove(place);
    }
  }

  /** What a path reaches, predicates aside. With `create`, it is made to reach something that passes them. */
  private reach(path: Expression, at: Place, create: boolean): Place[] {
    if (path.kind === 'union')
      return path.operands.flatMap((each, i) => this.reach(each, at, create && i === 0));
    if (path.kind === 'filter') {
      const places = this.reach(path.base, at, create);
      for (const predicate of create ? path.predicates : [])
        if (places[0]) this.make(predicate, true, places[0]);
      return places;
    }
    if (path.kind === 'call' && (path.name === 'old' || path.name === 'new' || path.name === 'changed'))
      return [this.subjects[path.name] ?? []].flat();
    if (path.kind !== 'path') return [];
    let places =
      typeof path.start === 'object'
        ? this.reach(path.start, at, create)
        : [path.start === 'root' ? { draft: at.draft.root } : at];
    path.steps.forEach((step, i) => {
      if (step.axis === 'descendant-or-self' && step.test.kind === 'node') return;
      const deep = path.steps[i - 1]?.axis === 'descendant-or-self' && step.axis === 'child';
      const axis = deep
        ? 'descendant'
        : path.start === 'root' && i === 0 && step.axis === 'child'
          ? 'self'
          : step.axis;
      const found = places.flatMap((place) => this.along({ ...step, axis }, place));
      places =
        found.length === 0 && create && places[0] ? this.grow({ ...step, axis }, places[0].draft) : found;
      for (const predicate of create ? step.predicates : [])
        if (places[0]) this.make(predicate, true, places[0]);
    });
    return places;
  }

  private along({ axis, test }: Step, place: Place): Place[] {
    const { draft } = place;
    const key = test.kind === 'name' ? test.name.key : undefined;
    if (test.kind === 'text') return draft.text ? [{ draft }] : [];
    if (axis === 'self' && test.kind === 'node') return [place];
    if (axis === 'attribute') {
      const declared = [...draft.form.attributes.values()].filter((each) => (key ?? each.key) === each.key);
      return declared
        .filter((each) => draft.attributes.has(each.key) || each.default !== undefined)
        .map((each) => ({ draft, attribute: each.key }));
    }
    const upward = [
      ...(place.attribute ? [draft] : []),
      ...closure([draft], (each) => (each.parent ? [each.parent] : [])),
    ];
    const siblings = place.attribute ? [] : (draft.parent?.children ?? []);
    const drafts = {
      'following-sibling': siblings.slice(siblings.indexOf(draft) + 1),
      'preceding-sibling': siblings.slice(0, siblings.indexOf(draft)).reverse(),
      self: [draft],
      child: draft.children,
      descendant: draft.subtree.slice(1),
      'descendant-or-self': draft.subtree,
      parent: upward.slice(1, 2),
      ancestor: upward.slice(1),
      'ancestor-or-self': upward,
    }[axis];
    return drafts.filter(({ type }) => (key ?? type) === type).map((each) => ({ draft: each }));
  }

  private grow({ axis, test }: Step, draft: Draft): Place[] {
    const { schema } = this.drafter.forms;
    if (test.kind === 'text')
      return this.setValue({ draft }, draft.form.type.value ? valueFor(draft.form.type.value, draft) : 'x');
    if (axis === 'attribute') {
      const declared = [...draft.form.attributes.values()].find(
        ({ key }) => test.kind !== 'name' || key === test.name.key,
      );
      return declared
        ? this.setValue({ draft, attribute: declared.key }, valueFor(declared.value, draft))
        : [];
    }
    const wanted = test.kind === 'name' ? test.name.key : undefined;
    if (axis.endsWith('sibling')) {
      const made = draft.parent && this.add(draft.parent, wanted ?? draft.type);
      return made ? [{ draft: made }] : [];
    }
    if (axis !== 'child' && !axis.startsWith('descendant')) return [];
    for (let holder: Draft | undefined = draft, depth = 0; holder && depth < MOST_COUNTED; depth++) {
      const parent: Draft = holder;
      const children = unique(parent.form.children.map(({ key }) => key));
      const direct = children.find((type) => (wanted ?? type) === type);
      const made = direct === undefined ? undefined : this.add(parent, direct);
      if (made || axis === 'child') return made ? [{ draft: made }] : [];
      const distance = (type: string): number => [...schema.descendants(type)].indexOf(wanted ?? '');
      const [way] = children.filter((type) => distance(type) >= 0).sort((a, b) => distance(a) - distance(b));
      holder =
        way === undefined
          ? undefined
          : (parent.children.find(({ type }) => type === way) ?? this.add(parent, way));
    }
    return [];
  }

  private declaration({ draft, attribute = '' }: Place): FormAttribute | undefined {
    return draft.form.attributes.get(attribute);
  }

  private valueOf(place: Place): string {
    const { draft, attribute } = place;
    if (attribute === undefined) return draft.subtree.map(({ text }) => text).join('');
    return draft.attributes.get(attribute) ?? this.declaration(place)?.default ?? '';
  }

  /** A change under an element that was just added is part of adding it. */
  private log(draft: Draft, edit: Omit<Probe, 'target'>): void {
    if (this.fresh.has(draft)) return;
    const earlier = this.edits.find(
      (each) => each.target === draft.id && each.attribute === edit.attribute && each.value !== undefined,
    );
    if (earlier && edit.value !== undefined) earlier.value = edit.value;
    else this.edits.push({ ...edit, target: draft.id });
  }

  private setValue({ draft, attribute }: Place, value: string): Place[] {
    if (attribute !== undefined) {
      this.log(draft, {
        kind: draft.attributes.has(attribute) ? 'replace-value' : 'insert-into',
        attribute,
        value,
      });
      draft.attributes.set(attribute, value);
      return [{ draft, attribute }];
    }
    const holder = draft.subtree.find(({ form }) => form.allowsText);
    if (!holder) return [];
    this.log(holder, { kind: 'replace-value', value });
    holder.text = value;
    return [{ draft }];
  }

  private add(parent: Draft, type: string): Draft | undefined {
    const source = this.drafter.addChild(parent, parent.form.childrenNamed(type));
    if (source) this.log(parent, { kind: 'insert-into', source });
    for (const each of source?.subtree ?? []) this.fresh.add(each);
    return source;
  }

  private remove(place: Place): void {
    const { draft, attribute } = place;
    const removed =
      attribute === undefined
        ? this.drafter.remove(draft)
        : !this.declaration(place)?.required && draft.attributes.delete(attribute);
    if (removed) this.log(draft, { kind: 'delete', attribute });
  }
}
