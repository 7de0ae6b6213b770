/** Running where memory is limited, as by `ulimit -v`. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';

/** Without this, Node reserves 10 GB of addresses for each copy of libxml2. */
const FLAG = '--disable-wasm-trap-handler';
const LIMITS_FILE = '/proc/self/limits';

export function needsRestart(): boolean {
  return (
    !process.execArgv.includes(FLAG) &&
    fs.existsSync(LIMITS_FILE) &&
    /^Max address space +\d/m.test(fs.readFileSync(LIMITS_FILE, 'utf8')) &&
    process.allowedNodeEnvironmentFlags.has(FLAG)
  );
}

/** Runs the same command in a Node that reserves little, and ends as that does. */
export async function restart(): Promise<number> {
  const child = spawn(process.execPath, [...process.execArgv, FLAG, ...process.argv.slice(1)], {
    stdio: 'inherit',
  });
  for (const signal of ['SIGHUP', 'SIGINT', 'SIGTERM'] as const)
    process.once(signal, () => child.kill(signal));
  const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals | null];
  if (signal) process.kill(process.pid, signal);
  return code ?? 1;
}

export function isShortOfMemory({ code, message }: NodeJS.ErrnoException): boolean {
  return (
    ['ENOMEM', 'ERR_WORKER_INIT_FAILED', 'ERR_MEMORY_ALLOCATION_FAILED'].includes(code ?? '') ||
    /out of memory|allocation failed|could not allocate/i.test(message)
  );
}
