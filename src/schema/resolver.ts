/** Finds the local file behind an external identifier. Nothing is ever fetched. */
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Answer, Catalogs, type ExternalId, localFile } from './catalog.js';

export interface Resolved {
  file: string;
  byCatalog: boolean;
}

/** A backslash is a separator, as on Windows, and `#` and `?` are part of a file's name. */
function urlOf({ systemId, isTyped }: ExternalId, base: string): string {
  const literal = path.resolve(path.dirname(base), systemId);
  if (isTyped && fs.existsSync(literal)) return pathToFileURL(literal).href;
  const escaped = isTyped && !/^[a-z][a-z\d+.-]+:/i.test(systemId) ? /[%#?]/g : /[#?]/g;
  const reference = systemId.replaceAll('\\', '/').replace(escaped, encodeURIComponent);
  const from = pathToFileURL(base).href;
  const absolute = /^[a-z]:\//i.test(reference) ? `file:///${reference}` : reference;
  return URL.canParse(absolute, from) ? new URL(absolute, from).href : absolute;
}

/** As in libxml2, the entries for URIs count only where those for external identifiers give nothing. */
function ask(catalogs: Catalogs, id: ExternalId, url: string): Answer | undefined {
  const { systemId, publicId, isTyped } = id;
  const questions = [
    () => catalogs.external({ systemId, publicId }),
    () => catalogs.external({ systemId: url }),
    () => (isTyped ? catalogs.external({ publicId: systemId }) : undefined),
  ];
  const external = questions.reduce<Answer | undefined>((answer, next) => answer ?? next(), undefined);
  return external?.url === undefined ? (catalogs.uri(systemId) ?? catalogs.uri(url) ?? external) : external;
}

export class Resolver {
  private readonly preferred: Catalogs;
  private readonly system: Catalogs;

  constructor(catalogs: string[] = []) {
    const { named, system } = Catalogs.ofEnvironment();
    this.preferred = new Catalogs(catalogs, named);
    this.system = new Catalogs([], system);
  }

  /**
   * The user's catalogs come first, then a file at the identifier itself, then the system's catalog: a DTD
   * that ships its own modules must mean the same on every computer. The file may not exist; a URL that
   * nothing maps to a file gives undefined.
   */
  resolve(id: ExternalId, base: string): Resolved | undefined {
    const url = urlOf(id, base);
    const beside = localFile(url);
    const isBeside = beside !== undefined && fs.existsSync(beside);
    const mapped = (ask(this.preferred, id, url) ?? (isBeside ? undefined : ask(this.system, id, url)))?.url;
    const file = mapped === undefined ? beside : localFile(mapped);
    return file === undefined ? undefined : { file, byCatalog: mapped !== undefined };
  }
}

export function mappingHint({ systemId }: ExternalId): string {
  return (
    `polc never uses the network. Save a copy, map it in an XML catalog with ` +
    `<system systemId="${systemId}" uri="copy"/>, and pass that with --catalog.`
  );
}
