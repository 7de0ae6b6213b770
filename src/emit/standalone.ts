/** One request for one caller, as a query that needs no module. It runs on one given document. */
import { fail } from '../base/diagnostic.js';
import { NOT_XML_CHARACTER } from '../base/xml.js';
import type { Context, Policy, Request, Role } from '../policy/model.js';
import { kindsOf, usesInRequest, usesInRole } from '../policy/parameters.js';
import { roleNamed } from '../policy/roles.js';
import { Toolkit } from '../rewrite/toolkit.js';
import { bind, call, DOT, lookup, record, strings } from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { Entries } from './entry.js';
import { formatted, type Formatter } from './format.js';
import { Linker, type LinkOptions } from './linker.js';
import { TARGET_RULES } from './target-rules.js';

/** The caller's role, and the parameters that it and the request need, as a map. Both are checked here. */
export function checkContext(
  policy: Policy,
  { role: name, params = {}, nodes = {} }: Context,
  request?: Request,
): { role: Role; values: Expr } {
  const role = roleNamed(policy, name);
  const uses = [...usesInRole(role), ...(request ? usesInRequest(request) : [])].filter(
    (use) => !Object.hasOwn(nodes, use.name),
  );
  const entries = [...kindsOf(uses)].map(([parameter, kind]): [string, Expr] => {
    const values: unknown[] = Object.hasOwn(params, parameter) ? [params[parameter]].flat() : [];
    const refuse = (problem: string, hint?: string): never =>
      fail('polc:context', undefined, `The parameter $${parameter} ${problem}.`, hint);
    if (values.length === 0) refuse('has no value', `Give it one, as with --param ${parameter}=VALUE.`);
    if (kind === 'string' && values.length > 1) refuse('must be one string here');
    const texts = values.map((value) => (typeof value === 'string' ? value : refuse('must be a string')));
    if (texts.some((text) => NOT_XML_CHARACTER.test(text)))
      refuse('holds a character that XML does not allow');
    return [parameter, strings(texts)];
  });
  if (uses.some((use) => use.kind === 'nodes')) {
    fail(
      'polc:source',
      undefined,
      'A parameter given from outside is text, and no source.',
      request?.kind === 'save'
        ? 'Write the element itself, or give its file to polc save.'
        : 'Write <name>{$parameter}</name>.',
    );
  }
  const given = Object.keys(nodes).map((each): [string, Expr] => [each, { ...$.node, name: each }]);
  return { role, values: record([...entries, ...given]) };
}

export const contextParameter = (name: string): Expr => lookup($.context, name);

export interface QueryOptions extends Partial<Omit<LinkOptions, 'prefix'>> {
  format?: Formatter;
  counter?: string;
}

/** A main module around an expression that may use `$doc`. */
export async function emitMain(kit: Toolkit, body: Expr, options: QueryOptions): Promise<string> {
  const { target = 'xquf', format = formatted } = options;
  const rules = TARGET_RULES[target];
  const main = bind($.doc, call('root', rules.takesDocumentByName ? $.doc : DOT), body);
  const linker = new Linker(kit, [main], { ...options, target, prefix: 'local' });
  const [functions, text] = [linker.generated(), linker.printer.layOut(main)];
  const prolog = [
    'xquery version "3.1";',
    ...linker.namespaces(),
    ...linker.settings(),
    ...linker.tables(),
    ...linker.fixed(),
  ];
  const declarations = rules.declarations([...prolog, await format(functions)].filter(Boolean).join('\n\n'));
  const external = rules.takesDocumentByName ? 'declare variable $doc external;\n\n' : '';
  const query = `${declarations}\n\n${external}${rules.expression(await format([text]))}`;
  // Saxon-HE hides a private declaration from its own query, if that was compiled from a string.
  return `${query.replace(/^declare %private /gm, 'declare ')}\n`;
}

export function emitQuery(
  policy: Policy,
  request: Request,
  context: Context,
  options: QueryOptions = {},
): Promise<string> {
  const { role, values } = checkContext(policy, context, request);
  const rules = TARGET_RULES[options.target ?? 'xquf'];
  const kit = new Toolkit(policy, { ...options, ...rules.engine });
  const entries = new Entries(kit, [role], options.target ?? 'xquf', false);
  const body = entries.request(request, {
    parameter: contextParameter,
    fromContext: () => true,
    counter: options.counter,
    hoist: options.embedded ? undefined : (search) => search,
  });
  return emitMain(
    kit,
    rules.guarded(bind($.context, values, body), $.doc, [], request.kind !== 'query'),
    options,
  );
}
