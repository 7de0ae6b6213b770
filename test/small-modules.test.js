/** What a module leaves out, and that it still works without. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../dist/src/index.js';
import * as fontoxpath from './engines/fontoxpath.js';
import { folder, fromRoot, polc } from './support/files.js';
import { MANUAL, moduleOf } from './support/policies.js';

const HOSPITAL = fromRoot('dsl-examples/hospital/hospital.pol');
const publicNames = (module) => [
  ...new Set(
    Array.from(module.matchAll(/^declare (?:%updating )?function guard:([\w-]+)/gm), ([, name]) => name),
  ),
];
const DOCUMENT = '<manual><title>t</title><sec id="a"><title>t</title><para>p</para></sec></manual>';

test('the policy comes first, every function is there, and nothing is unreachable', async () => {
  const { module } = await compile(fromRoot('dsl-examples/one-line/hospital.pol'));
  assert.ok(Buffer.byteLength(module) <= 20_000, `${Buffer.byteLength(module)} bytes`);
  assert.is(publicNames(module).length, 21);
  assert.ok(module.indexOf('annotate patient') < module.indexOf('declare %private function'));
  for (const text of [module, (await compile(HOSPITAL)).module]) {
    const declared = [
      ...text.matchAll(/^declare %private (?:%updating )?(?:function |variable \$)(guard:[\w-]+)/gm),
    ];
    assert.equal(
      declared
        .map(([, name]) => name)
        .filter((name) => text.split(new RegExp(`${name}(?![\\w-])`)).length < 3),
      [],
    );
  }
});

test('--only keeps the named functions, and the types that they can touch', async () => {
  const { code, out } = polc(['compile', HOSPITAL, '--only', 'add-treatment,can-read', '--only', 'view']);
  assert.equal([code, publicNames(out)], [0, ['add-treatment', 'can-read', 'view']]);
  assert.match(out, '_types as xs:string := " medicalFolder >1 ";');
  assert.not.match((await compile(HOSPITAL, { only: ['find-patient'] })).module, /_models|_apply/);
  const wrong = polc(['compile', HOSPITAL, '--only', 'find-patent']);
  assert.equal([wrong.code, wrong.out], [2, '']);
  assert.match(wrong.err, /no function "find-patent"[^]*find-patient/);
});

test('a literal source is checked when it is compiled, as far as that can tell', async () => {
  const sources = {
    '<para>{$v}</para>': 'valid',
    '<sec status="final" owner="{$v}"><title/><!-- c --><para/></sec>': 'valid',
    '<sec status="odd"><title/><para/></sec>': 'warned',
    '<sec><para/></sec>': 'warned',
    '<sec>text<title/><para/></sec>': 'warned',
    '<para><ref/></para>': 'warned',
    '<para><ref to="a"><!-- c --></ref></para>': 'warned',
    '<sec status="{$v}"><title/><para/></sec>': 'refused',
    '<sec>{$v}<title/><para/></sec>': 'refused',
    '<sec id="a"><title/><para/></sec>': 'refused',
    '<para><ref to="b"/></para>': 'refused',
  };
  for (const [i, [source, expected]] of Object.entries(sources).entries()) {
    const policy = `${MANUAL} module "urn:literal:${i}" annotate sec insertInto[*] = Y update add($v) = insert ${source} into //sec`;
    const { module, warnings } = await compile(folder()('p.pol'), { source: policy, only: ['add'] });
    fontoxpath.register(module);
    const { error } = fontoxpath.runCall(`urn:literal:${i}`, {
      call: 'guard:add($doc, "x")',
      updates: true,
      document: DOCUMENT,
    });
    assert.equal(
      [error, warnings.map(({ code }) => code), module.includes('_new-flaws')],
      [
        expected === 'valid' ? undefined : 'invalid',
        expected === 'warned' ? ['invalid-source'] : [],
        expected !== 'valid',
      ],
      source,
    );
  }
});

test('a module searches for the place of an insertion only where the end may not do', async () => {
  const dtd =
    '<!ELEMENT r (a*, b*, (c | d)*)> <!ELEMENT a EMPTY> <!ELEMENT b EMPTY> <!ELEMENT c EMPTY> <!ELEMENT d EMPTY>';
  const results = { a: '<a/><a/><b/><d/>', b: '<a/><b/><b/><d/>', c: '<a/><b/><d/><c/>' };
  for (const [type, content] of Object.entries(results)) {
    const source = `module "urn:place:${type}" annotate r insertInto[${type}] = Y update add() = insert <${type}/> into /r`;
    const { module } = await compile(folder({ 'p.dtd': dtd })('p.pol'), { source });
    assert.is(module.includes('_last-place'), type !== 'c', type);
    fontoxpath.register(module);
    for (const call of ['guard:add($doc)', `guard:insert-into($doc/r, <${type}/>)`]) {
      const { document } = fontoxpath.runCall(`urn:place:${type}`, {
        call,
        updates: true,
        document: '<r><a/><b/><d/></r>',
      });
      assert.is(document, `<r>${content}</r>`, call);
    }
  }
});

test('a search by value takes any context', async () => {
  const call = await moduleOf(`${MANUAL} param $word query find() = //sec[title = $word]/para`);
  assert.is(call('guard:find($doc, map { "word": "t", "": 1 })', DOCUMENT), '<para>p</para>');
  for (const word of ['1', 'map {}', '()'])
    assert.is(call(`guard:find($doc, map { "word": ${word} })`, DOCUMENT), 'error context', word);
});

test.run();
