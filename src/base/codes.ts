/** Every diagnostic code. Users script against them, so none is renamed. docs/diagnostics.md explains each. */
export const ERROR_CODES = [
  'syntax',
  'unsupported',
  'bad-literal',
  'bad-value',
  'bad-rule',
  'bad-pattern',
  'bad-option',
  'bad-uri',
  'bad-comparison',
  'bad-parameter',
  'not-a-path',
  'duplicate-declaration',
  'duplicate-rule',
  'reserved-name',
  'unknown-element',
  'unknown-attribute',
  'unknown-parameter',
  'unknown-role',
  'unbound-prefix',
  'role-cycle',
  'import-cycle',
  'impossible-rule',
  'impossible-step',
  'no-root',
  'bad-dtd',
  'bad-schema',
  'unresolved-url',
  'bad-catalog',
  'bad-document',
  'conflicting-subset',
  'external-entity',
  'edit-in-entity',
  'encoding',
  'limit',
  'unreadable-file',
  'unwritable-file',
  'usage',
] as const;

export const WARNING_CODES = [
  'unbound-dtd-prefix',
  'undeclared-entity',
  'undeclared-name',
  'schematron-not-enforced',
  'empty-path',
  'impossible-target',
  'invalid-source',
  'dead-rule',
  'redundant-rule',
  'bypass-ancestor',
  'bypass-subtree',
  'bypass-reinsert',
  'bypass-position',
  'bypass-edit',
  'bypass-list',
  'denial-falls-short',
  'condition-ignores-target',
  'self-escalation',
  'destroys-hidden',
  'depends-on-hidden',
  'unknown-warning',
  // Never given, but a released policy may silence it.
  'too-many-warnings',
] as const;

/** The refusals of a guard. They are raised as `QName("urn:polc:error", CODE)` and print as `polc:CODE`. */
export const GUARD_CODES = [
  'document',
  'context',
  'source',
  'target',
  'denied',
  'conflict',
  'invalid',
  'stale',
] as const;

export type WarningCode = (typeof WARNING_CODES)[number];
export type GuardCode = (typeof GUARD_CODES)[number];
export type Code = (typeof ERROR_CODES)[number] | WarningCode | `polc:${GuardCode}`;

export function isWarningCode(code: string): code is WarningCode {
  return (WARNING_CODES as readonly string[]).includes(code);
}
