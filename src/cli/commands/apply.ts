import fs from 'node:fs';
import { fail } from '../../base/diagnostic.js';
import { runUpdate } from '../../runtime/run.js';
import { type Command, DONE, refuseToOverwrite, writeFile } from '../command.js';
import { openSession } from '../session.js';

export const run: Command = async (operands, flags, io) => {
  const { policy, document, request, context } = openSession(operands, flags, io);
  if (request.kind === 'query') {
    fail(
      'syntax',
      request.span,
      'This is a path, and apply takes an operation.',
      'Use polc query to see what a path selects.',
    );
  }
  const { name: file, text: before } = document.source;
  const { text, changed, denied } = await runUpdate(policy, document, request, context, flags);
  const bytes = text === before ? document.bytes : document.decoded.encode(text);
  if (flags.dryRun) {
    const { unifiedDiff } = await import('../unified-diff.js');
    io.out(unifiedDiff(file, before, text));
  } else if (flags.output !== undefined) {
    refuseToOverwrite(flags.output, policy);
    writeFile(flags.output, bytes, io);
  } else if (!flags.inPlace) {
    io.out(bytes);
  } else if (text !== before) {
    if (!fs.existsSync(file) || !fs.readFileSync(file).equals(document.bytes)) {
      fail(
        'unwritable-file',
        undefined,
        `${file} changed while polc worked on it.`,
        'Nothing was written. Run the command again.',
      );
    }
    writeFile(file, bytes, io);
  }
  io.err(`${changed} changed, ${denied} denied${flags.dryRun ? '; nothing was written' : ''}.\n`);
  return DONE;
};
