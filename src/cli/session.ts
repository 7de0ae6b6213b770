/** What the commands that run a request on a document have in common. */
import { Report } from '../base/diagnostic.js';
import { reportEmptySteps } from '../policy/errors/paths-can-match.js';
import { loadPolicy } from '../policy/load.js';
import { loadRequest } from '../policy/request.js';
import type { Context, Policy, Request } from '../policy/model.js';
import { roleNamed } from '../policy/roles.js';
import { loadDocument, type LoadedDocument } from '../runtime/document.js';
import { contextOf, type Flags, type Io, loadOptions } from './command.js';
import { printDiagnostics } from './render.js';

export interface Session {
  policy: Policy;
  document: LoadedDocument;
  request: Request;
  context: Context;
}

export function openRequest(
  policyFile: string,
  text: string,
  flags: Flags,
  io: Io,
): Omit<Session, 'document'> {
  const { policy } = loadPolicy(policyFile, loadOptions(flags));
  const request = loadRequest(policy, text);
  const report = new Report();
  reportEmptySteps(policy, [roleNamed(policy, flags.role)], request, report);
  printDiagnostics(report.diagnostics, io);
  return { policy, request, context: contextOf(flags) };
}

export function openSession(
  [policyFile = '', documentFile = '', text = '']: string[],
  flags: Flags,
  io: Io,
): Session {
  const opened = openRequest(policyFile, text, flags, io);
  const document = loadDocument(documentFile, opened.policy.schema);
  printDiagnostics(document.warnings, io);
  return { ...opened, document };
}
