/** Short, seeded runs. `npm run random` does long ones. */
import { test } from 'uvu';
import { forAll } from './random/dice.js';
import { EMBEDDED } from './random/engines.js';
import {
  agreesAlone,
  agreesInProcess,
  revealsNothing,
  selectsNoMore,
  viewsAreValid,
} from './random/properties.js';

test('the module agrees with the reference interpreter', () => forAll(101, 4, agreesInProcess));
test('so does a module of one function', () => forAll(106, 1, (roll) => agreesAlone(EMBEDDED, roll, 3, 10)));
test('so does one that searches for what rules open to an owner', () =>
  forAll(108, 3, (roll) => agreesInProcess(roll, { owned: true })));
test('rewritten targets are exact, and select no more in a document that is not valid', () =>
  forAll(102, 8, selectsNoMore));
test('hidden data changes no result, and no message holds any', () => forAll(103, 2, revealsNothing));
test("every view is valid against the view's DTD", () => forAll(104, 30, viewsAreValid));

test.run();
