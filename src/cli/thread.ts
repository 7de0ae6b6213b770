/** The entry point of the thread that `runInThread` starts. */
import { parentPort, workerData } from 'node:worker_threads';
import type { Io } from './command.js';
import { type Job, type Message, runHere } from './dispatch.js';

const { job, ...display } = workerData as { job: Job } & Pick<Io, 'colour' | 'isTerminal'>;
const send = (message: Message): void => parentPort?.postMessage(message);

send({ code: await runHere(job, { out: (out) => send({ out }), err: (err) => send({ err }), ...display }) });
