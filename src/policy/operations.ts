/** Named `update` and `query` declarations. */
import type { Report } from '../base/diagnostic.js';
import { type PolicySyntax, statementsOf } from '../syntax/ast.js';
import type { Change, NamedOperation } from './model.js';
import type { NameResolver } from './resolve.js';
import { withoutRepeats } from './settings.js';

export const OPERATION_KINDS = [
  ...['insert-into', 'insert-first', 'insert-last', 'insert-before', 'insert-after'],
  ...['delete', 'replace', 'replace-value', 'rename'],
] as Change['kind'][];

const BUILT_IN = [
  ...OPERATION_KINDS.flatMap((kind) => [kind, `can-${kind}`]),
  'can-read',
  'view',
  'validate',
];

export function buildOperations(syntax: PolicySyntax, names: NameResolver, report: Report): NamedOperation[] {
  const statements = withoutRepeats(
    statementsOf(syntax, 'named'),
    ({ name }) => `The operation ${name.text}`,
    report,
  );
  return statements.map(({ name, parameters, request, text }) => {
    if (BUILT_IN.includes(name.text)) {
      report.add(
        'reserved-name',
        name.span,
        `Every module has a function ${name.text}.`,
        'Choose another name.',
      );
    } else if (name.text.startsWith('_')) {
      report.add(
        'reserved-name',
        name.span,
        "Names that start with _ are the module's own.",
        'Choose another name.',
      );
    }
    return {
      name: name.text,
      parameters: withoutRepeats(parameters, (each) => `$${each.text}`, report).map((each) => each.text),
      request: names.request(request),
      text,
    };
  });
}
