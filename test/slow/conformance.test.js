/** Every conformance case, on the module of each target in each engine that docs/engines.md claims for it. */
import { test } from 'uvu';
import * as fontoxpath from '../engines/fontoxpath.js';
import { CLAIMS, runSuites } from '../engines/java.js';
import { testWith } from '../support/files.js';
import { assertAll, compileAll } from '../support/suites.js';

const modules = {};
const modulesFor = (target) => (modules[target] ??= compileAll({ target }));

for (const [engine, target] of CLAIMS) {
  testWith(test, engine, `every case passes on the ${target} module in ${engine.what}`, async () => {
    const suites = await modulesFor(target);
    const results = await runSuites(engine, suites, target);
    assertAll(suites, (_, i) => results[i]);
  });
}

test('every case passes on the xquf module in fontoxpath', async () => {
  assertAll(await modulesFor('xquf'), fontoxpath.runSuite);
});

test.run();
