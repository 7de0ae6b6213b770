import type { Report } from '../../base/diagnostic.js';
import { type Policy, type Request, TEXT_TYPE } from '../model.js';
import { leavesOf } from '../requests.js';
import { editsText } from '../rules.js';
import { documentGraph } from '../type-graph.js';
import { DOCUMENT, type NodeType, splitType, Typing } from '../typing.js';

const kindOf = (type: NodeType): string =>
  type === DOCUMENT
    ? 'the document node'
    : splitType(type).leaf === TEXT_TYPE
      ? 'text'
      : type.includes(' ')
        ? 'attributes'
        : 'elements';

function hintFor(kind: string, takesValues: boolean): string {
  if (kind === 'the document node') return 'Start the path at the root element, as in /*.';
  if (!takesValues) return `Only delete and replace value of take ${kind}. Target the element.`;
  return 'Grant the right on text, as in annotate p update[text()] = Y, or target the element.';
}

function reportTargets(policy: Policy, whole: Request, report: Report): void {
  for (const { request, loops } of leavesOf(whole)) {
    const takesValues = request.kind === 'delete' || request.kind === 'replace-value';
    const taken = [
      'elements',
      ...(takesValues ? ['attributes', ...(editsText(policy) ? ['text'] : [])] : []),
    ];
    const kinds = new Typing(documentGraph(policy.schema))
      .within(loops)
      .of(request.target, [DOCUMENT])
      .map(kindOf);
    const [kind] = kinds;
    if (request.kind === 'query' || kind === undefined || kinds.some((each) => taken.includes(each)))
      continue;
    const message = `This path selects only ${kind}, so the operation can only fail with the error target.`;
    report.add('impossible-target', request.target.span, message, hintFor(kind, takesValues));
  }
}

/** Each named update can select a node of a kind that it takes. */
export function targetsCanChange(policy: Policy, report: Report): void {
  for (const { request } of policy.operations) reportTargets(policy, request, report);
}
