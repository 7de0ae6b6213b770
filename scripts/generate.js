/** Compiles each example into generated/. With --check, fails if one is stale. */
import fs from 'node:fs';
import path from 'node:path';
import { main } from '../dist/src/cli/program.js';

const io = { out: console.log, err: (text) => process.stderr.write(text), colour: {} };

for (const example of fs.readdirSync('dsl-examples')) {
  for (const file of fs
    .readdirSync(path.join('dsl-examples', example))
    .filter((name) => name.endsWith('.pol'))) {
    const output = path.join('generated', example, file.replace(/pol$/, 'xqm'));
    fs.mkdirSync(path.dirname(output), { recursive: true });
    const code = await main(
      ['compile', path.join('dsl-examples', example, file), '-o', output, ...process.argv.slice(2)],
      io,
    );
    process.exitCode ||= code;
  }
}
