/** Which values an attribute's declaration lists. */
import type { AttributeDeclaration } from './printed.js';

/** Whether the attribute is declared, and neither a fixed value nor a list of values rules this one out. */
export function admits(declaration: AttributeDeclaration | undefined, value: string): boolean {
  if (!declaration) return false;
  const { type, use, choices } = declaration;
  const tokens = type === 'ENTITIES' ? value.split(/ +/) : [value];
  return (
    (use !== 'fixed' || value === declaration.value) &&
    tokens.every((token) => choices?.includes(token) ?? true)
  );
}
