/** How tests depend on each other, and on the schema. Each axiom is true in every valid document. */
import { groupBy, present } from '../../base/collections.js';
import { isAttributeKey } from '../../schema/names.js';
import type { Form } from '../forms.js';
import { FALSE, type Formula, TRUE } from './diagrams.js';
import type { SchemaFacts } from './schema-facts.js';
import { PARENT, type Place, SELF, type Test, type Tests } from './tests.js';

/** Of one element's children, only so many names are related to each other. */
const MOST_NAMES = 6;

type Of<K> = Extract<Test, { kind: K }>;
const ofKind = <K extends Test['kind']>(tests: Test[], kind: K): Of<K>[] =>
  tests.filter((test): test is Of<K> => test.kind === kind);

export class Axioms {
  constructor(
    private readonly tests: Tests,
    private readonly facts: SchemaFacts,
  ) {}

  /** Those on the tests of some formulas. `SELF` has one of `forms`, if they are given. */
  about(formulas: Formula[], forms?: Form[]): Formula {
    const { tests } = this;
    const own = new Set(formulas.flatMap((each) => tests.in(each)));
    const byPlace = groupBy(own, ({ place }) => place.join(' '));
    for (const { place } of own)
      for (let end = 1; end < place.length; end++) {
        const key = place.slice(0, end).join(' ');
        byPlace.set(key, byPlace.get(key) ?? []);
      }
    const places = [...byPlace.keys()].map((key) => key.split(' '));
    return tests.and(
      ...places.flatMap((place) => {
        const [here, there] = [present(byPlace.get(place.join(' '))), tests.exists(place)];
        const [above, last] = [place.slice(0, -1), present(place.at(-1))];
        const owners = isAttributeKey(last) && !last.includes('#') ? this.formsAt(above, forms) : undefined;
        const isThere = owners && this.facts.hasAttribute(owners, last);
        const children = places.filter((each) => each.slice(0, -1).join(' ') === place.join(' '));
        return [
          ...here.map((test) => tests.implies(tests.of(test), there)),
          above.length > 0 ? tests.implies(there, tests.exists(above)) : TRUE,
          isThere === undefined ? TRUE : tests.implies(tests.exists(above), tests.is(there, isThere)),
          tests.implies(
            there,
            this.onValues(ofKind(here, 'value'), owners && this.facts.valuesOf(owners, last)),
          ),
          tests.implies(there, this.onChildren(children, ofKind(here, 'some'), this.formsAt(place, forms))),
          ...[...groupBy(ofKind(here, 'some'), ({ step }) => step).values()].map((all) => this.onSome(all)),
          ...[...groupBy(ofKind(here, 'count'), ({ path }) => path).values()].map((all) =>
            this.chain(all.sort((a, b) => b.least - a.least)),
          ),
        ];
      }),
    );
  }

  private formsAt([start, ...steps]: Place, own?: Form[]): Form[] | undefined {
    return steps.reduce(
      (forms, step) =>
        !forms || isAttributeKey(step)
          ? undefined
          : step === PARENT
            ? this.facts.parents(forms)
            : this.facts.children(forms, step),
      start === SELF ? own : undefined,
    );
  }

  /** Each implies the next. */
  private chain(all: Test[]): Formula {
    const { tests } = this;
    return tests.and(
      ...all.slice(1).map((test, i) => tests.implies(tests.of(present(all[i])), tests.of(test))),
    );
  }

  /** One value can't equal two strings, and once it is known, so is every test of it. */
  private onValues(all: Of<'value'>[], listed?: string[]): Formula {
    const { tests } = this;
    const given = (value: string): Formula =>
      tests.and(...all.map((test) => (test.accepts ? tests.is(tests.of(test), test.accepts(value)) : TRUE)));
    const equalities = all.filter(({ equals }) => equals !== undefined);
    const unnamed = listed ? FALSE : tests.not(tests.or(...equalities.map((test) => tests.of(test))));
    const bounds = all
      .filter(({ bound }) => bound !== undefined)
      .sort((a, b) =>
        a.bound === b.bound ? Number(a.orEqual) - Number(b.orEqual) : Number(a.bound) - Number(b.bound),
      );
    const parts = all.flatMap((wide) =>
      all.flatMap((test) =>
        wide.isEnough && test.part?.includes(present(wide.part)) ? this.chain([test, wide]) : [],
      ),
    );
    // A parameter has a value, so the node's is equal to it or not.
    const opposites = all.flatMap((test) =>
      all.flatMap((other) => (other.key === `!${test.key}` ? tests.or(tests.of(test), tests.of(other)) : [])),
    );
    const known = (listed ?? equalities.map(({ equals }) => present(equals))).map(given);
    return tests.and(tests.or(unnamed, ...known), this.chain(bounds), ...parts, ...opposites);
  }

  /** If some node passes one test, it passes those that follow from it, and one of any that cover it together. */
  private onSome(all: Of<'some'>[]): Formula {
    const { tests } = this;
    const known = this.about(all.map(({ inner }) => inner));
    const follows = (a: Formula, b: Formula): boolean => tests.and(known, a, tests.not(b)) === FALSE;
    return tests.and(
      ...all.flatMap((test) => {
        const others = all.filter((other) => other !== test);
        const covers = [
          ...others.map((other) => [other]),
          others.filter(({ inner }) => follows(inner, test.inner)),
        ];
        return covers
          .filter((cover) => follows(test.inner, tests.or(...cover.map(({ inner }) => inner))))
          .map((cover) => tests.implies(tests.of(test), tests.or(...cover.map((other) => tests.of(other)))));
      }),
    );
  }

  /** Which children the content model lets be there together. */
  private onChildren(children: Place[], some: Of<'some'>[], forms?: Form[]): Formula {
    const { tests } = this;
    const named = [
      ...children.map((each) => ({ key: present(each.at(-1)), there: tests.exists(each) })),
      ...some.flatMap((test) =>
        test.child && test.inner === TRUE ? { key: test.child, there: tests.of(test) } : [],
      ),
    ].filter(({ key }) => key !== PARENT && !isAttributeKey(key));
    const keys = [...new Set(named.map(({ key }) => key))].slice(0, MOST_NAMES);
    if (!forms || keys.length === 0) return TRUE;
    return tests.or(
      ...[...this.facts.childSets(forms, keys)].map((bits) =>
        tests.and(
          ...named.map(({ key, there }) =>
            keys.includes(key) ? tests.is(there, (bits & (2 ** keys.indexOf(key))) !== 0) : TRUE,
          ),
        ),
      ),
    );
  }
}
