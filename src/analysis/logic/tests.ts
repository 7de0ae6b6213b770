/** The simple tests that conditions are made of. Each is about one node, and is a variable of the formulas. */
import { present, remember } from '../../base/collections.js';
import { Diagrams, type Formula, TRUE } from './diagrams.js';

/**
 * The way to at most one node: where it starts, then steps, each `..`, an attribute's key, or the key of a child
 * that can occur only once.
 */
export type Place = readonly string[];

/** The element at which a condition is evaluated. */
export const SELF = '.';
export const PARENT = '..';
/** The document node, and whatever is the same for all nodes. */
export const TOP = '/';
/** Any one of several nodes, within a test of whether there is some such node. */
export const EACH = 'each';
/** The element at which a condition is evaluated, after other edits. */
export const LATER = 'later';

/** Every test fails if there is no node at its place. `key` tells it from the others there. */
export type Test = { place: Place; key: string } & (
  | { kind: 'exists' | 'other' }
  | {
      kind: 'value';
      /** Absent where the outcome also depends on a parameter. */
      accepts?: (value: string) => boolean;
      /** The one value that passes. */
      equals?: string;
      /** A string that every value holds which passes; with `isEnough`, every value passes that holds it. */
      part?: string;
      isEnough?: boolean;
      /** The test is that the value is a number below this one; with `orEqual`, not above it. */
      bound?: number;
      orEqual?: boolean;
    }
  /** Some node along the step makes `inner` true, as `EACH`. `child` is set for a step to all children of one name. */
  | { kind: 'some'; step: string; inner: Formula; child?: string }
  /** A path selects at least so many nodes, which is two or more. */
  | { kind: 'count'; path: string; least: number }
);

export class Tests extends Diagrams {
  private readonly all: Test[] = [];
  private readonly indexes = new Map<string, number>();

  of(test: Test): Formula {
    // What a place starts at is always there, and so is an element's parent.
    const [start, step, ...more] = test.place;
    if (
      test.kind === 'exists' &&
      (step === undefined || (start === SELF && step === PARENT && more.length === 0))
    )
      return TRUE;
    const key = JSON.stringify([test.place, test.kind, test.key]);
    return this.variable(remember(this.indexes, key, () => this.all.push(test) - 1));
  }

  exists(place: Place): Formula {
    return this.of({ kind: 'exists', place, key: '' });
  }

  in(formula: Formula): Test[] {
    return this.variablesOf(formula).map((index) => present(this.all[index]));
  }

  /** The formula with its tests at other places. A test that is given no place is forgotten. */
  moved(formula: Formula, placeFor: (place: Place, test: Test) => Place | undefined): Formula {
    return this.substitute(formula, (index) => {
      const test = present(this.all[index]);
      const place = placeFor(test.place, test);
      if (place === test.place) return this.variable(index);
      return place && this.of({ ...test, place });
    });
  }
}
