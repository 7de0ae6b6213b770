import { test } from 'uvu';
import * as assert from 'uvu/assert';
import * as embedded from './engines/embedded.js';
import * as fontoxpath from './engines/fontoxpath.js';
import { BASEX_11, BASEX_9, runSuites, SAXON } from './engines/java.js';
import { rewrittenTargets } from './engines/saxon-js.js';
import { Interpreter } from './reference/interpreter.js';
import { testWith } from './support/files.js';
import { compileSuite, CONFORMANCE, mismatches } from './support/suites.js';

const compiled = new Map();

function compileAll(name, options) {
  if (!compiled.has(name))
    compiled.set(name, Promise.all(CONFORMANCE.map((suite) => compileSuite(suite, options))));
  return compiled.get(name);
}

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

test('every case passes on the module in fontoxpath', async () => {
  assertAll(await compileAll('xquf'), fontoxpath.runSuite);
});

test('every case passes on the embedded engine, written back as text', async () => {
  assertAll(await compileAll('embedded', embedded.FOR_ENGINE), embedded.runSuite);
});

test('Saxon-JS selects the right nodes with the rewritten target of every case', async () => {
  for (const suite of await compileAll('xquf')) {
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
    const suites = await compileAll(target, { target });
    const results = await runSuites(engine, suites);
    assertAll(suites, (_, i) => results[i]);
  });
}

test.run();
