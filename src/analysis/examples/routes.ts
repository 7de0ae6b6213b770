/** All the kinds of edit that can turn one sample into another, and whether a role may make them. */
import { unique } from '../../base/collections.js';
import { type Rule, TEXT_TYPE } from '../../policy/model.js';
import type { Call, Edit } from './edits.js';
import type { Obstacle, Predictor, Verdict } from './predictor.js';
import type { SampleElement } from './sample-element.js';
import type { SampleMaker } from './sample-maker.js';

/** Edits that together make some change. They may be made in either order, or as one list. */
export type Route = Edit[];

const MOST_EDITS = 3;
const MOST_ROUTES = 40;

/** One difference between two samples: the element that it is in, and each way to make it. */
interface Difference {
  within: SampleElement;
  routes: Route[];
}

/** The ways to put an element between two siblings, either of which may be absent. */
export function insertions(
  parent: SampleElement,
  source: SampleElement,
  previous?: SampleElement,
  next?: SampleElement,
): Edit[] {
  return [
    { kind: 'insert-into', target: parent.id, source },
    next
      ? { kind: 'insert-before', target: next.id, source }
      : { kind: 'insert-last', target: parent.id, source },
    previous
      ? { kind: 'insert-after', target: previous.id, source }
      : { kind: 'insert-first', target: parent.id, source },
  ];
}

/** The ways to delete an element and insert another in its place. */
export function reinsertions(old: SampleElement, source: SampleElement): Route[] {
  const { parent, index, id } = old;
  if (!parent) return [];
  const beside = (['insert-before', 'insert-after'] as const).map((kind): Edit => ({
    kind,
    target: id,
    source,
  }));
  return [
    ...insertions(parent, source, parent.elements[index - 1], parent.elements[index + 1]),
    ...beside,
  ].map((insertion) => [{ kind: 'delete', target: id }, insertion]);
}

const exchanges = (old: SampleElement, source: SampleElement): Route[] => [
  [{ kind: 'replace', target: old.id, source }],
  ...reinsertions(old, source),
];

export function leafRoutes(element: SampleElement, leaf: string, value: string | undefined): Route[] {
  const [at, isThere] = [{ target: element.id, leaf }, element.get(leaf) !== undefined];
  const [removal, setting]: [Edit, Edit] = [
    { ...at, kind: 'delete' },
    { ...at, kind: 'replace-value', value },
  ];
  if (leaf === TEXT_TYPE) {
    const whole: Edit = { kind: 'replace-value', target: element.id, value: value ?? '' };
    return [[whole], ...(isThere ? [[value === undefined ? removal : setting]] : [])];
  }
  const insertion: Edit = { ...at, kind: 'insert-into', value };
  return value === undefined ? [[removal]] : isThere ? [[setting], [removal, insertion]] : [[insertion]];
}

/** Elements are the same where their ids are. */
function differences(from: SampleElement, to: SampleElement): Difference[] {
  const own = (routes: Route[]): Difference => ({ within: from, routes });
  const twinOf = (child: SampleElement, parent: SampleElement): SampleElement | undefined =>
    parent.elements.find(({ id }) => id === child.id);
  const keptBefore = ({ parent, index }: SampleElement): SampleElement | undefined =>
    parent?.elements.slice(0, index).findLast((each) => twinOf(each, from) && twinOf(each, to));
  const gone = new Set(from.elements.filter((child) => !twinOf(child, to)));
  const added = to.elements
    .filter((child) => !twinOf(child, from))
    .map((child) => {
      const [source, previous] = [child.copy(), keptBefore(child)];
      const old = [...gone].find((each) => keptBefore(each)?.id === previous?.id);
      if (old && gone.delete(old)) return own(exchanges(old, source));
      const next = to.elements.slice(child.index).find((each) => twinOf(each, from));
      return own(insertions(from, source, previous, next).map((edit) => [edit]));
    });
  return [
    ...(from.type === to.type ? [] : [own([[{ kind: 'rename', target: from.id, form: to.form }]])]),
    ...unique([TEXT_TYPE, ...from.attributes.keys(), ...to.attributes.keys()])
      .filter((leaf) => from.get(leaf) !== to.get(leaf))
      .map((leaf) => own(leafRoutes(from, leaf, to.get(leaf)))),
    ...added,
    ...[...gone].map(({ id }) => own([[{ kind: 'delete', target: id }]])),
    ...from.elements.flatMap((child) =>
      [twinOf(child, to) ?? []].flat().flatMap((twin) => differences(child, twin)),
    ),
  ];
}

/**
 * Each difference made where it is, and then all at once by exchanging an element that holds them.
 * @param keeps the id of an element that must not be exchanged, nor any above it
 */
export function routesBetween(
  maker: SampleMaker,
  from: SampleElement,
  to: SampleElement,
  keeps?: number,
): Route[] {
  const found = differences(from, to);
  const direct = found.reduce<Route[]>(
    (starts, { routes }) =>
      starts
        .flatMap((start) => routes.map((route) => [...start, ...route]))
        .filter(({ length }) => length <= MOST_EDITS)
        .slice(0, MOST_ROUTES),
    found.length > 0 ? [[]] : [],
  );
  const holders = (found[0]?.within.lineage ?? []).filter(
    (element) =>
      element.parent && !element.find(keeps ?? 0) && found.every(({ within }) => element.find(within.id)),
  );
  return [
    ...direct,
    ...holders.flatMap((old) =>
      [to.find(old.id) ?? []].flat().flatMap((each) => exchanges(old, each.copy(maker.nextId))),
    ),
  ];
}

/** A route that was followed. */
export interface Passage {
  calls: Call[];
  /** What granted each edit, in the route's order. */
  grants: Verdict['grant'][];
  route: Route;
  root: SampleElement;
}

/**
 * The first of the routes that the role may follow and that `accepts` lets pass. What stopped the others is added
 * to `obstacles`.
 */
export function follow(
  predictor: Predictor,
  start: SampleElement,
  routes: Iterable<Route>,
  obstacles: Obstacle[],
  accepts: (passage: Passage) => boolean = () => true,
): Passage | undefined {
  for (const route of routes) {
    const single = route.map((edit) => [edit]);
    const mayJoin =
      route.length > 1 &&
      new Set(route.map(({ target, leaf }) => `${target} ${leaf}`)).size >=
        route.filter(({ source }) => !source).length;
    for (const calls of [
      single,
      ...(route.length > 1 ? [single.toReversed()] : []),
      ...(mayJoin ? [[route]] : []),
    ]) {
      const granted = new Map<Edit, Verdict['grant']>();
      let root: SampleElement | undefined = start;
      for (const call of calls) {
        const before: SampleElement = root;
        const prediction = predictor.run(call, before);
        obstacles.push(...prediction.obstacles);
        root = prediction.outcome === 'permitted' ? prediction.root : undefined;
        if (!root) break;
        for (const edit of call) granted.set(edit, predictor.judge(edit, before).grant);
      }
      const passage = root && { calls, route, root, grants: route.map((edit) => granted.get(edit)) };
      if (passage && accepts(passage)) return passage;
    }
  }
  return undefined;
}

export const grantsOf = ({ grants }: Passage): Rule[] => unique(grants.flatMap((grant) => grant?.rule ?? []));
