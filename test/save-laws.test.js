/** Short, seeded runs of the properties of `save`. `npm run random -- saves` does long ones. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { forAll } from './random/dice.js';
import { EMBEDDED, FONTOXPATH } from './random/engines.js';
import { outcomeOf } from './random/outcomes.js';
import { keepsSiblingsApart, listsByViewAlone, obeysLaws } from './random/saves.js';

/** Runs a property, whose cases must have each of these outcomes. */
async function holds(seed, runs, outcomes, property) {
  const found = new Set();
  await forAll(seed, runs, async (roll) =>
    (await property(roll)).forEach((each) => found.add(outcomeOf(each))),
  );
  assert.equal(
    outcomes.filter((outcome) => !found.has(outcome)),
    [],
  );
}

const SIZE = { documents: 3, saves: 8 };

test('random saves obey the six laws in the embedded engine', () =>
  holds(2, 1, ['changed', 'unchanged', 'stale'], (roll) => obeysLaws(EMBEDDED, roll, SIZE)));
test('random saves obey the six laws in fontoxpath, and no message gives anything away', () =>
  holds(7, 1, ['changed', 'denied'], (roll) => obeysLaws(FONTOXPATH, roll, { ...SIZE, documents: 2 })));
test('hidden data never ends up in the wrong sibling', () =>
  holds(3, 1, ['changed'], (roll) => keepsSiblingsApart(EMBEDDED, roll, [3, 30], 2)));
test('two documents with the same view get the same list of changes', () =>
  holds(3, 1, ['selected'], (roll) => listsByViewAlone(roll, 2)));

test.run();
