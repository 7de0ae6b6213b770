import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { unformatted } from '../dist/src/emit/format.js';
import * as embedded from './engines/embedded.js';
import * as fontoxpath from './engines/fontoxpath.js';
import { BASEX_11, BASEX_9, runSuites, SAXON } from './engines/java.js';
import { rewrittenTargets } from './engines/saxon-js.js';
import { Interpreter } from './reference/interpreter.js';
import { testWith } from './support/files.js';
import { compileSuite, CONFORMANCE, mismatches } from './support/suites.js';

const compileAll = (options, suites = CONFORMANCE) =>
  Promise.all(suites.map((suite) => compileSuite(suite, options)));
const SUITES = await compileAll();

function assertAll(suites, resultsOf) {
  const wrong = suites.flatMap((suite, i) => mismatches(suite, resultsOf(suite, i)));
  assert.is(wrong.length, 0, `${wrong.length} cases failed, among them:\n${wrong.slice(0, 2).join('\n\n')}`);
}

function interpret({ dtd, policy }, { document, context }, ask) {
  const interpreter = new Interpreter(dtd, policy, document, context);
  try {
    return ask(interpreter);
  } finally {
    interpreter.dispose();
  }
}

test('the reference interpreter gives the result of every case', () => {
  assertAll(CONFORMANCE, (suite) =>
    suite.cases.map((each) => interpret(suite, each, (reference) => reference.run(each.operation))),
  );
});

test('every case passes on the module in fontoxpath', () => {
  assertAll(SUITES, fontoxpath.runSuite);
});

test('the cases of every third suite pass on the embedded engine, written back as text', async () => {
  assertAll(
    await compileAll(
      embedded.FOR_ENGINE,
      CONFORMANCE.filter((_, i) => i % 3 === 0),
    ),
    embedded.runSuite,
  );
});

test('Saxon-JS selects the right nodes with the rewritten target of every case', () => {
  for (const suite of SUITES) {
    for (const each of suite.cases) {
      if (each.expect.error === 'context') {
        assert.throws(
          () => rewrittenTargets(suite.loaded, each),
          (error) => error.code === 'polc:context',
        );
      } else {
        const wanted = interpret(suite, each, (reference) => reference.targets(each.operation));
        assert.equal(rewrittenTargets(suite.loaded, each), wanted, `${suite.name}: ${each.operation}`);
      }
    }
  }
});

for (const engine of [BASEX_9, BASEX_11, SAXON]) {
  const target = engine.target ?? 'xquf';
  testWith(test, engine, `every case passes on the ${target} module in ${engine.what}`, async () => {
    const suites = engine.target ? await compileAll({ target, format: unformatted }) : SUITES;
    const results = await runSuites(engine, suites);
    assertAll(suites, (_, i) => results[i]);
  });
}

test.run();
