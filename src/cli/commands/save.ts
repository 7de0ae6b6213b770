import { explain } from '../../author/explain.js';
import { closure, present } from '../../base/collections.js';
import { fail } from '../../base/diagnostic.js';
import type { Content, Save } from '../../policy/model.js';
import { loadDocument } from '../../runtime/document.js';
import { COMMENT, INSTRUCTION, type XmlNode } from '../../runtime/node.js';
import { type Applied, runUpdate } from '../../runtime/run.js';
import { type Command, DONE, plural } from '../command.js';
import { renderExplanation } from '../explanations.js';
import { printDiagnostics } from '../render.js';
import { openSession } from '../session.js';
import { countsOf, writeBack } from '../write-back.js';

const remarksIn = (nodes: XmlNode[]): number =>
  [...closure(nodes, ({ children }) => children)].filter(
    ({ nodeType }) => nodeType === COMMENT || nodeType === INSTRUCTION,
  ).length;

/** How many comments and instructions of the edited file lie in no new element. */
function ignoredRemarks(edited: XmlNode, { updates }: Applied): number {
  const inserted = updates.flatMap(({ content = [], replacement = [] }) => [...content, ...replacement]);
  return (
    remarksIn([present(edited.parent)]) - remarksIn(inserted.filter(({ origin }) => origin === undefined))
  );
}

export const run: Command = async ([policyFile = '', documentFile = '', editedFile = ''], flags, io) => {
  const session = openSession([policyFile, documentFile, flags.at ?? '/*'], flags, io);
  const { policy, document, request: path } = session;
  if (path.kind !== 'query')
    fail(
      'syntax',
      path.span,
      'This is an operation, and --at takes a path.',
      "Write a path such as //sec[@id = 's1'].",
    );
  const rootOf = (file: string): XmlNode => {
    const { tree, warnings } = loadDocument(file, policy.schema);
    printDiagnostics(warnings, io);
    return present(tree.elements[0]);
  };
  const edited = rootOf(editedFile);
  const context = {
    ...session.context,
    nodes: {
      'polc.edited': edited,
      ...(flags.from === undefined ? {} : { 'polc.fetched': rootOf(flags.from) }),
    },
  };
  const given = (name: string): Content[] => [{ kind: 'parameter', name, span: path.span }];
  const save: Save = {
    ...path,
    kind: 'save',
    source: given('polc.edited'),
    from: flags.from === undefined ? undefined : given('polc.fetched'),
  };

  if (flags.dryRun) {
    const changes = await explain(policy, document.tree, save, context);
    io.out(
      changes
        .flatMap((each) => renderExplanation(each, policy, io.colour.out).map((line) => `${line}\n`))
        .join(''),
    );
  }
  const applied = await runUpdate(policy, document, save, context, flags);
  const ignored = ignoredRemarks(edited, applied);
  if (ignored > 0)
    io.err(
      `Ignored ${plural(ignored, 'comment')} or processing instruction${ignored === 1 ? '' : 's'} in ${editedFile}: only those in new elements are saved.\n`,
    );
  await writeBack(session, applied, flags, io, [
    editedFile,
    ...(flags.from === undefined ? [] : [flags.from]),
  ]);
  io.err(countsOf(applied, flags));
  return DONE;
};
