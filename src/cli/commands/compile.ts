import fs from 'node:fs';
import { fail } from '../../base/diagnostic.js';
import { observeReads } from '../../base/files.js';
import { normalizeLineEnds } from '../../base/xml.js';
import { emitModule } from '../../emit/module.js';
import { loadPolicy } from '../../policy/load.js';
import {
  type Command,
  DONE,
  FAULT,
  type Flags,
  type Io,
  loadOptions,
  refuseToOverwrite,
  writeFile,
} from '../command.js';
import { printDiagnostics, reporting } from '../render.js';
import { watch } from '../watch.js';

function holds(file: string, module: string): boolean {
  // Git may have checked the file out with other line ends, which XQuery reads the same.
  return (
    fs.statSync(file, { throwIfNoEntry: false })?.isFile() === true &&
    normalizeLineEnds(fs.readFileSync(file, 'utf8')) === module
  );
}

async function compile(file: string, flags: Flags, io: Io): Promise<number> {
  const { policy, warnings } = loadPolicy(file, loadOptions(flags));
  printDiagnostics(warnings, io);
  const module = await emitModule(policy, { target: flags.target, only: flags.only });
  const { output } = flags;
  if (output === undefined) {
    io.out(module);
  } else if (flags.check) {
    const current = holds(output, module);
    io.err(current ? `${output} is up to date.\n` : `${output} is stale. Compile ${file} again.\n`);
    return current ? DONE : FAULT;
  } else {
    refuseToOverwrite(output, policy);
    writeFile(output, module, io);
    io.err(`Wrote ${output}.\n`);
  }
  return DONE;
}

export const run: Command = ([file = ''], flags, io) => {
  if ((flags.check || flags.watch) && flags.output === undefined) {
    fail('usage', undefined, `--${flags.check ? 'check' : 'watch'} needs an output file.`, 'Add -o FILE.');
  }
  if (!flags.watch) return compile(file, flags, io);
  return watch(async (dependsOn) => {
    observeReads(dependsOn);
    await reporting(io, () => compile(file, flags, io));
    io.err('Watching for changes.\n');
  });
};
