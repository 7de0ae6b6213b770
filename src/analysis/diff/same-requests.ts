/** Whether two named operations say the same, in whatever words. */
import type { Expression, NamedOperation, Request } from '../../policy/model.js';
import { kindsOf, usesInRequest } from '../../policy/parameters.js';
import { isPositional } from '../../syntax/expressions.js';
import { simplified } from '../logic/formulas.js';
import type { Logic } from '../logic/logic.js';
import { meaningOf } from '../logic/meaning.js';

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

/** The name of an operation's parameter by its position. No parameter of a policy can have it. */
export const positional = (index: number): string => `#${index}`;

/** The request with its own parameters named by position, its variables by depth, and no idle steps. */
export function normalForm({ parameters, request }: NamedOperation): Request {
  const copy = (value: unknown, variables: string[]): unknown => {
    if (Array.isArray(value)) return value.map((each) => copy(each, variables));
    if (!isRecord(value)) return value;
    const part = value as Expression | Request;
    if (part.kind === 'parameter' && parameters.includes(part.name))
      return { ...part, name: positional(parameters.indexOf(part.name)) };
    if (part.kind === 'variable') return { ...part, name: positional(variables.lastIndexOf(part.name)) };
    if (part.kind === 'for') {
      const variable = { ...part.variable, text: positional(variables.length) };
      return {
        ...part,
        variable,
        target: copy(part.target, variables),
        body: copy(part.body, [...variables, part.variable.text]),
      };
    }
    const own = part.kind === 'path' ? { ...part, steps: simplified(part.steps) } : part;
    return Object.fromEntries(
      Object.entries(own).map(([key, each]) => [key, key === 'span' ? each : copy(each, variables)]),
    );
  };
  return copy(request, []) as Request;
}

/** The schema is left out of it, since it does not hold for views. */
export function areSameRequests(logic: Logic, first: Request, second: Request): boolean {
  const { tests } = logic;
  const areSamePredicates = (a: Expression[], b: Expression[]): boolean => {
    if ([...a, ...b].some((each) => isPositional(each)))
      return a.length === b.length && a.every((each, i) => meaningOf(each) === meaningOf(b[i] ?? {}));
    const [ours, theirs] = [a, b].map((all) =>
      tests.and(...all.map((each) => logic.formulaAt(each, { place: ['view'], isApart: true }))),
    );
    return (
      ours !== undefined &&
      theirs !== undefined &&
      !logic.isPossible(tests.ifElse(ours, tests.not(theirs), theirs))
    );
  };
  const areSame = (a: unknown, b: unknown): boolean => {
    if (!isRecord(a) || !isRecord(b)) return a === b;
    if ('uri' in a && 'lexical' in a) return meaningOf(a) === meaningOf(b);
    return [...new Set([...Object.keys(a), ...Object.keys(b)])].every(
      (key) =>
        key === 'span' ||
        (key === 'predicates'
          ? areSamePredicates(a[key] as Expression[], b[key] as Expression[])
          : areSame(a[key], b[key])),
    );
  };
  const [were, are] = [first, second].map((request) =>
    JSON.stringify([...kindsOf(usesInRequest(request))].sort()),
  );
  return were === are && areSame(first, second);
}
