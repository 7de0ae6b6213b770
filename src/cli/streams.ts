/** The standard streams. Node's own take a short write to a file for a whole one, and report failures late. */
import fs from 'node:fs';
import { isatty } from 'node:tty';
import { fail } from '../base/diagnostic.js';
import { reasonOf } from '../base/files.js';
import type { Io } from './command.js';

const [STDOUT, STDERR] = [1, 2];
const PAUSE_MS = 2;

function writeAll(descriptor: number, data: string | Uint8Array): void {
  // A Windows console needs Node's stream to show UTF-8.
  if (process.platform === 'win32' && isatty(descriptor)) {
    (descriptor === STDOUT ? process.stdout : process.stderr).write(data);
    return;
  }
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  for (let written = 0; written < bytes.length;) {
    try {
      written += fs.writeSync(descriptor, bytes, written);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      // The pipe is full, and its reader has yet to catch up.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSE_MS);
    }
  }
}

const wantsColour = (descriptor: number): boolean =>
  isatty(descriptor) && !process.env.NO_COLOR && process.env.TERM !== 'dumb';

/** @param onLost called when a message can't be written, which no message can then report */
export function standardStreams(onLost: () => void): Io {
  return {
    out(data) {
      try {
        writeAll(STDOUT, data);
      } catch (error) {
        const message = `Can't write to standard output: ${reasonOf(error)}.`;
        fail('unwritable-file', undefined, message, 'The output is incomplete.');
      }
    },
    err(text) {
      try {
        writeAll(STDERR, text);
      } catch {
        onLost();
      }
    },
    colour: { out: wantsColour(STDOUT), err: wantsColour(STDERR) },
    isTerminal: isatty(STDERR) && process.env.TERM !== 'dumb',
  };
}
