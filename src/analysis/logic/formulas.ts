/** A condition as a formula over its tests. What polc can't take apart is one test, of which nothing is known. */
import { present } from '../../base/collections.js';
import { collapseSpaces } from '../../base/xml.js';
import type { Expression, Step } from '../../policy/model.js';
import type { Comparison } from '../../syntax/ast.js';
import { isPositional, operandsOf, partsOf, subjectsIn, toNumber, typeOf } from '../../syntax/expressions.js';
import type { Form } from '../forms.js';
import { compareNumbers, isStringTest, STRING_TESTS, SWAPPED } from '../xpath-values.js';
import { FALSE, type Formula, TRUE } from './diagrams.js';
import { meaningOf } from './meaning.js';
import type { SchemaFacts } from './schema-facts.js';
import { EACH, PARENT, type Place, type Test, type Tests, TOP } from './tests.js';

/** A node that is known to be there. */
export interface At {
  place: Place;
  /** Set if it is an element of a valid document, with one of these forms. */
  forms?: Form[];
  /** Whether `/` may lead somewhere else from here than to the document as it is. */
  isApart?: boolean;
}

export interface Bindings {
  old?: At;
  new?: At;
  changed?: At;
  /** Tells an attribute from the same one as read under another default; empty if there is no other. */
  tagOf(key?: string): string;
}

type Then = (at: At) => Formula;
type Compare = Extract<Expression, { kind: 'compare' }>;
type ValueTest = Omit<Extract<Test, { kind: 'value' }>, 'kind' | 'place'>;

const isConstant = (each: Expression): each is Extract<Expression, { value: unknown }> => 'value' in each;
const isCall = (each: Expression, name: string): boolean => each.kind === 'call' && each.name === name;

function usesContext(each: Expression): boolean {
  if (each.kind === 'path' && typeof each.start === 'string') return true;
  const readsItself =
    each.kind === 'call' && each.operands.length === 0 && /^(string|number)$/.test(typeOf(each));
  return readsItself || operandsOf(each).some(usesContext);
}

/** `//a` is `descendant::a`, and `.` is no step. */
export function simplified(steps: Step[]): Step[] {
  const isPlain = (step: Step | undefined, axis: Step['axis']): boolean =>
    step?.axis === axis && step.test.kind === 'node' && step.predicates.length === 0;
  const joins = (i: number): boolean =>
    isPlain(steps[i], 'descendant-or-self') &&
    steps[i + 1]?.axis === 'child' &&
    !steps[i + 1]?.predicates.some((each) => isPositional(each));
  return steps.flatMap((step, i): Step[] =>
    isPlain(step, 'self') || joins(i) ? [] : [joins(i - 1) ? { ...step, axis: 'descendant' } : step],
  );
}

export class Translator {
  constructor(
    private readonly tests: Tests,
    private readonly facts: SchemaFacts,
    private readonly bindings: Bindings,
  ) {}

  truth(condition: Expression, at: At): Formula {
    const { tests } = this;
    const operands = (): Formula[] => operandsOf(condition).map((each) => this.truth(each, at));
    if (isConstant(condition)) return condition.value ? TRUE : FALSE;
    if (typeOf(condition) === 'nodes') return this.some(condition, at, () => TRUE);
    if (condition.kind === 'and' || condition.kind === 'or') return tests[condition.kind](...operands());
    if (condition.kind === 'compare') return this.comparison(condition, at) ?? this.whole(condition, at);
    if (condition.kind !== 'call') return this.whole(condition, at);
    const { name } = condition;
    if (name === 'true' || name === 'false') return name === 'true' ? TRUE : FALSE;
    if (name === 'not' || name === 'count') return tests.is(present(operands()[0]), name === 'count');
    const [text, other] = condition.operands;
    if (!text || !isStringTest(name) || other?.kind !== 'string') return this.whole(condition, at);
    const accepts = (value: string): boolean => STRING_TESTS[name](value, other.value);
    const test = { key: `${name} ${other.value}`, accepts };
    if (name === 'contains-token' && typeOf(text) === 'nodes')
      return this.some(text, at, (node) => this.value(node, { ...test, part: collapseSpaces(other.value) }));
    const part = { part: other.value, isEnough: name === 'contains' };
    return this.ofString(text, at, { ...test, ...part }) ?? this.whole(condition, at);
  }

  /** A condition as one test. */
  whole(condition: Expression, at: At): Formula {
    const place = usesContext(condition) ? at.place : [TOP];
    return this.tests.of({ kind: 'other', place, key: this.keyOf(condition, [condition]) });
  }

