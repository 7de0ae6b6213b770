/** Finds the local file behind an external identifier. Nothing is ever fetched. */
import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { Catalogs, type ExternalId, localFile } from './catalog.js';

export interface Resolved {
  file: string;
  byCatalog: boolean;
}

export class Resolver {
  private readonly preferred: Catalogs[];
  private readonly system: Catalogs;

  constructor(catalogs: string[] = []) {
    const { named, system } = Catalogs.ofEnvironment();
    this.preferred = [new Catalogs(catalogs, true), new Catalogs(named, false)];
    this.system = new Catalogs(system, false);
  }

  /**
   * The user's catalogs come first, then a file at the identifier itself, then the system's catalog: a DTD
   * that ships its own modules must mean the same on every computer. The file may not exist; a URL that
   * nothing maps gives undefined.
   */
  resolve(id: ExternalId, base: string): Resolved | undefined {
    const reference = id.systemId.replaceAll('\\', '/').replace(/[#?]/g, encodeURIComponent);
    const from = pathToFileURL(base).href;
    const absolute = /^[a-z]:\//i.test(reference) ? `file:///${reference}` : reference;
    const url = URL.canParse(absolute, from) ? new URL(absolute, from).href : absolute;
    const beside = localFile(url);
    const inCatalogs = (catalogs: Catalogs[]): Resolved | undefined => {
      for (const catalog of catalogs) {
        const file = catalog.resolve(id) ?? catalog.resolve({ systemId: url });
        if (file !== undefined) return { file, byCatalog: true };
      }
      return undefined;
    };
    const local = beside === undefined ? undefined : { file: beside, byCatalog: false };
    return (
      inCatalogs(this.preferred) ??
      (local && fs.existsSync(local.file) ? local : (inCatalogs([this.system]) ?? local))
    );
  }
}

export function mappingHint({ systemId }: ExternalId): string {
  return (
    `polc never uses the network. Save a copy, map it in an XML catalog with ` +
    `<system systemId="${systemId}" uri="copy"/>, and pass that with --catalog.`
  );
}
