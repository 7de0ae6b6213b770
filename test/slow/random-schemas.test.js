/** Short, seeded runs on random XML Schemas and RELAX NG schemas. `npm run random` does long ones. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BASEX_11, BASEX_9, SAXON } from '../engines/java.js';
import { forAll } from '../random/dice.js';
import { EMBEDDED, inJava } from '../random/engines.js';
import { editsOnRandomSchemas, randomSchemas } from '../random/schema-edits.js';
import { viewsFitTheirSchema, witnessesAreValid } from '../random/schema-policies.js';
import { allOf, testWith } from '../support/files.js';
import { JING } from '../support/validators.js';

const ENGINES = [
  [{ what: 'the embedded engine', present: true }, EMBEDDED],
  ...[BASEX_9, BASEX_11, SAXON].map((each) => [each, inJava(each)]),
];

ENGINES.forEach(([need, engine], i) => {
  testWith(test, allOf(need, JING), `${need.what} refuses an edit exactly if its result is not valid`, () =>
    forAll(500 + i, 1, async (roll) => {
      const cases = await editsOnRandomSchemas(engine, roll, { schemas: 10, edits: 50 });
      for (const outcome of ['valid', 'invalid'])
        assert.ok(cases.filter((each) => each.outcome === outcome).length > 80, outcome);
    }),
  );
});

testWith(test, JING, 'views are valid against their RELAX NG, and witnesses against the schema', () =>
  forAll(510, 1, async (roll) => {
    const schemas = await randomSchemas(roll, 14);
    assert.ok((await viewsFitTheirSchema(roll, schemas)).length > 25);
    assert.ok((await witnessesAreValid(roll, schemas)).length > 10);
  }),
);

test.run();
