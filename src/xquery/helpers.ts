/** Makes private functions. Two with the same job and body become one, so roles share what they have in common. */
import { EMPTY, isEmpty } from './build.js';
import { type Expr, fingerprint, freeVariables, type Helper, type Variable } from './tree.js';

export type Callable = (...items: Expr[]) => Expr;

export interface HelperSpec {
  stem: string;
  summary: string;
  parameters: Variable[];
  returns: string;
  quotes?: Iterable<string>;
  role?: string;
}

export class Helpers {
  private readonly known = new Map<string, Helper>();

  /** A constant body makes no function: calls are the constant itself. `self` is for recursion. */
  define(spec: HelperSpec, build: (self: Callable) => Expr): Callable {
    const draft: Helper = { ...spec, id: -1, captured: [], body: EMPTY, quotes: new Set(), roles: new Set() };
    const body = build((...items) => ({ kind: 'helper', helper: draft, items }));
    if (body.kind === 'literal' || isEmpty(body)) return () => body;

    const key = JSON.stringify([spec.stem, spec.parameters]) + fingerprint(body);
    const helper = this.known.get(key) ?? draft;
    if (helper === draft) {
      const captured = freeVariables(
        body,
        spec.parameters.map((each) => each.name),
      );
      Object.assign(draft, { id: this.known.size, body, captured });
      this.known.set(key, draft);
    }
    for (const quote of spec.quotes ?? []) helper.quotes.add(quote);
    if (spec.role !== undefined) helper.roles.add(spec.role);
    return (...items) => ({ kind: 'helper', helper, items });
  }
}
