/** The built-in atomic types of XML Schema 1.0, which RELAX NG uses too. */

export type Space = 'preserve' | 'replace' | 'collapse';
export type Link = 'ID' | 'IDREF';

export interface Builtin {
  name: string;
  /** The type that it is derived from. */
  base: string;
  /** Values of different primitive types are never equal. */
  primitive: string;
  space: Space;
  /** What it adds to its primitive type. */
  pattern?: string;
  min?: string;
  max?: string;
  link?: Link;
  /** Some valid values. */
  samples: string[];
}

export const BUILTINS = new Map<string, Builtin>();

function primitive(name: string, ...samples: string[]): void {
  BUILTINS.set(name, { name, base: 'anySimpleType', primitive: name, space: 'collapse', samples });
}

function derived(name: string, base: string, changes: Partial<Builtin> = {}): void {
  const inherited = BUILTINS.get(base);
  if (inherited) BUILTINS.set(name, { ...inherited, name, base, ...changes });
}

primitive('string', 'x', 'y', 'z');
derived('string', 'string', { base: 'anySimpleType', space: 'preserve' });
derived('normalizedString', 'string', { space: 'replace' });
derived('token', 'normalizedString', { space: 'collapse' });
derived('language', 'token', { pattern: '[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*', samples: ['en', 'de', 'fr'] });
derived('NMTOKEN', 'token', { pattern: '\\c+' });
derived('Name', 'token', { pattern: '\\i\\c*' });
derived('NCName', 'Name', { pattern: '[\\i-[:]][\\c-[:]]*' });
derived('ID', 'NCName', { link: 'ID' });
derived('IDREF', 'NCName', { link: 'IDREF' });
derived('ENTITY', 'NCName');

primitive('decimal', '1', '2', '0', '3', '-1', '-2');
derived('integer', 'decimal', { pattern: '[+\\-]?[0-9]+' });
derived('nonPositiveInteger', 'integer', { max: '0' });
derived('negativeInteger', 'nonPositiveInteger', { max: '-1' });
derived('nonNegativeInteger', 'integer', { min: '0' });
derived('positiveInteger', 'nonNegativeInteger', { min: '1' });
(
  [
    ['long', 'unsignedLong', 64n],
    ['int', 'unsignedInt', 32n],
    ['short', 'unsignedShort', 16n],
    ['byte', 'unsignedByte', 8n],
  ] as const
).forEach(([signed, unsigned, bits], i, all) => {
  const [wider = 'integer', widerUnsigned = 'nonNegativeInteger'] = all[i - 1] ?? [];
  const half = 2n ** (bits - 1n);
  derived(signed, wider, { min: String(-half), max: String(half - 1n) });
  derived(unsigned, widerUnsigned, { max: String(2n * half - 1n), pattern: '[0-9]+' });
});

primitive('boolean', 'true', 'false');
primitive('float', '1', '2', '0', '-1');
primitive('double', '1', '2', '0', '-1');
primitive('duration', 'P1D', 'P2D', 'P3D');
primitive('dateTime', '2020-01-01T00:00:00', '2021-01-01T00:00:00');
primitive('date', '2020-01-01', '2021-01-01', '2022-01-01');
primitive('time', '12:00:00', '13:00:00');
primitive('gYearMonth', '2020-01', '2021-01');
primitive('gYear', '2020', '2021');
primitive('gMonthDay', '--06-01', '--07-01');
primitive('gDay', '---10', '---20');
primitive('gMonth', '--06', '--07');
primitive('hexBinary', '00', '01');
primitive('base64Binary', 'AA==', 'AQ==');
primitive('anyURI', 'x', 'y', 'z');
primitive('QName', 'x', 'y');
derived('NOTATION', 'QName', { base: 'anySimpleType' });

/** The built-in lists, each with the type of its items. */
export const BUILTIN_LISTS = new Map([
  ['NMTOKENS', 'NMTOKEN'],
  ['IDREFS', 'IDREF'],
  ['ENTITIES', 'ENTITY'],
]);
