/**
 * A thread for a command that runs the embedded engine. The engine needs a far deeper stack than the main thread
 * has, and in a thread can run out of memory without killing the process.
 */
import { Worker } from 'node:worker_threads';
import { diagnostic, PolcError } from '../base/diagnostic.js';
import type { Io } from './command.js';
import type { Job } from './dispatch.js';

export type Message = { out: string | Uint8Array } | { err: string } | { code: number };

const ENGINE_COMMANDS = ['check', 'apply', 'save', 'query', 'view', 'explain', 'test', 'diff', 'report'];

function explained(error: NodeJS.ErrnoException): Error {
  if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY') return error;
  const hint = 'Run the compiled module on a database engine instead.';
  return new PolcError([
    diagnostic('limit', undefined, 'The embedded engine needs more than 4 GB for this.', hint),
  ]);
}

/**
 * Starts the thread at once, so that it loads the command while the arguments are read. Gives the function that
 * runs the job there, or nothing for a command that needs no thread.
 */
export function startThread(words: string[], io: Io): ((job: Job) => Promise<number>) | undefined {
  const name = words.find((word) => !word.startsWith('-')) ?? '';
  if (!ENGINE_COMMANDS.includes(name)) return undefined;
  const worker = new Worker(new URL('thread.js', import.meta.url), {
    workerData: { name, colour: io.colour, isTerminal: io.isTerminal },
    // A larger young heap is swept less often, but getting its pages from the system takes longer than that saves.
    resourceLimits: { stackSizeMb: 200, maxYoungGenerationSizeMb: 18, maxOldGenerationSizeMb: 4096 },
  });
  const failure = new Promise<Error>((resolve) =>
    worker.on('error', (error: Error) => resolve(explained(error))),
  );
  // Until it has a job, as after --help or a wrong flag, it must not keep the process alive.
  worker.unref();
  return (job) =>
    new Promise((resolve, reject) => {
      void failure.then(reject);
      worker.ref();
      worker.on('message', (message: Message) => {
        try {
          if ('out' in message) io.out(message.out);
          else if ('err' in message) io.err(message.err);
          else resolve(message.code);
        } catch (error) {
          // What the thread goes on to say, such as that it is done, is no longer true.
          void worker.removeAllListeners('message').terminate();
          reject(error instanceof Error ? error : new Error(String(error)));
        }
      });
      worker.postMessage(job);
    });
}
