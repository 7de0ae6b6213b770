/** Changes a sample so that conditions come out as wanted. Wherever there are several ways, `Choices` picks one. */
import { remember, unique } from '../../base/collections.js';
import type { Expression } from '../../policy/model.js';
import { isPositional, operandsOf, toNumber, typeOf } from '../../syntax/expressions.js';
import type { Choices } from './choices.js';
import { changedNodes, Evaluator, type Focus, type Item, type Surroundings } from './evaluator.js';
import type { NodeMaker } from './node-maker.js';
import type { SampleLeaf } from './sample-element.js';

/** A count is brought up or down by at most so many nodes. */
const MOST_COUNTED = 200;
const ROUNDS = 3;

export interface Goal extends Pick<Surroundings, 'subjects' | 'declared'> {
  condition: Expression;
  holds: boolean;
  at: Item;
}

type Path = Extract<Expression, { kind: 'path' }>;

/** The paths and parameters whose values a test reads. */
function carriersOf(test: Expression): Expression[] {
  if (typeOf(test) === 'nodes' || test.kind === 'parameter') return [test];
  const readsItself = test.kind === 'call' && test.operands.length === 0 && /space|length/.test(test.name);
  return readsItself
    ? [{ kind: 'path', start: 'context', steps: [], span: test.span }]
    : operandsOf(test).flatMap(carriersOf);
}

export class ConditionMaker {
  private goals: Goal[] = [];
  private evaluator: Evaluator;
  private readonly evaluators = new Map<Goal, Evaluator>();

  /** @param around its `params` change where a condition tests a parameter */
  constructor(
    private readonly nodes: NodeMaker,
    private readonly choices: Choices,
    private readonly around: Surroundings,
  ) {
    this.evaluator = new Evaluator(around);
  }

  /** Works on whichever goal is missed, since meeting one can undo another. */
  meet(goals: Goal[]): void {
    this.goals = goals;
    // What was made to come out the other way leaves its nodes behind, and a condition can then be near to its limit.
    for (const goal of goals) if (this.choices.perhaps()) this.pursue({ ...goal, holds: !goal.holds });
    for (let round = 0; round < ROUNDS; round++)
      for (const goal of goals) if (!this.isMet(goal)) this.pursue(goal);
  }

  private evaluatorFor(goal: Goal): Evaluator {
    const { subjects, declared } = goal;
    return remember(this.evaluators, goal, () => new Evaluator({ ...this.around, subjects, declared }));
  }

  private isMet(goal: Goal): boolean {
    return this.evaluatorFor(goal).holds(goal.condition, goal.at) === goal.holds;
  }

  private pursue(goal: Goal): void {
    for (const changed of this.enough(changedNodes(goal.condition, goal.subjects), goal.holds)) {
      this.evaluator = this.evaluatorFor(goal).withChanged(changed);
      this.make(goal.condition, goal.holds, { item: goal.at });
    }
  }

  private enough<T>(items: T[], needsAll: boolean): T[] {
    return needsAll ? items : this.choices.inTurn(items).slice(0, 1);
  }

  private make(condition: Expression, wanted: boolean, focus: Focus): void {
    const isDone = (): boolean => this.evaluator.boolean(condition, focus) === wanted;
    const operands = operandsOf(condition);
    const [first] = operands;
    if (isDone()) return;
    if (typeOf(condition) === 'nodes') {
      if (wanted) this.grow(condition, focus, false);
      else this.reduce(condition, focus, isDone);
    } else if (condition.kind === 'and' || condition.kind === 'or') {
      const needsAll = (condition.kind === 'and') === wanted;
      for (const operand of this.choices.inTurn(operands))
        if (needsAll || !isDone()) this.make(operand, wanted, focus);
    } else if (
      first &&
      condition.kind === 'call' &&
      (condition.name === 'not' || condition.name === 'count')
    ) {
      this.make(first, wanted === (condition.name === 'count'), focus);
    } else if (condition.kind === 'compare' && operands.some((side) => typeOf(side) === 'boolean')) {
      for (const side of this.choices.inTurn(operands))
        if (!isDone()) this.make(side, !this.evaluator.boolean(side, focus), focus);
    } else {
      const counts = operands.flatMap((side) =>
        side.kind === 'call' && side.name === 'count' ? side.operands : [],
      );
      const numbers = operands.map((side) => toNumber(this.evaluator.string(side, focus)) || 0);
      for (const path of counts) if (!isDone()) this.recount(path, focus, Math.max(...numbers) + 1, isDone);
      const carriers = carriersOf(condition).filter((each) => !counts.includes(each));
      const ordered = [
        ...carriers.filter(({ kind }) => kind !== 'parameter'),
        ...carriers.filter(({ kind }) => kind === 'parameter'),
      ];
      for (const carrier of this.choices.inTurn(ordered))
        if (!isDone()) this.revalue(condition, carrier, focus, isDone);
    }
  }

