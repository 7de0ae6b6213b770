/** Loads a DTD with libxml2 and lists what it declares, under the names that it uses. */
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { remember } from '../../base/collections.js';
import { fail, type Where } from '../../base/diagnostic.js';
import { displayPath, keepPart } from '../../base/files.js';
import { LIMITS } from '../../base/limits.js';
import { unescapeXml } from '../../base/xml.js';
import { doctypeOf } from './doctype.js';
import { EntityLoader, HEADROOM, type Reference } from './entity-loader.js';
import { anyOf, namesIn, NOTHING, parseParticle, type Particle } from '../particle.js';
import type { Resolver } from '../resolver.js';

export type ContentKind = 'empty' | 'elements' | 'mixed' | 'any';

export interface AttributeDeclaration {
  name: string;
  /** `CDATA`, `ID`, `NMTOKENS` and so on; `ENUMERATION` for a list of values. */
  type: string;
  /** The values or notations listed; for `ENTITY` and `ENTITIES`, the DTD's unparsed entities. */
  choices?: string[];
  use: 'required' | 'implied' | 'fixed' | 'default';
  value?: string;
}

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
  /** The name in the DOCTYPE, if the DTD was taken from a document. */
  root?: string;
}

const MARKUP =
  /<!--[^]*?-->|<\?[^]*?\?>|<!(ELEMENT|ATTLIST|ENTITY|NOTATION) ((?:"[^"]*"|'[^']*'|[^>"']+)*)>/g;
const ATTLIST = /^(\S+) (\S+) (\w+)? ?(?:\(([^)]*)\))? ?(?:#(\w+))? ?(?:["']([^]*)["'])?$/;

function elementOf(body: string, file: string): ElementDeclaration {
  const [name = '', model = ''] = body.split(/ (.*)/s);
  const element = { name, attributes: [] };
  if (model === 'EMPTY' || model === 'ANY') {
    return { ...element, content: model === 'ANY' ? 'any' : 'empty', particle: NOTHING };
  }
  let depth = 0;
  if (
    [...model].some((character) => (depth += Number(character === '(') - Number(character === ')')) > 256)
  ) {
    fail('limit', { file: displayPath(file) }, `The content model of ${name} nests more than 256 deep.`);
  }
  const particle = parseParticle(model);
  if (!model.includes('#PCDATA')) return { ...element, content: 'elements', particle };
  return {
    ...element,
    content: 'mixed',
    particle: anyOf(namesIn(particle).filter((each) => each !== '#PCDATA')),
  };
}

function attributeOf(body: string, file: string): [owner: string, AttributeDeclaration] {
  const [, owner = '', name = '', type = 'ENUMERATION', choices, use = 'default', value] =
    ATTLIST.exec(body) ?? fail('bad-dtd', { file: displayPath(file) }, `Can't read <!ATTLIST ${body}>.`);
  return [
    owner,
    {
      name,
      type,
      choices: choices?.split(' | '),
      use: use.toLowerCase() as AttributeDeclaration['use'],
      value: value === undefined ? undefined : unescapeXml(value),
    },
  ];
}

/** libxml2 has no interface to declarations, but it prints those of an internal subset, flattened. */
function flatten(entry: Reference, resolver: Resolver): { flat: string; files: string[] } {
  const loader = new EntityLoader(resolver, { code: 'bad-dtd', what: 'the DTD', limit: LIMITS.schemaBytes });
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

  const elements: ElementDeclaration[] = [];
  const attributes = new Map<string, AttributeDeclaration[]>();
  const unparsed: string[] = [];
  for (const [, keyword, body = ''] of flat.matchAll(MARKUP)) {
    if (keyword === 'ELEMENT') elements.push(elementOf(body, file));
    else if (keyword === 'ENTITY' && /["'] NDATA \S+$/.test(body)) unparsed.push(body.split(' ', 1).join());
    else if (keyword === 'ATTLIST') {
      const [owner, attribute] = attributeOf(body, file);
      if (attribute.type.startsWith('ENTIT')) attribute.choices = unparsed;
      remember(attributes, owner, () => []).push(attribute);
    }
  }
  if (elements.length === 0) {
    fail('bad-dtd', where, `${displayPath(file)} declares no elements.`, 'Name the entry file of the DTD.');
  }
  for (const element of elements) element.attributes = attributes.get(element.name) ?? [];
  return { file, files, elements, resolver };
}
