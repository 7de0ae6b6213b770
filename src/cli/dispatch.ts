/** Loads and runs one command. Each loads only the libraries that it needs. */
import type { Command, Flags, Io } from './command.js';
import { reporting } from './render.js';

export interface Job {
  name: string;
  operands: string[];
  flags: Flags;
}

export async function loadCommand(name: string): Promise<Command> {
  return ((await import(`./commands/${name}.js`)) as { run: Command }).run;
}

export async function runHere({ name, operands, flags }: Job, io: Io): Promise<number> {
  const run = await loadCommand(name);
  return reporting(io, () => run(operands, flags, io));
}
