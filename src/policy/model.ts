/** The checked form of a policy: names resolved, shorthands expanded, roles flattened. */
import type { Source, Span } from '../base/source.js';
import type { Name } from '../schema/names.js';
import type { Schema } from '../schema/schema.js';
import type * as ast from '../syntax/ast.js';
import type { Content } from './content.js';
import type { Scope } from './scope.js';

export type { Content };
export type Expression = ast.Expression<Name>;
export type Step = ast.Step<Name>;
export type NodeTest = ast.NodeTest<Name>;
export type Change = ast.Change<Name, Content>;
export type Part = ast.Part<Name, Content>;
export type Save = ast.Save<Name, Content>;
export type Operation = ast.Operation<Name, Content>;
export type Request = ast.Request<Name, Content>;

export const POSITIONS = ['insertAsFirst', 'insertAsLast', 'insertBefore', 'insertAfter'] as const;
export const RIGHTS = ['insertInto', ...POSITIONS, 'delete', 'replace', 'replaceValue', 'read'] as const;
export type Right = (typeof RIGHTS)[number];

export const ANY = '*';
export const ANY_ATTRIBUTE = '@*';
/** The type in a rule on text. No wildcard covers it. */
export const TEXT_TYPE = 'text()';

/** One right of an `annotate` statement: `annotate on right[type,into] = value`. */
export interface Rule {
  on: string;
  right: Right;
  type: string;
  /** The second type of `replace`. */
  into?: string;
  value: boolean | Expression;
  /** Whether it ends in `_h`. */
  seals: boolean;
  /** The statement, and the right within it. An `update[…]` gives several rules that share both. */
  statement: ast.RuleStatement;
  written: ast.Right;
}

/** One pattern of a `hide` or a `lock`. */
export interface Restriction {
  verb: 'hide' | 'lock';
  /** The type of the elements that match, or whose attribute does; `*` for any. */
  element: string;
  /** The attribute, or `@*`, where the pattern ends at one. */
  attribute?: string;
  /** What else must be so at the element: the pattern's predicates, and its earlier steps read upwards. */
  condition: true | Expression;
  /** The pattern as a path from the document node. */
  path: Extract<Expression, { kind: 'path' }>;
  /** The verb and this one pattern, as written. */
  text: string;
  span: Span;
}

export interface Role {
  /** Absent in a policy that declares no roles. */
  name?: string;
  /** All that apply: the top-level rules, the inherited and the role's own, less those replaced. */
  rules: Rule[];
  /** Those of the top level, of the roles that it extends, and its own. */
  restrictions: Restriction[];
  /** For a rule that replaced an earlier one, that one. */
  replaced?: Map<Rule, Rule>;
}

export interface NamedOperation {
  name: string;
  parameters: string[];
  request: Request;
  text: string;
}

export type Params = Record<string, string | string[]>;

/** Who calls. */
export interface Context {
  role?: string;
  params?: Params;
  /** Parameters that hold a node of the embedded engine. Each is also a variable of the query. */
  nodes?: Record<string, object>;
}

export interface Expectation extends Context {
  test: string;
  document: ast.Word | Content;
  outcome: ast.Outcome;
  request: Request;
  text: string;
  span: Span;
}

export interface Policy {
  source: Source;
  /** The policy's own file, then those that it imports. */
  sources: Source[];
  comments: ast.Word[];
  /** Where each statement stands, with a role's rules in place of the role. */
  statements: Span[];
  schema: Schema;
  /** Where the policy names its schema, or else its start. */
  schemaPlace: Span;
  scope: Scope;
  moduleUri: string;
  onDeny: 'skip' | 'error';
  subtrees: 'open' | 'protected';
  parameters: string[];
  /** Every rule as written, whichever roles have it. */
  rules: Rule[];
  /** Every pattern as written. */
  restrictions: Restriction[];
  /** Never empty. */
  roles: Role[];
  operations: NamedOperation[];
  expectations: Expectation[];
}
