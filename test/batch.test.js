/** view and apply on many documents. */
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { runHere } from '../dist/src/cli/dispatch.js';
import { folder, polc, read, run } from './support/files.js';

const list = (...items) => `<list>${items.map((each) => `<item>${each}</item>`).join('')}</list>`;
const files = () =>
  folder({
    'p.dtd': '<!ELEMENT list (item+)> <!ELEMENT item (#PCDATA)>',
    'p.pol': 'param $who annotate list read[item] = [. != $who] annotate list update[item] = Y',
    'in/a.xml': list('a', 'secret', 'b'),
    'in/deep/a.xml': list('a'),
    'in/broken.xml': '<list><item></list>',
  });
const CALLER = { param: [['who', 'secret']] };

test('view writes each view under its own path, and lists the documents that failed', () => {
  const at = files();
  const documents = ['in/a.xml', 'in/broken.xml', 'in/deep/a.xml'];
  const { code, out, err } = polc(
    ['view', 'p.pol', ...documents, '--out-dir', 'out', '--param', 'who=secret'],
    {
      cwd: at(),
    },
  );
  assert.equal([code, out], [1, '']);
  assert.match(
    err,
    /^in\/broken.xml:1.*error\[bad-document\][^]*\n2 documents done, 1 failed:\n {2}in\/broken.xml\n$/,
  );
  assert.equal(
    [read(at('out/a.xml')), read(at('out/deep/a.xml'))],
    [`${list('a', 'b')}\n`, `${list('a')}\n`],
  );
  assert.not(fs.existsSync(at('out/broken.xml')));
});

test('apply changes each document once, and leaves one that it refuses as it was', () => {
  const at = files();
  const apply = (...args) => polc(['apply', 'p.pol', ...args, '--param', 'who=secret'], { cwd: at() });
  const { code, err } = apply(
    'in/a.xml',
    'in/deep/a.xml',
    './in/a.xml',
    'delete /list/item[1]',
    '--in-place',
  );
  assert.is(code, 1);
  assert.match(err, /^in\/a.xml: 1 changed, 0 denied.\nin\/deep\/a.xml: error\[polc:invalid\]/);
  assert.equal([read(at('in/a.xml')), read(at('in/deep/a.xml'))], [list('secret', 'b'), list('a')]);
  assert.is(apply('in/deep/a.xml', 'insert <item>z</item> into /list', '--out-dir', 'out').code, 0);
  assert.equal([read(at('out/a.xml')), read(at('in/deep/a.xml'))], [list('a', 'z'), list('a')]);
  assert.is(apply('in/a.xml').code, 2);
});

test('a run that could lose a file, or that is wrong for every document, does nothing', async () => {
  const at = files();
  const [policy, ...documents] = ['p.pol', 'in/a.xml', 'in/deep/a.xml'].map(at);
  const [view, apply] = [
    [policy, ...documents],
    [policy, ...documents, 'delete //item[2]'],
  ];
  fs.symlinkSync(at('in'), at('link'));
  const refusals = [
    ['view', view, CALLER, /Add --out-dir/],
    ['view', view, { ...CALLER, outDir: at('in') }, /is one of the input files/],
    ['view', view, { ...CALLER, outDir: at('link') }, /is one of the input files/],
    ['view', [policy], { outDir: at('out') }, /needs documents/],
    ['view', view, { outDir: at('out') }, /^error\[polc:context\][^\n]*\n[^\n]*\n$/],
    ['apply', apply, CALLER, /need a place each/],
    ['apply', apply, { ...CALLER, output: at('out') }, /need a place each/],
    ['apply', apply, { ...CALLER, outDir: at('out'), dryRun: true }, /nothing was written/],
  ];
  for (const [name, operands, flags, message] of refusals)
    assert.match((await run(name, operands, flags)).err, message);
  assert.equal([fs.existsSync(at('out')), read(documents[0])], [false, list('a', 'secret', 'b')]);
});

test('a terminal gets a bar, which is gone at the end', async () => {
  const at = files();
  let shown = '';
  const io = {
    out: () => assert.unreachable(),
    err: (text) => (shown += text),
    colour: {},
    isTerminal: true,
  };
  const operands = ['p.pol', 'in/a.xml', 'in/deep/a.xml'].map(at);
  await runHere({ name: 'view', operands, flags: { ...CALLER, outDir: at('out') } }, io);
  assert.equal(shown.split('\r\x1B[K'), [
    '',
    `[${'-'.repeat(30)}] 0/2`,
    `[${'#'.repeat(15)}${'-'.repeat(15)}] 1/2`,
    '2 documents done, 0 failed.\n',
  ]);
});

test.run();
