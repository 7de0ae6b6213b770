/** Runs paths on a document, through the same generated code that `rewrite` prints. */
import { emitQuery } from '../emit/standalone.js';
import type { Context, Policy, Request } from '../policy/model.js';
import { evaluate } from './engine.js';
import { FOR_ENGINE } from './host.js';
import type { XmlNode } from './node.js';

/** Compiles a path once, for any number of documents. It gives the views of what that selects. */
export async function prepareQuery(
  policy: Policy,
  path: Request,
  context: Context,
): Promise<(document: XmlNode) => XmlNode[]> {
  const query = await emitQuery(policy, path, context, FOR_ENGINE);
  return (document) => evaluate(query, document);
}
