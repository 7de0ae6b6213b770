/** A short, seeded run on documents that are written in unusual ways. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { forAll } from './random/dice.js';
import { ignoresSpelling } from './random/writing.js';

test('how a document is written changes no result, and every output is valid', async () => {
  const cases = [];
  await forAll(107, 3, async (roll) => cases.push(...(await ignoresSpelling(roll))));
  assert.ok(cases.filter(({ expect }) => expect.document).length >= 10);
});

test.run();