  private recount(path: Expression, focus: Focus, most: number, isDone: () => boolean): void {
    const count = (): number => this.evaluator.nodes(path, focus).length;
    const grows = (): void => {
      for (let misses = 0; count() < Math.min(most, MOST_COUNTED) && misses < 2 && !isDone();) {
        const before = count();
        this.grow(path, focus, true);
        if (count() <= before) misses++;
      }
    };
    if (this.choices.perhaps()) grows();
    this.reduce(path, focus, isDone);
    grows();
  }

  /** Gives a test's path or parameter another value, or takes the path's nodes away. */
  private revalue(test: Expression, carrier: Expression, focus: Focus, isDone: () => boolean): void {
    const { evaluator, nodes, around } = this;
    const others = carriersOf(test).filter((each) => each !== carrier);
    const read = (): string[] =>
      [...others, ...operandsOf(test)].map((each) => evaluator.string(each, focus));
    if (carrier.kind === 'parameter')
      return this.assign(
        [(value) => (around.params[carrier.name] = value)],
        nodes.values(read()),
        around.params[carrier.name] ?? '',
        isDone,
      );
    const selected = (): Item[] => evaluator.nodes(carrier, focus);
    if (selected().length > 0 && this.choices.perhaps()) this.reduce(carrier, focus, isDone);
    if (isDone()) return;
    if (selected().length === 0 || this.choices.perhaps()) this.grow(carrier, focus, selected().length > 0);
    for (const other of others)
      if (typeOf(other) === 'nodes' && !evaluator.boolean(other, focus)) this.grow(other, focus, false);
    const leaves = unique(selected().flatMap((item) => nodes.leafOf(item) ?? []));
    const change = (some: SampleLeaf[]): void => {
      const [leaf] = some;
      if (!leaf || isDone()) return;
      const old = some.map(({ parent, type }) => parent.get(type));
      const setters = some.map(
        ({ parent, type }) =>
          (value: string) =>
            parent.set(type, value),
      );
      this.assign(setters, nodes.values(read(), leaf), old[0] ?? '', isDone);
      if (!isDone()) some.forEach(({ parent, type }, i) => parent.set(type, old[i]));
    };
    for (const leaf of this.choices.inTurn(leaves)) change([leaf]);
    if (leaves.length > 1) change(leaves);
    this.reduce(carrier, focus, isDone);
  }

  /** Of the values that do it, those come first that meet the most goals. */
  private assign(
    setters: ((value: string) => void)[],
    values: string[],
    old: string,
    isDone: () => boolean,
  ): void {
    const set = (value: string): void => setters.forEach((each) => each(value));
    const scored = values.flatMap((value) =>
      (set(value), isDone()) ? { value, score: this.goals.filter((goal) => this.isMet(goal)).length } : [],
    );
    set(this.choices.pick(scored.sort((a, b) => b.score - a.score))?.value ?? old);
  }

