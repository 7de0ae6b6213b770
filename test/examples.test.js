/** The examples, and the commands that the README and the tutorial show. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BIN, folder, fromRoot, read, ROOT, run } from './support/files.js';

const POLICIES = fs
  .readdirSync(fromRoot('dsl-examples'), { recursive: true })
  .filter((name) => name.endsWith('.pol'))
  .map((name) => fromRoot('dsl-examples', name));

test('the examples are formatted, have no warnings, and pass their tests', async () => {
  assert.is(POLICIES.length, 3);
  for (const [command, flags] of [
    ['fmt', { check: true }],
    ['check', { denyWarnings: true }],
    ['test', {}],
  ]) {
    const { code, out, err } = await run(command, POLICIES, flags);
    assert.is(code, 0, out + err);
  }
});

test('generated/ and the EBNF are up to date', () => {
  for (const script of ['scripts/generate.js', 'scripts/grammar.js']) {
    const { status, stderr } = spawnSync(process.execPath, [script, '--check'], { cwd: ROOT });
    assert.is(status, 0, `${stderr}Run npm run generate.`);
  }
});

/**
 * Follows a page in an empty folder with the hospital's DTD and document. A block whose first line is a
 * comment with a file's name is saved, or added to it if "continued". A `console` block is run, and must print what it shows.
 */
function follow(page) {
  const at = folder({
    'hospital.dtd': read('dsl-examples/hospital/hospital.dtd'),
    'hospital.xml': read('dsl-examples/hospital/hospital.xml'),
    'bin/npx': `#!/bin/sh\nshift\nexec "${process.execPath}" "${BIN}" "$@"\n`,
  });
  fs.chmodSync(at('bin/npx'), 0o755);
  const env = {
    ...process.env,
    PATH: `${at('bin')}:${process.env.PATH}`,
    JAVA_ARGS: `-Dorg.basex.path=${at()}/`,
  };
  let commands = 0;
  for (const [, language, text] of read(page).matchAll(/^```(\w*)\n([^]*?)^```/gm)) {
    const [, name, adds] = /^(?:#|\(:) (\w+\.(?:pol|xq))(, continued)?/.exec(text) ?? [];
    if (name) fs[adds ? 'appendFileSync' : 'writeFileSync'](at(name), text);
    for (const [, command, shown] of language === 'console'
      ? text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)
      : []) {
      const { stdout } = spawnSync(
        'sh',
        ['-c', `${command} 2>${command.startsWith('basex') ? '/dev/null' : '&1'}`],
        { cwd: at(), env, encoding: 'utf8' },
      );
      assert.is(stdout.trim(), shown.trim(), command);
      commands++;
    }
  }
  assert.ok(commands > 1);
}

test('the tutorial does what it shows', () => follow('docs/tutorial.md'));

test("the README's command compiles an example from the checkout", () => {
  const [, policy] = /npx polc compile (dsl-examples\S+)/.exec(read('README.md'));
  const output = folder()('guards.xqm');
  assert.is(spawnSync(process.execPath, [BIN, 'compile', policy, '-o', output], { cwd: ROOT }).status, 0);
  assert.is(read(output), read('generated/hospital/hospital.xqm'));
});

test.run();
