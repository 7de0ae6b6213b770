/** Other people's XML Schemas and RELAX NG schemas, against their own validators. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BASEX_11, BASEX_9, runSuites } from '../engines/java.js';
import { forAll } from '../random/dice.js';
import { EMBEDDED, inJava } from '../random/engines.js';
import { agreesWithValidator, randomEdits } from '../random/schema-edits.js';
import { viewsFitTheirSchema, witnessesAreValid } from '../random/schema-policies.js';
import { allOf, testWith } from '../support/files.js';
import { CDA, REAL_SCHEMAS } from '../support/real-schemas.js';
import { compileSuite } from '../support/suites.js';
import { JING, verdictsOn } from '../support/validators.js';

const needing = (real, ...others) => ({ ...allOf(real, ...others), required: real.present || real.required });

REAL_SCHEMAS.forEach((real, i) => {
  const { name, schema, root } = real;
  const basex = [BASEX_9, BASEX_11][i % 2];

  testWith(
    test,
    needing(real, JING, basex),
    `${name}: an edit is refused exactly if its result is not valid`,
    () =>
      forAll(200 + i, 1, async (roll) => {
        const documents = real.documents();
        const [{ verdicts }] = await verdictsOn([{ schema, documents }]);
        assert.equal(
          verdicts.map(({ why }) => why),
          documents.map(() => ''),
        );
        for (const [engine, count] of [
          [inJava(basex), 500],
          [EMBEDDED, 60],
        ]) {
          const cases = await agreesWithValidator(engine, [
            { schema, root, cases: randomEdits(roll, documents, documents, count) },
          ]);
          const counts = ['valid', 'invalid'].map(
            (outcome) => cases.filter((each) => each.outcome === outcome).length,
          );
          console.log(`${name}: ${counts[0]} valid and ${counts[1]} invalid of ${cases.length}`);
          assert.ok(Math.min(...counts) > count / 10 && counts[0] + counts[1] > 0.98 * count, String(counts));
        }
      }),
  );

  testWith(test, needing(real, JING), `${name}: views fit their schema, and witnesses are valid`, () =>
    forAll(300 + i, 1, async (roll) => {
      const job = { schema, root, documents: real.documents() };
      assert.ok((await viewsFitTheirSchema(roll, [job, job])).length > 0);
      assert.ok((await witnessesAreValid(roll, [job, job, job])).length > 0);
    }),
  );
});

const ROLES = `schema "${CDA.schema}"
role clerk { hide section[code/@code = '11450-4'] }
role nurse { annotate organizer insertInto[component] = Y }`;

const observation = (value, mood = 'moodCode="EVN"') =>
  `insert <component><observation classCode="OBS" ${mood}><code code="8867-4" codeSystem="2.16.840.1.113883.6.1"/>${value}</observation></component> into (//organizer)[1]`;

for (const engine of [BASEX_9, BASEX_11]) {
  testWith(
    test,
    needing(CDA, engine),
    `over CDA in ${engine.what}, a clerk sees no problem list and a nurse adds only what is valid`,
    async () => {
      const [document] = CDA.documents();
      const asked = [
        ['clerk', '//section/title'],
        ['nurse', '//section/title'],
        ['nurse', observation('<value xsi:type="PQ" value="72" unit="/min"/>')],
        ['nurse', observation('<value xsi:type="PQ" value="fast" unit="/min"/>')],
        ['nurse', observation('<value value="72"/>')],
        ['nurse', observation('', '')],
        ['clerk', observation('')],
      ];
      const suite = await compileSuite({
        policy: ROLES,
        file: 'cda.pol',
        cases: asked.map(([role, operation]) => ({ operation, document, context: { role } })),
      });
      const [[clerk, nurse, added, ...others]] = await runSuites(engine, [suite]);
      assert.equal(
        nurse.nodes.filter((title) => !clerk.nodes.includes(title)).map((title) => /PROBLEM/i.test(title)),
        [true],
      );
      assert.match(
        added.document,
        /<value xsi:type="PQ" value="72" unit="\/min"\/><\/observation><\/component><\/organizer>/,
      );
      assert.is(
        (await verdictsOn([{ schema: CDA.schema, documents: [added.document] }]))[0].verdicts[0].verdict,
        'valid',
      );
      assert.equal(
        others.map(
          (each) =>
            each.error ?? each.document.includes('code="8867-4" codeSystem="2.16.840.1.113883.6.1"/></obs'),
        ),
        ['invalid', 'invalid', 'invalid', false],
      );
    },
  );
}

test.run();