  /** Makes a path select something. With `anew`, something more. */
  private grow(path: Expression, focus: Focus, anew: boolean): Item | undefined {
    const { evaluator } = this;
    if (path.kind === 'union') return this.grow(this.choices.pick(path.operands) ?? path, focus, anew);
    if (path.kind === 'filter') {
      const reached = (): Item[] => evaluator.nodes(path.base, focus);
      return this.passing(path.predicates, reached, () => this.grow(path.base, focus, true), anew);
    }
    if (path.kind !== 'path') return evaluator.nodes(path, focus)[0];
    let item =
      typeof path.start === 'object' ? this.grow(path.start, focus, false) : evaluator.start(path, focus)[0];
    const isDown = (i: number): boolean =>
      /^(child|desc|follow|preced)/.test(path.steps[i]?.axis ?? '') && path.steps[i]?.test.kind !== 'node';
    const forks = anew ? this.choices.pick([...path.steps.keys()].filter(isDown).reverse()) : undefined;
    for (const [i, step] of path.steps.entries()) {
      const [from, next] = [item, path.steps[i + 1]];
      if (from === undefined) return undefined;
      const reached = (): Item[] => evaluator.matching(step, from);
      item =
        next && step.axis === 'descendant-or-self' && step.test.kind === 'node'
          ? this.nodes.holderFor(next, from)
          : this.passing(
              step.predicates,
              reached,
              () => this.nodes.add(step, from),
              i === forks,
              next && ((each) => this.nodes.canHave(next, each)),
            );
    }
    return item;
  }

  /** One of the nodes that a step reaches, or a new one, made to pass its predicates. */
  private passing(
    predicates: Expression[],
    reached: () => Item[],
    add: () => Item | undefined,
    anew: boolean,
    isUseful: (item: Item) => boolean = () => true,
  ): Item | undefined {
    const passed = (): Item[] => this.evaluator.filter(reached(), predicates);
    const there = anew ? [] : unique([...passed(), ...reached()]).filter(isUseful);
    let item = this.choices.pick([...there, undefined]) ?? add() ?? there[0];
    for (let round = 0; item !== undefined && round < ROUNDS; round++) {
      for (const predicate of predicates) if (!isPositional(predicate)) this.make(predicate, true, { item });
      if (passed().length > 0) return passed().includes(item) ? item : passed()[0];
      item = add();
    }
    return undefined;
  }

  /** Makes a path select less, until that is enough. */
  private reduce(path: Expression, focus: Focus, isDone: () => boolean): void {
    const count = (): number => this.evaluator.nodes(path, focus).length;
    for (let misses = 0; misses < ROUNDS && !isDone() && count() > 0;) {
      const before = count();
      for (const [item, predicate] of this.choices.inTurn(this.supportsOf(path, focus))) {
        if (predicate) this.make(predicate, false, { item });
        else this.nodes.remove(item);
        if (count() < before) break;
      }
      if (count() >= before) misses++;
    }
  }

  /** The nodes through which a path selects something, last first, each with a predicate that it passes or alone. */
  private supportsOf(path: Expression, focus: Focus): [Item, Expression?][] {
    const { evaluator } = this;
    const at = (items: Item[], predicates: Expression[]): [Item, Expression?][] =>
      items
        .toReversed()
        .flatMap((item) => [
          ...predicates.filter((each) => !isPositional(each)).map((each): [Item, Expression] => [item, each]),
          ...(this.nodes.canRemove(item) ? [[item] as [Item]] : []),
        ]);
    if (path.kind === 'union') return path.operands.flatMap((each) => this.supportsOf(each, focus));
    if (path.kind === 'filter')
      return [...at(evaluator.nodes(path, focus), path.predicates), ...this.supportsOf(path.base, focus)];
    if (path.kind !== 'path') return [];
    const through = (whole: Path, end: number): Item[] =>
      evaluator
        .steps(whole.steps.slice(0, end), evaluator.start(whole, focus))
        .filter((item) => evaluator.steps(whole.steps.slice(end), [item]).length > 0);
    return [
      ...path.steps
        .map(({ predicates }, i) => at(through(path, i + 1), predicates))
        .reverse()
        .flat(),
      ...(typeof path.start === 'object' ? this.supportsOf(path.start, focus) : []),
    ];
  }
}
