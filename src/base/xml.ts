/** The lexical rules of XML 1.0, fifth edition. */

/** The kinds of node, as the DOM numbers them. */
export const ELEMENT = 1;
export const ATTRIBUTE = 2;
export const TEXT = 3;
export const INSTRUCTION = 7;
export const COMMENT = 8;
export const DOCUMENT = 9;

export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
export const XSD_NAMESPACE = 'http://www.w3.org/2001/XMLSchema';
export const XSI_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance';
export const XINCLUDE_NAMESPACE = 'http://www.w3.org/2001/XInclude';
export const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';

const NAME_START =
  'A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F' +
  '\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}';

/** Regular expression sources, for use with the `u` flag. */
export const NCNAME = `[${NAME_START}][\\u0300-\\u036F${NAME_START}\\-.0-9\\xB7\\u203F\\u2040]*`;
export const QNAME = `${NCNAME}(?::${NCNAME})?`;

export const NOT_XML_CHARACTER = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

const WHOLE_QNAME = new RegExp(`^${QNAME}$`, 'u');

export function isQName(text: string): boolean {
  return WHOLE_QNAME.test(text);
}

export function isBlank(text: string): boolean {
  return !/[^ \t\r\n]/.test(text);
}

export function splitName(name: string): { prefix: string; local: string } {
  const colon = name.indexOf(':');
  return { prefix: name.slice(0, Math.max(colon, 0)), local: name.slice(colon + 1) };
}

/** The prefix that an attribute of this name declares, `''` being the default namespace. */
export function declaredPrefix(attribute: string): string | undefined {
  return attribute === 'xmlns' || attribute.startsWith('xmlns:') ? attribute.slice(6) : undefined;
}

/** The name of the attribute that declares a prefix. */
export function declarationName(prefix: string): string {
  return prefix === '' ? 'xmlns' : `xmlns:${prefix}`;
}

export function normalizeLineEnds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

/** An attribute's value as a parser gives it for every type but CDATA. */
export function normalizeTokens(value: string): string {
  return value.replace(/ +/g, ' ').replace(/^ | $/g, '');
}

/** A value without XML's four space characters at its ends, and with one space for each run of them. */
export function collapseSpaces(value: string): string {
  return normalizeTokens(value.replace(/[\t\r\n]/g, ' '));
}

const PREDEFINED = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));

/** What `&name;` stands for, if it is a character reference or a predefined entity. */
export function referencedText(name: string): string | undefined {
  const numeric = /^#(?:x([0-9a-fA-F]+)|([0-9]+))$/.exec(name);
  if (!numeric) return PREDEFINED.get(name);
  const code = numeric[1] === undefined ? Number(numeric[2]) : parseInt(numeric[1], 16);
  return code > 0x10ffff || NOT_XML_CHARACTER.test(String.fromCodePoint(code))
    ? undefined
    : String.fromCodePoint(code);
}

export function unescapeXml(text: string): string {
  return text.includes('&')
    ? text.replace(/&([^&;]+);/g, (whole, name: string) => referencedText(name) ?? whole)
    : text;
}

const ESCAPES = new Map([...PREDEFINED].map(([name, character]) => [character, `&${name};`]));

export function escapeCharacter(character: string): string {
  return ESCAPES.get(character) ?? `&#${character.codePointAt(0)};`;
}

export function escapeText(text: string): string {
  return text.replace(/[&<>\r]/g, escapeCharacter);
}

export function escapeAttribute(text: string, quote = '"'): string {
  return text.replace(quote === '"' ? /[&<"\t\n\r]/g : /[&<'\t\n\r]/g, escapeCharacter);
}
