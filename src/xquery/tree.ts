/** The one expression tree between a policy and all that polc writes. Decisions use only its XPath part. */
import type { Name } from '../schema/names.js';
import type { Axis } from '../syntax/ast.js';

/** A test on a node. `key` is a name's key, with `@` for an attribute. */
export interface Test {
  kind: 'element' | 'attribute' | 'text' | 'node' | 'document-node';
  key?: string;
}

/** A test without a name. See `byName` for why only steps may test names. */
export type KindTest = Test & { key?: undefined };

export interface Variable {
  kind: 'variable';
  name: string;
  /** Its sequence type, for when it becomes the parameter of a helper. */
  type: string;
}

export interface Step {
  kind: 'step';
  axis: Axis | 'following-sibling';
  test: Test;
  predicates: Expr[];
  /** Print the test as `element(a)`. fontoxpath lets a bare `self::a` or `self::*` match an attribute. */
  strict?: boolean;
}

export interface Case<T> {
  matches: T[];
  body: Expr;
}

/** A private function. It takes its parameters, then the outer variables that its body uses. */
export interface Helper {
  id: number;
  stem: string;
  summary: string;
  parameters: Variable[];
  captured: Variable[];
  /** Absent for an updating function. */
  returns?: string;
  body: Expr;
  /** Whether it decides what the policy permits, although it may quote no rule itself. */
  decides?: boolean;
  /** The rules that take effect in it, as written, and the roles that use it. */
  quotes: Set<string>;
  roles: Set<string>;
}

export type Expr =
  | { kind: 'literal'; value: string | number | boolean }
  | Variable
  | { kind: 'context' }
  | { kind: 'sequence' | 'union' | 'and' | 'or'; items: Expr[] }
  | Step
  | { kind: 'filter'; base: Expr; predicate: Expr }
  /** `/`. With `inOrder`, the results are known to come in document order and without repeats. */
  | { kind: 'path'; left: Expr; right: Expr; inOrder: boolean }
  | { kind: 'map'; left: Expr; right: Expr }
  | { kind: 'binary'; operator: string; left: Expr; right: Expr }
  | { kind: 'instance'; value: Expr; test: KindTest }
  /** A standard function, or with a leading `_` one of the private functions in xquery/. */
  | { kind: 'call'; name: string; items: Expr[] }
  | { kind: 'helper'; helper: Helper; items: Expr[] }
  /** The function that a call would call, as a value. */
  | { kind: 'reference'; call: Expr }
  | { kind: 'if'; condition: Expr; then: Expr; otherwise: Expr }
  | {
      kind: 'let' | 'for' | 'some' | 'every';
      variable: Variable;
      position?: Variable;
      value: Expr;
      body: Expr;
    }
  | { kind: 'typeswitch'; subject: Expr; cases: Case<KindTest>[]; otherwise: Expr }
  | { kind: 'switch'; subject: Expr; cases: Case<string>[]; otherwise: Expr }
  | { kind: 'record'; entries: [string, Expr][] }
  | { kind: 'lookup'; base: Expr; key: string }
  /** `declarations` are namespaces that an element of a fixed name declares, whether or not a name uses them. */
  | {
      kind: 'construct';
      node: string;
      name?: Name | Expr;
      declarations?: [prefix: string, uri: string][];
      items: Expr[];
    };

/** The direct parts of an expression. */
export function partsOf(expr: Expr): Expr[] {
  switch (expr.kind) {
    case 'literal':
    case 'variable':
    case 'context':
      return [];
    case 'step':
      return expr.predicates;
    case 'filter':
      return [expr.base, expr.predicate];
    case 'path':
    case 'map':
    case 'binary':
      return [expr.left, expr.right];
    case 'instance':
      return [expr.value];
    case 'reference':
      return [expr.call];
    case 'if':
      return [expr.condition, expr.then, expr.otherwise];
    case 'let':
    case 'for':
    case 'some':
    case 'every':
      return [expr.value, expr.body];
    case 'typeswitch':
    case 'switch':
      return [expr.subject, ...expr.cases.map((each) => each.body), expr.otherwise];
    case 'record':
      return expr.entries.map(([, value]) => value);
    case 'lookup':
      return [expr.base];
    case 'construct':
      return expr.name && 'kind' in expr.name ? [expr.name, ...expr.items] : expr.items;
    default:
      return expr.items;
  }
}

/** The variables that an expression needs from outside, its helpers' included. */
export function freeVariables(
  expr: Expr,
  bound: string[] = [],
  found = new Map<string, Variable>(),
): Variable[] {
  const visit = (each: Expr, names: string[]): void => {
    if (each.kind === 'variable') {
      if (!names.includes(each.name)) found.set(each.name, each);
    } else if ('variable' in each) {
      visit(each.value, names);
      visit(each.body, [...names, each.variable.name, each.position?.name ?? '']);
    } else {
      for (const part of [...partsOf(each), ...(each.kind === 'helper' ? each.helper.captured : [])])
        visit(part, names);
    }
  };
  visit(expr, bound);
  return [...found.values()];
}

/** The helpers that these expressions need, each after those that it calls. */
export function helpersOf(roots: Expr[]): Helper[] {
  const started = new Set<Helper>();
  const ordered: Helper[] = [];
  const visit = (expr: Expr): void => {
    partsOf(expr).forEach(visit);
    if (expr.kind !== 'helper' || started.has(expr.helper)) return;
    started.add(expr.helper);
    visit(expr.helper.body);
    ordered.push(expr.helper);
  };
  roots.forEach(visit);
  return ordered;
}

/** A text that is equal for equal expressions. */
export function fingerprint(expr: Expr): string {
  return JSON.stringify(expr, (key, value: unknown) => (key === 'helper' ? (value as Helper).id : value));
}
