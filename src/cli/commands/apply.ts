import { fail } from '../../base/diagnostic.js';
import { runUpdate } from '../../runtime/run.js';
import { type Command, DONE } from '../command.js';
import { openSession } from '../session.js';
import { writeBack } from '../write-back.js';

export const run: Command = async (operands, flags, io) => {
  const session = openSession(operands, flags, io);
  const { policy, document, request, context } = session;
  if (request.kind === 'query') {
    fail(
      'syntax',
      request.span,
      'This is a path, and apply takes an operation.',
      'Use polc query to see what a path selects.',
    );
  }
  await writeBack(session, await runUpdate(policy, document, request, context, flags), flags, io);
  return DONE;
};
