/** What a condition looks at, by type and by where that lies. */
import { closure, unique } from '../../base/collections.js';
import { type Expression, type Step, TEXT_TYPE } from '../../policy/model.js';
import { documentGraph } from '../../policy/type-graph.js';
import { DOCUMENT, type NodeType, splitType, Typing } from '../../policy/typing.js';
import type { Schema } from '../../schema/schema.js';
import { operandsOf, typeOf } from '../../syntax/expressions.js';
import { simplified } from '../logic/formulas.js';

/** The element that some nodes lie at or under: the condition's own, its parent, that of `old()` or `new()`, or any. */
export type Anchor = 'self' | 'parent' | 'old' | 'new' | 'any';

export interface Nodes {
  anchor: Anchor;
  /** How far under the anchor they are. Infinite where that varies. */
  depth: number;
  types: NodeType[];
}

/** Children, attributes or text. The depth is that of the elements that hold them. */
export interface Read extends Omit<Nodes, 'types'> {
  holders: string[];
  /** All of one kind. */
  keys: string[];
  use: Use;
}

/** Whether it matters that nodes are there, that they are not, how many there are, or what they hold. */
type Use = 'present' | 'absent' | 'count' | 'value';

const elementsIn = (types: NodeType[]): string[] =>
  types.filter((type) => type !== DOCUMENT && !type.includes(' '));

export function readsOf(
  schema: Schema,
  condition: Expression,
  context: NodeType[],
  subjects: Record<string, Nodes[]> = {},
): Read[] {
  const reads: Read[] = [];
  const typing = new Typing(documentGraph(schema));

  /** @param at the elements that hold the nodes */
  const note = (at: Nodes, nodes: NodeType[], use: Use): void => {
    const add = (holders: string[], keys: string[]): void => {
      if (keys.length > 0)
        reads.push({ anchor: at.anchor, depth: at.depth, holders: unique(holders), keys: unique(keys), use });
    };
    const leaves = nodes.map(splitType).filter(({ leaf }) => leaf !== undefined);
    const [texts, attributes] = [true, false].map((isText) =>
      leaves.filter(({ leaf }) => (leaf === TEXT_TYPE) === isText),
    );
    const owners = (texts ?? []).map(({ owner }) => owner);
    add(elementsIn(at.types), elementsIn(nodes));
    add(
      (attributes ?? []).map(({ owner }) => owner),
      (attributes ?? []).flatMap(({ leaf }) => leaf ?? []),
    );
    add(owners, owners.length > 0 ? [TEXT_TYPE] : []);
    // A child that comes or goes parts or joins the text round it.
    if (use !== 'value')
      add(
        owners,
        owners.flatMap((owner) => [...schema.children(owner)]),
      );
  };

  const noteValues = (nodes: Nodes): void => {
    const own = nodes.types.includes(DOCUMENT) ? schema.roots : elementsIn(nodes.types);
    const under = [
      ...closure(
        own.flatMap((type) => [...schema.children(type)]),
        (type) => schema.children(type),
      ),
    ];
    const textOf = (types: string[]): NodeType[] =>
      types.filter((type) => schema.allowsText(type)).map((type) => `${type} ${TEXT_TYPE}`);
    note(nodes, textOf(own), 'value');
    note({ ...nodes, depth: Infinity, types: [...own, ...under] }, [...under, ...textOf(under)], 'value');
  };

  const above = ({ anchor, depth }: Nodes): Omit<Nodes, 'types'> =>
    depth > 0 && depth < Infinity
      ? { anchor, depth: depth - 1 }
      : anchor === 'new'
        ? { anchor, depth }
        : depth === 0 && anchor === 'self'
          ? { anchor: 'parent', depth }
          : { anchor: 'any', depth: Infinity };

  const take = (from: Nodes, step: Step, use: Use): Nodes => {
    const along = (axis: Step['axis'], test: Step['test']): NodeType[] =>
      typing.of(
        { kind: 'path', start: 'context', steps: [{ ...step, axis, test, predicates: [] }], span: step.span },
        from.types,
      );
    const [{ axis }, types] = [step, along(step.axis, step.test)];
    if (axis === 'self') return { ...from, types };
    if (axis === 'parent') return { ...above(from), types };
    if (axis.startsWith('ancestor')) return { ...above({ ...from, depth: Infinity }), types };
    if (axis.startsWith('descendant')) {
      const holding = closure(
        types.map((type) => splitType(type).owner),
        (type) => schema.parents(type),
      );
      const between = elementsIn(along('descendant', { kind: 'any' })).filter((type) => holding.has(type));
      note(
        { ...from, depth: Infinity, types: [...from.types, ...between] },
        [...between, ...types.filter((type) => type.includes(' '))],
        use,
      );
      return { ...from, depth: Infinity, types };
    }
    const holder = axis.endsWith('sibling')
      ? { ...above(from), types: along('parent', { kind: 'node' }) }
      : from;
    note(holder, types, use);
    return { ...holder, depth: holder.depth + 1, types };
  };

  const select = (path: Expression, at: Nodes, use: Use): Nodes[] => {
    const passing = (all: Nodes[], predicates: Expression[]): Nodes[] => {
      for (const nodes of all) for (const each of predicates) visit(each, nodes, 'present');
      return all.filter(({ types }) => types.length > 0);
    };
    if (path.kind === 'union') return path.operands.flatMap((each) => select(each, at, use));
    if (path.kind === 'filter') return passing(select(path.base, at, use), path.predicates);
    if (path.kind !== 'path') {
      const all = path.kind === 'call' ? (subjects[path.name] ?? []) : [];
      for (const nodes of all)
        note(
          { ...nodes, depth: 0, types: [] },
          nodes.types.filter((type) => type.includes(' ')),
          use,
        );
      return all;
    }
    const top: Nodes = { anchor: 'any', depth: Infinity, types: [DOCUMENT] };
    const start =
      path.start === 'root' ? [top] : path.start === 'context' ? [at] : select(path.start, at, use);
    return simplified(path.steps).reduce(
      (all, step) =>
        passing(
          all.map((nodes) => take(nodes, step, use)),
          step.predicates,
        ),
      start,
    );
  };

  function visit(expression: Expression, at: Nodes, use: Use): void {
    if (typeOf(expression) === 'nodes') {
      for (const nodes of select(expression, at, use)) if (use === 'value') noteValues(nodes);
      return;
    }
    const name = expression.kind === 'call' ? expression.name : expression.kind;
    const operands = operandsOf(expression);
    if (operands.length === 0 && (name === 'normalize-space' || name === 'string-length')) noteValues(at);
    const truth: Use = (use === 'absent') === (name === 'not') ? 'present' : 'absent';
    for (const each of operands)
      visit(each, at, name === 'count' ? name : ['and', 'or', 'not'].includes(name) ? truth : 'value');
  }

  visit(condition, { anchor: 'self', depth: 0, types: context }, 'present');
  return reads;
}
