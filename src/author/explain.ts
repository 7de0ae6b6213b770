/** What becomes of each node that a request's path selects. This is for the author, and shows hidden nodes too. */
import { unique } from '../base/collections.js';
import { checkContext, emitMain } from '../emit/standalone.js';
import type { Context, Policy, Request, Role } from '../policy/model.js';
import { RoleRewriter } from '../rewrite/role.js';
import { Toolkit } from '../rewrite/toolkit.js';
import { evaluate } from '../runtime/engine.js';
import { inDocumentOrder, type XmlNode } from '../runtime/node.js';
import { FOR_ENGINE } from '../runtime/run.js';
import { bind, DOT, filterAll, lookup, not } from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { type Judgement, Tracer } from './tracer.js';

export interface Explanation extends Omit<Judgement, 'allowed'> {
  node: XmlNode;
  verdict: 'visible' | 'hidden' | 'permitted' | 'denied';
}

/** The nodes that the path selects in the view, and the hidden ones that it selects in the real document. */
export async function explain(
  policy: Policy,
  document: XmlNode,
  request: Request,
  context: Context,
): Promise<Explanation[]> {
  const { role, values } = checkContext(policy, context, request);
  const kit = new Toolkit(policy);
  const select = async (expr: Expr): Promise<Set<XmlNode>> =>
    new Set(evaluate(await emitMain(kit, bind($.context, values, expr), FOR_ENGINE), document));
  const options = {
    parameter: (name: string) => lookup($.context, name),
    needsDocumentNode: () => undefined,
    counts: true,
  };
  const everyone: Role = { name: '*', rules: [] };
  const rewriter = new RoleRewriter(kit, role);
  const inView = rewriter.targets(request, options);
  const real = new RoleRewriter(kit, everyone).targets(request, options).seen.expr;
  const [seen, hidden] = [
    await select(inView.seen.expr),
    await select(filterAll(real, not(rewriter.canRead(DOT)))),
  ];
  const permitted =
    request.kind === 'query' ? seen : await select(filterAll(inView.seen.expr, inView.permitted));

  const tracer = await Tracer.of(policy, context);
  const added =
    request.kind === 'rename'
      ? [request.name.key]
      : 'source' in request
        ? unique(
            request.source.flatMap((item) =>
              'name' in item && typeof item.name === 'object' ? [item.name.key] : [],
            ),
          )
        : [];
  return inDocumentOrder([...seen, ...hidden]).map((node) => {
    const visibility = tracer.visibility(node);
    if (hidden.has(node)) {
      return visibility.allowed
        ? {
            node,
            verdict: 'hidden',
            reasons: [],
            remark: 'a view has no comments, instructions or indentation',
          }
        : { ...visibility, node, verdict: 'hidden' };
    }
    if (request.kind === 'query') return { ...visibility, node, verdict: 'visible' };
    return {
      ...tracer.permission(request.kind, node, added),
      node,
      verdict: permitted.has(node) ? 'permitted' : 'denied',
    };
  });
}
