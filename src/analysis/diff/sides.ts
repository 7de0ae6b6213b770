/** The two policies of a comparison, each with the means to search its schema. */
import { remember, unique } from '../../base/collections.js';
import type { Witness } from '../../base/diagnostic.js';
import type { Span } from '../../base/source.js';
import type { Policy, Role } from '../../policy/model.js';
import type { GuardRunner } from '../examples/guard-runner.js';
import { WitnessSearch } from '../examples/witness-search.js';
import { Forms } from '../forms.js';
import { Logic } from '../logic/logic.js';
import { Questions } from '../proofs/questions.js';

/** How many examples are built for one question. */
export const MOST_EXAMPLES = 1500;

/** What the new policy does otherwise. Without a witness, it is plain from the two texts. */
export interface Difference {
  change: 'gained' | 'lost' | 'changed';
  what: string;
  /** Set where only the way in which a call fails or is made has changed. */
  isNoRight?: boolean;
  /** Each step has the outcome under the old policy, then that under the new. */
  witness?: Witness;
}

/** A question that was neither proved nor shown. */
export interface OpenQuestion extends Omit<Difference, 'witness'> {
  span?: Span;
}

export interface Changes {
  differences: Difference[];
  undecided: OpenQuestion[];
}

/** An attribute whose default is not the same in both schemas. */
export interface ChangedDefault {
  element: string;
  attribute: string;
  values: [old: string | undefined, current: string | undefined];
}

function changedDefaults(older: Policy, newer: Policy): ChangedDefault[] {
  return [...older.schema.reachable]
    .filter((element) => newer.schema.reachable.has(element))
    .flatMap((element) => {
      const [old, current] = [older, newer].map(({ schema }) => schema.type(element).attributes);
      return [...(old ?? [])].flatMap(([attribute, uses]): ChangedDefault[] => {
        const [were, are] = [uses, current?.get(attribute) ?? uses].map((each) =>
          unique(each.map((use) => use.default)),
        );
        const [gone, added] = [
          were?.filter((each) => !are?.includes(each)),
          are?.filter((each) => !were?.includes(each)),
        ];
        return gone?.length || added?.length ? [{ element, attribute, values: [gone?.[0], added?.[0]] }] : [];
      });
    });
}

export class Sides {
  readonly defaults: ChangedDefault[];
  private readonly logics = new Map<Policy, Logic>();
  private readonly runners = new Map<Policy, Promise<GuardRunner>>();

  constructor(
    readonly older: Policy,
    readonly newer: Policy,
  ) {
    this.defaults = changedDefaults(older, newer);
  }

  get both(): [Policy, Policy] {
    return [this.older, this.newer];
  }

  /** The roles that both have, as they were and as they are. */
  get sharedRoles(): [Role, Role][] {
    return this.older.roles.flatMap((old) =>
      this.newer.roles.filter(({ name }) => name === old.name).map((role): [Role, Role] => [old, role]),
    );
  }

  /** A search of one policy's schema, in classes of types that all these roles treat alike. */
  search(policy: Policy, roles: Role[]): WitnessSearch {
    const logic = remember(this.logics, policy, () => {
      // Under a wildcard, a name that either policy mentions can make a difference.
      const names = this.both.flatMap(({ scope }) => [...scope.mentioned.values()]);
      return new Logic(
        new Forms(policy.schema, names),
        new Set(this.defaults.map(({ attribute }) => attribute)),
      );
    });
    const given = {
      rules: roles.flatMap(({ rules }) => rules),
      restrictions: roles.flatMap(({ restrictions }) => restrictions),
    };
    return new WitnessSearch(new Questions(logic.forms, given, logic), this.both, this.runners);
  }
}

/** One step, with the outcome under each policy. */
export function withOutcomes(witness: Witness, operation: string, [old, current]: string[]): Witness {
  return { ...witness, steps: [{ operation, outcome: `${old}, now ${current}` }] };
}
