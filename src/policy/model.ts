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
export type Operation = ast.Operation<Name, Content>;
export type Request = ast.Request<Name, Content>;

export const POSITIONS = ['insertAsFirst', 'insertAsLast', 'insertBefore', 'insertAfter'] as const;
export const RIGHTS = ['insertInto', ...POSITIONS, 'delete', 'replace', 'replaceValue', 'read'] as const;
export type Right = (typeof RIGHTS)[number];

export const ANY = '*';
export const ANY_ATTRIBUTE = '@*';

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

export interface Role {
  /** Absent in a policy that declares no roles. */
  name?: string;
  /** All that apply: the top-level rules, the inherited and the role's own, less those replaced. */
  rules: Rule[];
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
  comments: ast.Word[];
  /** Where each statement stands, with a role's rules in place of the role. */
  statements: Span[];
  schema: Schema;
  scope: Scope;
  moduleUri: string;
  onDeny: 'skip' | 'error';
  subtrees: 'open' | 'protected';
  parameters: string[];
  /** Every rule as written, whichever roles have it. */
  rules: Rule[];
  /** Never empty. */
  roles: Role[];
  operations: NamedOperation[];
  expectations: Expectation[];
}
