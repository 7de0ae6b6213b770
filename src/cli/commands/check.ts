import type { Diagnostic } from '../../base/diagnostic.js';
import { check } from '../../index.js';
import { type Command, DONE, loadOptions, plural } from '../command.js';
import { FORMATS } from '../formats.js';
import { exitCodeOf, printDiagnostics } from '../render.js';

export const run: Command = async (files, flags, io) => {
  const diagnostics: Diagnostic[] = [];
  for (const file of files) {
    const found = await check(file, loadOptions(flags));
    // Code scanning rejects a whole log if one result has no place.
    diagnostics.push(...(flags.format === 'sarif' ? found.map((each) => ({ file, ...each })) : found));
  }
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const warnings = diagnostics.length - errors;
  if (flags.format && flags.format !== 'text') {
    io.out(FORMATS[flags.format](diagnostics));
  } else {
    printDiagnostics(diagnostics, io);
    io.err(
      diagnostics.length > 0
        ? `${plural(errors, 'error')}, ${plural(warnings, 'warning')}.\n`
        : 'No problems found.\n',
    );
  }
  return errors > 0 || (flags.denyWarnings && warnings > 0) ? exitCodeOf(diagnostics) : DONE;
};
