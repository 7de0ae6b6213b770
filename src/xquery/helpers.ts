/** Makes private functions. Two with the same job and body become one, so roles share what they have in common. */
import { present, remember } from '../base/collections.js';
import { EMPTY, isEmpty } from './build.js';
import { type Expr, fingerprint, freeVariables, type Helper, type Variable } from './tree.js';

export type Callable = (...items: Expr[]) => Expr;

export interface HelperSpec {
  stem: string;
  summary: string;
  parameters: Variable[];
  returns?: string;
  quotes?: Iterable<string>;
  role?: string;
  decides?: boolean;
  /** Make the function even if its body is a constant, since it is called by name. */
  kept?: boolean;
}

const callTo =
  (helper: Helper): Callable =>
  (...items) => ({ kind: 'helper', helper, items });

export class Helpers {
  private readonly groups = new Map<string, Helper[]>();
  private count = 0;

  /** `self` is for recursion. */
  define(spec: HelperSpec, build: (self: Callable) => Expr): Callable {
    return present(this.defineGroup([spec], ([self]) => [build(present(self))])[0]);
  }

  /** Defines functions that may call each other. A constant body makes no function: calls are the constant itself. */
  defineGroup(specs: HelperSpec[], build: (group: Callable[]) => Expr[]): Callable[] {
    const drafts = specs.map((spec, i): Helper => ({
      ...spec,
      id: -1 - i,
      captured: [],
      body: EMPTY,
      quotes: new Set(),
      roles: new Set(),
    }));
    const bodies = build(drafts.map(callTo));
    if (!specs.some(({ kept }) => kept) && bodies.every((body) => body.kind === 'literal' || isEmpty(body)))
      return bodies.map((body) => () => body);

    const key =
      JSON.stringify(specs.map(({ stem, parameters }) => [stem, parameters])) +
      bodies.map(fingerprint).join();
    const helpers = remember(this.groups, key, () => {
      const free = drafts.flatMap(({ parameters }, i) =>
        freeVariables(
          present(bodies[i]),
          parameters.map(({ name }) => name),
        ),
      );
      const captured = [...new Map(free.map((variable) => [variable.name, variable])).values()];
      return drafts.map((draft, i) => Object.assign(draft, { id: this.count++, body: bodies[i], captured }));
    });
    specs.forEach(({ quotes = [], role }, i) => {
      for (const quote of quotes) helpers[i]?.quotes.add(quote);
      if (role !== undefined) helpers[i]?.roles.add(role);
    });
    return helpers.map(callTo);
  }
}
