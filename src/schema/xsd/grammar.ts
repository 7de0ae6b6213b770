/** An XML Schema as a grammar. */
import { splitName, XSI_NAMESPACE } from '../../base/xml.js';
import { declarationsUnder, type Grammar } from '../grammar.js';
import type { Namespaces } from '../names.js';
import { asRoots, namingFor, rootsNamed, type SchemaOptions, unclearRoot, unknownRoot } from '../roots.js';
import type { SchemaFiles } from '../schema-files.js';
import { checkSchema } from './check.js';
import { SchemaDocuments } from './documents.js';
import { ElementReader } from './elements.js';

export function xsdGrammar(
  file: string,
  files: SchemaFiles,
  namespaces: Namespaces,
  options: SchemaOptions,
): Grammar {
  const documents = new SchemaDocuments(file, files, namespaces, options.where);
  checkSchema(documents.all);
  namespaces.add(XSI_NAMESPACE, 'xsi');
  const reader = new ElementReader(documents);
  const { globals } = reader;
  reader.finish();

  const { target, root } = documents.entry;
  const [own, others] = [true, false].map((isOwn) =>
    asRoots(
      globals.filter(([{ document }]) => (document.target === target) === isOwn).map(([, each]) => each),
    ),
  ) as [Grammar['roots'], Grammar['roots']];
  const localNames = (some: Grammar['roots']): string[] => some.map(({ key }) => splitName(key).local);
  const prefixes = new Map([...root.bindings].filter(([prefix]) => prefix !== ''));
  const named = options.roots.flatMap((name) => {
    const found = rootsNamed(
      name,
      [...own, ...others],
      namespaces,
      new Map([...prefixes, ...options.bindings]),
    );
    return found.length > 0 ? found : unknownRoot(file, name, localNames([...own, ...others]));
  });
  const candidates = own.length > 0 ? own : others;
  const free =
    candidates.length === 1
      ? candidates
      : candidates.filter(({ declaration }) => !reader.held.has(declaration));
  const roots =
    named.length > 0 ? named : free.length === 1 ? free : unclearRoot(file, localNames(free), options.where);
  return {
    language: 'XML Schema',
    file,
    files: files.all,
    roots,
    declarations: [...declarationsUnder(globals.map(([, declaration]) => declaration))],
    schematron: documents.schematron,
    ...namingFor(roots, namespaces, prefixes, options.bindings),
  };
}
