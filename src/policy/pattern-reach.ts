/** Where in a valid document a pattern can match, and where it always does. */
import { closure, remember } from '../base/collections.js';
import { type Schema, WILD } from '../schema/schema.js';
import { ANY, type Restriction } from './model.js';
import { type PatternStep, stepsOfPattern } from './restrictions.js';
import { covers } from './rules.js';

export type Match = 'never' | 'sometimes' | 'always';

/** A type, and how many of the pattern's steps can have been taken at or above it. */
interface State {
  type?: string;
  taken: number[];
}

export class PatternReach {
  private static readonly known = new WeakMap<Restriction, PatternReach>();
  /** For each parent and child: whether the names on the way to it fit the pattern, on some ways and not on others. */
  private readonly outcomes = new Map<string, Set<boolean>>();
  private readonly steps: PatternStep[];
  private readonly isCertain: boolean;
  /** Whether the element's own name is all that counts. */
  private readonly isLocal: boolean;

  private constructor(
    schema: Schema,
    private readonly restriction: Restriction,
  ) {
    const all = stepsOfPattern(restriction.path);
    this.steps = all.filter(({ step }) => step.axis !== 'attribute');
    this.isCertain = all.every(({ step }) => step.predicates.length === 0);
    const isOpenEnded = all.length > this.steps.length && all.at(-1)?.deep === true;
    this.isLocal =
      this.steps.length === 0 || (this.steps.length === 1 && !isOpenEnded && all[0]?.deep === true);
    if (!this.isLocal) this.search(schema, isOpenEnded);
  }

  static of(schema: Schema, restriction: Restriction): PatternReach {
    const reach = PatternReach.known.get(restriction) ?? new PatternReach(schema, restriction);
    PatternReach.known.set(restriction, reach);
    return reach;
  }

  /** @param isOpenEnded whether all under a match of the steps counts too, as in `sec//@id` */
  private search(schema: Schema, isOpenEnded: boolean): void {
    const { steps } = this;
    const states = new Map<string, State>();
    // What a wildcard lets in can have the name of any step.
    const names = (type: string): string[] =>
      type === WILD
        ? [WILD, ...steps.flatMap(({ step: { test } }) => (test.kind === 'name' ? [test.name.key] : []))]
        : [type];
    const advance = (count: number, type: string): number[] => {
      const next = steps[count];
      if (!next) return isOpenEnded ? [count] : [];
      const { test } = next.step;
      const fits = test.kind !== 'name' || test.name.key === type;
      return [...(next.deep ? [count] : []), ...(fits ? [count + 1] : [])];
    };
    closure<State>([{ taken: [0] }], ({ type: parent, taken: above }) =>
      [...(parent === undefined ? schema.roots : schema.children(parent))].flatMap((type) =>
        names(type).map((name) => {
          const taken = [...new Set(above.flatMap((count) => advance(count, name)))].sort();
          if (covers(this.restriction.element, name))
            remember(this.outcomes, `${parent} ${name}`, () => new Set()).add(taken.includes(steps.length));
          return remember(states, `${type} ${taken.join()}`, () => ({ type, taken }));
        }),
      ),
    );
  }

  /** Whether the pattern matches an element of this type, or its attribute. The root has no `parent`. */
  at(type: string, parent: string | undefined): Match {
    const { element } = this.restriction;
    if (element !== ANY && element !== type) return 'never';
    const outcomes = this.isLocal ? new Set([true]) : this.outcomes.get(`${parent} ${type}`);
    if (!outcomes?.has(true)) return 'never';
    return this.isCertain && !outcomes.has(false) ? 'always' : 'sometimes';
  }
}

/** Whether any of these patterns matches an element of this type; with `attribute`, that attribute of it. */
export function matchOf(
  schema: Schema,
  restrictions: Restriction[],
  type: string,
  parent: string | undefined,
  attribute?: string,
): Match {
  const matches = restrictions
    .filter((each) => (attribute === undefined ? !each.attribute : covers(each.attribute ?? '', attribute)))
    .map((each) => PatternReach.of(schema, each).at(type, parent));
  return matches.includes('always') ? 'always' : matches.includes('sometimes') ? 'sometimes' : 'never';
}
