/** What the commands that run a request on a document have in common. */
import { Report } from '../base/diagnostic.js';
import { reportEmptySteps } from '../checks/paths-can-match.js';
import { loadPolicy, loadRequest } from '../policy/load.js';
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

export function openSession(
  [policyFile = '', documentFile = '', text = '']: string[],
  flags: Flags,
  io: Io,
): Session {
  const { policy } = loadPolicy(policyFile, loadOptions(flags));
  const request = loadRequest(policy, text);
  const document = loadDocument(documentFile, policy.schema);
  const report = new Report();
  reportEmptySteps(policy, [roleNamed(policy, flags.role)], request, report);
  printDiagnostics([...document.warnings, ...report.diagnostics], io);
  return { policy, document, request, context: contextOf(flags) };
}
