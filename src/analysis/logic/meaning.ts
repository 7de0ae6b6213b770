import { once } from '../../base/collections.js';
import type { Expression } from '../../policy/model.js';

/** Equal for pieces of a policy that are the same, wherever they are written and whichever prefixes they use. */
export function meaningOf(piece: object): string {
  return JSON.stringify(piece, (key, value: unknown) =>
    key === 'span' || key === 'key'
      ? undefined
      : key === 'lexical'
        ? String(value).replace(/.*:/, '')
        : value,
  );
}

export const conditionKey = once<Expression, string>(meaningOf);
