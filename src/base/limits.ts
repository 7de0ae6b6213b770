const MB = 1024 * 1024;

/** The sizes past which polc refuses its input. docs/limits.md states each of them. */
export const LIMITS = {
  /** A policy and its imports together, or a request. */
  policyBytes: 4 * MB,
  /** A schema and all its modules together. */
  schemaBytes: 16 * MB,
  /** A document, both as a file and after its entities are expanded. */
  documentBytes: 50 * MB,
  /** Elements, attributes and pieces of text in a document. */
  documentNodes: 5_000_000,
  /** Elements within elements in a document. */
  documentDepth: 1000,
  /** Nodes in what is saved, attributes aside, and elements within elements in it. */
  savedNodes: 1_000_000,
  savedDepth: 100,
  /** Brackets within brackets in a path or condition. */
  nesting: 32,
  /** `for`s within `for`s. */
  loops: 8,
  /** The files of one policy. */
  policyFiles: 200,
  /** Elements within elements in the literal of an operation. */
  literalDepth: 64,
  /** Tokens in one rule, path or operation. */
  statementTokens: 2000,
  /** Steps in one path. */
  pathSteps: 100,
  /** States of one content model's automaton. */
  automatonStates: 5000,
  /** Names in one content model, once its references are followed and its counts written out. */
  modelLeaves: 100_000,
  /** A count in a content model that can't be checked by counting. */
  unrolledCount: 500,
  /** The ways in which one element's attributes and its content can go together. */
  variants: 256,
  /** Patterns, groups and derivations within each other in a schema. */
  schemaDepth: 200,
} as const;

export function megabytes(bytes: number): string {
  return `${bytes / MB} MB`;
}
