/** OASIS XML catalogs: from public and system identifiers to local files. */
import fs from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { ParseOption, XmlDocument, XmlElement, XmlParseError } from 'libxml2-wasm';
import { remember, unique } from '../base/collections.js';
import { fail } from '../base/diagnostic.js';
import { decode, XML_DECLARATION } from '../base/encoding.js';
import { readBytes } from '../base/files.js';
import { LIMITS } from '../base/limits.js';

export interface ExternalId {
  publicId?: string;
  systemId: string;
}

interface Entry {
  kind: string;
  match: string;
  target: string;
  /** False under `prefer="system"`, where a public identifier does not override a system one. */
  usesPublic: boolean;
}

/** For each kind of entry, the attribute that it matches by and the one that it points to. */
const ENTRIES = new Map([
  ['system', ['systemId', 'uri']],
  ['uri', ['name', 'uri']],
  ['rewriteSystem', ['systemIdStartString', 'rewritePrefix']],
  ['rewriteURI', ['uriStartString', 'rewritePrefix']],
  ['systemSuffix', ['systemIdSuffix', 'uri']],
  ['delegateSystem', ['systemIdStartString', 'catalog']],
  ['public', ['publicId', 'uri']],
  ['delegatePublic', ['publicIdStartString', 'catalog']],
  ['nextCatalog', ['', 'catalog']],
]);

/** The file that a URL names, if it is on this computer. */
export function localFile(url: string): string | undefined {
  if (!URL.canParse(url) || new URL(url).protocol !== 'file:' || new URL(url).host !== '') return undefined;
  try {
    return fileURLToPath(url.replace(/%(?![0-9a-fA-F]{2})/g, '%25'));
  } catch {
    return undefined;
  }
}

const collapse = (id: string): string => id.trim().replace(/\s+/g, ' ');

function entriesOf(element: XmlElement, outerBase: string, outerUsesPublic: boolean): Entry[] {
  const attribute = (name = ''): string | undefined =>
    element.attrs.find((each) => each.name === name)?.value;
  const base = new URL(attribute('base') ?? '', outerBase).href;
  const usesPublic = attribute('prefer') === undefined ? outerUsesPublic : attribute('prefer') === 'public';
  const [by, to] = ENTRIES.get(element.name) ?? [];
  const target = to && attribute(to);
  if (target) {
    return [
      {
        kind: element.name,
        match: collapse(attribute(by) ?? ''),
        target: new URL(target, base).href,
        usesPublic,
      },
    ];
  }
  return element
    .find('*')
    .flatMap((child) => (child instanceof XmlElement ? entriesOf(child, base, usesPublic) : []));
}

function readCatalog(file: string): Entry[] {
  const { text } = decode(readBytes(file, 'the catalog', LIMITS.dtdBytes), file, XML_DECLARATION);
  let document: XmlDocument | undefined;
  try {
    document = XmlDocument.fromString(text, {
      option: ParseOption.XML_PARSE_NO_XXE | ParseOption.XML_PARSE_IGNORE_ENC,
    });
    if (document.root.name === 'catalog') return entriesOf(document.root, pathToFileURL(file).href, true);
    return fail(
      'bad-catalog',
      { file },
      'This is not an OASIS XML catalog.',
      'Its root element must be catalog.',
    );
  } catch (error) {
    if (error instanceof TypeError)
      return fail('bad-catalog', { file }, 'An entry of the catalog has a malformed URL.');
    if (!(error instanceof XmlParseError)) throw error;
    const [first] = error.details;
    return fail(
      'bad-catalog',
      { file, line: first?.line },
      `The catalog is malformed: ${first?.message.trim()}`,
    );
  } finally {
    document?.dispose();
  }
}

export class Catalogs {
  private readonly loaded = new Map<string, Entry[]>();
  readonly files: string[];

  /** A catalog that was asked for by name must be there; one that another catalog names may be missing. */
  constructor(files: string[], required: boolean) {
    this.files = files.map((file) => localFile(file) ?? file);
    if (required) for (const file of this.files) this.loaded.set(file, readCatalog(file));
  }

  /** The catalogs of this computer: those in XML_CATALOG_FILES, or else the system's. */
  static ofEnvironment(): { named: string[]; system: string[] } {
    const value = process.env.XML_CATALOG_FILES;
    if (value === undefined) return { named: [], system: ['/etc/xml/catalog'] };
    return { named: fs.existsSync(value) ? [value] : value.split(/\s+/).filter(Boolean), system: [] };
  }

  resolve(id: ExternalId): string | undefined {
    const url = this.search(this.files, { ...id, publicId: id.publicId && collapse(id.publicId) }, new Set());
    return url && localFile(url);
  }

  private search(files: (string | undefined)[], id: ExternalId, open: Set<string>): string | undefined {
    for (const file of unique(files)) {
      if (file === undefined || open.has(file)) continue;
      const entries = remember(this.loaded, file, () => (fs.existsSync(file) ? readCatalog(file) : []));
      const found = this.lookUp(entries, id, new Set([...open, file]));
      if (found) return found;
    }
    return undefined;
  }

  private lookUp(entries: Entry[], id: ExternalId, open: Set<string>): string | undefined {
    const { systemId, publicId } = id;
    const matching = (kinds: string[], test: (entry: Entry) => boolean): Entry[] =>
      entries
        .filter((e) => kinds.includes(e.kind) && test(e))
        .sort((a, b) => b.match.length - a.match.length);
    const within = (catalogs: Entry[]): string | undefined =>
      this.search(
        catalogs.map((e) => localFile(e.target)),
        id,
        open,
      );
    const [rewrite] = matching(['rewriteSystem', 'rewriteURI'], (e) => systemId.startsWith(e.match));
    return (
      matching(['system', 'uri'], (e) => e.match === systemId)[0]?.target ??
      (rewrite && rewritten(rewrite, systemId)) ??
      matching(['systemSuffix'], (e) => systemId.endsWith(e.match))[0]?.target ??
      within(matching(['delegateSystem'], (e) => systemId.startsWith(e.match))) ??
      matching(['public'], (e) => e.usesPublic && e.match === publicId)[0]?.target ??
      within(matching(['delegatePublic'], (e) => e.usesPublic && !!publicId?.startsWith(e.match))) ??
      within(matching(['nextCatalog'], () => true))
    );
  }
}

/** A rewrite maps one tree of files. `..` in the identifier must not lead out of it. */
function rewritten({ match, target }: Entry, systemId: string): string | undefined {
  const url = target + systemId.slice(match.length);
  return URL.canParse(url) && new URL(url).href.startsWith(target) ? url : undefined;
}
