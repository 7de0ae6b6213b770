/** What differs between the targets, apart from their files in xquery/. */
import type { Engine } from '../rewrite/toolkit.js';
import type { Expr, Variable } from '../xquery/tree.js';
import { EXIST } from './exist/target.js';
import type { Target } from './library.js';

export interface TargetRules {
  /** What an update returns. Absent where it is an updating function. */
  updateType?: string;
  /** For the head of a module. */
  note?: string;
  sortsByCall?: boolean;
  /** Whether a standalone query takes its document as the external variable `$doc`, and not as the context item. */
  takesDocumentByName?: boolean;
  engine?: Engine;
  /** Functions of the library that restated code may call. */
  needs?: string[];
  /** The body of a request, given the nodes that it works on and those that it brings. */
  guarded(body: Expr, nodes: Variable, sources: Variable[], updates: boolean): Expr;
  /** Printed declarations, and a query's body, as the engine needs them. */
  declarations(text: string): string;
  expression(text: string): string;
}

const STANDARD: TargetRules = {
  guarded: (body) => body,
  declarations: (text) => text,
  expression: (text) => text,
};

export const TARGET_RULES: Record<Target, TargetRules> = {
  xquf: STANDARD,
  copy: {
    ...STANDARD,
    updateType: 'node()*',
    note: 'Each update returns the changed document, and leaves the given one as it is.',
  },
  exist: EXIST,
};
