/** Runs requests on a document, through the same generated code that `rewrite` prints. */
import { unformatted } from '../emit/format.js';
import { emitQuery } from '../emit/standalone.js';
import type { Context, Operation, Policy, Request } from '../policy/model.js';
import { sourcesOf } from '../policy/requests.js';
import type { LoadedDocument } from './document.js';
import { evaluate, evaluateUpdate, type PendingUpdate } from './engine.js';
import { EMBEDDED } from './host.js';
import { asWritten } from './literals.js';
import type { XmlNode } from './node.js';
import { type Layout, patchText, splicesFor } from './patch.js';

export const FOR_ENGINE = { ...EMBEDDED, format: unformatted };

export interface Applied {
  text: string;
  updates: PendingUpdate[];
  changed: number;
  denied: number;
}

export async function runUpdate(
  policy: Policy,
  document: LoadedDocument,
  operation: Operation,
  context: Context,
  layout: Layout = {},
): Promise<Applied> {
  const { updates, changed, denied } = evaluateUpdate(
    await emitQuery(policy, operation, context, FOR_ENGINE),
    document.tree,
    { variables: context.nodes },
  );
  const splices = splicesFor(document, asWritten(updates, sourcesOf(operation), context.params), layout);
  return { text: patchText(document.source.text, splices), updates, changed, denied };
}

/** The views of what a path selects. */
export async function runQuery(
  policy: Policy,
  document: XmlNode,
  query: Request,
  context: Context,
): Promise<XmlNode[]> {
  return evaluate(await emitQuery(policy, query, context, FOR_ENGINE), document);
}
