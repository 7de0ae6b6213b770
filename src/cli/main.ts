/** The process of a command: its streams, its exit code, and what it says of a bug. */
import { diagnostic } from '../base/diagnostic.js';
import { FAULT, USAGE } from './command.js';
import { startThread } from './engine-thread.js';
import { isShortOfMemory, needsRestart, restart } from './memory.js';
import { printDiagnostics } from './render.js';
import { standardStreams } from './streams.js';

const io = standardStreams(() => (process.exitCode = USAGE));

function explain(error: Error): number {
  if (isShortOfMemory(error)) {
    const hint = 'Free some, or raise the limit that ulimit -v shows.';
    printDiagnostics([diagnostic('limit', undefined, 'Memory is short.', hint)], io);
  } else {
    io.err(`error: polc met a bug of its own: ${process.env.POLC_DEBUG ? error.stack : error.message}\n`);
    io.err('  hint: Please report it, with the output under POLC_DEBUG=1.\n');
  }
  return FAULT;
}

async function run(argv: string[]): Promise<number> {
  const inThread = startThread(argv, io);
  return (await import('./program.js')).main(argv, io, inThread);
}

const code = await (needsRestart() ? restart() : run(process.argv.slice(2))).catch(explain);
process.exitCode ??= code;
