import { format, resolveConfig } from 'prettier';
import { readPolicy } from '../../policy/load.js';
import { layoutPlugin } from '../../syntax/layout.js';
import { type Command, DONE, FAULT, writeFile } from '../command.js';
import { forEachFile } from '../render.js';

export const run: Command = (files, flags, io) =>
  forEachFile(files, io, async (file) => {
    const policy = readPolicy(file);
    // The project's Prettier settings count, so that an editor with the plugin gives the same result.
    const settings = await resolveConfig(file, { editorconfig: true }).catch(() => null);
    const text = await format(policy.text, {
      endOfLine: 'auto',
      ...settings,
      parser: 'polc',
      plugins: [layoutPlugin()],
      filepath: file,
    });
    if (text === policy.text) return DONE;
    if (!flags.check) writeFile(file, policy.encode(text), io);
    io.err(flags.check ? `${file} is not formatted.\n` : `Formatted ${file}.\n`);
    return flags.check ? FAULT : DONE;
  });
