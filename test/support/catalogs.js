export const catalog = (entries) =>
  `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">${entries}</catalog>`;

const [SYSTEM, PUBLIC] = ['http://example.invalid/v1/m.dtd', '-//A//DTD M 1.0//EN'];
const URN = 'urn:publicid:-:A:DTD+M+1.0:EN';
const START = 'http://example.invalid/';
const system = (uri) => `<system systemId="${SYSTEM}" uri="${uri}"/>`;
const pub = (uri) => `<public publicId="${PUBLIC}" uri="${uri}"/>`;
const uri = (target) => `<uri name="${SYSTEM}" uri="${target}"/>`;
const next = (name) => `<nextCatalog catalog="${name}.xml"/>`;
const delegate = (name, start = START) =>
  `<delegateSystem systemIdStartString="${start}" catalog="${name}.xml"/>`;
const delegatePublic = (name) => `<delegatePublic publicIdStartString="-//A//" catalog="${name}.xml"/>`;
const rewriteUri = (prefix) => `<rewriteURI uriStartString="${START}v1/" rewritePrefix="${prefix}"/>`;

/** Each DTD declares one element, named like its folder. */
export const CATALOG_FILES = {
  'right/m.dtd': '<!ELEMENT right EMPTY>',
  'wrong/m.dtd': '<!ELEMENT wrong EMPTY>',
  'right.xml': catalog(system('right/m.dtd') + pub('right/m.dtd')),
  'wrong.xml': catalog(system('wrong/m.dtd') + pub('wrong/m.dtd')),
  'public.xml': catalog(pub('wrong/m.dtd')),
  'empty.xml': catalog(''),
  'malformed.xml': '<catalog',
  'foreign.xml': `<catalog>${system('wrong/m.dtd')}</catalog>`,
};

const [RIGHT, WRONG] = ['right/m.dtd', 'wrong/m.dtd'];
const BOTH = { systemId: SYSTEM, publicId: PUBLIC };

/** Entries, identifiers, and whether they lead to right/m.dtd or else nowhere. libxml2 departs from the standard in some. */
export const CATALOG_CASES = [
  [uri(WRONG) + system(RIGHT), BOTH, true],
  [uri(WRONG) + pub(RIGHT), BOTH, true],
  [uri(WRONG) + next('right'), BOTH, true],
  [rewriteUri('wrong/') + pub(RIGHT), BOTH, true],
  [
    `${rewriteUri('wrong/')}<rewriteSystem systemIdStartString="${START}v1/" rewritePrefix="right/"/>`,
    BOTH,
    true,
  ],
  [uri(RIGHT), { systemId: SYSTEM }, true],
  [rewriteUri('right/'), { systemId: SYSTEM }, true],
  [pub(WRONG) + system(RIGHT) + system(WRONG), BOTH, true],
  [`<x:group xmlns:x="urn:x">${system(WRONG)}</x:group>${system(RIGHT)}`, BOTH, true],
  [system(WRONG).replace('<system', '<system xmlns="urn:x"') + system(RIGHT), BOTH, true, 'departs'],
  [delegate('empty') + next('wrong'), BOTH, false],
  [delegate('public') + pub(WRONG), BOTH, false],
  [delegatePublic('empty') + next('wrong'), BOTH, false],
  [delegate('empty') + delegate('right'), BOTH, true],
  [delegate('wrong') + delegate('right', `${START}v1/`), BOTH, true, 'departs'],
  [
    `<group xml:base="jar:file:/x.jar!/"><system systemId="other" uri="o.dtd"/></group>${system(RIGHT)}`,
    BOTH,
    true,
  ],
  [`<group xml:base="right/">${system('m.dtd')}</group>`, BOTH, true],
  [`<group base="wrong/">${system(RIGHT)}</group>`, BOTH, true],
  [next('malformed') + next('missing') + next('foreign') + next('c') + next('right'), BOTH, true, 'departs'],
  [next('malformed') + next('missing') + next('foreign') + next('right'), BOTH, true],
  [`<group prefer="system">${pub(RIGHT)}</group>`, { publicId: PUBLIC }, true],
  [`<group prefer="system">${pub(WRONG)}</group>`, BOTH, false, 'departs'],
  [pub(RIGHT), { systemId: URN }, true],
  [pub(RIGHT), { publicId: URN, systemId: SYSTEM }, true],
  [pub(RIGHT), { publicId: ` ${PUBLIC.replace(' ', '\n ')}`, systemId: SYSTEM }, true],
  [`<system systemId="${START}a b" uri="${RIGHT}"/>`, { systemId: `${START}a%20b` }, true, 'departs'],
].map(([entries, id, resolves, departs]) => ({ entries, ...id, resolves, departs }));

/** A DTD that takes its declarations from these identifiers. */
export const referringTo = ({ publicId, systemId }) =>
  `<!ENTITY % m ${publicId ? `PUBLIC "${publicId}"` : 'SYSTEM'} "${systemId}">%m;`;
