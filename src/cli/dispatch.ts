/** Loads and runs one command. Each loads only the libraries that it needs. */
import v8 from 'node:v8';
import { Worker } from 'node:worker_threads';
import { diagnostic } from '../base/diagnostic.js';
import { type Command, FAULT, type Flags, type Io } from './command.js';
import { printDiagnostics, reporting } from './render.js';

export interface Job {
  name: string;
  operands: string[];
  flags: Flags;
}

export type Message = { out: string | Uint8Array } | { err: string } | { code: number };

export async function runHere({ name, operands, flags }: Job, io: Io): Promise<number> {
  const { run } = (await import(`./commands/${name}.js`)) as { run: Command };
  return reporting(io, () => run(operands, flags, io));
}

/**
 * For commands that run the embedded engine. The engine needs a far deeper stack than the main thread has,
 * runs faster with a large young heap, and in a thread can run out of memory without killing the process.
 */
export function runInThread(job: Job, io: Io): Promise<number> {
  // Or the young heap would start small, and be swept many times while it grows.
  v8.setFlagsFromString('--min-semi-space-size=64');
  const worker = new Worker(new URL('thread.js', import.meta.url), {
    workerData: { job, colour: io.colour, isTerminal: io.isTerminal },
    resourceLimits: { stackSizeMb: 200, maxYoungGenerationSizeMb: 192, maxOldGenerationSizeMb: 4096 },
  });
  return new Promise((resolve, reject) => {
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
    worker.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY') return reject(error);
      const hint = 'Run the compiled module on a database engine instead.';
      printDiagnostics(
        [diagnostic('limit', undefined, 'The embedded engine needs more than 4 GB for this.', hint)],
        io,
      );
      resolve(FAULT);
    });
  });
}