  /** Equal for pieces that mean the same at one node. */
  private keyOf(piece: object, expressions: Expression[]): string {
    const subjects = expressions.flatMap(subjectsIn).map(({ name }) => this.subject(name)?.place);
    const steps = expressions.flatMap(partsOf).flatMap((each) => (each.kind === 'path' ? each.steps : []));
    const tags = steps.map((step) => this.tagOf(step)).join('');
    return `${meaningOf(piece)}${JSON.stringify(subjects)}${tags}`;
  }

  private tagOf({ axis, test }: Step): string {
    return axis === 'attribute' ? this.bindings.tagOf(test.kind === 'name' ? test.name.key : undefined) : '';
  }

  private subject(name: string): At | undefined {
    return name === 'old' || name === 'new' || name === 'changed' ? this.bindings[name] : undefined;
  }

  private value({ place }: At, test: ValueTest): Formula {
    return this.tests.of({ kind: 'value', place, ...test });
  }

  /** A test of the string of a path that has at most one node. */
  private ofString(path: Expression, at: At, test: ValueTest): Formula | undefined {
    if (typeOf(path) !== 'nodes' || !this.isSingle(path, at)) return undefined;
    const missing = test.accepts?.('') ? this.tests.not(this.some(path, at, () => TRUE)) : FALSE;
    return this.tests.or(
      missing,
      this.some(path, at, (node) => this.value(node, test)),
    );
  }

  private comparison(condition: Compare, at: At): Formula | undefined {
    const { tests } = this;
    const [a, b] = condition.operands;
    const rank = (side: Expression): string =>
      `${isConstant(side) ? 2 : side.kind === 'parameter' ? 1 : 0}${meaningOf(side)}`;
    if (rank(a) > rank(b))
      return this.truth({ ...condition, operator: SWAPPED[condition.operator], operands: [b, a] }, at);
    const { operator } = condition;
    const isEquality = operator === '=' || operator === '!=';
    if (typeOf(a) === 'boolean' || typeOf(b) === 'boolean') {
      const [left, right] = [this.truth(a, at), this.truth(b, at)];
      return isEquality ? tests.is(tests.ifElse(left, right, tests.not(right)), operator === '=') : undefined;
    }
    if (typeOf(a) === 'nodes' && b.kind === 'parameter')
      return this.some(a, at, (node) => this.value(node, { key: `${operator} $${b.name}` }));
    if (!isConstant(b)) return undefined;
    const number = b.kind === 'number' ? b.value : toNumber(b.value);
    const [
      argument = { kind: 'path', start: 'context', steps: [], span: a.span } as const satisfies Expression,
    ] = operandsOf(a);
    if (isCall(a, 'count'))
      return Number.isFinite(number) ? this.count(argument, at, operator, number) : undefined;
    if (b.kind === 'string' && isEquality && isCall(a, 'normalize-space')) {
      const accepts = (value: string): boolean => collapseSpaces(value) === b.value;
      const equal = this.ofString(argument, at, { key: `normalized ${b.value}`, accepts });
      return equal === undefined ? undefined : tests.is(equal, operator === '=');
    }
    if (typeOf(a) !== 'nodes') return undefined;
    if (b.kind === 'number' || !isEquality)
      return this.some(a, at, (node) => this.number(node, operator, number));
    const test = { key: `equals ${b.value}`, equals: b.value, accepts: (value: string) => value === b.value };
    return this.some(a, at, (node) => tests.is(this.value(node, test), operator === '='));
  }

  private number(at: At, operator: Comparison, number: number): Formula {
    const { tests } = this;
    const below = (bound: number, orEqual: boolean): Formula =>
      this.value(at, {
        ...{ key: `below ${bound} ${orEqual}`, bound, orEqual },
        accepts: (value) => compareNumbers(toNumber(value), orEqual ? '<=' : '<', bound),
      });
    if (operator === '<' || operator === '<=') return below(number, operator === '<=');
    if (operator === '>' || operator === '>=')
      return tests.and(below(Infinity, true), tests.not(below(number, operator === '>')));
    return tests.is(tests.and(below(number, true), tests.not(below(number, false))), operator === '=');
  }

  private count(path: Expression, at: At, operator: Comparison, number: number): Formula {
    const { tests } = this;
    const any = this.some(path, at, () => TRUE);
    const atLeast = (least: number): Formula => {
      if (least <= 1) return least === 1 ? any : TRUE;
      if (this.isSingle(path, at)) return FALSE;
      const key = this.keyOf(path.kind === 'path' ? [path.start, simplified(path.steps)] : path, [path]);
      return tests.and(any, tests.of({ kind: 'count', place: at.place, key: key + least, path: key, least }));
    };
    const [reaches, passes] = [atLeast(Math.ceil(number)), atLeast(Math.floor(number) + 1)];
    if (operator === '>=' || operator === '<') return tests.is(reaches, operator === '>=');
    if (operator === '>' || operator === '<=') return tests.is(passes, operator === '>');
    return tests.is(tests.and(reaches, tests.not(passes)), operator === '=');
  }

