/** A RELAX NG schema as a grammar. */
import { unique } from '../../base/collections.js';
import { fail, type Where } from '../../base/diagnostic.js';
import { displayPath } from '../../base/files.js';
import { LIMITS } from '../../base/limits.js';
import { splitName } from '../../base/xml.js';
import type { Grammar } from '../grammar.js';
import type { Namespaces } from '../names.js';
import { asRoots, namingFor, rootsNamed, type SchemaOptions, unknownRoot } from '../roots.js';
import type { SchemaFiles } from '../schema-files.js';
import { parseCompactSyntax } from './compact-syntax.js';
import { DeclarationReader } from './declarations.js';
import type { ParsedFile } from './pattern.js';
import { parseXmlSyntax } from './xml-syntax.js';

/** A file and all that it refers to. Each may be in either syntax. */
function parseAll(entry: string, files: SchemaFiles, namespaces: Namespaces, origin: Where): ParsedFile {
  let schematron: Where;
  const parse = (file: string, inherited: string, where: Where, above: string[]): ParsedFile => {
    if (above.includes(file))
      fail('bad-schema', where, `${displayPath(file)} includes itself.`, 'Remove this reference.');
    if (above.length > LIMITS.schemaDepth)
      fail('limit', where, `Includes nest more than ${LIMITS.schemaDepth} deep.`);
    const text = files.read(file, where);
    const parsed = (text.trimStart().startsWith('<') ? parseXmlSyntax : parseCompactSyntax)(text, {
      file,
      namespaces,
      inherited,
      follow: (reference, namespace, at) =>
        parse(files.find(reference, file, at), namespace, at, [...above, file]).pattern,
    });
    schematron ??= parsed.schematron;
    return parsed;
  };
  return { ...parse(entry, '', origin, []), schematron };
}

export function relaxNgGrammar(
  file: string,
  files: SchemaFiles,
  namespaces: Namespaces,
  options: SchemaOptions,
): Grammar {
  const { pattern, prefixes, schematron } = parseAll(file, files, namespaces, options.where);
  const reader = new DeclarationReader();
  const starts = asRoots(reader.start(pattern));
  const bindings = new Map([...prefixes, ...options.bindings]);
  // A policy may name a root that the schema has only further down, to guard parts that are stored apart.
  const named = options.roots.flatMap((name) => {
    const atStart = rootsNamed(name, starts, namespaces, bindings);
    if (atStart.length > 0) return atStart;
    reader.readRest();
    const others = asRoots(reader.declarations);
    const found = rootsNamed(name, others, namespaces, bindings);
    return found.length > 0
      ? found
      : unknownRoot(file, name, unique(others.map(({ key }) => splitName(key).local)));
  });
  const roots = named.length > 0 ? named : starts;
  if (roots.length === 0) {
    const hint = 'Write root NAME after the name of the schema, or pass --root.';
    fail('no-root', options.where, `The start of ${displayPath(file)} names no element.`, hint);
  }
  return {
    language: 'RELAX NG',
    file,
    files: files.all,
    roots,
    declarations: reader.declarations,
    schematron,
    ...namingFor(roots, namespaces, prefixes, options.bindings),
  };
}
