/** The DTD's graph as SVG, laid out by dagre. */
import * as dagre from '@dagrejs/dagre';
import { present } from '../base/collections.js';
import type { Policy, Role } from '../policy/model.js';
import { type Html, markup } from './html.js';
import { type Column, COLUMNS, columnsOf, type Rights } from './rights.js';

/** A larger graph can't be read. Of one, only a tree is drawn: from the root to the types that the policy names. */
const MOST_TYPES = 45;
const MOST_EDGES = 110;
const HEIGHT = 26;

/** What is used of dagre's graph. Its own declarations do not resolve under Node's rules for modules. */
interface LayoutGraph {
  setGraph(options: object): void;
  setNode(id: string, size: { width: number; height: number }): void;
  setEdge(from: string, to: string, label: object): void;
  graph(): { width: number; height: number };
  node(id: string): { x: number; y: number; width: number };
  edges(): object[];
  edge(edge: object): { points: { x: number; y: number }[] };
}

const { Graph, layout } = dagre as unknown as {
  Graph: new () => LayoutGraph;
  layout: (graph: LayoutGraph) => void;
};

interface Drawn {
  types: Set<string>;
  edges: [string, string][];
}

function partToDraw({ schema }: Policy, role: Role): Drawn {
  const edges = [...schema.reachable].flatMap((from) =>
    [...schema.children(from)].map((to): [string, string] => [from, to]),
  );
  if (schema.reachable.size <= MOST_TYPES && edges.length <= MOST_EDGES)
    return { types: schema.reachable, edges };
  const parents = new Map<string, string>();
  for (const [from, to] of edges) if (!parents.has(to) && !schema.roots.includes(to)) parents.set(to, from);
  const types = new Set(schema.roots);
  const wanted = [
    ...role.rules.flatMap(({ on, type }) => [on, type]),
    ...role.restrictions.map(({ element }) => element),
    ...schema.roots.flatMap((root) => [...schema.children(root)]),
  ];
  for (const key of wanted.filter((each) => schema.reachable.has(each))) {
    if (types.size >= MOST_TYPES) break;
    for (let each: string | undefined = key; each !== undefined; each = parents.get(each)) types.add(each);
  }
  return {
    types,
    edges: [...types].flatMap((to): [string, string][] =>
      parents.has(to) ? [[present(parents.get(to)), to]] : [],
    ),
  };
}

function classOf(rights: Rights): string {
  if (rights.read === 'never') return 'hidden';
  const editable = (Object.keys(COLUMNS) as Column[]).some(
    (column) => column !== 'read' && rights[column] !== 'never',
  );
  return `${editable ? 'editable' : 'visible'}${rights.read === 'sometimes' ? ' partly' : ''}`;
}

export function drawGraph(policy: Policy, role: Role, rights: Map<string, Rights>): Html {
  const { types, edges } = partToDraw(policy, role);
  // Nodes are named by number: dagre keeps them in plain objects, and a type may be called `constructor`.
  const keys = [...types];
  const idOf = (key: string): string => `n${keys.indexOf(key)}`;
  const graph = new Graph();
  graph.setGraph({ rankdir: 'LR', nodesep: 10, ranksep: 30, edgesep: 6, marginx: 8, marginy: 8 });
  const labelOf = (key: string): string =>
    policy.scope.spell(key) + (policy.schema.children(key).has(key) ? ' ↻' : '');
  for (const key of keys) graph.setNode(idOf(key), { width: 16 + 7.4 * labelOf(key).length, height: HEIGHT });
  for (const [from, to] of edges) if (from !== to) graph.setEdge(idOf(from), idOf(to), {});
  layout(graph);

  const round = (value: number): number => Math.round(value * 10) / 10;
  const arrows = graph
    .edges()
    .map(
      (edge) =>
        markup`<polyline points="${graph.edge(edge).points.map(({ x, y }) => `${round(x)},${round(y)} `)}"/>`,
    );
  const boxes = keys.map((key) => {
    const { x, y, width } = graph.node(idOf(key));
    const own = present(rights.get(key));
    const summary = columnsOf(policy).map((column) => `${COLUMNS[column]}: ${own[column]}`);
    return markup`<g class="${classOf(own)}"><title>${summary.join('\n')}</title><rect x="${round(x - width / 2)}" y="${round(y - HEIGHT / 2)}" width="${round(width)}" height="${HEIGHT}" rx="5"/><text x="${round(x)}" y="${round(y)}">${labelOf(key)}</text></g>`;
  });
  const [width, height] = [round(graph.graph().width), round(graph.graph().height)];
  const total = policy.schema.reachable.size;
  const note =
    types !== policy.schema.reachable &&
    markup`<p class="note">Of ${total} types, this shows ${types.size}: those that the policy names first, each by one way from the root. The table has all.</p>`;
  return markup`<div class="graph"><svg role="img" aria-label="The DTD's element types" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">${arrows}${boxes}</svg></div>${note}`;
}
