/**
 * Fails if the compiler in this tree is wrong on the corpus. With `record`, it first builds the corpus, from
 * the conformance cases and seeded random suites. Later only modules that came out differently need to run.
 */
import fs from 'node:fs';
import { unformatted } from '../../dist/src/emit/format.js';
import * as embedded from '../engines/embedded.js';
import * as fontoxpath from '../engines/fontoxpath.js';
import { forAll } from '../random/dice.js';
import { selectsNoMore, viewsAreValid } from '../random/properties.js';
import { randomSuite } from '../random/suites.js';
import { compileSuite, CONFORMANCE, mismatches } from '../support/suites.js';

const [store, record] = process.argv.slice(2);
const runnerOf = (i) =>
  i % 4 === 3 ? [embedded, embedded.FOR_ENGINE] : [fontoxpath, { format: unformatted }];

if (record) {
  const suites = [];
  await forAll(101, 24, (roll) => {
    const { dtd, policy, cases } = randomSuite(roll);
    const file = `${store}.${suites.length}/random.pol`;
    fs.mkdirSync(`${store}.${suites.length}`);
    fs.writeFileSync(file.replace(/pol$/, 'dtd'), dtd);
    suites.push({ policy, cases, file });
  });
  suites.push(...CONFORMANCE.filter(({ name }) => !/^\w+-\d+$/.test(name)));
  for (const [i, suite] of suites.entries())
    suite.original = (await compileSuite(suite, runnerOf(i)[1])).module;
  fs.writeFileSync(store, JSON.stringify(suites));
} else {
  for (const [i, each] of JSON.parse(fs.readFileSync(store)).entries()) {
    const [engine, options] = runnerOf(i);
    const suite = await compileSuite(each, options);
    if (suite.module !== suite.original && mismatches(suite, engine.runSuite(suite)).length > 0)
      process.exit(1);
  }
  await forAll(102, 40, selectsNoMore);
  await forAll(104, 40, viewsAreValid);
}
