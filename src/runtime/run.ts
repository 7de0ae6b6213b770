/** Runs operations on a document, through the same generated code that `rewrite` prints. */
import { emitQuery } from '../emit/standalone.js';
import type { Context, Operation, Policy } from '../policy/model.js';
import { sourcesOf } from '../policy/requests.js';
import type { LoadedDocument } from './document.js';
import { evaluateUpdate, type PendingUpdate } from './engine.js';
import { FOR_ENGINE } from './host.js';
import { asWritten } from './literals.js';
import { type Layout, patchText, splicesFor } from './patch.js';

export interface Applied {
  text: string;
  updates: PendingUpdate[];
  changed: number;
  denied: number;
}

/** Compiles an operation once, for any number of documents. */
export async function prepareUpdate(
  policy: Policy,
  operation: Operation,
  context: Context,
  layout: Layout = {},
): Promise<(document: LoadedDocument) => Applied> {
  const query = await emitQuery(policy, operation, context, FOR_ENGINE);
  return (document) => {
    const { updates, changed, denied } = evaluateUpdate(query, document.tree, { variables: context.nodes });
    const splices = splicesFor(document, asWritten(updates, sourcesOf(operation), context.params), layout);
    return { text: patchText(document.source.text, splices), updates, changed, denied };
  };
}

export async function runUpdate(
  policy: Policy,
  document: LoadedDocument,
  operation: Operation,
  context: Context,
  layout: Layout = {},
): Promise<Applied> {
  return (await prepareUpdate(policy, operation, context, layout))(document);
}
