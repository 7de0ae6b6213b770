/** libxml2 as an independent judge of XML. */
import { DtdValidator, XmlDocument, XmlDtd } from 'libxml2-wasm';

export function withDocument(xml, use, options) {
  const document = XmlDocument.fromString(xml, options);
  try {
    return use(document);
  } finally {
    document.dispose();
  }
}

/** Equal for documents that are equal as XML. */
export function canonical(xml) {
  return withDocument(xml, (document) => document.canonicalizeToString({ withComments: true }));
}

/** What libxml2 finds wrong with a document; empty if it is valid. */
export function validityErrors(xml, dtdText) {
  const dtd = XmlDtd.fromString(dtdText);
  try {
    withDocument(xml, (document) => new DtdValidator(dtd).validate(document));
    return [];
  } catch (error) {
    if (!error.details) throw error;
    return error.details.map((detail) => detail.message.trim());
  } finally {
    dtd.dispose();
  }
}

export const escapeXml = (text) =>
  text.replace(/[&<>"\r\n\t]/g, (character) => `&#${character.charCodeAt(0)};`);
