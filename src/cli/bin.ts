#!/usr/bin/env node
import { FAULT } from './command.js';
import { main } from './program.js';

const { stdout, stderr, env } = process;
const wantsColour = (stream: NodeJS.WriteStream): boolean =>
  stream.isTTY && !env.NO_COLOR && env.TERM !== 'dumb';

stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` that has seen enough is no failure.
  if (error.code === 'EPIPE') process.exit();
  stderr.write(`error[unwritable-file]: Can't write to standard output: ${error.message}.\n`);
  process.exit(2);
});

try {
  process.exitCode = await main(process.argv.slice(2), {
    out: (data) => void stdout.write(data),
    err: (text) => void stderr.write(text),
    colour: { out: wantsColour(stdout), err: wantsColour(stderr) },
  });
} catch (error) {
  const { message, stack } = error as Error;
  stderr.write(`error: polc met a bug of its own: ${env.POLC_DEBUG ? stack : message}\n`);
  stderr.write('  hint: Please report it, with the output under POLC_DEBUG=1.\n');
  process.exitCode = FAULT;
}
