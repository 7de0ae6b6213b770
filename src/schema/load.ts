/** Finds a schema, tells its language, and reads it. */
import fs from 'node:fs';
import path from 'node:path';
import type { Report } from '../base/diagnostic.js';
import { XSD_NAMESPACE } from '../base/xml.js';
import { checkDefaults } from './defaults.js';
import { loadDtd } from './dtd/dtd.js';
import { dtdGrammar } from './dtd/grammar.js';
import { Namespaces } from './names.js';
import { relaxNgGrammar } from './relaxng/grammar.js';
import { RELAXNG_NAMESPACE } from './relaxng/pattern.js';
import type { Resolver } from './resolver.js';
import type { SchemaOptions } from './roots.js';
import { SchemaFiles } from './schema-files.js';
import { Schema } from './schema.js';
import { xsdGrammar } from './xsd/grammar.js';

/** In the order in which they are looked for beside a policy. */
export const SCHEMA_ENDINGS = ['.dtd', '.xsd', '.rng', '.rnc'];

const READERS = new Map([
  ['.xsd', xsdGrammar],
  ['.rng', relaxNgGrammar],
  ['.rnc', relaxNgGrammar],
]);

/** The ending that a file's root element calls for, where its name says nothing. */
function endingByContent(file: string, files: SchemaFiles): string | undefined {
  if (!fs.existsSync(file) || !fs.statSync(file).isFile() || fs.statSync(file).size > 1 << 24)
    return undefined;
  const head = files.read(file, undefined).replace(/<!--[^]*?-->/g, '');
  const tag = /<(?:[\w.-]+:)?(?:schema|grammar|element)\s[^>]*/.exec(head)?.[0] ?? '';
  return tag.includes(`${XSD_NAMESPACE}"`) ? '.xsd' : tag.includes(RELAXNG_NAMESPACE) ? '.rng' : undefined;
}

export interface SchemaSource {
  /** A path relative to `base`, or an identifier that a catalog maps. */
  systemId: string;
  base: string;
}

export function loadSchema(
  { systemId, base }: SchemaSource,
  resolver: Resolver,
  options: SchemaOptions,
  report: Report,
): Schema {
  const namespaces = new Namespaces();
  for (const [prefix, uri] of options.bindings)
    if (prefix !== '' && prefix !== 'xml') namespaces.add(uri, prefix);
  const files = new SchemaFiles(resolver);
  const file = resolver.resolve({ systemId, isTyped: true }, path.resolve(base))?.file;
  const ending = path.extname(file ?? systemId).toLowerCase();
  const isKnown = SCHEMA_ENDINGS.includes(ending) || file === undefined;
  const reader = READERS.get(isKnown ? ending : (endingByContent(file, files) ?? ''));
  if (reader) {
    const entry = files.find(file ?? systemId, path.resolve(base), options.where, true);
    const grammar = reader(entry, files, namespaces, options);
    checkDefaults(grammar);
    return new Schema(grammar, namespaces, resolver);
  }
  const dtd = loadDtd(systemId, base, resolver, options.where);
  const roots =
    options.roots.length > 0 || dtd.root === undefined
      ? options.roots
      : [{ text: dtd.root, span: options.where }];
  return new Schema(dtdGrammar(dtd, namespaces, { ...options, roots }, report), namespaces, resolver);
}
