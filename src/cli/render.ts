/** Diagnostics as text, and the exit code that they call for. */
import { type Diagnostic, PolcError, prefixOf, type Witness } from '../base/diagnostic.js';
import { FAULT, type Io, USAGE } from './command.js';

const STYLES = { bold: 1, red: 31, green: 32, yellow: 33, cyan: 36 };

export function paint(style: keyof typeof STYLES, text: string, colour: boolean): string {
  return colour ? `\u001b[${STYLES[style]}m${text}\u001b[0m` : text;
}

export function witnessLines({ role, params, document, steps }: Witness): string[] {
  const context = [
    ...(role === undefined ? [] : [`role ${role}`]),
    ...Object.entries(params).map(([name, value]) => `$${name} = ${JSON.stringify(value)}`),
  ];
  return [
    `document: ${document}`,
    ...(context.length > 0 ? [`as: ${context.join(', ')}`] : []),
    ...steps.map(({ operation, outcome }) => `${outcome}: ${operation}`),
  ];
}

export function renderDiagnostic(diagnostic: Diagnostic, colour: boolean): string {
  const { severity, code, message, frame, hint, related = [], witness } = diagnostic;
  const label = paint(severity === 'error' ? 'red' : 'yellow', `${severity}[${code}]`, colour);
  const details = [
    ...(frame?.split('\n') ?? []),
    ...related.map(({ file, line, column, message: note }) => `see ${file}:${line}:${column}: ${note}`),
    ...(witness ? witnessLines(witness) : []),
    ...(hint === undefined ? [] : [`${paint('cyan', 'hint:', colour)} ${hint}`]),
  ];
  return `${paint('bold', prefixOf(diagnostic), colour)}${label}: ${message}\n${details.map((line) => `  ${line}\n`).join('')}`;
}

export function printDiagnostics(diagnostics: Diagnostic[], io: Io): void {
  for (const diagnostic of diagnostics) io.err(renderDiagnostic(diagnostic, io.colour.err));
}

export function exitCodeOf(diagnostics: Diagnostic[]): number {
  return diagnostics.some(({ code }) => ['usage', 'unreadable-file', 'unwritable-file'].includes(code))
    ? USAGE
    : FAULT;
}

/** Does some work, and turns a fault in the user's input into messages and an exit code. */
export async function reporting(io: Io, work: () => number | Promise<number>): Promise<number> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof PolcError)) throw error;
    printDiagnostics(error.diagnostics, io);
    return exitCodeOf(error.diagnostics);
  }
}

/** Does the work for each file, whatever becomes of the others. */
export async function forEachFile(
  files: string[],
  io: Io,
  work: (file: string) => Promise<number>,
): Promise<number> {
  let worst = 0;
  for (const file of files) worst = Math.max(worst, await reporting(io, () => work(file)));
  return worst;
}
