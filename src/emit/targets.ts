/** The nodes that a path selects, or that an operation may change, as one XPath 3.1 expression. */
import { fail } from '../base/diagnostic.js';
import type { Context, Policy, Request } from '../policy/model.js';
import { type Leaf, leavesOf } from '../policy/requests.js';
import { type PathOptions, RoleRewriter } from '../rewrite/role.js';
import { rootElementOf } from '../rewrite/shape.js';
import { Toolkit } from '../rewrite/toolkit.js';
import {
  and,
  bind,
  call,
  DOCUMENT,
  DOT,
  exists,
  filterAll,
  from,
  isKind,
  literal,
  named,
  NODE,
  or,
  path,
  sequence,
  step,
  TRUE,
} from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { argumentOf, isSound } from './edits.js';
import { withParsedNodes } from './parsed-nodes.js';
import { checkContext, contextParameter } from './standalone.js';
import { printXPath } from './xpath.js';

/** What one part of a request selects in the view, and which of that it may change. With a `for`, nodes may repeat. */
export function targetsOf(
  rewriter: RoleRewriter,
  { request, loops }: Leaf,
  base: PathOptions,
  counts = false,
): { seen: Expr; permitted: Expr } {
  const options = { ...base, loops, counts };
  if (request.kind === 'query' || request.kind === 'save') {
    const { expr } = rewriter.select(request.target, options);
    return { seen: expr, permitted: expr };
  }
  const { seen, permitted } = rewriter.targets(request, argumentOf(request, options.parameter), options);
  return {
    seen: rewriter.overLoops(options, seen.expr),
    permitted: rewriter.overLoops(options, filterAll(seen.expr, permitted)),
  };
}

export function emitXPath(policy: Policy, request: Request, context: Context): string {
  const { role, values } = checkContext(policy, context, request);
  const leaves = leavesOf(request);
  if (request.kind === 'save')
    fail(
      'unsupported',
      request.span,
      'What a save may change is known only once it runs.',
      'Leave out --xpath.',
    );
  if (leaves.some((leaf) => 'source' in leaf.request && !isSound(leaf.request.source)))
    fail('polc:source', undefined, 'The source must be one or more elements, or one or more attributes.');
  const kit = new Toolkit(policy);
  const rewriter = new RoleRewriter(kit, role);
  const options = { parameter: contextParameter, needsDocumentNode: () => (kit.needsDocumentNode = true) };
  const parts = sequence(...leaves.map((leaf) => targetsOf(rewriter, leaf, options).permitted));
  const targets = request.kind === 'list' || request.kind === 'for' ? path(parts, step('self', NODE)) : parts;
  const isRight = or(
    ...policy.schema.roots.map((root) => exists(from(rootElementOf($.doc), step('self', named(root))))),
  );
  const code = call('QName', literal('urn:polc:error'), literal('polc:document'));
  const body: Expr = {
    kind: 'if',
    condition: and(isRight, kit.needsDocumentNode ? isKind($.doc, DOCUMENT) : TRUE),
    then: withParsedNodes(kit, role, targets),
    otherwise: call('error', code, literal('The root element is not one that the policy names.')),
  };
  return printXPath(bind($.doc, call('root', DOT), bind($.context, values, body)), policy.schema.namespaces);
}
