/** Every conformance case, as the standalone query of each target in each engine that docs/engines.md claims for it. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import * as fontoxpath from '../engines/fontoxpath.js';
import { EXIST } from '../engines/exist.js';
import { CLAIMS, runQueries } from '../engines/java.js';
import { allOf, program, testWith } from '../support/files.js';
import { assertAll, rewriteAll } from '../support/suites.js';

const queries = {};

async function passes(target, runAll) {
  const suites = await (queries[target] ??= rewriteAll(target));
  const jobs = suites.flatMap(({ cases }) => cases).filter(({ query }) => query);
  const results = await runAll(jobs);
  assert.ok(jobs.length > 0 && results.length === jobs.length);
  assertAll(suites, ({ cases }) => cases.map((each) => each.refused ?? results[jobs.indexOf(each)]));
}

for (const [engine, target] of [...CLAIMS, [EXIST, 'exist']]) {
  const needs = engine.open ? engine : allOf(engine, program('javac'));
  testWith(test, needs, `every case passes as a query for ${target} in ${engine.what}`, () =>
    passes(target, (jobs) => runQueries(engine, jobs, target)),
  );
}

test('every case passes as a query for xquf in fontoxpath', () =>
  passes('xquf', (jobs) => jobs.map(fontoxpath.runQuery)));

test.run();
