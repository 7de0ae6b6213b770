import { checkPolicy } from '../../analysis/check.js';
import type { Undecided } from '../../analysis/warnings/findings.js';
import { type Diagnostic, prefixOf } from '../../base/diagnostic.js';
import { type Command, DONE, loadOptions, plural } from '../command.js';
import { FORMATS } from '../formats.js';
import { withProgress } from '../progress.js';
import { exitCodeOf, paint, printDiagnostics } from '../render.js';

function undecidedLine({ code, role, ...place }: Undecided, colour: boolean): string {
  const whose = role === undefined ? '' : `, for the role ${role}`;
  return `${paint('bold', prefixOf(place), colour)}${paint('cyan', `undecided[${code}]`, colour)}: polc could neither rule this out nor show it${whose}.\n`;
}

export const run: Command = async (files, flags, io) => {
  const [diagnostics, undecided] = [Array<Diagnostic>(), Array<Undecided>()];
  for (const file of files) {
    const found = await withProgress(io, (show) => checkPolicy(file, loadOptions(flags), show));
    // Code scanning rejects a whole log if one result has no place.
    diagnostics.push(
      ...found.diagnostics.map((each) => (flags.format === 'sarif' ? { file, ...each } : each)),
    );
    undecided.push(...found.undecided);
  }
  const errors = diagnostics.filter(({ severity }) => severity === 'error').length;
  const warnings = diagnostics.length - errors;
  const format = flags.format === 'text' ? undefined : flags.format;
  if (format) io.out(FORMATS[format](diagnostics));
  else printDiagnostics(diagnostics, io);
  for (const each of undecided) io.err(undecidedLine(each, io.colour.err));
  const counts = [
    plural(errors, 'error'),
    plural(warnings, 'warning'),
    ...(undecided.length > 0 ? [`${plural(undecided.length, 'question')} undecided`] : []),
  ];
  if (diagnostics.length + undecided.length === 0 && !format) io.err('No problems found.\n');
  else if (!format || undecided.length > 0) io.err(`${counts.join(', ')}.\n`);
  return errors > 0 || (flags.denyWarnings && warnings > 0) ? exitCodeOf(diagnostics) : DONE;
};
