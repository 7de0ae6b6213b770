import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { check, compile, PolcError, rewrite } from 'polc';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BIN, folder, fromRoot, polc, read, run } from './support/files.js';

const FILES = {
  'hospital.pol': read('dsl-examples/one-line/hospital.pol'),
  'hospital.dtd': read('dsl-examples/one-line/hospital.dtd'),
};
const [POLICY, DOCUMENT] = ['hospital.pol', 'hospital.xml'].map((name) =>
  fromRoot('dsl-examples/hospital', name),
);
const INTERN = { role: 'intern', params: { ward: 'cardiology' } };

test('compile writes only after success, and --check tells a stale module', async () => {
  const at = folder(FILES);
  const compileTo = (flags) => run('compile', [at('hospital.pol')], { output: at('g.xqm'), ...flags });
  assert.equal(
    [
      (await compileTo({ check: true })).code,
      (await compileTo()).code,
      (await compileTo({ check: true })).code,
    ],
    [1, 0, 0],
  );
  const module = read(at('g.xqm'));
  assert.match(module, 'module namespace guard = "urn:polc:hospital";');
  fs.appendFileSync(at('hospital.pol'), 'annotate dept delete[patient] = Y\n');
  assert.is((await compileTo({ check: true })).code, 1);
  fs.appendFileSync(at('hospital.pol'), 'annotate nope\n');
  assert.is((await compileTo()).code, 1);
  assert.is(read(at('g.xqm')), module);
});

test("wrong usage and files that can't be read or written exit 2, with no stack trace or colour", () => {
  const cwd = folder(FILES)();
  for (const line of [
    '',
    'compil hospital.pol',
    'compile hospital.pol --target x',
    'compile hospital.pol --check',
    'check gone.pol',
    'view hospital.pol .',
    'compile hospital.pol -o no/g.xqm',
    'compile hospital.pol -o hospital.dtd',
  ]) {
    const { code, out, err } = polc(line.split(' ').filter(Boolean), { cwd });
    assert.equal([code, out], [2, ''], line);
    assert.ok(err.length > 0 && !/\n\s+at /.test(err) && !err.includes('\u001b'), err);
  }
  assert.match(polc(['apply', '--help']).out, /--in-place[^]*Example:/);
});

test('--watch compiles again when the DTD changes, and outlives an error', async () => {
  const at = folder(FILES);
  const child = spawn(process.execPath, [BIN, 'compile', 'hospital.pol', '-o', 'g.xqm', '--watch'], {
    cwd: at(),
    timeout: 60_000,
  });
  const chunks = child.stderr[Symbol.asyncIterator]();
  const round = async (log = '') =>
    log.includes('Watching') ? log : round(log + (await chunks.next()).value.toString());
  try {
    assert.match(await round(), 'Wrote g.xqm');
    fs.writeFileSync(at('hospital.dtd'), '<!ELEMENT');
    assert.match(await round(), 'error[bad-dtd]');
    fs.writeFileSync(at('hospital.dtd'), `${FILES['hospital.dtd']}<!ATTLIST dept floor CDATA #IMPLIED>`);
    assert.match(await round(), 'Wrote g.xqm');
    assert.match(read(at('g.xqm')), '@floor');
  } finally {
    child.kill();
  }
});

test('check prints for people and for programs', async () => {
  const file = folder({ ...FILES, 'hospital.pol': '\nannotate patient delete[pname] = Y' })('hospital.pol');
  const as = (format, more) => run('check', [file], { format, ...more });
  assert.equal([(await as('text')).code, (await as('text', { denyWarnings: true })).code], [0, 1]);
  assert.equal(
    JSON.parse((await as('json')).out).map(({ code, line, column }) => [code, line, column]),
    [['dead-rule', 2, 18]],
  );
  assert.match(
    (await as('github')).out,
    /^::warning file=.*hospital\.pol,line=2,col=18,.*title=dead-rule::This rule.*%0ARemove it[^\n]*\n$/,
  );
  const [{ ruleId, level, locations }] = JSON.parse((await as('sarif')).out).runs[0].results;
  assert.equal([ruleId, level, locations[0].physicalLocation.region.startLine], ['dead-rule', 'warning', 2]);
});

