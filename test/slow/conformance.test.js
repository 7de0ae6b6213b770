/** Every conformance case, on the module of each target in each engine that docs/engines.md claims for it. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import * as embedded from '../engines/embedded.js';
import * as fontoxpath from '../engines/fontoxpath.js';
import { EXIST } from '../engines/exist.js';
import { CLAIMS, runSuites } from '../engines/java.js';
import { rewrittenTargets } from '../engines/saxon-js.js';
import { hasNoSave } from '../reference/scope.js';
import { edgeSuites } from '../support/edge-suites.js';
import { folder, testWith } from '../support/files.js';
import { interpret } from '../support/interpret.js';
import { assertAll, compileAll } from '../support/suites.js';
import { prefixSuites, typedSuites } from '../support/typed-suites.js';

const DECLARATIONS = {
  file: folder({
    'p.dtd': `<!ELEMENT p:r (a*)> <!ELEMENT a (#PCDATA)>
      <!ATTLIST p:r xmlns:p CDATA #FIXED "urn:p" xmlns CDATA #FIXED "urn:d">`,
  })('p.pol'),
  policy: 'annotate p:r insertInto[a] = Y',
  cases: [
    { document: '<p:r xmlns:p="urn:p" xmlns="urn:d"><a>1</a></p:r>', operation: 'insert <a/> into /*' },
  ],
};

const modules = {};
const modulesFor = (target) => (modules[target] ??= compileAll({ target }));

for (const [engine, target] of [...CLAIMS, [EXIST, 'exist']]) {
  testWith(test, engine, `every case passes on the ${target} module in ${engine.what}`, async () => {
    const suites = await modulesFor(target);
    const results = await runSuites(engine, suites, target);
    assertAll(suites, (_, i) => results[i]);
  });

  testWith(test, engine, `the edge cases pass on the ${target} module in ${engine.what}`, async () => {
    const suites = await compileAll({ target }, [...edgeSuites(), ...typedSuites(), ...prefixSuites()]);
    const results = await runSuites(engine, suites, target);
    assertAll(suites, (_, i) => results[i]);
  });

  testWith(
    test,
    engine,
    `declarations stay in place with the ${target} module in ${engine.what}`,
    async () => {
      const suites = await compileAll({ target }, [DECLARATIONS]);
      const [[{ document }]] = await runSuites(engine, suites, target);
      assert.match(document, /^<p:r xmlns(:p)?="urn:[pd]" xmlns(:p)?="urn:[pd]"><a>1<\/a><a\/><\/p:r>$/);
    },
  );
}

test('every case passes on the xquf module in fontoxpath', async () => {
  assertAll([...(await modulesFor('xquf')), ...(await compileAll({}, typedSuites()))], fontoxpath.runSuite);
});

test('every case passes on the embedded engine, written back as text', async () => {
  assertAll(await compileAll(embedded.FOR_ENGINE), embedded.runSuite);
});

test('Saxon-JS selects the right nodes with the rewritten target of every case that is no save', async () => {
  for (const suite of (await modulesFor('xquf')).filter(hasNoSave)) {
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
