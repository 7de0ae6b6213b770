import { test } from 'uvu';
import { BASEX_11, BASEX_9, runSuites, SAXON } from '../engines/java.js';
import { testWith } from '../support/files.js';
import { assertAll, compileAll } from '../support/suites.js';

for (const engine of [BASEX_9, BASEX_11, SAXON]) {
  const target = engine.target ?? 'xquf';
  testWith(test, engine, `every case passes on the ${target} module in ${engine.what}`, async () => {
    const suites = await compileAll({ target });
    const results = await runSuites(engine, suites);
    assertAll(suites, (_, i) => results[i]);
  });
}

test.run();
