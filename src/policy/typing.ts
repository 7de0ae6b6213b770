/** Runs a path over types instead of nodes, to learn what each step can match in a valid document. */
import { closure } from '../base/collections.js';
import { operandsOf } from '../syntax/expressions.js';
import { type Expression, type NodeTest, type Step, TEXT_TYPE } from './model.js';
import type { Loop } from './requests.js';
import type { TypeGraph } from './type-graph.js';

/** An element's key, the document, or `owner @attribute` and `owner text()`. */
export type NodeType = string;
export const DOCUMENT: NodeType = '/';

export function splitType(type: NodeType): { owner: string; leaf?: string } {
  const [owner = '', leaf] = type.split(' ');
  return { owner, leaf };
}

/** Hears of each step that is reached: the types along its axis, and those of them that pass its test. */
export type StepListener = (step: Step, from: NodeType[], along: NodeType[], matched: NodeType[]) => void;

function passes(graph: TypeGraph, type: NodeType, test: NodeTest, onAttributes: boolean): boolean {
  const { owner, leaf } = splitType(type);
  if (test.kind === 'node') return true;
  if (test.kind === 'text') return leaf === TEXT_TYPE;
  if (!onAttributes && (leaf !== undefined || type === DOCUMENT)) return false;
  return test.kind !== 'name' || graph.standsFor(leaf ?? owner, test.name.key);
}

export class Typing {
  constructor(
    private readonly graph: TypeGraph,
    private readonly listener?: StepListener,
    /** The types of `$variable`s, and of `old`, `new` and `changed`. */
    private readonly bound: ReadonlyMap<string, NodeType[]> = new Map(),
  ) {}

  /** The same within these `for`s, outermost first. */
  within(loops: Loop[]): Typing {
    return loops.reduce<Typing>((outer, { variable, target }) => {
      const bound = new Map(outer.bound).set(`$${variable.text}`, outer.of(target, [DOCUMENT]));
      return new Typing(this.graph, this.listener, bound);
    }, this);
  }

  /** The types that an expression can select; none if it is no path. */
  of(expression: Expression, context: NodeType[]): NodeType[] {
    if (context.length === 0) return [];
    if (expression.kind === 'variable') return this.bound.get(`$${expression.name}`) ?? [];
    if (expression.kind === 'call' && this.bound.has(expression.name))
      return this.bound.get(expression.name) ?? [];
    if (expression.kind === 'filter')
      return this.filter(this.of(expression.base, context), expression.predicates);
    if (expression.kind === 'path') {
      const { start, steps } = expression;
      const from = start === 'root' ? [DOCUMENT] : start === 'context' ? context : this.of(start, context);
      return steps.reduce((types, step) => (types.length > 0 ? this.step(step, types) : types), from);
    }
    const operands = operandsOf(expression).flatMap((operand) => this.of(operand, context));
    return expression.kind === 'union' ? [...new Set(operands)] : [];
  }

  private filter(types: NodeType[], predicates: Expression[]): NodeType[] {
    for (const predicate of predicates) this.of(predicate, types);
    return types;
  }

  private step(step: Step, from: NodeType[]): NodeType[] {
    const along = [...new Set(this.along(step, from))];
    const matched = along.filter((type) => passes(this.graph, type, step.test, step.axis === 'attribute'));
    this.listener?.(step, from, along, matched);
    return this.filter(matched, step.predicates);
  }

  private along({ axis }: Step, from: NodeType[]): Iterable<NodeType> {
    const { graph } = this;
    const down = (type: NodeType): NodeType[] => {
      if (type === DOCUMENT) return graph.roots;
      if (type.includes(' ')) return [];
      return [...graph.children(type), ...(graph.allowsText(type) ? [`${type} ${TEXT_TYPE}`] : [])];
    };
    const up = (type: NodeType): NodeType[] => {
      if (type.includes(' ')) return [splitType(type).owner];
      return type === DOCUMENT
        ? []
        : [...graph.parents(type), ...(graph.roots.includes(type) ? [DOCUMENT] : [])];
    };
    switch (axis) {
      case 'self':
        return from;
      case 'child':
        return from.flatMap(down);
      case 'descendant':
        return closure(from.flatMap(down), down);
      case 'descendant-or-self':
        return closure(from, down);
      case 'parent':
        return from.flatMap(up);
      case 'ancestor':
        return closure(from.flatMap(up), up);
      case 'ancestor-or-self':
        return closure(from, up);
      case 'following-sibling':
      case 'preceding-sibling':
        return [...new Set(from.filter((type) => !type.includes(' @')).flatMap(up))]
          .filter((type) => type !== DOCUMENT)
          .flatMap(down);
      case 'attribute':
        return from
          .filter((type) => type !== DOCUMENT && !type.includes(' '))
          .flatMap((type) => graph.attributes(type).map((attribute) => `${type} ${attribute}`));
    }
  }
}
