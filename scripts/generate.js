/** Compiles each example into generated/. With --check, fails if one is stale. */
import fs from 'node:fs';
import path from 'node:path';
import { main } from '../dist/src/cli/program.js';
import { examplePolicies } from './examples.js';

const io = { out: console.log, err: (text) => process.stderr.write(text), colour: {} };

for (const policy of examplePolicies()) {
  const output = path.join('generated', path.relative('dsl-examples', policy)).replace(/pol$/, 'xqm');
  fs.mkdirSync(path.dirname(output), { recursive: true });
  const code = await main(['compile', policy, '-o', output, ...process.argv.slice(2)], io);
  process.exitCode ||= code;
}
