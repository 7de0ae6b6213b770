/** The changes that a save makes, each with its verdict. The generated code finds and judges them. */
import { groupBy, present } from '../base/collections.js';
import { Roles } from '../emit/by-role.js';
import { withSaved } from '../emit/save.js';
import { checkContext, contextParameter, emitMain } from '../emit/standalone.js';
import type { Change, Context, Policy, Save } from '../policy/model.js';
import { Toolkit } from '../rewrite/toolkit.js';
import { evaluate } from '../runtime/engine.js';
import { declare, FOR_ENGINE } from '../runtime/host.js';
import type { XmlNode } from '../runtime/node.js';
import { bind, call } from '../xquery/build.js';
import { $ } from '../xquery/variables.js';
import type { Explanation } from './explain.js';
import { withValue } from './new-nodes.js';
import type { Judgement, Tracer } from '../policy/tracer.js';

/** A change in words, whether it is permitted, and the way that permits it or else the first. */
type Listed = [
  string,
  boolean,
  kind: Change['kind'] | 'move' | 'text',
  at: XmlNode,
  ...brought: (XmlNode | string)[],
];

const LISTING = declare(
  '_listed',
  '$found, $seen, $context',
  `for $change in $found[exists(?what)]
   let $permitted := head($change?ways[guard:_permits(., $context)])
   let $way := head(($permitted, $change?ways))
   return array { guard:_described($change, $seen, $context), exists($permitted), $way?kind, $way?at, $way?with }`,
);

function judgementOf([, , kind, at, ...brought]: Listed, tracer: Tracer<XmlNode>): Judgement<XmlNode> {
  if (kind === 'text') return tracer.textPermission(at);
  if (kind === 'move') return tracer.change('delete', at);
  return tracer.permission(
    kind,
    at,
    tracer.additions(brought.map((each) => (typeof each === 'string' ? withValue(at, each) : each))),
  );
}

export async function explainSave(
  policy: Policy,
  document: XmlNode,
  save: Save,
  context: Context,
  tracer: Tracer<XmlNode>,
): Promise<Explanation[]> {
  const { role, values } = checkContext(policy, context, save);
  const kit = new Toolkit(policy);
  const options = { parameter: contextParameter, needsDocumentNode: () => undefined };
  const listing = withSaved(new Roles(kit, [role]), save, options, (found) =>
    call('_listed', found, $.seen, $.context),
  );
  const replacements = new Map([...FOR_ENGINE.replacements, LISTING]);
  const query = await emitMain(kit, bind($.context, values, listing), { ...FOR_ENGINE, replacements });
  const listed = evaluate<Listed>(query, document, { variables: context.nodes });
  // A move is listed twice: where the element leaves, and where it arrives.
  const changes = groupBy(listed, (each) => (each[0].startsWith('moving ') ? each[0] : each));
  return [...changes.values()].map((parts) => {
    const denied = parts.filter(([, permitted]) => !permitted);
    const judgements = (denied.length > 0 ? denied : parts).map((each) => judgementOf(each, tracer));
    const [change, , , node] = present(parts[0]);
    const reasons = judgements.flatMap((each) => each.reasons);
    return { ...judgements[0], reasons, change, node, verdict: denied.length > 0 ? 'denied' : 'permitted' };
  });
}
