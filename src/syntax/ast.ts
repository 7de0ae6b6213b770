/** What a policy says, before any name is looked up. `N` is how a name is held: as typed, or resolved. */
import type { LiteralElement } from '../../grammar/literal.js';
import type { Span } from '../base/source.js';

export interface Word {
  text: string;
  span: Span;
}

export const AXES = [
  'self',
  'child',
  'descendant',
  'descendant-or-self',
  'parent',
  'ancestor',
  'ancestor-or-self',
  'following-sibling',
  'preceding-sibling',
  'attribute',
] as const;
export type Axis = (typeof AXES)[number];

/** `node` is never typed: it is the test behind `.`, `..` and `//`. */
export type NodeTest<N = Word> = { kind: 'name'; name: N } | { kind: 'any' | 'text' | 'node' };

export interface Step<N = Word> {
  axis: Axis;
  test: NodeTest<N>;
  predicates: Expression<N>[];
  span: Span;
}

export type Comparison = '=' | '!=' | '<' | '<=' | '>' | '>=';

/** Each function's least and greatest number of arguments, and its result. */
export const FUNCTIONS = {
  not: [1, 1, 'boolean'],
  count: [1, 1, 'number'],
  contains: [2, 2, 'boolean'],
  'starts-with': [2, 2, 'boolean'],
  'ends-with': [2, 2, 'boolean'],
  'contains-token': [2, 2, 'boolean'],
  concat: [2, Infinity, 'string'],
  'normalize-space': [0, 1, 'string'],
  'string-length': [0, 1, 'number'],
  position: [0, 0, 'number'],
  last: [0, 0, 'number'],
  true: [0, 0, 'boolean'],
  false: [0, 0, 'boolean'],
  old: [0, 0, 'nodes'],
  new: [0, 0, 'nodes'],
  changed: [0, 0, 'nodes'],
} as const;
export type FunctionName = keyof typeof FUNCTIONS;

export type Expression<N = Word> = { span: Span } & (
  | { kind: 'string'; value: string }
  | { kind: 'number'; value: number }
  | { kind: 'parameter'; name: string }
  /** The node that a `for` is at. */
  | { kind: 'variable'; name: string }
  | { kind: 'call'; name: FunctionName; operands: Expression<N>[] }
  | { kind: 'or' | 'and' | 'union'; operands: Expression<N>[] }
  | { kind: 'compare'; operator: Comparison; operands: [Expression<N>, Expression<N>] }
  | { kind: 'filter'; base: Expression<N>; predicates: Expression<N>[] }
  | { kind: 'path'; start: 'root' | 'context' | Expression<N>; steps: Step<N>[] }
);

export type TextValue = Extract<Expression, { kind: 'string' | 'parameter' }>;

export type SourceItem = { span: Span } & (
  | { kind: 'element'; element: LiteralElement }
  | { kind: 'attribute'; name: Word; value: TextValue }
  | { kind: 'parameter'; name: string }
);

export type InsertKind = 'insert-into' | 'insert-first' | 'insert-last' | 'insert-before' | 'insert-after';

/** An operation of one part. Its kind is also the name of the generated function that does it. */
export type Change<N = Word, S = SourceItem> = { target: Expression<N>; span: Span } & (
  | { kind: InsertKind | 'replace'; source: S[] }
  | { kind: 'delete' }
  | { kind: 'replace-value'; value: TextValue }
  | { kind: 'rename'; name: N }
);

export interface Save<N = Word, S = SourceItem> {
  kind: 'save';
  target: Expression<N>;
  source: S[];
  /** The view as it was fetched. */
  from?: S[];
  span: Span;
}

/** What a list or a `for` can hold. */
export type Part<N = Word, S = SourceItem> =
  | Change<N, S>
  | { kind: 'list'; parts: Part<N, S>[]; span: Span }
  | { kind: 'for'; variable: Word; target: Expression<N>; body: Part<N, S>; span: Span };

export type Operation<N = Word, S = SourceItem> = Part<N, S> | Save<N, S>;

export type Request<N = Word, S = SourceItem> =
  Operation<N, S> | { kind: 'query'; target: Expression<N>; span: Span };

export interface Right {
  name: Word;
  /** The names in brackets; `*` and `text()` are names here. */
  types: (Word & { attribute: boolean })[];
  span: Span;
}

export interface RuleStatement {
  kind: 'rule';
  on: Word[];
  rights: Right[];
  value: boolean | Expression;
  seals: boolean;
  span: Span;
  /** The statement on one line, spaced as `polc fmt` would. */
  text: string;
}

export interface RestrictionStatement {
  kind: 'restriction';
  verb: 'hide' | 'lock';
  patterns: { path: Expression; text: string }[];
  span: Span;
}

export type Outcome = 'permitted' | 'denied' | 'invalid' | 'visible' | 'hidden';

export type TestLine = { span: Span } & (
  | { kind: 'document'; document: Word | LiteralElement }
  | { kind: 'role'; name: Word }
  | { kind: 'param'; name: Word; values: string[] }
  | { kind: 'expect'; outcome: Outcome; request: Request; text: string }
);

export type Statement = { span: Span } & (
  | { kind: 'schema'; file: Word; roots: Word[] }
  | { kind: 'import'; file: Word }
  | { kind: 'module'; uri: Word }
  | { kind: 'namespace'; prefix: string; uri: Word }
  | { kind: 'param'; name: Word }
  | { kind: 'option'; name: Word; value: Word }
  | RuleStatement
  | RestrictionStatement
  | { kind: 'role'; name: Word; parent?: Word; statements: (RuleStatement | RestrictionStatement)[] }
  | { kind: 'named'; name: Word; parameters: Word[]; request: Request; text: string }
  | { kind: 'test'; name: string; lines: TestLine[] }
);

export interface PolicySyntax {
  statements: Statement[];
  comments: Word[];
  /** False if a statement was left out because of a mistake. */
  complete: boolean;
}

export function statementsOf<K extends Statement['kind']>(
  syntax: Pick<PolicySyntax, 'statements'>,
  kind: K,
): Extract<Statement, { kind: K }>[] {
  return syntax.statements.filter((s): s is Extract<Statement, { kind: K }> => s.kind === kind);
}
