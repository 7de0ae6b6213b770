/** When two views are the same to a save: indentation, comments, the order of attributes and defaults do not count. */
import { attributesOf } from './xpath.js';

export const isBlank = (text) => /^[ \t\r\n]*$/.test(text);
export const wordsOf = (text) => text.split(/[ \t\r\n]+/).filter(Boolean);

/** An element's children, and the strings between them. */
export function partsOf(element, types) {
  const parts = [''];
  for (const node of element.childNodes) {
    if (node.nodeType === 1) parts.push(node, '');
    if (node.nodeType === 3) parts[parts.length - 1] += node.data;
  }
  const indents = types.get(element.nodeName)?.elementContent;
  return parts.filter((part) => part.nodeType || (indents ? !isBlank(part) : part !== ''));
}

export const ownText = (element, types) =>
  partsOf(element, types)
    .filter((part) => !part.nodeType)
    .join('');

/** A string that is equal for elements that are the same. */
export function spelled(element, types) {
  const attributes = attributesOf(element, types).map(([name, value]) => ` ${name}=${JSON.stringify(value)}`);
  const content = partsOf(element, types).map((part) =>
    part.nodeType ? spelled(part, types) : JSON.stringify(part),
  );
  return `<${element.nodeName}${attributes.sort().join('')}>${content.join('')}</>`;
}

/** Whether no sibling is the same as this element. */
export function isDistinct(element, types) {
  const own = spelled(element, types);
  return element.parentNode.children.every((each) => each === element || spelled(each, types) !== own);
}
