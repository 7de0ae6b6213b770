/** libxml2 as a validating parser that reads the external subset and supplies its defaults. */
import { ParseOption, XmlDocument, xmlRegisterInputProvider } from 'libxml2-wasm';

const BASE = 'judge://files/';
const open = new Map();
let [served, handles] = [{}, 0];

xmlRegisterInputProvider({
  match: (url) => url.startsWith(BASE),
  open(url) {
    open.set(++handles, Buffer.from(served[url.slice(BASE.length)] ?? ''));
    return handles;
  },
  read(handle, into) {
    const count = open.get(handle).copy(into);
    open.set(handle, open.get(handle).subarray(count));
    return count;
  },
  close: (handle) => open.delete(handle),
});

const { XML_PARSE_DTDLOAD, XML_PARSE_DTDATTR, XML_PARSE_DTDVALID, XML_PARSE_NOENT } = ParseOption;

/**
 * Gives what is wrong with a document, and if nothing is, its canonical form.
 * @param files the texts that it refers to, by name
 */
export function readValidating(document, files) {
  served = files;
  const option = XML_PARSE_DTDLOAD | XML_PARSE_DTDATTR | XML_PARSE_DTDVALID | XML_PARSE_NOENT;
  const errorsIn = (details) => details.filter(({ level }) => level > 1).map(({ message }) => message.trim());
  let parsed;
  try {
    parsed = XmlDocument.fromBuffer(Buffer.from(document), { url: `${BASE}d.xml`, option });
    const errors = errorsIn(parsed.warnings);
    return errors.length > 0
      ? { errors }
      : { errors, canonical: parsed.canonicalizeToString({ withComments: true }) };
  } catch (error) {
    if (!error.details) throw error;
    return { errors: errorsIn(error.details) };
  } finally {
    parsed?.dispose();
  }
}
