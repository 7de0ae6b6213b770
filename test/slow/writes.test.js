/** Every command under a full disk, and polc under limits and kills. These need Linux. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BIN, folder, read } from '../support/files.js';
import { withPolc, WORDY } from '../support/shell.js';

const APPLY = 'apply p.pol d.xml "delete //a[1]"';

for (const command of [
  APPLY,
  `${APPLY} --dry-run`,
  'compile p.pol',
  'check p.pol --format sarif',
  'rewrite p.pol //a',
  'query p.pol d.xml //a',
  'view p.pol',
  'view p.pol d.xml',
  'explain p.pol d.xml "delete //a"',
  'test p.pol',
  'diff p.pol p.pol',
  '--help',
  '--version',
]) {
  test(`${command} exits 2 on a full disk`, () => {
    const { code, err } = withPolc(`polc ${command} > /dev/full`, folder(WORDY)());
    assert.is(code, 2);
    assert.match(err, /^error\[unwritable-file\]: .*no space left on device.\n {2}hint: .*\n$/);
  });
}

test("a file that can't be written whole stays as it was", () => {
  const files = { ...WORDY, out: 'old', 'f.pol': `param  $a # ${'x'.repeat(2000)}` };
  for (const command of [
    `${APPLY} -o out`,
    `${APPLY} --in-place`,
    'compile p.pol -o out',
    'report p.pol -o out',
    'fmt f.pol',
    `${APPLY} -o /dev/full`,
  ]) {
    const at = folder(files);
    const { code, err } = withPolc(`ulimit -f 1; polc ${command}`, at());
    assert.is(code, 2, command);
    assert.not.match(err, /1 changed|Wrote|Formatted/);
    assert.equal(Object.fromEntries(fs.readdirSync(at()).map((name) => [name, read(at(name))])), files);
  }
});

test("messages that can't be written exit 2 too", () => {
  assert.is(withPolc('polc check p.pol 2> /dev/full', folder(WORDY)()).code, 2);
});

test('-o /dev/stdout adds to the file that the shell opened', () => {
  const at = folder({ ...WORDY, log: 'first\n' });
  assert.is(withPolc('polc compile p.pol -o /dev/stdout >> log', at()).code, 0);
  assert.match(read(at('log')), /^first\n[^]*module namespace/);
});

test('under a limit on addresses it runs, or says that memory is short', () => {
  const at = folder({ ...WORDY, 'd.xml': '<r/>' });
  const view = (kilobytes) => withPolc(`ulimit -v ${kilobytes}; polc view p.pol d.xml`, at());
  if (process.allowedNodeEnvironmentFlags.has('--disable-wasm-trap-handler'))
    assert.equal(view(8_000_000), { code: 0, out: '<r/>\n', err: '' });
  // This stands for a Node that lacks the flag.
  const without = 'process.allowedNodeEnvironmentFlags = new Set();';
  fs.writeFileSync(at('old.cjs'), without);
  const { code, err } = withPolc(
    'ulimit -v 8000000; NODE_OPTIONS="-r ./old.cjs" polc view p.pol d.xml',
    at(),
  );
  assert.is(code, 1);
  assert.match(err, 'error[limit]: Memory is short.');
});

const KILLS = 8;

test('after a kill during --in-place, the file is the old one or the new', async () => {
  const old = `<r><a/><!--${'x'.repeat(8 << 20)}--></r>`;
  const outcomes = { during: 0, after: 0 };
  for (let round = 0; outcomes.during < KILLS || outcomes.after === 0; round++) {
    assert.ok(round < 10 * KILLS, `too few kills met the write: ${JSON.stringify(outcomes)}`);
    const at = folder({ ...WORDY, 'd.xml': old });
    const state = () => `${fs.readdirSync(at())} ${fs.statSync(at('d.xml')).mtimeMs}`;
    const [before, deadline] = [state(), Date.now() + 60_000];
    const args = [BIN, 'apply', 'p.pol', 'd.xml', 'delete //a', '--in-place'];
    const child = spawn(process.execPath, args, { cwd: at(), stdio: 'ignore' });
    const waitWhile = (condition) => {
      while (condition()) assert.ok(Date.now() < deadline, 'nothing was written');
    };
    // The write begins with the first change in the folder. The kill comes at once, a little later, or once the file has changed.
    waitWhile(() => state() === before);
    const until = performance.now() + (round % 4) ** 2;
    waitWhile(() =>
      round % 5 === 4 ? fs.statSync(at('d.xml')).size === old.length : performance.now() < until,
    );
    child.kill('SIGKILL');
    await once(child, 'exit');
    const now = read(at('d.xml'));
    assert.ok(now === old || now === old.replace('<a/>', ''), `${now.length} characters are left`);
    outcomes[now === old ? 'during' : 'after']++;
    fs.rmSync(at(), { recursive: true });
  }
});

test.run();
