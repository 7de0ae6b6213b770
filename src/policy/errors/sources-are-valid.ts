import type { Report } from '../../base/diagnostic.js';
import { certainFlaw } from '../literal-validity.js';
import type { Policy } from '../model.js';
import { leavesOf } from '../requests.js';

/** No named update writes out an element that the DTD is certain to refuse. */
export function sourcesAreValid({ operations, schema }: Policy, report: Report): void {
  // A name that is not known has been reported already.
  if (report.diagnostics.some(({ severity }) => severity === 'error')) return;
  for (const { request } of operations.flatMap((each) => leavesOf(each.request))) {
    const flaw = request.kind !== 'save' && 'source' in request && certainFlaw(request.source, schema);
    if (!flaw) continue;
    report.add(
      'invalid-source',
      request.span,
      `The new ${flaw}, so the operation can only fail with the error invalid.`,
      'Write the element as the DTD declares it.',
    );
  }
}
