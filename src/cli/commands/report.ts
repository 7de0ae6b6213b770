import { loadPolicy } from '../../policy/load.js';
import { roleNamed } from '../../policy/roles.js';
import { renderReport } from '../../report/page.js';
import { loadDocument } from '../../runtime/document.js';
import { type Command, contextOf, DONE, loadOptions, refuseToOverwrite, writeFile } from '../command.js';
import { withProgress } from '../progress.js';
import { printDiagnostics } from '../render.js';

export const run: Command = async ([file = '', ...documents], flags, io) => {
  const { policy } = loadPolicy(file, loadOptions(flags));
  const { output = '', role } = flags;
  refuseToOverwrite(output, policy, ...documents);
  const [document] = documents.map((each) => loadDocument(each, policy.schema));
  printDiagnostics(document?.warnings ?? [], io);
  const roles = role === undefined ? policy.roles : [roleNamed(policy, role)];
  const gaps: string[] = [];
  const options = {
    roles,
    document,
    params: contextOf(flags).params,
    onGap: (message: string) => gaps.push(message),
  };
  const page = await withProgress(io, (onProgress) => renderReport(policy, { ...options, onProgress }));
  for (const message of gaps) io.err(`${message} Give it with --param.\n`);
  writeFile(output, page, io);
  io.err(`Wrote ${output}.\n`);
  return DONE;
};
