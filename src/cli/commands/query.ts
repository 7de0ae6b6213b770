import { fail } from '../../base/diagnostic.js';
import { prepareQuery } from '../../runtime/query.js';
import { serializeAll } from '../../runtime/serialize.js';
import { type Command, DONE } from '../command.js';
import { openSession } from '../session.js';

export const run: Command = async (operands, flags, io) => {
  const { policy, document, request, context } = openSession(operands, flags, io);
  if (request.kind !== 'query') {
    fail(
      'syntax',
      request.span,
      'This is an operation, and query takes a path.',
      'Use polc apply to change a document.',
    );
  }
  const viewsOf = await prepareQuery(policy, request, context);
  io.out(serializeAll(viewsOf(document.tree)));
  return DONE;
};
