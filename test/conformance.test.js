import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { unformatted } from '../dist/src/emit/format.js';
import * as embedded from './engines/embedded.js';
import * as fontoxpath from './engines/fontoxpath.js';
import { rewrittenTargets } from './engines/saxon-js.js';
import { Interpreter } from './reference/interpreter.js';
import { assertAll, compileAll, CONFORMANCE } from './support/suites.js';

const SUITES = await compileAll({ format: unformatted });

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

test.run();
