/** What every command is given. */
import fs from 'node:fs';
import path from 'node:path';
import { fail } from '../base/diagnostic.js';
import { writeAtomically } from '../base/files.js';
import type { LoadOptions } from '../policy/load.js';
import type { Context, Policy } from '../policy/model.js';

export interface Io {
  /** Results. Throws a `PolcError` if they can't be written whole. */
  out(data: string | Uint8Array): void;
  /** Everything else. */
  err(text: string): void;
  colour: { out: boolean; err: boolean };
  /** Whether `err` goes to a terminal that can redraw a line. */
  isTerminal?: boolean;
}

/** The flags of all commands, as commander names them. */
export interface Flags {
  schema?: string;
  dtd?: string;
  root?: string;
  catalog?: string[];
  role?: string;
  param?: [name: string, value: string][];
  output?: string;
  outDir?: string;
  target?: 'xquf' | 'copy' | 'exist';
  format?: 'text' | 'json' | 'github' | 'sarif';
  check?: boolean;
  watch?: boolean;
  only?: string[];
  denyWarnings?: boolean;
  prove?: boolean;
  xpath?: boolean;
  inPlace?: boolean;
  dryRun?: boolean;
  indent?: boolean;
  at?: string;
  from?: string;
}

/** Resolves to the exit code. */
export type Command = (operands: string[], flags: Flags, io: Io) => Promise<number>;

export const DONE = 0;
export const FAULT = 1;
export const USAGE = 2;

export function loadOptions({ schema, dtd, root, catalog }: Flags): LoadOptions {
  return { schema, dtd, root, catalogs: catalog };
}

export function contextOf({ role, param = [] }: Flags): Context {
  const valuesOf = (name: string): string[] =>
    param.filter(([each]) => each === name).map(([, value]) => value);
  return { role, params: Object.fromEntries(param.map(([name]) => [name, valuesOf(name)])) };
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function writeFile(file: string, content: string | Uint8Array, io: Io): void {
  const others = writeAtomically(file, content);
  if (others === 0) return;
  io.err(
    `warning: ${file} was replaced, and the old content stays under ${plural(others, 'other hard link')}.\n`,
  );
}

export const realPathOf = (file: string): string =>
  fs.existsSync(file) ? fs.realpathSync(file) : path.resolve(file);

export const inputsOf = ({ sources, schema }: Policy): string[] => [
  ...sources.map(({ name }) => name),
  ...schema.grammar.files,
];

/** A slip in `-o` must not cost the user a source file. */
export function refuseToOverwrite(output: string, policy: Policy, ...others: string[]): void {
  if (fs.existsSync(output) && [...inputsOf(policy), ...others].map(realPathOf).includes(realPathOf(output)))
    fail('usage', undefined, `The output ${output} is one of the input files.`, 'Give -o another file.');
}
