import { test } from 'uvu';
import { unformatted } from '../dist/src/emit/format.js';
import * as embedded from './engines/embedded.js';
import * as fontoxpath from './engines/fontoxpath.js';
import { hasNoSave } from './reference/scope.js';
import { interpret } from './support/interpret.js';
import { assertAll, compileAll, CONFORMANCE } from './support/suites.js';

test('the reference interpreter gives the result of every case that is no save', () => {
  assertAll(CONFORMANCE.filter(hasNoSave), (suite) =>
    suite.cases.map((each) => interpret(suite, each, (reference) => reference.run(each.operation))),
  );
});

// test/slow/conformance.test.js runs all suites on both.
const everyTenth = (first) => CONFORMANCE.filter((_, i) => i % 10 === first);

test('the cases of every tenth suite pass on the module in fontoxpath', async () => {
  assertAll(await compileAll({ format: unformatted }, everyTenth(1)), fontoxpath.runSuite);
});

test('the cases of every tenth suite pass on the embedded engine, written back as text', async () => {
  assertAll(await compileAll(embedded.FOR_ENGINE, everyTenth(0)), embedded.runSuite);
});

test.run();
