import { explain } from '../../author/explain.js';
import { reasonsWhyInvalid } from '../../author/invalidity.js';
import { PolcError } from '../../base/diagnostic.js';
import { runUpdate } from '../../runtime/run.js';
import { type Command, DONE } from '../command.js';
import { renderExplanation } from '../explanations.js';
import { openSession } from '../session.js';

export const run: Command = async (operands, flags, io) => {
  const { policy, document, request, context } = openSession(operands, flags, io);
  const explanations = await explain(policy, document.tree, request, context);
  io.out(
    explanations
      .flatMap((each) => renderExplanation(each, policy, io.colour.out).map((line) => `${line}\n`))
      .join(''),
  );
  if (explanations.length === 0 && request.kind !== 'save') io.err('The path selects nothing.\n');
  if (request.kind === 'query') return DONE;
  try {
    const { changed, denied } = await runUpdate(policy, document, request, context);
    io.out(`The operation would change ${changed}, with ${denied} denied.\n`);
  } catch (error) {
    if (!(error instanceof PolcError)) throw error;
    io.out(`The operation would be refused with ${error.code}. ${error.message}\n`);
    const reasons =
      error.code === 'polc:invalid' ? await reasonsWhyInvalid(policy, document.tree, request, context) : [];
    io.out(reasons.map((reason) => `  ${reason}\n`).join(''));
  }
  return DONE;
};
