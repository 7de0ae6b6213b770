/** What a DTD declares once an internal subset has had its say, entities included. */
import { randomBytes } from 'node:crypto';
import { pathToFileURL } from 'node:url';
import { displayPath } from '../../base/files.js';
import type { Dtd } from './dtd.js';
import { type EntityLoader, HEADROOM } from './entity-loader.js';
import { type Printed, printedIn } from './printed.js';

export interface Declaration extends Printed {
  /** Whether it comes from the subset, or from a file that the subset includes. */
  inSubset: boolean;
}

/** A comment, an instruction, a declaration or a reference to a parameter entity. */
export const DTD_MARKUP = /<!--[^]*?-->|<\?[^]*?\?>|<!(?:"[^"]*"|'[^']*'|[^>"']+)*>|%[^;\s]+;/g;

/** The system identifier under which a loader serves the policy's DTD. */
export function dtdTicket(loader: EntityLoader, dtd: Dtd): string {
  return loader.ticket({ systemId: pathToFileURL(dtd.file).href, base: dtd.file, where: undefined });
}

/** @param subset as `loader.prepare` gives it */
export function declarationsOf(loader: EntityLoader, dtd: Dtd, subset = ''): Declaration[] {
  // The subset can't know this name, and so can't declare it first.
  const name = `polc-${randomBytes(8).toString('hex')}`;
  const rest = `<!ENTITY % ${name} SYSTEM "${dtdTicket(loader, dtd)}">%${name};`;
  const flat = loader.expand(`<!DOCTYPE ${name}.root [${HEADROOM}${subset}${rest}]><${name}.root/>`, () => ({
    file: displayPath(dtd.file),
  }));
  const boundary = flat.indexOf(`<!ENTITY % ${name} `);
  return printedIn(flat).map((each) => ({ ...each, inSubset: each.index < boundary }));
}
