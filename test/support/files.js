import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { xquery } from '../../dist/src/base/embedded.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BIN = path.join(ROOT, 'dist/src/cli/bin.js');
export const fromRoot = (...parts) => path.join(ROOT, ...parts);
export const read = (...parts) => fs.readFileSync(path.resolve(ROOT, ...parts), 'utf8');

// tsc alone does not copy these into the build.
for (const name of fs
  .readdirSync(fromRoot('xquery'), { recursive: true })
  .filter((file) => file.endsWith('.xq'))) {
  if (
    xquery[name.slice(0, -'.xq'.length).replaceAll(path.sep, '/')] !==
    read('xquery', name).replaceAll('\r\n', '\n')
  )
    throw new Error(`The build has an old copy of xquery/${name}. Run npm run build.`);
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'polc-test-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

/** A new folder with these files. Gives a function from names to paths in it. */
export function folder(files = {}) {
  const base = fs.mkdtempSync(path.join(scratch, 'case-'));
  const at = (name = '.') => path.join(base, name);
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(at(name)), { recursive: true });
    fs.writeFileSync(at(name), content);
  }
  return at;
}

/** Runs the command line in a process of its own. */
export function polc(args, options = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
    maxBuffer: 1 << 30,
    ...options,
  });
  return { code: status, out: stdout.toString(), bytes: stdout, err: stderr.toString() };
}

/** Runs one command in this process, which is quicker. `flags` are as commander would give them. */
export async function run(name, operands, flags = {}) {
  const { runHere } = await import('../../dist/src/cli/dispatch.js');
  const [out, err] = [[], []];
  const io = { out: (data) => out.push(Buffer.from(data)), err: (text) => err.push(text), colour: {} };
  const code = await runHere({ name, operands, flags }, io);
  return { code, out: Buffer.concat(out).toString(), bytes: Buffer.concat(out), err: err.join('') };
}

/** A command that a test needs, as `testWith` takes it. */
export const program = (command) => ({
  what: command,
  present: spawnSync('sh', ['-c', `command -v ${command}`]).status === 0,
});

/** Several needs as one. */
export const allOf = (...needs) => ({
  what: needs.map(({ what }) => what).join(' and '),
  present: needs.every(({ present }) => present),
});

/**
 * Registers a test that needs something from outside the project. Without it the test is skipped aloud,
 * except that CI installs all that is `required` and so fails instead.
 */
export function testWith(test, { present, what, required = true }, name, body) {
  if (present) return test(name, body);
  if (required && process.env.CI) {
    return test(name, () => {
      throw new Error(`${what} is missing`);
    });
  }
  console.log(`SKIPPED (${required ? '' : 'optional, '}needs ${what}): ${name}`);
  return test.skip(name, body);
}
