import { emitViewDtd } from '../../emit/view-dtd.js';
import { emitViewRelaxNg } from '../../emit/view-relaxng.js';
import { loadPolicy } from '../../policy/load.js';
import { roleNamed } from '../../policy/roles.js';
import { type Command, DONE, loadOptions } from '../command.js';

export const run: Command = async ([file = '', document], flags, io) => {
  if (document !== undefined) return (await import('./query.js')).run([file, document, '/'], flags, io);
  const { policy } = loadPolicy(file, loadOptions(flags));
  io.out((policy.schema.grammar.dtd ? emitViewDtd : emitViewRelaxNg)(policy, roleNamed(policy, flags.role)));
  return DONE;
};
