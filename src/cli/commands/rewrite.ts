import { rewrite } from '../../index.js';
import { type Command, contextOf, DONE, loadOptions } from '../command.js';

export const run: Command = async ([file = '', request = ''], flags, io) => {
  const { xpath, target } = flags;
  io.out(await rewrite(file, request, { ...loadOptions(flags), ...contextOf(flags), xpath, target }));
  return DONE;
};
