/** Runs the uvu files of one folder, a few at a time. Further arguments narrow them by name. */
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';

const [folder, ...wanted] = process.argv.slice(2);
const SLOWEST = [
  'conformance',
  'real',
  'translated',
  'save',
  'manual',
  'random',
  'valid-files',
  'examples',
  'large',
];
const rank = (file) => SLOWEST.findIndex((name) => file.startsWith(name)) >>> 0;
const files = fs
  .readdirSync(folder)
  .filter(
    (file) =>
      file.endsWith('.test.js') && (wanted.length === 0 || wanted.some((name) => file.includes(name))),
  )
  .sort((a, b) => rank(a) - rank(b));

const totals = { passed: 0, failed: 0, skipped: 0, optional: 0 };

async function work() {
  for (let file; (file = files.shift());) {
    const options = { maxBuffer: 1 << 28, env: { ...process.env, NO_COLOR: '1' } };
    const [error, output] = await new Promise((resolve) => {
      // fontoxpath makes much short-lived garbage, and runs far faster with room for it.
      execFile(
        process.execPath,
        ['--max-semi-space-size=64', `${folder}/${file}`],
        options,
        (failure, out, err) => resolve([failure, out + err]),
      );
    });
    const [total, passed, skipped] = ['Total', 'Passed', 'Skipped'].map((name) =>
      Number(new RegExp(`${name}: +(\\d+)`).exec(output)?.[1] ?? 0),
    );
    const failed = Math.max(total - passed, Number(error !== null));
    const optional = output.match(/^SKIPPED \(optional/gm)?.length ?? 0;
    Object.entries({ passed, failed, skipped, optional }).forEach(([name, count]) => (totals[name] += count));
    const seconds = Math.round(Number(/Duration: +(\d+)/.exec(output)?.[1]) / 1000);
    console.log(
      failed
        ? `FAIL ${file}\n${output}`
        : [`ok   ${file} (${passed} in ${seconds} s)`, ...(output.match(/^SKIPPED.*/gm) ?? [])].join('\n'),
    );
  }
}

await Promise.all(Array.from({ length: os.availableParallelism() }, work));
console.log(`${totals.passed} passed, ${totals.failed} failed, ${totals.skipped} skipped`);
// CI installs all that tests need, so there only a test that needs the user's own files may be skipped.
const unexcused = process.env.CI ? totals.skipped - totals.optional : 0;
if (unexcused > 0) console.log(`${unexcused} of those may not be skipped in CI`);
process.exitCode = unexcused > 0 || totals.failed > 0 || totals.passed === 0 ? 1 : 0;
