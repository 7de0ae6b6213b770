/** Reads declarations in the form in which libxml2 prints them: one attribute to each, and single spaces. */
import { unescapeXml } from '../../base/xml.js';
import { anyOf, namesIn, NOTHING, parseParticle, type Particle } from '../particle.js';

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

export interface Printed {
  keyword: 'ELEMENT' | 'ATTLIST' | 'ENTITY';
  /** The element's or the entity's name, with `%` for a parameter entity. */
  name: string;
  /** All that follows the name. */
  body: string;
  /** Where it starts. */
  index: number;
}

const MARKUP =
  /<!--[^]*?-->|<\?[^]*?\?>|<!(ELEMENT|ATTLIST|ENTITY|NOTATION) (% )?([^ ]+) ((?:"[^"]*"|'[^']*'|[^>"']+)*)>/g;
const ATTRIBUTE = /^([^ ]+) (\w+)? ?(?:\(([^)]*)\))? ?(?:#(\w+))? ?(?:["']([^]*)["'])?$/;

export const DEEPEST_MODEL = 256;

export function printedIn(text: string): Printed[] {
  const found: Printed[] = [];
  for (const { 1: keyword, 2: percent, 3: name = '', 4: body = '', index } of text.matchAll(MARKUP)) {
    if (keyword === 'ELEMENT' || keyword === 'ATTLIST' || keyword === 'ENTITY')
      found.push({ keyword, name: percent ? `%${name}` : name, body, index });
  }
  return found;
}

export const isUnparsedEntity = ({ keyword, body }: Printed): boolean =>
  keyword === 'ENTITY' && /^[SP][^]*["'] NDATA \S+$/.test(body);

export function contentOf(model: string): ContentKind {
  if (model.startsWith('(')) return model.includes('#PCDATA') ? 'mixed' : 'elements';
  return model === 'ANY' ? 'any' : 'empty';
}

/** Ask before `particleOf`, which recurses. */
export function isShallow(model: string): boolean {
  let depth = 0;
  return (model.match(/[()]/g) ?? []).every((each) => (depth += each === '(' ? 1 : -1) <= DEEPEST_MODEL);
}

/** The child elements that a model names, without its text. */
export function particleOf(model: string): Particle {
  if (!model.startsWith('(')) return NOTHING;
  const particle = parseParticle(model);
  return contentOf(model) === 'mixed'
    ? anyOf(namesIn(particle).filter((name) => name !== '#PCDATA'))
    : particle;
}

/** @param unparsed the names that an attribute of the type `ENTITY` can hold */
export function attributeOf(body: string, unparsed: string[]): AttributeDeclaration {
  const match = ATTRIBUTE.exec(body);
  if (!match) throw new Error('libxml2 printed the declaration of an attribute in an unknown form');
  const { 1: name = '', 2: type = 'ENUMERATION', 3: choices, 4: use = 'default', 5: value } = match;
  return {
    name,
    type,
    choices: type.startsWith('ENTIT') ? unparsed : choices?.split(' | '),
    use: use.toLowerCase() as AttributeDeclaration['use'],
    value: value === undefined ? undefined : unescapeXml(value),
  };
}
