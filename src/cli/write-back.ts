/** Gives a changed document to the user, in the way that the flags ask for. */
import fs from 'node:fs';
import { fail } from '../base/diagnostic.js';
import type { Applied } from '../runtime/run.js';
import { type Flags, type Io, refuseToOverwrite, writeFile } from './command.js';
import type { Session } from './session.js';

/** @param inputs other files that were read, and must not be overwritten */
export async function writeBack(
  { policy, document }: Pick<Session, 'policy' | 'document'>,
  { text }: Applied,
  flags: Flags,
  io: Io,
  inputs: string[] = [],
): Promise<void> {
  const { name: file, text: before } = document.source;
  const bytes = text === before ? document.bytes : document.decoded.encode(text);
  if (flags.dryRun) {
    const { unifiedDiff } = await import('./unified-diff.js');
    io.out(unifiedDiff(file, before, text));
  } else if (flags.output !== undefined) {
    refuseToOverwrite(flags.output, policy, ...inputs);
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
}

export const countsOf = ({ changed, denied }: Applied, { dryRun }: Flags): string =>
  `${changed} changed, ${denied} denied${dryRun ? '; nothing was written' : ''}.\n`;
