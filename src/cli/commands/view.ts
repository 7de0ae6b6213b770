import { fail } from '../../base/diagnostic.js';
import { loadPolicy } from '../../policy/load.js';
import { roleNamed } from '../../policy/roles.js';
import { type Command, DONE, type Flags, type Io, loadOptions, writeFile } from '../command.js';

async function printSchema(file: string, flags: Flags, io: Io): Promise<number> {
  const { policy } = loadPolicy(file, loadOptions(flags));
  const emit = policy.schema.grammar.dtd
    ? (await import('../../emit/view-dtd.js')).emitViewDtd
    : (await import('../../emit/view-relaxng.js')).emitViewRelaxNg;
  io.out(emit(policy, roleNamed(policy, flags.role)));
  return DONE;
}

async function writeViews(file: string, files: string[], flags: Flags, io: Io): Promise<number> {
  const [{ forEachDocument, makeFolderFor }, { openRequest }, { prepareQuery }, { serializeAll }] =
    await Promise.all([
      import('../batch.js'),
      import('../session.js'),
      import('../../runtime/query.js'),
      import('../../runtime/serialize.js'),
    ]);
  const { policy, request, context } = openRequest(file, '/', flags, io);
  const viewsOf = await prepareQuery(policy, request, context);
  return forEachDocument({ policy, files, outDir: flags.outDir }, io, ({ tree }, output = '', own) => {
    const text = serializeAll(viewsOf(tree));
    makeFolderFor(output);
    writeFile(output, text, own);
  });
}

export const run: Command = async ([file = '', ...documents], flags, io) => {
  if (flags.outDir !== undefined) {
    if (documents.length === 0)
      fail('usage', undefined, '--out-dir needs documents.', 'Name them after the policy.');
    return writeViews(file, documents, flags, io);
  }
  if (documents.length > 1) fail('usage', undefined, 'Several views need a folder.', 'Add --out-dir FOLDER.');
  if (documents.length === 0) return printSchema(file, flags, io);
  return (await import('./query.js')).run([file, ...documents, '/'], flags, io);
};
