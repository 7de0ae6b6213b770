/** Loads a DTD with libxml2 and lists what it declares, under the names that it uses. */
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { remember } from '../../base/collections.js';
import { fail, type Where } from '../../base/diagnostic.js';
import { displayPath, keepPart } from '../../base/files.js';
import { LIMITS } from '../../base/limits.js';
import { declaredPrefix } from '../../base/xml.js';
import { doctypeOf } from './doctype.js';
import { EntityLoader, HEADROOM, type Reference } from './entity-loader.js';
import {
  type AttributeDeclaration,
  attributeOf,
  type ContentKind,
  contentOf,
  DEEPEST_MODEL,
  isShallow,
  isUnparsedEntity,
  particleOf,
  printedIn,
} from './printed.js';
import type { Particle } from '../particle.js';
import type { Resolver } from '../resolver.js';

export interface ElementDeclaration {
  name: string;
  content: ContentKind;
  particle: Particle;
  attributes: AttributeDeclaration[];
}

export interface Dtd {
  file: string;
  /** The entry file and every module read. */
  files: string[];
  elements: ElementDeclaration[];
  resolver: Resolver;
  /**
   * All of the DTD that bears on how a document without entities and an internal subset is parsed: the attributes
   * that are tokens, and those that declare namespaces. Absent if that can't be written apart from the rest.
   */
  essence?: string;
  /** The name in the DOCTYPE, if the DTD was taken from a document. */
  root?: string;
}

/** libxml2 has no interface to declarations, but it prints those of an internal subset, flattened. */
function flatten(entry: Reference, resolver: Resolver): { flat: string; files: string[] } {
  const loader = new EntityLoader(resolver, {
    code: 'bad-dtd',
    what: 'the DTD',
    limit: LIMITS.schemaBytes,
    skipsComments: true,
  });
  const ticket = loader.ticket(entry);
  const subset = `${HEADROOM}<!ENTITY % polc.dtd SYSTEM "${ticket}">%polc.dtd;`;
  const flat = loader.expand(`<!DOCTYPE x [${subset}]><x/>`, () => ({
    file: displayPath(loader.files.get(ticket) ?? entry.systemId),
  }));
  return { flat, files: [...new Set(loader.files.values())] };
}

/**
 * @param systemId a DTD or a document that holds one: a path relative to `base`, or an identifier that a catalog maps
 * @param where the place to blame if it can't be read
 */
export function loadDtd(systemId: string, base: string, resolver: Resolver, where?: Where): Dtd {
  const entry = { systemId, isTyped: true, base: path.resolve(base), where };
  const named = resolver.resolve(entry, entry.base)?.file;
  const doctype = named === undefined ? undefined : doctypeOf(named);
  if (named === undefined || !doctype) return readDtd(entry, resolver);
  const part = keepPart(named, 'DOCTYPE', Buffer.from(doctype.text));
  const dtd = readDtd({ ...entry, systemId: pathToFileURL(part).href }, resolver);
  return { ...dtd, files: [...dtd.files, named], root: doctype.root };
}

function readDtd(entry: Reference, resolver: Resolver): Dtd {
  const { flat, files } = flatten(entry, resolver);
  const { systemId, where } = entry;
  const [file = systemId] = files;

  const printed = printedIn(flat);
  const unparsed = printed.filter(isUnparsedEntity).map(({ name }) => name);

  // A large DTD repeats a few models and attributes many times. Each is read once, and its users share it.
  const [particles, declared] = [new Map<string, Particle>(), new Map<string, AttributeDeclaration>()];
  const attributes = new Map<string, AttributeDeclaration[]>();
  const attributesOf = (owner: string): AttributeDeclaration[] => remember(attributes, owner, () => []);
  const elements: ElementDeclaration[] = [];
  const essential: string[] = [];
  for (const { keyword, name, body } of printed) {
    if (keyword === 'ELEMENT') {
      const particle = remember(particles, body, () =>
        isShallow(body)
          ? particleOf(body)
          : fail(
              'limit',
              { file: displayPath(file) },
              `The content model of ${name} nests more than ${DEEPEST_MODEL} deep.`,
            ),
      );
      elements.push({ name, content: contentOf(body), particle, attributes: attributesOf(name) });
    } else if (keyword === 'ATTLIST') {
      const attribute = remember(declared, body, () => attributeOf(body, unparsed));
      attributesOf(name).push(attribute);
      if (attribute.type !== 'CDATA' || declaredPrefix(attribute.name) !== undefined)
        essential.push(`<!ATTLIST ${name} ${body}>`);
    }
  }
  if (elements.length === 0) {
    fail('bad-dtd', where, `${displayPath(file)} declares no elements.`, 'Name the entry file of the DTD.');
  }
  // libxml2 does not print every default so that it reads back the same.
  const essence = essential.some((each) => /[&\t\n\r]|.</.test(each)) ? undefined : essential.join('');
  return { file, files, elements, resolver, essence };
}
