/** Ways into a request, which may be a list or a `for` of others. */
import type { Change, Content, Expression, Request, Save } from './model.js';

/** A `for` without its body. */
export type Loop = Pick<Extract<Request, { kind: 'for' }>, 'variable' | 'target'>;

/** A part of a request that has no parts of its own. */
export interface Leaf {
  request: Change | Save | Extract<Request, { kind: 'query' }>;
  /** The `for`s around it, outermost first. */
  loops: Loop[];
}

export function leavesOf(request: Request, loops: Loop[] = []): Leaf[] {
  if (request.kind === 'list') return request.parts.flatMap((part) => leavesOf(part, loops));
  return request.kind === 'for' ? leavesOf(request.body, [...loops, request]) : [{ request, loops }];
}

/** The paths of a request: its targets, and what its `for`s go through. */
export function pathsOf(request: Request): Expression[] {
  if (request.kind === 'list') return request.parts.flatMap(pathsOf);
  return [request.target, ...(request.kind === 'for' ? pathsOf(request.body) : [])];
}

/** All that a request brings in. */
export function sourcesOf(request: Request): Content[] {
  return leavesOf(request).flatMap((leaf) => ('source' in leaf.request ? leaf.request.source : []));
}
