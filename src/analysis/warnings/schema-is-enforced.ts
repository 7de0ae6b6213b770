import { type Diagnostic, diagnostic } from '../../base/diagnostic.js';
import type { Policy } from '../../policy/model.js';

/** Guards enforce all that a schema says, except the Schematron in it. */
export function unenforcedRules({ schema, schemaPlace }: Policy): Diagnostic[] {
  if (!schema.grammar.schematron) return [];
  const code = 'schematron-not-enforced';
  const { file, line } = diagnostic(code, schema.grammar.schematron, '');
  const message = `The schema holds Schematron rules, the first at ${file}:${line}. Guards do not enforce them.`;
  return [
    diagnostic(code, schemaPlace, message, 'Run them apart, or say in the policy what matters of them.'),
  ];
}
