/** What becomes of each node that a request's paths select. This is for the author, and shows hidden nodes too. */
import { argumentOf } from '../emit/edits.js';
import { checkContext, contextParameter, emitMain } from '../emit/standalone.js';
import { targetsOf } from '../emit/targets.js';
import type { Change, Context, Policy, Request } from '../policy/model.js';
import { type Leaf, leavesOf } from '../policy/requests.js';
import { withoutRules } from '../policy/roles.js';
import { usesSubject } from '../policy/rules.js';
import { newAttribute, newElement } from '../rewrite/new-nodes.js';
import { RoleRewriter } from '../rewrite/role.js';
import { Toolkit } from '../rewrite/toolkit.js';
import { evaluate } from '../runtime/engine.js';
import { ATTRIBUTE, ELEMENT, inDocumentOrder, type XmlNode } from '../runtime/node.js';
import { FOR_ENGINE } from '../runtime/run.js';
import { bind, construct, DOT, filterAll, not } from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { type Addition, type Judgement, Tracer } from './tracer.js';

export interface Explanation extends Omit<Judgement, 'allowed'> {
  node: XmlNode;
  verdict: 'visible' | 'hidden' | 'permitted' | 'denied';
  /** What is done to the node, where the request has several parts. */
  action?: string;
}

const OPTIONS = { parameter: contextParameter, needsDocumentNode: () => undefined };

class Explainer {
  private readonly kit: Toolkit;
  private readonly rewriter: RoleRewriter;

  constructor(
    policy: Policy,
    private readonly document: XmlNode,
    private readonly tracer: Tracer,
    private readonly values: Expr,
  ) {
    this.kit = new Toolkit(policy);
    this.rewriter = new RoleRewriter(this.kit, tracer.role);
  }

  private async nodes(expr: Expr, at = this.document): Promise<XmlNode[]> {
    return evaluate(await emitMain(this.kit, bind($.context, this.values, expr), FOR_ENGINE), at);
  }

  /** Gives what a change brings in at a target. A target as it would be is built only if a rule asks for it. */
  private async additions(change: Change): Promise<(target: XmlNode) => Promise<Addition[]>> {
    const argument = argumentOf(change, contextParameter);
    const described = (nodes: XmlNode[]): Addition[] =>
      nodes.map((node) => ({ type: this.tracer.keyOf(node), node }));
    const source = 'source' in change ? described(await this.nodes(argument)) : [];
    const isAsked = this.tracer.role.rules.some(usesSubject);
    return async (target) => {
      const isElement = target.nodeType === ELEMENT;
      if (change.kind === 'rename')
        return isAsked && isElement
          ? described(await this.nodes(newElement(DOT, argument), target))
          : [{ type: change.name.key }];
      if (change.kind !== 'replace-value' || !isAsked || !(isElement || target.nodeType === ATTRIBUTE))
        return source;
      const valued = isElement
        ? newElement(DOT, undefined, construct('text', undefined, argument))
        : newAttribute(this.kit, DOT, argument);
      return described(await this.nodes(valued, target));
    };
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
        const judgement = tracer.permission(change.kind, node, await additionsAt(node));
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
  const explainer = new Explainer(policy, document, await Tracer.of(policy, context), values);
  const leaves = leavesOf(request);
  const parts: Explanation[][] = [];
  for (const [i, leaf] of leaves.entries()) {
    const action = leaves.length > 1 ? `part ${i + 1}, ${leaf.request.kind}` : undefined;
    parts.push((await explainer.part(leaf)).map((each) => ({ ...each, action })));
  }
  return parts.flat();
}
