/** Resolves identifiers through a list of catalogs, as section 7 of OASIS XML Catalogs 1.1 says. */
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { remember } from '../base/collections.js';
import { PolcError } from '../base/diagnostic.js';
import { type Entry, type EntryKind, readCatalog } from './catalog-file.js';
import { type Identifiers, normalized } from './identifiers.js';

export interface ExternalId {
  publicId?: string;
  systemId: string;
  /** Whether a user named it as the DTD. It is then a path, or else an identifier of either kind. */
  isTyped?: boolean;
}

/** What ends a search: a URL, or a delegation that led to none. */
export interface Answer {
  url?: string;
}

type Kinds = [whole: EntryKind, rewrite: EntryKind, suffix: EntryKind, delegate: EntryKind];
const SYSTEM: Kinds = ['system', 'rewriteSystem', 'systemSuffix', 'delegateSystem'];
const URI: Kinds = ['uri', 'rewriteURI', 'uriSuffix', 'delegateURI'];

/** The file that a URL names, if it is on this computer. */
export function localFile(url: string): string | undefined {
  if (!URL.canParse(url) || new URL(url).protocol !== 'file:' || new URL(url).host !== '') return undefined;
  try {
    return fileURLToPath(url.replace(/%(?![0-9a-fA-F]{2})/g, '%25'));
  } catch {
    return undefined;
  }
}

/** A catalog that another one names counts as empty if it can't be read. */
function readLeniently(file: string): Entry[] {
  try {
    return readCatalog(file);
  } catch (error) {
    if (!(error instanceof PolcError)) throw error;
    return [];
  }
}

export class Catalogs {
  private readonly loaded = new Map<string, Entry[]>();
  private readonly files: string[];

  /** The `optional` catalogs come second, and may be missing. */
  constructor(required: string[], optional: string[]) {
    const fileOf = (name: string): string => localFile(name) ?? name;
    this.files = [...required, ...optional].map(fileOf);
    for (const file of required.map(fileOf)) this.loaded.set(file, readCatalog(file));
  }

  /** The catalogs of this computer: those in XML_CATALOG_FILES, or else the system's. */
  static ofEnvironment(): { named: string[]; system: string[] } {
    const value = process.env.XML_CATALOG_FILES;
    if (value === undefined) return { named: [], system: ['/etc/xml/catalog'] };
    return { named: fs.existsSync(value) ? [value] : value.split(/\s+/).filter(Boolean), system: [] };
  }

  external(id: Identifiers): Answer | undefined {
    return this.search(this.files, normalized(id), SYSTEM, new Set());
  }

  uri(reference: string): Answer | undefined {
    return this.search(this.files, normalized({ systemId: reference }), URI, new Set());
  }

  private entriesOf(file: string): Entry[] {
    const isStrict = this.files.includes(file) && fs.existsSync(file);
    return remember(this.loaded, file, () => (isStrict ? readCatalog(file) : readLeniently(file)));
  }

  /** @param asked the catalogs that this search has put a question to, each with the question */
  private search(files: string[], id: Identifiers, kinds: Kinds, asked: Set<string>): Answer | undefined {
    for (const file of files) {
      const question = JSON.stringify([file, id.publicId, id.systemId]);
      if (asked.has(question)) continue;
      const answer = this.lookUp(this.entriesOf(file), id, kinds, asked.add(question));
      if (answer) return answer;
    }
    return undefined;
  }

  private lookUp(entries: Entry[], id: Identifiers, kinds: Kinds, asked: Set<string>): Answer | undefined {
    const { systemId, publicId } = id;
    const matching = (kind: EntryKind, test: (entry: Entry) => boolean): Entry[] =>
      entries.filter((e) => e.kind === kind && test(e)).sort((a, b) => b.match.length - a.match.length);
    const within = (catalogs: Entry[], wanted: Identifiers): Answer | undefined =>
      this.search(
        catalogs.flatMap((e) => localFile(e.target) ?? []),
        wanted,
        kinds,
        asked,
      );

    if (systemId !== undefined) {
      const [whole, rewrite, suffix, delegate] = kinds;
      const [exact] = matching(whole, (e) => systemId === e.match);
      if (exact) return { url: exact.target };
      const [start] = matching(rewrite, (e) => systemId.startsWith(e.match));
      if (start) return { url: rewritten(start, systemId) };
      const [end] = matching(suffix, (e) => systemId.endsWith(e.match));
      if (end) return { url: end.target };
      const delegates = matching(delegate, (e) => systemId.startsWith(e.match));
      if (delegates.length > 0) return within(delegates, { systemId }) ?? {};
    }
    if (publicId !== undefined) {
      const counts = (e: Entry): boolean => e.prefersPublic || systemId === undefined;
      const [exact] = matching('public', (e) => counts(e) && publicId === e.match);
      if (exact) return { url: exact.target };
      const delegates = matching('delegatePublic', (e) => counts(e) && publicId.startsWith(e.match));
      if (delegates.length > 0) return within(delegates, { publicId }) ?? {};
    }
    return within(
      matching('nextCatalog', () => true),
      id,
    );
  }
}

/** A rewrite maps one tree of files. `..` in the identifier must not lead out of it. */
function rewritten({ match, target }: Entry, systemId: string): string | undefined {
  const url = target + systemId.slice(match.length);
  return URL.canParse(url) && new URL(url).href.startsWith(target) ? url : undefined;
}
