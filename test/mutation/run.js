/**
 * npm run mutate -- [COUNT] [SEED]
 * Plants a seeded sample of faults in the rewriter and the emitter, one at a time, and lists those that no
 * test notices. Only tests that run generated code count: a comparison with generated/ would catch any change.
 */
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { folder, fromRoot, read } from '../support/files.js';
import { mutantsOf } from './mutants.js';

const [count = 100, seed = 1] = process.argv.slice(2).map(Number);
const files = ['rewrite', 'emit', 'xquery'].flatMap((name) =>
  fs
    .readdirSync(fromRoot('dist/src', name))
    .filter((file) => file.endsWith('.js'))
    .map((file) => `dist/src/${name}/${file}`),
);
const all = files.flatMap((file) => mutantsOf(read(file)).map((mutant) => ({ ...mutant, file })));
const [pending] = fc.sample(fc.noBias(fc.shuffledSubarray(all, { minLength: count, maxLength: count })), {
  seed,
  numRuns: 1,
});
const store = folder()('corpus.json');
const TESTS = [
  ['test/rewriting.test.js'],
  ['test/mutation/judge.js', store],
  ['test/module.test.js'],
  ['test/view-dtd.test.js'],
  ['test/files.test.js'],
];

const passes = (cwd, args) =>
  promisify(execFile)(process.execPath, ['--max-semi-space-size=64', ...args], {
    cwd,
    timeout: 120_000,
    env: { PATH: '' },
    maxBuffer: 1 << 28,
  }).then(
    () => true,
    () => false,
  );

async function passesAll(cwd) {
  for (const args of TESTS) if (!(await passes(cwd, args))) return false;
  return true;
}

function copyOfTree() {
  const at = folder();
  for (const name of ['dist', 'test', 'xquery', 'package.json'])
    fs.cpSync(fromRoot(name), at(name), { recursive: true });
  fs.symlinkSync(fromRoot('node_modules'), at('node_modules'));
  return at;
}

let survivors = 0;

async function work(at) {
  for (let mutant; (mutant = pending.pop());) {
    const { file, start, end, put, line } = mutant;
    const text = read(at(file));
    fs.writeFileSync(at(file), text.slice(0, start) + put + text.slice(end));
    if (await passesAll(at())) {
      survivors++;
      console.log(
        `survived: ${file}:${line + 1}: ${text.slice(start, end).slice(0, 70)}  =>  ${put.slice(0, 70)}\n  ${text.split('\n')[line].trim().slice(0, 150)}`,
      );
    }
    fs.writeFileSync(at(file), text);
  }
}

const trees = os.cpus().map(copyOfTree);
if (
  !(await passes(trees[0](), ['test/mutation/judge.js', store, 'record'])) ||
  !(await passesAll(trees[0]()))
) {
  throw new Error('The tests fail without any mutant.');
}
await Promise.all(trees.map(work));
console.log(`${count - survivors} of ${count} mutants were caught, in a sample of all ${all.length}.`);
