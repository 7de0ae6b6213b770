import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile, rewrite } from '../../dist/src/index.js';
import { BASEX_11, BASEX_9, runSuites } from '../engines/java.js';
import { forAll } from '../random/dice.js';
import { inJava } from '../random/engines.js';
import { agreesAlone, agreesIn } from '../random/properties.js';
import { suiteOfNames, suiteOfStrings } from '../support/awkward.js';
import { folder, fromRoot, testWith } from '../support/files.js';
import { mismatches } from '../support/suites.js';

const [POLICY, DOCUMENT] = ['hospital.pol', 'hospital.xml'].map((name) =>
  fromRoot('dsl-examples/hospital', name),
);
const INTERN = { role: 'intern', params: { ward: 'cardiology' } };

for (const engine of [BASEX_9, BASEX_11]) {
  testWith(
    test,
    engine,
    `after an update, the index of ${engine.what} answers a search by value`,
    async () => {
      const long = 'n'.repeat(120);
      const patient = (name) => `<patient><pname>${name}</pname><categ>A</categ><medicalFolder/></patient>`;
      const names = ['Ada', 'A<!---->d<?x?>a', 'Ad', 'Adam', '', `${long}<!---->x`, ...Array(50).fill('Bo')];
      const at = folder({
        'g.xqm': (await compile(POLICY)).module,
        'h.xml': `<hospital><dept><dname>x</dname><patients>${names.map(patient).join('')}</patients></dept></hospital>`,
      });
      const find = (name) => [
        '-q',
        `import module namespace g = "urn:example:hospital" at "${at('g.xqm')}";
       concat("found ", count(g:find-patient(doc("h"), ${name}, map { "role": "doctor", "ward": "x" })), ".")`,
      ];
      const log = await engine.run([
        ...['-c', 'SET UPDINDEX true', '-c', `CREATE DB h ${at('h.xml')}`],
        ...['-q', `insert node ${patient('Ada')} into doc("h")//patients`, '-V'],
        ...['"Ada"', '("Ad", "Adam")', '""', `"${long}x"`].flatMap(find),
      ]);
      assert.equal(log.match(/found \d+\./g), ['found 3.', 'found 2.', 'found 1.', 'found 1.']);
      assert.match(log.split(/found \d+\./)[1], 'apply text index');
    },
  );

  testWith(test, engine, `the indexes of ${engine.what} find the records that a rule opens`, async () => {
    const long = 'n'.repeat(120);
    const owners = ['ada', 'ada', 'adam', '', long, `${long}x`, ...Array(50).fill('bo')];
    const records = owners.map((name) => `<r owner="${name}"><by>${name.replace('d', '<!---->d')}</by></r>`);
    const at = folder({
      'p.dtd':
        '<!ELEMENT db (all)> <!ELEMENT all (r*)> <!ELEMENT r (by)> <!ATTLIST r owner CDATA #REQUIRED> <!ELEMENT by (#PCDATA)>',
      'data/a.xml': `<db><all>${records.join('')}</all></db>`,
      'data/b.xml': `<other><all>${records.join('')}</all></other>`,
    });
    const cases = { '"ada"': 3, '("ada", "adam")': 4, '""': 1, [`"${long}"`]: 1, '"nobody"': 0 };
    for (const [condition, index] of [
      ['@owner = $user', 'attribute'],
      ['$user = by and @owner', 'text'],
    ]) {
      const source = `module "urn:g" param $user annotate all read[r] = [${condition}] query mine() = //r/by`;
      fs.writeFileSync(at('g.xqm'), (await compile(at('p.pol'), { source: `dtd "p.dtd" ${source}` })).module);
      const find = (user, from = 'collection("d")') => [
        '-q',
        `import module namespace g = "urn:g" at "${at('g.xqm')}";
         concat("found ", count(g:mine(${from}, map { "user": ${user} })), ".")`,
      ];
      const log = await engine.run([
        ...['-c', 'SET UPDINDEX true', '-c', `CREATE DB d ${at('data')}`],
        ...['-q', `insert node ${records[0]} into collection("d")/db/all`, '-V'],
        ...Object.keys(cases).flatMap((user) => find(user)),
        ...find('"ada"', 'collection("d")/*'),
      ]);
      assert.equal(
        log.match(/found \d+\./g),
        [...Object.values(cases), 3].map((count) => `found ${count}.`),
      );
      assert.match(log.split(/found \d+\./)[1], `apply ${index} index`);
    }
  });
}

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
  testWith(test, engine, `so does one that searches for what rules open to an owner in ${engine.what}`, () =>
    forAll(109, 1, (roll) => agreesIn(engine, roll, 5, { owned: true })),
  );
  testWith(test, engine, `so does a module of one function in ${engine.what}`, () =>
    forAll(107, 1, (roll) => agreesAlone(inJava(engine), roll, 6, 20)),
  );
}

test.run();
