/** Writes that fail or fall short. test/slow/writes.test.js tries every command. */
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { folder, read, run } from './support/files.js';
import { withPolc, WORDY } from './support/shell.js';

const APPLY = 'polc apply p.pol d.xml "delete //a[1]"';
const CHANGED = WORDY['d.xml'].replace('<a/>', '');

test('a write that falls short exits 2, and no change is reported', () => {
  for (const script of [
    `ulimit -f 1; ${APPLY} > out`,
    'ulimit -f 1; polc compile p.pol > out',
    `${APPLY} | head -c 1`,
  ]) {
    const { code, err } = withPolc(script, folder(WORDY)());
    assert.is(code, 2, script);
    assert.match(err, /^error\[unwritable-file\]: Can't write to standard output: .*\n {2}hint: .*\n$/);
  }
});

test('a slow reader gets everything', () => {
  const { code, out } = withPolc(`${APPLY} | { head -c 1; sleep 0.2; cat; }`, folder(WORDY)());
  assert.ok(code === 0 && out === CHANGED);
});

test('each command that replaces a file says if another name keeps the old content', async () => {
  const at = folder({ ...WORDY, 'f.pol': 'param  $a', out: '' });
  for (const [file, name, operands, flags] of [
    ['d.xml', 'apply', [at('p.pol'), at('d.xml'), 'delete //a[1]'], { inPlace: true }],
    ['out', 'apply', [at('p.pol'), at('d.xml'), 'delete //a[1]'], { output: at('out') }],
    ['out', 'compile', [at('p.pol')], { output: at('out') }],
    ['out', 'report', [at('p.pol')], { output: at('out') }],
    ['f.pol', 'fmt', [at('f.pol')], {}],
  ]) {
    const [link, old] = [folder()('link'), read(at(file))];
    fs.linkSync(at(file), link);
    const { code, err } = await run(name, operands, flags);
    assert.match(err, `${file} was replaced, and the old content stays under 1 other hard link.`);
    assert.ok(code === 0 && read(link) === old && read(at(file)) !== old, name);
  }
  assert.not.match((await run('compile', [at('p.pol')], { output: at('out') })).err, 'link');
});

test.run();
