/** Reads the entries of one OASIS XML catalog. */
import { pathToFileURL } from 'node:url';
import { ParseOption, XmlDocument, XmlElement, XmlParseError } from 'libxml2-wasm';
import { fail } from '../base/diagnostic.js';
import { decode, XML_DECLARATION } from '../base/encoding.js';
import { readBytes } from '../base/files.js';
import { LIMITS } from '../base/limits.js';
import { normalPublicId, normalSystemId } from './identifiers.js';

const CATALOG = 'urn:oasis:names:tc:entity:xmlns:xml:catalog';

/** For each kind of entry, the attribute that it matches by and the one that it points to. */
const ENTRIES = {
  system: ['systemId', 'uri'],
  rewriteSystem: ['systemIdStartString', 'rewritePrefix'],
  systemSuffix: ['systemIdSuffix', 'uri'],
  delegateSystem: ['systemIdStartString', 'catalog'],
  public: ['publicId', 'uri'],
  delegatePublic: ['publicIdStartString', 'catalog'],
  uri: ['name', 'uri'],
  rewriteURI: ['uriStartString', 'rewritePrefix'],
  uriSuffix: ['uriSuffix', 'uri'],
  delegateURI: ['uriStartString', 'catalog'],
  nextCatalog: [undefined, 'catalog'],
} as const;

export type EntryKind = keyof typeof ENTRIES;

export interface Entry {
  kind: EntryKind;
  match: string;
  target: string;
  /** False under `prefer="system"`, where the entry counts only if there is no system identifier. */
  prefersPublic: boolean;
}

/** A base such as `jar:…` makes no URL of a reference. The entry then still matches, but leads to no file. */
const against = (reference: string, base: string): string =>
  URL.canParse(reference, base) ? new URL(reference, base).href : 'invalid:';

function entriesOf(element: XmlElement, outerBase: string, outerPrefersPublic: boolean): Entry[] {
  if (element.namespaceUri !== CATALOG) return [];
  const attribute = (name: string, prefix = ''): string | undefined =>
    element.attrs.find((each) => each.name === name && each.prefix === prefix)?.value;
  const ownBase = attribute('base', 'xml');
  const base = ownBase === undefined ? outerBase : against(ownBase, outerBase);
  if (element.name === 'catalog' || element.name === 'group') {
    const prefer = attribute('prefer');
    const prefersPublic = prefer === 'public' || (prefer !== 'system' && outerPrefersPublic);
    return element
      .find('*')
      .flatMap((child) => (child instanceof XmlElement ? entriesOf(child, base, prefersPublic) : []));
  }
  if (!Object.hasOwn(ENTRIES, element.name)) return [];
  const kind = element.name as EntryKind;
  const [by, to] = ENTRIES[kind];
  const [match, target] = [by === undefined ? '' : attribute(by), attribute(to)];
  if (match === undefined || target === undefined) return [];
  const normal = by?.startsWith('public') ? normalPublicId : normalSystemId;
  return [{ kind, match: normal(match), target: against(target, base), prefersPublic: outerPrefersPublic }];
}

export function readCatalog(file: string): Entry[] {
  const { text } = decode(readBytes(file, 'the catalog', LIMITS.schemaBytes), file, XML_DECLARATION);
  let document: XmlDocument | undefined;
  try {
    document = XmlDocument.fromString(text, {
      option: ParseOption.XML_PARSE_NO_XXE | ParseOption.XML_PARSE_IGNORE_ENC,
    });
    const { root } = document;
    if (root.name === 'catalog' && root.namespaceUri === CATALOG)
      return entriesOf(root, pathToFileURL(file).href, true);
    return fail(
      'bad-catalog',
      { file },
      'This is not an OASIS XML catalog.',
      `Its root element must be <catalog xmlns="${CATALOG}">.`,
    );
  } catch (error) {
    if (!(error instanceof XmlParseError)) throw error;
    const [first] = error.details;
    return fail(
      'bad-catalog',
      { file, line: first?.line },
      `The catalog is malformed: ${first?.message.trim() ?? 'It is empty.'}`,
    );
  } finally {
    document?.dispose();
  }
}
