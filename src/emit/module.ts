/** The library module of a policy. */
import path from 'node:path';
import { unique } from '../base/collections.js';
import type { Change, NamedOperation, Policy } from '../policy/model.js';
import { OPERATION_KINDS } from '../policy/operations.js';
import { kindsOf, usesInRequest } from '../policy/parameters.js';
import { Toolkit } from '../rewrite/toolkit.js';
import { call, lookup } from '../xquery/build.js';
import { docComment, stringLiteral } from '../xquery/escape.js';
import type { Expr, Variable } from '../xquery/tree.js';
import { $, COLLECTION, userVariable } from '../xquery/variables.js';
import { argumentsOf, Entries } from './entry.js';
import { formatted, type Formatter } from './format.js';
import type { Target } from './library.js';
import { Linker, type LinkOptions, parameterList } from './linker.js';

interface PublicFunction {
  name: string;
  doc: string[];
  parameters: Variable[];
  /** Absent for a function that changes the document. */
  returns?: string;
  body: Expr;
}

const ACTIONS: Record<Change['kind'], string> = {
  'insert-into': 'Inserts the source into the target, at the last place that is valid',
  'insert-first': 'Inserts the source at the start of the target',
  'insert-last': 'Inserts the source at the end of the target',
  'insert-before': 'Inserts the source before the target',
  'insert-after': 'Inserts the source after the target',
  delete: 'Deletes the targets',
  replace: 'Replaces the target with the source',
  'replace-value': "Sets the target's value",
  rename: 'Renames the target',
};

const PARAMETER_TYPES = { string: 'xs:string', strings: 'xs:string*', nodes: 'node()*' };

function namedFunction(
  entries: Entries,
  { name, parameters, request, text }: NamedOperation,
): PublicFunction {
  const kinds = kindsOf(usesInRequest(request));
  const own = new Map(
    parameters.map((each) => [each, userVariable(each, PARAMETER_TYPES[kinds.get(each) ?? 'strings'])]),
  );
  const body = entries.named(name, request, {
    parameter: (each) => own.get(each) ?? lookup($.context, each),
    fromContext: (each) => !own.has(each),
  });
  const doc = [
    text,
    '',
    '@param $doc any number of documents, each as its document node or its root element',
  ];
  return {
    name,
    doc,
    parameters: [COLLECTION, ...own.values()],
    returns: request.kind === 'query' ? 'node()*' : undefined,
    body,
  };
}

function publicFunctions(entries: Entries): PublicFunction[] {
  const node = { ...$.node, type: 'node()' };
  return [
    ...entries.kit.policy.operations.map((each) => namedFunction(entries, each)),
    ...OPERATION_KINDS.flatMap((kind) => [
      {
        name: kind,
        doc: [`${ACTIONS[kind]}, as far as the policy permits.`],
        parameters: [$.targets, ...argumentsOf(kind)],
        body: entries.update(kind),
      },
      {
        name: `can-${kind}`,
        doc: [`Whether the target is visible and ${kind} is permitted on it. Validity is not checked.`],
        parameters: [$.target, ...argumentsOf(kind)],
        returns: 'xs:boolean',
        body: entries.can(kind),
      },
    ]),
    {
      name: 'can-read',
      doc: ['Whether the target is visible.'],
      parameters: [$.target],
      returns: 'xs:boolean',
      body: entries.canRead(),
    },
    {
      name: 'view',
      doc: ['A copy of the view from the target down; empty if it is hidden.'],
      parameters: [$.target],
      returns: 'node()?',
      body: entries.view(),
    },
    {
      name: 'validate',
      doc: ['What in a subtree breaks the schema. For trusted code only: it reads and names hidden nodes.'],
      parameters: [node],
      returns: 'xs:string*',
      body: call('_validate', node),
    },
  ];
}

function declarePublic(
  { name, doc, parameters, returns, body }: PublicFunction,
  linker: Linker,
  target: Target,
): string[] {
  const type = returns ?? (target === 'copy' ? 'node()*' : undefined);
  const declare = (comment: string[], list: Variable[], text: string): string =>
    `${docComment(comment)}\ndeclare ${type ? '' : '%updating '}function guard:${name}(${parameterList(list)})` +
    `${type ? ` as ${type}` : ''} { ${text} };`;
  const passed = [...parameters.map((each) => `$${each.name}`), 'map {}'].join(', ');
  return [
    declare(doc, [...parameters, $.context], linker.printer.print(body)),
    declare([`${name} with an empty context.`], parameters, `guard:${name}(${passed})`),
  ];
}

function header(policy: Policy, linker: Linker, target: Target): string {
  const quoted = new Set(linker.helpers.flatMap((helper) => [...helper.quotes]));
  const unquoted = unique(
    [...policy.rules.map((rule) => rule.statement), ...policy.restrictions].map(({ text }) => text),
  ).filter((text) => !quoted.has(text));
  const roles = policy.roles.flatMap((role) => role.name ?? []);
  const context = [...(roles.length > 0 ? [`role (${roles.join(', ')})`] : []), ...policy.parameters];
  return docComment([
    `Guards for ${path.basename(policy.source.name)}, generated by polc. Edit the policy, not this file.`,
    '',
    ...(target === 'copy'
      ? ['Each update returns the changed document, and leaves the given one as it is.']
      : []),
    'Refusals are errors in the namespace urn:polc:error.',
    ...(context.length > 0 ? [`The context holds: ${context.join(', ')}.`] : []),
    ...(unquoted.length > 0
      ? ['', 'These rules need no code, since every outcome is the same without them:', ...unquoted]
      : []),
  ]);
}

export interface ModuleOptions extends Partial<Omit<LinkOptions, 'prefix'>> {
  format?: Formatter;
}

export async function emitModule(policy: Policy, options: ModuleOptions = {}): Promise<string> {
  const { target = 'xquf', format = formatted } = options;
  const kit = new Toolkit(policy);
  const functions = publicFunctions(new Entries(kit, policy.roles, target, true));
  const linker = new Linker(
    kit,
    functions.map((each) => each.body),
    { ...options, target, prefix: 'guard' },
  );
  const declarations = [
    ...functions.flatMap((each) => declarePublic(each, linker, target)),
    ...linker.generated(),
  ];
  const prolog = [
    'xquery version "3.1";',
    `${header(policy, linker, target)}\nmodule namespace guard = ${stringLiteral(policy.moduleUri)};`,
    ...linker.namespaces(),
    ...linker.settings(),
  ];
  return `${[await format([...prolog, ...declarations]), ...linker.fixed(), ...linker.tables()].join('\n\n')}\n`;
}
