/** Asks libxml2 what a DTD allows. */
import { escapeXml, validityErrors } from '../support/xml.js';
import { attributesOf } from './xpath.js';

/** libxml2 validates attributes as they stand, so they are written as a validating parser would give them. */
function parsedForm(node, types) {
  if (node.nodeType === 3) return node.data.replace(/[&<>]/g, escapeXml);
  if (node.nodeType !== 1) return '<!---->';
  const attributes = attributesOf(node, types).map(([name, value]) => ` ${name}="${escapeXml(value)}"`);
  const content = node.childNodes.map((child) => parsedForm(child, types));
  return `<${node.nodeName}${attributes.join('')}>${content.join('')}</${node.nodeName}>`;
}

/** Without this, libxml2 finds every token beyond ASCII invalid. */
const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>';

export const isValid = (document, dtd, types) =>
  validityErrors(DECLARATION + parsedForm(document.documentElement, types), dtd).length === 0;

/** Whether an element of this type may have these child elements, whatever they hold. */
export function allowsChildren(name, children, types) {
  const declarations = [...types.keys()].map((each) => `<!ELEMENT ${each} ANY>`);
  const dtd = `<!ELEMENT _ ${types.get(name)?.model ?? 'EMPTY'}>${declarations.join('')}`;
  return validityErrors(`<_>${children.map((each) => `<${each.nodeName}/>`).join('')}</_>`, dtd).length === 0;
}
