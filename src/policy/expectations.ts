/** `test` blocks. Each `document`, `role` and `param` line holds for the expectations after it. */
import type { Report } from '../base/diagnostic.js';
import { type PolicySyntax, statementsOf } from '../syntax/ast.js';
import type { Expectation, Params } from './model.js';
import { usesInContent, usesInRequest } from './parameters.js';
import type { NameResolver } from './resolve.js';
import { reportUnknownRole } from './roles.js';

/**
 * @param strict resolves the names of paths. A slip in one would make `hidden` or `denied` pass for ever.
 * @param lenient resolves the names in documents and sources, which a test may want to be invalid
 */
export function buildExpectations(
  syntax: PolicySyntax,
  strict: NameResolver,
  lenient: NameResolver,
  report: Report,
): Expectation[] {
  const roles = statementsOf(syntax, 'role').map((role) => role.name.text);
  const expectations: Expectation[] = [];
  for (const test of statementsOf(syntax, 'test')) {
    let document: Expectation['document'] | undefined;
    let role: string | undefined;
    let params: Params = {};
    for (const line of test.lines) {
      if (line.kind === 'role') {
        role = line.name.text;
        if (!roles.includes(role) && syntax.complete) reportUnknownRole(line.name, roles, report);
      } else if (line.kind === 'param') {
        params = { ...params, [line.name.text]: line.values };
      } else if (line.kind === 'document') {
        document =
          'span' in line.document ? line.document : lenient.contents.element(line.document, line.span.source);
        for (const { span } of 'kind' in document ? usesInContent(document) : []) {
          report.add(
            'bad-parameter',
            span,
            "A test's document can't hold a parameter.",
            'Write the text itself.',
          );
        }
      } else if (document) {
        const request = lenient.request(line.request, strict);
        for (const { name, span } of usesInRequest(request).filter(
          (use) => !Object.hasOwn(params, use.name),
        )) {
          report.add(
            'unknown-parameter',
            span,
            `This test gives $${name} no value.`,
            `Add param $${name} = "…".`,
          );
        }
        expectations.push({ ...line, test: test.name, document, role, params, request });
      } else if (syntax.complete) {
        report.add(
          'syntax',
          line.span,
          'This expectation has no document.',
          'Put document "file.xml" before it.',
        );
      }
    }
  }
  return expectations;
}
