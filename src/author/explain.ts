/** What becomes of each node that a request's paths select. This is for the author, and shows hidden nodes too. */
import { argumentOf } from '../emit/edits.js';
import { checkContext, contextParameter, emitMain } from '../emit/standalone.js';
import { targetsOf } from '../emit/targets.js';
import type { Change, Context, Policy, Request } from '../policy/model.js';
import { type Leaf, leavesOf } from '../policy/requests.js';
import { withoutRules } from '../policy/roles.js';
import { RoleRewriter } from '../rewrite/role.js';
import { Toolkit } from '../rewrite/toolkit.js';
import { evaluate } from '../runtime/engine.js';
import { inDocumentOrder, type XmlNode } from '../runtime/node.js';
import { FOR_ENGINE } from '../runtime/host.js';
import { bind, DOT, filterAll, not } from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { explainSave } from './explain-save.js';
import { renamed, withValue } from './new-nodes.js';
import type { Addition, Judgement, Tracer } from '../policy/tracer.js';
import { tracerFor } from './conditions.js';

export interface Explanation extends Omit<Judgement<XmlNode>, 'allowed'> {
  node: XmlNode;
  verdict: 'visible' | 'hidden' | 'permitted' | 'denied';
  /** What is done to the node, where the request has several parts. */
  action?: string;
  /** For a change that a save makes: that in words, with its path in the view. */
  change?: string;
}

const OPTIONS = { parameter: contextParameter, needsDocumentNode: () => undefined };

class Explainer {
  private readonly kit: Toolkit;
  private readonly rewriter: RoleRewriter;

  constructor(
    policy: Policy,
    private readonly document: XmlNode,
    private readonly tracer: Tracer<XmlNode>,
    private readonly values: Expr,
  ) {
    this.kit = new Toolkit(policy);
    this.rewriter = new RoleRewriter(this.kit, tracer.role);
  }

  private async nodes<T = XmlNode>(expr: Expr): Promise<T[]> {
    return evaluate<T>(
      await emitMain(this.kit, bind($.context, this.values, expr), FOR_ENGINE),
      this.document,
    );
  }

  /** Gives what a change brings in at a target. */
  private async additions(change: Change): Promise<(target: XmlNode) => Addition<XmlNode>[]> {
    const argument = argumentOf(change, contextParameter);
    if (change.kind === 'rename') return (target) => this.tracer.additions([renamed(target, change.name)]);
    if (change.kind === 'replace-value') {
      const [value = ''] = await this.nodes<string>(argument);
      return (target) => this.tracer.additions([withValue(target, value)]);
    }
    const source = this.tracer.additions(await this.nodes(argument));
    return () => source;
  }

  private hidden(node: XmlNode): Explanation {
    const visibility = this.tracer.visibility(node);
    const remark = 'a view has no comments, instructions or indentation';
    return { ...(visibility.allowed ? { reasons: [], remark } : visibility), node, verdict: 'hidden' };
  }

  /** The nodes that one part selects in the view, and the hidden ones that it selects in the real document. */
  async part(leaf: Leaf): Promise<Explanation[]> {
    const { request, loops } = leaf;
    const { rewriter, tracer } = this;
    const inView = targetsOf(rewriter, leaf, OPTIONS, true);
    const everyone = new RoleRewriter(this.kit, withoutRules('*'));
    const real = everyone.overLoops(
      { ...OPTIONS, loops },
      everyone.select(request.target, { ...OPTIONS, loops }).expr,
    );
    const seen = await this.nodes(inView.seen);
    const hidden = new Set(await this.nodes(filterAll(real, not(rewriter.canRead(DOT)))));
    const change = request.kind === 'query' || request.kind === 'save' ? undefined : request;
    const permitted = new Set(change ? await this.nodes(inView.permitted) : []);
    const additionsAt = change && (await this.additions(change));
    const explanations: Explanation[] = [];
    for (const node of inDocumentOrder([...seen, ...hidden])) {
      if (hidden.has(node)) explanations.push(this.hidden(node));
      else if (!change || !additionsAt)
        explanations.push({ ...tracer.visibility(node), node, verdict: 'visible' });
      else {
        const judgement = tracer.permission(change.kind, node, additionsAt(node));
        explanations.push({ ...judgement, node, verdict: permitted.has(node) ? 'permitted' : 'denied' });
      }
    }
    return explanations;
  }
}

export async function explain(
  policy: Policy,
  document: XmlNode,
  request: Request,
  context: Context,
): Promise<Explanation[]> {
  const { values } = checkContext(policy, context, request);
  const tracer = await tracerFor(policy, context);
  if (request.kind === 'save') return explainSave(policy, document, request, context, tracer);
  const explainer = new Explainer(policy, document, tracer, values);
  const leaves = leavesOf(request);
  const parts: Explanation[][] = [];
  for (const [i, leaf] of leaves.entries()) {
    const action = leaves.length > 1 ? `part ${i + 1}, ${leaf.request.kind}` : undefined;
    parts.push((await explainer.part(leaf)).map((each) => ({ ...each, action })));
  }
  return parts.flat();
}
