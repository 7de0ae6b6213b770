/** Decides which ways the conditions along a line of descent can come out together. */
import { remember } from '../../base/collections.js';
import type { Expression } from '../../policy/model.js';
import { isAttributeKey } from '../../schema/names.js';
import type { Schema } from '../../schema/schema.js';
import { partsOf, subjectsIn } from '../../syntax/expressions.js';
import type { Form, Forms } from '../forms.js';
import { Axioms } from './axioms.js';
import { FALSE, type Formula, TRUE } from './diagrams.js';
import { type At, type Bindings, Translator } from './formulas.js';
import { SchemaFacts } from './schema-facts.js';
import { LATER, PARENT, type Place, SELF, Tests } from './tests.js';

/** A longer condition counts as one test. */
const MOST_PARTS = 600;

/** The node that changes. */
export interface Subject {
  /** Tells it from that of another request. */
  name: string;
  sides: ('old' | 'new')[];
  /** The keys that `old()` can have. */
  types: string[];
}

/** How a condition is read. */
export interface Reading {
  /** Gives its attributes their defaults. */
  schema?: Schema;
  subject?: Subject;
  /** Whether other edits may have been made first. */
  later?: boolean;
}

export const placeOf = (side: 'old' | 'new', subject = ''): Place => [side + subject];

export class Logic {
  readonly tests = new Tests();
  readonly facts: SchemaFacts;
  private readonly axioms: Axioms;
  private readonly formulas = new Map<Expression, Map<Form, Map<string, Formula>>>();
  private readonly axiomSets = new Map<Form | undefined, Map<string, Formula>>();
  private readonly shifted = new Map<string, Formula>();

  /** @param otherDefaults the attributes whose defaults differ in the other schema, where two are compared */
  constructor(
    readonly forms: Forms,
    readonly otherDefaults: ReadonlySet<string> = new Set(),
  ) {
    this.facts = new SchemaFacts(forms);
    this.axioms = new Axioms(this.tests, this.facts);
  }

  /** A condition at an element of this form, which is `SELF`. */
  formula(condition: Expression, form: Form, { schema, subject, later }: Reading = {}): Formula {
    const known = remember(
      remember(this.formulas, condition, () => new Map<Form, Map<string, Formula>>()),
      form,
      () => new Map<string, Formula>(),
    );
    const isOwn = !schema || schema === this.forms.schema;
    const { name, sides = [], types = [] } = subject ?? {};
    return remember(
      known,
      `${isOwn} ${later} ${name} ${sides.join()} ${sides.includes('old') && subjectsIn(condition).length > 0 ? types.join() : ''}`,
      () => {
        const old = types.some(isAttributeKey) ? undefined : types.flatMap((key) => this.forms.named(key));
        const nodes = {
          old: { place: placeOf('old', name), forms: old },
          new: { place: placeOf('new', name), isApart: true },
        };
        const at = later ? { place: [LATER], isApart: true } : { place: [SELF], forms: [form] };
        return this.formulaAt(
          condition,
          at,
          Object.fromEntries(sides.map((side) => [side, nodes[side]])),
          isOwn,
        );
      },
    );
  }

  formulaAt(condition: Expression, at: At, nodes: Pick<Bindings, 'old' | 'new'> = {}, isOwn = true): Formula {
    const { tests, otherDefaults } = this;
    const tagOf = (key?: string): string =>
      (key === undefined ? otherDefaults.size > 0 : otherDefaults.has(key)) ? `#${isOwn}` : '';
    const usesChanged = subjectsIn(condition).some(({ name }) => name === 'changed');
    const sides = usesChanged ? [nodes.old, nodes.new].filter(Boolean) : [undefined];
    return tests.and(
      ...sides.map((changed) => {
        const translator = new Translator(tests, this.facts, { ...nodes, changed, tagOf });
        return translator[partsOf(condition).length > MOST_PARTS ? 'whole' : 'truth'](condition, at);
      }),
    );
  }

  /** If this is false, no valid document makes the formula true. */
  isPossible(formula: Formula, form?: Form): boolean {
    if (formula <= TRUE) return formula === TRUE;
    const known = remember(this.axiomSets, form, () => new Map<string, Formula>());
    const axioms = remember(known, this.tests.variablesOf(formula).join(), () =>
      this.axioms.about([formula], form && [form]),
    );
    return this.tests.and(formula, axioms) !== FALSE;
  }

  /** What is remembered of a formula for the element's children: nothing about what lies above it. */
  kept(formula: Formula): Formula {
    if (formula === TRUE) return TRUE;
    return remember(this.shifted, String(formula), () =>
      this.tests.moved(formula, (place) =>
        place[0] === LATER || (place[0] === SELF && place[1] === PARENT) ? undefined : place,
      ),
    );
  }

  /** What was kept at an element, as it reads at a child with this key. */
  atChild(formula: Formula, key: string): Formula {
    if (formula === TRUE) return TRUE;
    return remember(this.shifted, `${formula} ${key}`, () =>
      this.tests.moved(formula, (place) =>
        place[0] !== SELF
          ? place
          : place[1] === key
            ? [SELF, ...place.slice(2)]
            : [SELF, PARENT, ...place.slice(1)],
      ),
    );
  }

  /** The formula, once it is known that what lies at one place is what lies at another. */
  identifying(formula: Formula, from: Place, to: Place): Formula {
    const { tests } = this;
    const moved = tests.moved(formula, (place) => {
      if (!from.every((step, i) => place[i] === step)) return place;
      const rest = place.slice(from.length);
      return rest[0] === PARENT && to.length > 1 ? [...to.slice(0, -1), ...rest.slice(1)] : [...to, ...rest];
    });
    return from.length === 1 && moved !== formula ? tests.and(moved, tests.exists(to)) : moved;
  }
}
