/** polc as a library. Everything exported here is public, and stays compatible. */
import { checkPolicy } from './analysis/check.js';
import { type Diagnostic, PolcError } from './base/diagnostic.js';
import { emitModule } from './emit/module.js';
import { emitQuery } from './emit/standalone.js';
import { emitXPath } from './emit/targets.js';
import { loadPolicy } from './policy/load.js';
import { loadRequest } from './policy/request.js';

export { type Diagnostic, PolcError };

// Declared here, so that the public types reach nothing that needs Node's.
export interface PolicyOptions {
  /** The policy's text, to use instead of the file's. The file's path still gives its name and its folder. */
  source?: string;
  /** As `--schema`. */
  schema?: string;
  /** As `--dtd`. */
  dtd?: string;
  /** As `--root`. */
  root?: string;
  /** As `--catalog`. */
  catalogs?: string[];
}

export interface CheckOptions extends PolicyOptions {
  /** Hears of each warning that polc could neither rule out nor show. */
  onUndecided?: (question: {
    code: string;
    role?: string;
    file: string;
    line: number;
    column: number;
  }) => void;
}

export interface CompileOptions extends PolicyOptions {
  /** `xquf`, the default, needs the XQuery Update Facility. With `copy`, updates return the changed document. `exist` is for eXist-db. */
  target?: 'xquf' | 'copy' | 'exist';
  /** As `--only`. */
  only?: string[];
}

export interface CompileResult {
  /** The text of the XQuery library module. */
  module: string;
  warnings: Diagnostic[];
}

export interface RewriteOptions extends Omit<CompileOptions, 'only'> {
  role?: string;
  params?: Record<string, string | string[]>;
  /** Give only the rewritten target, as XPath 3.1. */
  xpath?: boolean;
}

/** Compiles a policy file. Rejects with a `PolcError` that holds every mistake. */
export async function compile(file: string, options: CompileOptions = {}): Promise<CompileResult> {
  const { policy, warnings } = loadPolicy(file, options);
  return { module: await emitModule(policy, { target: options.target, only: options.only }), warnings };
}

/** A policy's errors, or if it has none its warnings. */
export async function check(file: string, options: CheckOptions = {}): Promise<Diagnostic[]> {
  const { diagnostics, undecided } = await checkPolicy(file, options);
  for (const each of undecided) options.onUndecided?.(each);
  return diagnostics;
}

/**
 * Turns a path or an operation, which may come from anyone, into a query that does only what the policy
 * permits. The query runs on the document of its context item. Rejects with a `PolcError`.
 */
export async function rewrite(file: string, request: string, options: RewriteOptions = {}): Promise<string> {
  const { policy } = loadPolicy(file, options);
  const parsed = loadRequest(policy, request);
  return options.xpath
    ? emitXPath(policy, parsed, options)
    : emitQuery(policy, parsed, options, { target: options.target });
}
