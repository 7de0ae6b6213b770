import { fail } from '../../base/diagnostic.js';
import type { Operation, Request } from '../../policy/model.js';
import { prepareUpdate, runUpdate } from '../../runtime/run.js';
import { forEachDocument, makeFolderFor } from '../batch.js';
import { type Command, DONE, type Flags, type Io } from '../command.js';
import { openRequest, openSession } from '../session.js';
import { countsOf, writeBack } from '../write-back.js';

function asOperation(request: Request): Operation {
  if (request.kind !== 'query') return request;
  const hint = 'Use polc query to see what a path selects.';
  return fail('syntax', request.span, 'This is a path, and apply takes an operation.', hint);
}

async function applyToMany([file = '', ...rest]: string[], flags: Flags, io: Io): Promise<number> {
  const { outDir, inPlace, dryRun, output: single } = flags;
  if (single !== undefined || (outDir === undefined && !inPlace && !dryRun))
    fail(
      'usage',
      undefined,
      'Several documents need a place each.',
      'Use --out-dir, --in-place or --dry-run. For one document, put the operation in quotes.',
    );
  const { policy, request, context } = openRequest(file, rest.at(-1) ?? '', flags, io);
  const update = await prepareUpdate(policy, asOperation(request), context, flags);
  return forEachDocument({ policy, files: rest.slice(0, -1), outDir }, io, async (document, output, own) => {
    const applied = update(document);
    if (output !== undefined && !dryRun) makeFolderFor(output);
    await writeBack({ policy, document }, applied, { ...flags, output }, own);
    own.err(`${document.source.name}: ${countsOf(applied, flags)}`);
  });
}

export const run: Command = async (operands, flags, io) => {
  if (operands.length > 3 || flags.outDir !== undefined) return applyToMany(operands, flags, io);
  const session = openSession(operands, flags, io);
  const { policy, document, request, context } = session;
  const applied = await runUpdate(policy, document, asOperation(request), context, flags);
  await writeBack(session, applied, flags, io);
  io.err(countsOf(applied, flags));
  return DONE;
};
