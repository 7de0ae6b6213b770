/** From a policy file to a checked policy. */
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { present } from '../base/collections.js';
import { ERROR_CHECKS } from './errors/all.js';
import { silencing } from './silence.js';
import { type Diagnostic, PolcError, Report } from '../base/diagnostic.js';
import { Source } from '../base/source.js';
import { loadSchema, SCHEMA_ENDINGS, type SchemaSource } from '../schema/load.js';
import { Resolver } from '../schema/resolver.js';
import type { Schema } from '../schema/schema.js';
import { type PolicySyntax, statementsOf } from '../syntax/ast.js';
import { buildExpectations } from './expectations.js';
import { parseWithImports, readPolicy } from './imports.js';
import type { Policy, Role } from './model.js';
import { buildOperations } from './operations.js';
import { lenientNames } from './request.js';
import { NameResolver } from './resolve.js';
import { buildRestrictions } from './restrictions.js';
import { flattenRoles } from './roles.js';
import { buildRules } from './rules.js';
import { Scope } from './scope.js';
import { policyName, readSettings, type Settings, withoutRepeats } from './settings.js';

export interface LoadOptions {
  /** The policy's text. The file is then not read, but still gives the policy its name and its folder. */
  source?: string;
  /** The schema, relative to the working directory. Overrides the policy's. */
  schema?: string;
  /** Another name for `schema`. */
  dtd?: string;
  /** The root element, or several with commas between them. Overrides the policy's `root`. */
  root?: string;
  /** OASIS XML catalogs, consulted before those of the environment. */
  catalogs?: string[];
}

export interface Loaded {
  policy: Policy;
  warnings: Diagnostic[];
}

export { readPolicy };

/** The schema that the options name, or the policy, or else the one with the policy's name beside it. */
function sourceOf(source: Source, settings: Settings, options: LoadOptions): SchemaSource {
  const given = options.schema ?? options.dtd;
  if (given !== undefined) return { systemId: given, base: 'policy' };
  const stated = settings.schema?.file;
  if (stated) return { systemId: stated.text, base: stated.span.source.name };
  const beside = SCHEMA_ENDINGS.map((ending) =>
    path.join(path.dirname(source.name), policyName(source.name) + ending),
  );
  return {
    systemId: pathToFileURL(beside.find((file) => fs.existsSync(file)) ?? present(beside[0])).href,
    base: source.name,
  };
}

function schemaOf(source: Source, settings: Settings, options: LoadOptions, report: Report): Schema {
  const stated = (options.schema ?? options.dtd) === undefined ? settings.schema?.file : undefined;
  const where = stated?.span ?? { file: source.name, line: 1, column: 1 };
  const roots =
    options.root?.split(',').map((text) => ({ text: text.trim(), span: where })) ??
    settings.schema?.roots ??
    [];
  const wanted = { roots, bindings: settings.bindings, where };
  return loadSchema(sourceOf(source, settings, options), new Resolver(options.catalogs), wanted, report);
}

function buildPolicy(
  source: Source,
  syntax: PolicySyntax & Pick<Policy, 'sources'>,
  settings: Settings,
  schema: Schema,
  report: Report,
): Policy {
  const scope = new Scope(schema, settings.bindings);
  const names = new NameResolver(
    schema,
    (word, attribute, local) => scope.require(word, attribute, report, local),
    report,
  );
  const buildBlock = (block: Pick<PolicySyntax, 'statements'>): Role => ({
    rules: buildRules(statementsOf(block, 'rule'), scope, names, report),
    restrictions: buildRestrictions(statementsOf(block, 'restriction'), names, report),
  });
  const common = buildBlock(syntax);
  const blocks = withoutRepeats(
    statementsOf(syntax, 'role'),
    ({ name }) => `The role ${name.text}`,
    report,
  ).map((role) => ({ ...buildBlock(role), name: role.name, parent: role.parent }));
  const { moduleUri, onDeny, subtrees, parameters } = settings;
  return {
    ...{ source, schema, scope, moduleUri, onDeny, subtrees, parameters },
    schemaPlace: settings.schema?.file.span ?? source.span(0),
    sources: syntax.sources,
    comments: syntax.comments,
    statements: syntax.statements.flatMap((each) =>
      (each.kind === 'role' ? each.statements : [each]).map(({ span }) => span),
    ),
    rules: [common, ...blocks].flatMap((block) => block.rules),
    restrictions: [common, ...blocks].flatMap((block) => block.restrictions),
    roles: flattenRoles(common, blocks, syntax.complete, report),
    operations: buildOperations(syntax, names, report),
    expectations: buildExpectations(syntax, names, lenientNames({ schema, scope }, report), report),
  };
}

/** Throws a `PolcError` that holds every mistake found. */
export function loadPolicy(file: string, options: LoadOptions = {}): Loaded {
  const source = new Source(file, options.source?.replace(/^\uFEFF/, '') ?? readPolicy(file).text);
  const report = new Report();
  const syntax = parseWithImports(source, report);
  const settings = readSettings(syntax, file, report);
  let schema;
  try {
    schema = schemaOf(source, settings, options, report);
  } catch (error) {
    if (!(error instanceof PolcError)) throw error;
    // The statement that could not be read may have been the one that names the schema.
    if (syntax.complete || settings.schema) report.include(error.diagnostics);
    throw new PolcError(report.diagnostics);
  }
  const policy = buildPolicy(source, syntax, settings, schema, report);
  for (const check of ERROR_CHECKS) check(policy, report);
  report.throwIfFailed();
  const isSilenced = silencing(policy);
  return { policy, warnings: report.diagnostics.filter((warning) => !isSilenced(warning)) };
}
