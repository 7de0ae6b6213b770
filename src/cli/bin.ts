#!/usr/bin/env node
import { diagnostic } from '../base/diagnostic.js';
import { FAULT, USAGE } from './command.js';
import { isShortOfMemory, needsRestart, restart } from './memory.js';
import { main } from './program.js';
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

const code = await (needsRestart() ? restart() : main(process.argv.slice(2), io)).catch(explain);
process.exitCode ??= code;
