/** From the text of a path or an operation to a checked request. */
import { Report } from '../base/diagnostic.js';
import { Source } from '../base/source.js';
import { parseRequest } from '../syntax/parse.js';
import { reportVariablesAsContent } from './errors/parameters-are-declared.js';
import { reportMisplacedSubjects } from './errors/subjects-exist.js';
import type { Policy, Request } from './model.js';
import { NameResolver } from './resolve.js';

export function lenientNames(
  { schema, scope }: Pick<Policy, 'schema' | 'scope'>,
  report: Report,
): NameResolver {
  return new NameResolver(
    schema,
    (word, attribute, local) => scope.resolve(word, attribute, report, local),
    report,
  );
}

/**
 * Reads a path or an operation that may come from anyone. A name that the schema lacks just matches nothing,
 * like one that is always hidden: an error or a suggestion would tell the two apart.
 */
export function loadRequest(policy: Policy, text: string): Request {
  const report = new Report();
  const request = lenientNames(policy, report).request(parseRequest(new Source('<request>', text)));
  reportMisplacedSubjects(request, report);
  reportVariablesAsContent(request, report);
  report.throwIfFailed();
  return request;
}
