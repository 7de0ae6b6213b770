/** The conformance cases, with their DTDs translated by trang. */
import { test } from 'uvu';
import { BASEX_11, BASEX_9, SAXON } from '../engines/java.js';
import { forAll } from '../random/dice.js';
import { EMBEDDED, FONTOXPATH, inJava } from '../random/engines.js';
import { obeysLaws } from '../random/saves.js';
import { agreesTranslated } from '../random/translated.js';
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

const inProcess = (what, engine) => ({ ...engine, what, present: true });
const inJvm = (engine) => ({ ...engine, ...inJava(engine) });

// The two syntaxes of RELAX NG give one grammar, so they share the engines between them.
const RUNS = {
  '.xsd': [inJvm(BASEX_9), inJvm(BASEX_11), inProcess('fontoxpath', FONTOXPATH)],
  '.rng': [inJvm(BASEX_9), inProcess('the embedded engine', EMBEDDED)],
  '.rnc': [inJvm(BASEX_11), inJvm(SAXON)],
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

testWith(test, allOf(TRANG, BASEX_11), 'random policies mean the same under a translated DTD', () =>
  forAll(401, 1, async (roll) => {
    await agreesTranslated(inJava(BASEX_11), roll, 4, { documents: 5, requests: 20 });
    await agreesTranslated(EMBEDDED, roll, 2, { documents: 4, requests: 15 });
    await obeysLaws(EMBEDDED, roll, { worlds: 2, documents: 3, saves: 8, translates: true });
  }),
);

test.run();
