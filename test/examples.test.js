/** The examples, and that the manual has no recipe which goes unrun. */
import { spawnSync } from 'node:child_process';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { examplePolicies, policyFiles } from '../scripts/examples.js';
import { BIN, folder, fromRoot, read, ROOT, run } from './support/files.js';
import { PAGES, unrunBlocks } from './support/manual.js';

test('the examples are formatted, have no warnings, and pass their tests', async () => {
  const [files, policies] = [policyFiles, examplePolicies].map((list) => list(fromRoot('dsl-examples')));
  assert.equal([files.length, policies.length], [10, 9]);
  for (const [command, flags] of [
    ['fmt', { check: true }],
    ['check', { denyWarnings: true }],
    ['test', {}],
  ]) {
    const { code, out, err } = await run(command, command === 'fmt' ? files : policies, flags);
    assert.is(code, 0, out + err);
    assert.not.match(err, 'undecided');
  }
});

test("a copy editor's save mends the typos, and leaves the hidden note where it was", async () => {
  const [policy, article] = ['pol', 'xml'].map((type) =>
    fromRoot(`dsl-examples/copy-editor/article.${type}`),
  );
  const mend = (text) =>
    text.replace('teh', 'the').replace('sampeld', 'sampled').replace('autum.', 'autumn.');
  const { out: view } = await run('view', [policy, article]);
  const { out } = await run('save', [policy, article, folder({ 'e.xml': mend(view) })('e.xml')]);
  assert.not.match(view, /Author|our own/);
  assert.is.not(out, read(article));
  assert.is(out, mend(read(article)));
});

test('generated/ and the EBNF are up to date', () => {
  for (const script of ['scripts/generate.js', 'scripts/grammar.js']) {
    const { status, stderr } = spawnSync(process.execPath, [script, '--check'], { cwd: ROOT });
    assert.is(status, 0, `${stderr}Run npm run generate.`);
  }
});

test('every code block of the manual is one that the slow tests run', () => {
  assert.ok(PAGES.length > 10);
  assert.equal(
    PAGES.flatMap((page) => unrunBlocks(page, read(page))),
    [],
  );
});

test('a block that nothing runs is noticed', () => {
  for (const block of ['```\nCREATE DB d\n```', '```xquery\n(: a.xq :)\n1\n```', '- a\n  ~~~js\n  1\n  ~~~'])
    assert.is(unrunBlocks('docs/new.md', `${block}\n`).length, 1, block);
});

test("the README's command compiles an example from the checkout", () => {
  const [, policy] = /npx polc compile (dsl-examples\S+)/.exec(read('README.md'));
  const output = folder()('guards.xqm');
  assert.is(spawnSync(process.execPath, [BIN, 'compile', policy, '-o', output], { cwd: ROOT }).status, 0);
  assert.is(read(output), read('generated/hospital/hospital.xqm'));
});

test.run();
