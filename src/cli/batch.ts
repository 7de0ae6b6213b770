/** One request on many documents. Each stands alone: a failure leaves that one as it is, and the run goes on. */
import fs from 'node:fs';
import path from 'node:path';
import { groupBy, present } from '../base/collections.js';
import { type Diagnostic, fail, PolcError } from '../base/diagnostic.js';
import { isInside, reasonOf } from '../base/files.js';
import type { Policy } from '../policy/model.js';
import { loadDocument, type LoadedDocument } from '../runtime/document.js';
import { DONE, inputsOf, type Io, plural, realPathOf } from './command.js';
import { progressOf } from './progress.js';
import { exitCodeOf, printDiagnostics } from './render.js';

/** Where each document's result goes: at its path below the folder that holds them all. */
function outputsIn(folder: string, files: string[], policy: Policy): Map<string, string> {
  const folders = files.map((file) => path.dirname(path.resolve(file)));
  let top = present(folders[0]);
  while (top !== path.dirname(top) && !folders.every((each) => each === top || isInside(top, each)))
    top = path.dirname(top);
  const outputs = new Map(
    files.map((file) => [file, path.join(folder, path.relative(top, path.resolve(file)))]),
  );
  const inputs = new Set([...inputsOf(policy), ...files].map(realPathOf));
  for (const output of outputs.values()) {
    if (inputs.has(realPathOf(output)))
      fail(
        'usage',
        undefined,
        `The output ${output} is one of the input files.`,
        'Give --out-dir another folder.',
      );
  }
  return outputs;
}

export function makeFolderFor(file: string): void {
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
  } catch (error) {
    fail('unwritable-file', undefined, `Can't make the folder ${path.dirname(file)}: ${reasonOf(error)}.`);
  }
}

export async function forEachDocument(
  { policy, files: given, outDir }: { policy: Policy; files: string[]; outDir?: string },
  io: Io,
  work: (document: LoadedDocument, output: string | undefined, io: Io) => void | Promise<void>,
): Promise<number> {
  // A document that is named twice must not be changed twice.
  const files = [...groupBy(given, realPathOf).values()].map(([first]) => present(first));
  const outputs = outDir === undefined ? undefined : outputsIn(outDir, files, policy);
  const failures = new Map<string, Diagnostic[]>();
  const progress = progressOf(io);
  try {
    for (const [done, file] of files.entries()) {
      progress.show(done, files.length);
      try {
        const document = loadDocument(file, policy.schema);
        printDiagnostics(document.warnings, progress.io);
        await work(document, outputs?.get(file), progress.io);
      } catch (error) {
        if (!(error instanceof PolcError)) throw error;
        failures.set(
          file,
          error.diagnostics.map((each) => ({ file, ...each })),
        );
      }
    }
  } finally {
    progress.end();
  }
  const diagnostics = [...failures.values()].flat();
  printDiagnostics(diagnostics, io);
  const list = [...failures.keys()].map((file) => `  ${file}\n`).join('');
  io.err(
    `${plural(files.length - failures.size, 'document')} done, ${failures.size} failed${list ? ':' : '.'}\n${list}`,
  );
  return failures.size > 0 ? exitCodeOf(diagnostics) : DONE;
}
