/** Has libxml2 judge whether an XML Schema is one, so that the reader can rely on that. */
import { XmlDocument, XmlLibError, XsdValidator } from 'libxml2-wasm';
import { fail } from '../../base/diagnostic.js';
import { displayPath } from '../../base/files.js';
import { XSD_NAMESPACE } from '../../base/xml.js';
import { asUtf8, serving } from '../libxml2-input.js';
import { PARSE_OPTIONS } from '../schema-tree.js';
import type { SchemaDocument } from './documents.js';

const PLACE = 'polc://schema/';
const LINK_TAG =
  /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<(\/?)([^\s<>!?/]+)((?:"[^"]*"|'[^']*'|[^>"'])*?)(\/?)>/g;

/** A document whose includes and imports name the documents that were found for them. Lines keep their numbers. */
function linked({ text, root, links }: SchemaDocument, urlOf: (document: SchemaDocument) => string): string {
  const pending = root.children.filter(({ name }) => name === 'include' || name === 'import');
  let depth = 0;
  return text.replace(LINK_TAG, (whole, closes: string, name?: string, rest = '', isEmpty = '') => {
    if (name === undefined) return whole;
    const isLink = depth === 1 && !closes && /(^|:)(include|import)$/.test(name);
    depth += closes ? -1 : isEmpty ? 0 : 1;
    const node = isLink ? pending.shift() : undefined;
    const target = node && links.get(node);
    if (!target) return whole;
    const others = String(rest).replace(/\sschemaLocation\s*=\s*("[^"]*"|'[^']*')/, (old) =>
      old.replace(/[^\n]/g, ' '),
    );
    return `<${name}${others} schemaLocation="${urlOf(target)}"${String(isEmpty)}>`;
  });
}

export function checkSchema(documents: SchemaDocument[]): void {
  const urlOf = (document: SchemaDocument): string => {
    return `${PLACE}${documents.findIndex(({ file }) => file === document.file)}`;
  };
  const at = (url = ''): SchemaDocument | undefined =>
    url.startsWith(PLACE) ? documents[Number(url.slice(PLACE.length))] : undefined;
  const serve = (url: string): Buffer | undefined => {
    const document = at(url);
    return document && Buffer.from(asUtf8(linked(document, urlOf)));
  };
  let entry: XmlDocument | undefined;
  try {
    const url = `${PLACE}0`;
    const parsed = (entry = XmlDocument.fromBuffer(serve(url) ?? Buffer.alloc(0), {
      url,
      option: PARSE_OPTIONS,
    }));
    serving(serve, () => XsdValidator.fromDoc(parsed)).dispose();
  } catch (error) {
    if (!(error instanceof XmlLibError)) throw error;
    const first = error.details.find(({ level }) => level > 1) ?? error.details[0];
    const message = (first?.message ?? error.message)
      .trim()
      .replaceAll(`{${XSD_NAMESPACE}}`, 'xs:')
      .replace(/polc:\/\/schema\/\d+/g, (url) => displayPath(at(url)?.file ?? url));
    const where = {
      file: displayPath((at(first?.file) ?? documents[0])?.file ?? ''),
      line: first?.line || 1,
    };
    fail(
      'bad-schema',
      where,
      message.replace(/^./, (letter) => letter.toUpperCase()),
      'Mend the schema at this place.',
    );
  } finally {
    entry?.dispose();
  }
}
