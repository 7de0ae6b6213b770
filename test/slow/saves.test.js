/** The examples and the properties of `save` in each Java engine, and the limit on its size. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BASEX_11, BASEX_9, runSuites, SAXON } from '../engines/java.js';
import { forAll } from '../random/dice.js';
import { inJava } from '../random/engines.js';
import { keepsSiblingsApart, obeysLaws } from '../random/saves.js';
import { DTD, EDITS, SAVE_SUITES } from '../support/save-cases.js';
import { folder, polc, testWith } from '../support/files.js';
import { assertAll, compileAll } from '../support/suites.js';

[BASEX_9, BASEX_11, SAXON].forEach((engine, i) => {
  const runner = inJava(engine);
  testWith(test, engine, `every example of a save passes in ${engine.what}`, async () => {
    const suites = await compileAll(runner.options, SAVE_SUITES);
    const results = await runSuites(engine, suites);
    assertAll(suites, (_, s) => results[s]);
  });
  testWith(test, engine, `random saves obey the six laws in ${engine.what}`, () =>
    forAll(110 + i, 1, (roll) => obeysLaws(runner, roll, { worlds: 8, documents: 5, saves: 10 })),
  );
  testWith(test, engine, `hidden data never ends up in the wrong sibling in ${engine.what}`, () =>
    forAll(120 + i, 1, (roll) => keepsSiblingsApart(runner, roll, [3, 30, 100, 1000], 3)),
  );
});

test('polc save refuses a source of more than 1,000,000 nodes', () => {
  const edited = `<doc><p>${'<ref/>x'.repeat(500_000)}</p></doc>`;
  const at = folder({ 'p.dtd': DTD, 'p.pol': EDITS, 'd.xml': '<doc/>', 'e.xml': edited });
  const { code, err } = polc(['save', 'p.pol', 'd.xml', 'e.xml'], { cwd: at() });
  assert.is(code, 1);
  assert.match(err, /polc:source.*at most 1000000 nodes/);
});

test.run();