test('every SARIF result has a file in the checkout and a line, and its braces are doubled', () => {
  const at = folder({
    ...FILES,
    'bad.pol': 'dtd "bad.dtd" root r',
    'bad.dtd': `<!ELEMENT r ${'(r, (r | '.repeat(150)}r${')'.repeat(300)}>`,
    'a b.pol': 'dtd "hospital.dtd" role r }',
  });
  const { out } = polc(['check', 'missing.pol', './bad.pol', at('a b.pol'), '--format', 'sarif'], {
    cwd: at(),
  });
  const [{ results, tool }] = JSON.parse(out).runs;
  assert.equal(
    results.map(({ locations: [{ physicalLocation: place }] }) => [
      place.artifactLocation.uri,
      place.region.startLine,
    ]),
    [
      ['missing.pol', 1],
      ['bad.dtd', 1],
      ['a%20b.pol', 1],
    ],
  );
  assert.match(results[2].message.text, '}}');
  assert.not.match(results[2].message.text.replace(/{{|}}/g, ''), /[{}]/);
  assert.equal(
    tool.driver.rules.map(({ id }) => id),
    results.map(({ ruleId }) => ruleId),
  );
});

test('a policy gives the same module with either line end', async () => {
  const source = `${FILES['hospital.pol']}annotate * read[pname] = [. != 'a\nb']
    update add() = insert <treatment>\n<descp>a\nb<![CDATA[\n]]></descp></treatment> into //medicalFolder[. = 'c\nd']`;
  const file = folder(FILES)('hospital.pol');
  const moduleWith = async (end) => (await compile(file, { source: source.replaceAll('\n', end) })).module;
  assert.is(await moduleWith('\r\n'), await moduleWith('\n'));
});

test('a refusal prints as polc:CODE and exits 1', () => {
  const { code, out, err } = polc(['query', POLICY, DOCUMENT, '//pname', '--role', 'intern']);
  assert.equal([code, out], [1, '']);
  assert.match(err, /polc:context.*\$ward/);
  const wards = polc([
    'query',
    POLICY,
    DOCUMENT,
    '//pname/text()',
    '--role',
    'intern',
    '--param',
    'ward=cardiology',
    '--param',
    'ward=oncology',
  ]);
  assert.is(wards.out, 'Margaret\nSophia\n');
});

test('a request gets no message that tells a hidden name from an undeclared one', async () => {
  const ask = async (name) =>
    (
      await run('query', [POLICY, DOCUMENT, `//${name}`], { role: 'intern', param: [['ward', 'x']] })
    ).err.replace(name, 'NAME');
  assert.is(await ask('clinical'), await ask('clinicel'));
});

test('the library throws PolcError, and takes nothing but one request', async () => {
  assert.equal(await check(POLICY), []);
  const codeOf = (promise) =>
    promise.then(
      () => 'none',
      (error) => (error instanceof PolcError ? error.code : error),
    );
  assert.is(await codeOf(compile(POLICY, { source: 'annotate x delete[y] = Y' })), 'unknown-element');
  assert.is(await codeOf(rewrite(POLICY, '//pname')), 'polc:context');
  for (const text of [
    'doc("x")//a',
    '//a, //b',
    'delete //a; delete //b',
    '//a[. = $context]',
    'insert <a>{/}</a> into //b',
    '//a annotate * read[*] = Y',
  ]) {
    assert.match(
      await codeOf(rewrite(POLICY, text, INTERN)),
      /^(syntax|unsupported|bad-literal|polc:context)$/,
      text,
    );
  }
});

test.run();
