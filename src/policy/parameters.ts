/** Which parameters a condition or a request uses, and as what. */
import type { Span } from '../base/source.js';
import { partsOf, typeOf } from '../syntax/expressions.js';
import type { Content, Expression, Request, Role } from './model.js';
import { type Leaf, leavesOf, pathsOf } from './requests.js';

/** One string, any number of them, or nodes to insert. */
export type ParameterKind = 'string' | 'strings' | 'nodes';

export interface ParameterUse {
  name: string;
  kind: ParameterKind;
  span: Span;
}

export function usesInExpression(expression: Expression): ParameterUse[] {
  const parts = partsOf(expression);
  const compared = new Set(
    parts.flatMap((part) =>
      part.kind === 'compare' &&
      part.operator === '=' &&
      part.operands.every((side) => typeOf(side) !== 'boolean')
        ? part.operands
        : [],
    ),
  );
  return parts.flatMap((part) =>
    part.kind === 'parameter' ? [{ ...part, kind: compared.has(part) ? 'strings' : 'string' }] : [],
  );
}

export function usesInContent(content: Content): ParameterUse[] {
  if (content.kind === 'parameter') return [{ ...content, kind: 'nodes' }];
  if (content.kind === 'element') return content.content.flatMap(usesInContent);
  return typeof content.value === 'string' ? [] : content.value.flatMap(usesInExpression);
}

/** The uses in what one part of a request brings in. */
export function usesInArguments({ request }: Leaf): ParameterUse[] {
  return [
    ...('source' in request ? request.source.flatMap(usesInContent) : []),
    ...('from' in request ? (request.from ?? []).flatMap(usesInContent) : []),
    ...('value' in request ? usesInExpression(request.value) : []),
  ];
}

export function usesInRequest(request: Request): ParameterUse[] {
  return [...leavesOf(request).flatMap(usesInArguments), ...pathsOf(request).flatMap(usesInExpression)];
}

export function usesInRole({ rules, restrictions }: Pick<Role, 'rules' | 'restrictions'>): ParameterUse[] {
  return [...rules.map(({ value }) => value), ...restrictions.map(({ path }) => path)].flatMap((value) =>
    typeof value === 'boolean' ? [] : usesInExpression(value),
  );
}

/** What each parameter must be to serve all its uses. */
export function kindsOf(uses: ParameterUse[]): Map<string, ParameterKind> {
  const kinds = new Map<string, ParameterKind>();
  for (const { name, kind } of uses) if ((kinds.get(name) ?? 'strings') === 'strings') kinds.set(name, kind);
  return kinds;
}