  /** Whether a path has one node at most. */
  private isSingle(path: Expression, at: At): boolean {
    const ends: Place[] = [];
    // From a start of its own, the path can end under EACH only by a step to several nodes.
    this.some(path, { ...at, place: ['one'] }, ({ place }) => (ends.push(place), TRUE));
    return ends.length <= 1 && ends.every(([start]) => start !== EACH);
  }

  /** Whether some node of a path makes `then` true. */
  private some(path: Expression, at: At, then: Then): Formula {
    const { tests } = this;
    if (path.kind === 'union') return tests.or(...path.operands.map((each) => this.some(each, at, then)));
    const subject = path.kind === 'call' ? this.subject(path.name) : undefined;
    if (subject) return then(subject);
    if (path.kind === 'filter' && !path.predicates.some((each) => isPositional(each)))
      return this.some(path.base, at, (node) => this.passing(path.predicates, node, then));
    if (path.kind !== 'path' || (path.start === 'root' && at.isApart))
      return this.among(at, this.keyOf(path, [path]), { place: [EACH], isApart: true }, then);
    const onward = simplified(path.steps).reduceRight<Then>(
      (rest, step) => (node) => this.step(step, node, rest),
      then,
    );
    if (typeof path.start === 'object') return this.some(path.start, at, onward);
    return onward(path.start === 'root' ? { place: [TOP] } : at);
  }

  private passing(predicates: Expression[], at: At, then: Then): Formula {
    return this.tests.and(...predicates.map((each) => this.truth(each, at)), then(at));
  }

  private among({ place }: At, step: string, each: At, then: Then, child?: string): Formula {
    const inner = then(each);
    return inner === FALSE
      ? FALSE
      : this.tests.of({ kind: 'some', place, key: `${step} ${inner}`, step, inner, child });
  }

  private step(step: Step, at: At, then: Then): Formula {
    const { axis, test, predicates } = step;
    const only = this.onlyNode(step, at);
    const isIdle = (each: Expression): boolean =>
      only !== undefined && ((each.kind === 'number' && each.value === 1) || isCall(each, 'last'));
    const kept = predicates.filter((each) => !isIdle(each));
    const byPosition = kept.some((each) => isPositional(each));
    if (only && !byPosition) {
      const isNamed = axis === 'self' || axis === 'parent' ? this.hasName(only, step) : TRUE;
      return this.tests.and(this.tests.exists(only.place), isNamed, this.passing(kept, only, then));
    }
    const isElement = test.kind === 'name' && axis !== 'attribute' && at.forms;
    const each = {
      place: [EACH],
      isApart: at.isApart,
      forms: isElement ? this.facts.forms.named(test.name.key) : undefined,
    };
    const key = this.keyOf([axis, test, byPosition ? kept : []], byPosition ? kept : []) + this.tagOf(step);
    if (byPosition) return this.among(at, key, each, then);
    const child = axis === 'child' && test.kind === 'name' ? test.name.key : undefined;
    return this.among(at, key, each, (node) => this.passing(kept, node, then), child);
  }

  /** Where a step leads, if to one node at most. */
  private onlyNode(step: Step, at: At): At | undefined {
    const [{ axis, test }, { place, forms, isApart }] = [step, at];
    if (axis === 'self') return at;
    if (axis === 'parent') {
      const returns = place.length > 1 && place.at(-1) !== PARENT;
      return {
        place: returns ? place.slice(0, -1) : [...place, PARENT],
        isApart,
        forms: forms && this.facts.parents(forms),
      };
    }
    if (test.kind !== 'name') return undefined;
    const { key } = test.name;
    if (axis === 'attribute') return { place: [...place, key + this.tagOf(step)], isApart };
    return axis === 'child' && forms && this.facts.hasAtMostOne(forms, key)
      ? { place: [...place, key], isApart, forms: this.facts.children(forms, key) }
      : undefined;
  }

  private hasName({ place, forms }: At, { test }: Step): Formula {
    if (test.kind === 'node') return TRUE;
    const outcomes = new Set(
      forms?.map(({ key }) => test.kind === 'any' || (test.kind === 'name' && test.name.key === key)),
    );
    if (outcomes.size === 1) return outcomes.has(true) ? TRUE : FALSE;
    return this.tests.of({ kind: 'other', place, key: `is ${meaningOf(test)}` });
  }
}
