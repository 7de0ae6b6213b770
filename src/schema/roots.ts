/** Which declarations a document can start with, and how a policy spells the names of such a schema. */
import { fail, type Where } from '../base/diagnostic.js';
import { displayPath } from '../base/files.js';
import { didYouMean, listOf } from '../base/suggest.js';
import { splitName, XSI_NAMESPACE } from '../base/xml.js';
import type { Declaration, Grammar } from './grammar.js';
import { listedIn } from './name-class.js';
import { type Bindings, isAttributeKey, type Namespaces } from './names.js';

export interface RootName {
  text: string;
  span?: Where;
}

export interface SchemaOptions {
  /** With none, the schema must show which element is the root. */
  roots: RootName[];
  /** The policy's own namespace declarations. */
  bindings: Bindings;
  /** The place to blame for a fault of the schema as a whole. */
  where: Where;
}

export function unclearRoot(file: string, candidates: string[], where: Where): never {
  const why =
    candidates.length > 0 ? `it could be ${listOf(candidates)}` : 'every element type occurs within another';
  const hint = 'Write root NAME after the name of the schema, or pass --root.';
  return fail('no-root', where, `The root element of ${displayPath(file)} is unclear: ${why}.`, hint);
}

export function unknownRoot(file: string, { text, span }: RootName, names: string[]): never {
  const hint = didYouMean(text, names) ?? `It declares ${listOf(names, 'and')}.`;
  return fail('unknown-element', span, `${displayPath(file)} declares no element ${text}.`, hint);
}

type Roots = Grammar['roots'];

export const asRoots = (declarations: Declaration[]): Roots =>
  declarations.flatMap((declaration) => listedIn(declaration.names).map((key) => ({ key, declaration })));

/** The roots that a name stands for. Without a prefix or a default namespace, its local part is enough. */
export function rootsNamed(
  { text }: RootName,
  among: Roots,
  namespaces: Namespaces,
  bindings: Bindings,
): Roots {
  const { prefix, local } = splitName(text);
  const alike = among.filter(({ key }) => splitName(key).local === local);
  const key = bindings.has(prefix) ? namespaces.keyOf(bindings.get(prefix) ?? '', local) : alike[0]?.key;
  return prefix !== '' && !bindings.has(prefix) ? [] : alike.filter((each) => each.key === key);
}

/**
 * The default namespace is the first root's, and prefixes are those of the entry file. A namespace that is
 * left without one gets that of its keys.
 */
export function namingFor(
  [root]: Roots,
  namespaces: Namespaces,
  entry: Bindings,
  policy: Bindings,
): Pick<Grammar, 'bindings' | 'nameOf'> {
  const ofKeys = [...namespaces.prefixes].map(([uri, prefix]) => [prefix, uri] as const);
  const home = namespaces.uriOf(root?.key ?? '');
  const bindings = new Map([...ofKeys, ['xsi', XSI_NAMESPACE], ...entry, ['', home], ...policy]);
  const preferred = [...policy.keys(), '', ...entry.keys(), ...bindings.keys()];
  return {
    bindings,
    nameOf(key) {
      const [uri, isAttribute] = [namespaces.uriOf(key), isAttributeKey(key)];
      const { local } = splitName(key.slice(Number(isAttribute)));
      const fits = (prefix: string): boolean =>
        bindings.get(prefix) === uri && (prefix !== '' || !isAttribute);
      const prefix = uri === '' ? '' : (preferred.find(fits) ?? namespaces.prefixOf(uri));
      return { key, uri, lexical: prefix ? `${prefix}:${local}` : local };
    },
  };
}
