/** The entry point of the thread that `startThread` starts. */
import { once } from 'node:events';
import { parentPort, workerData } from 'node:worker_threads';
import { present } from '../base/collections.js';
import type { Io } from './command.js';
import { type Job, loadCommand, runHere } from './dispatch.js';
import type { Message } from './engine-thread.js';

const port = present(parentPort);
const { name, ...display } = workerData as { name: string } & Pick<Io, 'colour' | 'isTerminal'>;
const send = (message: Message): void => port.postMessage(message);

const [[job]] = (await Promise.all([once(port, 'message'), loadCommand(name)])) as [[Job], unknown];
send({ code: await runHere(job, { out: (out) => send({ out }), err: (err) => send({ err }), ...display }) });
