/** The conformance cases, with their DTDs translated by trang. */
import { test } from 'uvu';
import * as embedded from '../engines/embedded.js';
import * as fontoxpath from '../engines/fontoxpath.js';
import { BASEX_11, BASEX_9, runSuites, SAXON } from '../engines/java.js';
import { unformatted } from '../../dist/src/emit/format.js';
import { allOf, folder, read, testWith } from '../support/files.js';
import { assertAll, compileAll, CONFORMANCE } from '../support/suites.js';
import { TRANG, translated } from '../support/validators.js';

const DTDS = ['hospital.dtd', 'manual.dtd'];

function suitesIn(ending) {
  const at = folder(Object.fromEntries(DTDS.map((name) => [name, read('test/conformance', name)])));
  for (const name of DTDS) translated(at(name), ending);
  return CONFORMANCE.map((suite) => ({
    ...suite,
    file: at('policy.pol'),
    policy: suite.policy.replace(/dtd "(.*)\.dtd"/, `schema "$1${ending}"`),
  }));
}

const inProcess = (what, runner, options) => ({
  what,
  present: true,
  options,
  run: (suites) => suites.map(runner.runSuite),
});
const inJava = (engine) => ({
  ...engine,
  options: { target: engine.target, format: unformatted },
  run: (suites) => runSuites(engine, suites),
});

// The two syntaxes of RELAX NG give one grammar, so they share the engines between them.
const RUNS = {
  '.xsd': [inJava(BASEX_9), inJava(BASEX_11), inProcess('fontoxpath', fontoxpath, { format: unformatted })],
  '.rng': [inJava(BASEX_9), inProcess('the embedded engine', embedded, embedded.FOR_ENGINE)],
  '.rnc': [inJava(BASEX_11), inJava(SAXON)],
};

for (const [ending, engines] of Object.entries(RUNS)) {
  for (const engine of engines) {
    testWith(test, allOf(TRANG, engine), `every case passes under ${ending} in ${engine.what}`, async () => {
      const suites = await compileAll(engine.options, suitesIn(ending));
      const results = await engine.run(suites);
      assertAll(suites, (_, i) => results[i]);
    });
  }
}

test.run();
