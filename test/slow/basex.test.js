import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile, rewrite } from '../../dist/src/index.js';
import { BASEX_11, BASEX_9, runSuites } from '../engines/java.js';
import { forAll } from '../random/dice.js';
import { agreesIn } from '../random/properties.js';
import { suiteOfNames, suiteOfStrings } from '../support/awkward.js';
import { folder, fromRoot, testWith } from '../support/files.js';
import { mismatches } from '../support/suites.js';

const [POLICY, DOCUMENT] = ['hospital.pol', 'hospital.xml'].map((name) =>
  fromRoot('dsl-examples/hospital', name),
);
const INTERN = { role: 'intern', params: { ward: 'cardiology' } };

testWith(test, BASEX_9, "BaseX's index answers a search by value", async () => {
  const { module } = await compile(fromRoot('dsl-examples/hospital/hospital.pol'));
  const at = folder({ 'g.xqm': module });
  const calls = ['find-patient', 'clear-results'].flatMap((name) => [
    '-q',
    `import module namespace g = "urn:example:hospital" at "${at('g.xqm')}"; g:${name}(doc("h"), "Margaret", map { "role": "doctor", "ward": "x" })`,
  ]);
  const log = await BASEX_9.run([
    '-c',
    `CREATE DB h ${fromRoot('dsl-examples/hospital/hospital.xml')}`,
    '-V',
    ...calls,
  ]);
  assert.is(log.match(/apply text index for "Margaret"/g)?.length, 2);
});

testWith(test, BASEX_9, 'any string or name in a policy reaches BaseX as data', async () => {
  const suites = [await suiteOfStrings(), await suiteOfNames()];
  const results = await runSuites(BASEX_9, suites);
  assert.equal(suites.flatMap((suite, i) => mismatches(suite, results[i])).slice(0, 1), []);
});

testWith(test, BASEX_9, 'a rewritten target expands no XInclude in a new node', async () => {
  const at = folder({
    'p.dtd': '<!ELEMENT r (a*)> <!ELEMENT a ANY>',
    'p.pol': "annotate r insertInto[a] = [contains(new(), 'private')]",
    'note.txt': 'private',
  });
  const count = async (content) => {
    const path = await rewrite(at('p.pol'), `insert <a>${content}</a> into /r`, { xpath: true });
    const query = `try { count(document { <r/> } ! (${path})) } catch *:source { "refused" }`;
    return BASEX_9.run([folder({ 'q.xq': query })('q.xq')]);
  };
  assert.is(await count('private'), '1');
  const include = `<include xmlns="http://www.w3.org/2001/XInclude" href="${at('note.txt')}" parse="text"/>`;
  assert.is(await count(include), 'refused');
});

testWith(test, BASEX_9, 'rewritten requests and the example app run on BaseX', async () => {
  const at = folder({
    'update.xq': await rewrite(POLICY, `delete //result[. != "'&(:"]`, INTERN),
    'query.xq': await rewrite(POLICY, '//patients/patient/pname', INTERN),
    'path.xq': await rewrite(POLICY, 'delete //result', { ...INTERN, xpath: true }),
  });
  const out = await BASEX_9.run([
    '-c',
    `CREATE DB d ${DOCUMENT}`,
    at('query.xq'),
    at('path.xq'),
    at('update.xq'),
    '-q',
    'string-join(//result, ",")',
  ]);
  assert.is(out, '<pname>Margaret</pname><result>responding</result>benign,recovering');
  const app = await BASEX_9.run([
    '-b',
    'role=intern',
    '-b',
    'ward=cardiology',
    fromRoot('dsl-examples/hospital/app.xq'),
  ]);
  assert.is(app, 'Margaret: responding, stable, benign');
});

for (const engine of [BASEX_9, BASEX_11]) {
  testWith(test, engine, `the module agrees with the reference interpreter in ${engine.what}`, () =>
    forAll(105, 1, (roll) => agreesIn(engine, roll, 4)),
  );
}

test.run();
