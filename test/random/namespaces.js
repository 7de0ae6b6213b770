/** Random `xmlns` declarations in a DTD. Whatever the writer accepts must be valid, and have the names asked for. */
import { parseXmlDocument } from 'slimdom';
import { parseDocument } from '../../dist/src/runtime/document.js';
import { ATTRIBUTE, ELEMENT, elementsFrom, XmlNode } from '../../dist/src/runtime/node.js';
import { patchText, splicesFor } from '../../dist/src/runtime/patch.js';
import { schemaOf } from '../support/policies.js';
import { readValidating } from '../support/validating-reader.js';

const NAMES = ['r', 'a', 'b', 'p:c', 'q:d'];
const DECLARATIONS = ['xmlns', 'xmlns:p', 'xmlns:q'];
const URIS = ['urn:1', 'urn:2'];

function randomDtd(roll) {
  const use = () =>
    roll.pick(['#IMPLIED', '#IMPLIED', '#REQUIRED', `"${roll.pick(URIS)}"`, `#FIXED "${roll.pick(URIS)}"`]);
  return NAMES.flatMap((name) => [
    `<!ELEMENT ${name} ANY><!ATTLIST ${name} p:k CDATA #IMPLIED q:j CDATA ${roll.chance(10) ? '"1"' : '#IMPLIED'}>`,
    ...DECLARATIONS.filter((each) => roll.chance(35) || (name === 'r' && each === 'xmlns:p')).map(
      (each) => `<!ATTLIST ${name} ${each} CDATA ${use()}>`,
    ),
  ]).join('\n');
}

function randomElement(roll, dtd, name, depth) {
  const declarations = DECLARATIONS.filter((each) => dtd.includes(`${name} ${each} `) && roll.chance(50));
  const attributes =
    declarations.map((each) => ` ${each}="${roll.pick(URIS)}"`).join('') +
    (roll.chance(20) ? ' p:k="1"' : '');
  return `<${name}${attributes}>${roll.times(0, depth, () => randomElement(roll, dtd, roll.pick(NAMES), depth - 1)).join('')}</${name}>`;
}

const newAttribute = (roll) => new XmlNode(ATTRIBUTE, roll.pick(['p:k', 'z:k']), roll.pick(URIS), '2');

function newElement(roll, depth) {
  const name = roll.pick(NAMES);
  const element = new XmlNode(ELEMENT, name, roll.pick(name.includes(':') ? URIS : [null, ...URIS]));
  if (roll.chance(30)) element.declarations = new Map([[roll.pick(['', 'p', 'q']), roll.pick(URIS)]]);
  if (roll.chance(30)) element.append(newAttribute(roll));
  if (depth > 0 && roll.chance(50)) element.append(newElement(roll, depth - 1));
  return element;
}

const nameOf = (node) => (node ? `{${node.namespaceURI ?? ''}}${node.localName}` : '');
const keyOf = (element) => [...element.attributes].find(({ localName }) => localName === 'k');

/** Throws on a failure. Gives the outcomes, one for each valid document that it found. */
export function keepsNames(roll) {
  const text = randomDtd(roll);
  const dtd = schemaOf(text, 'r');
  const read = (xml) => readValidating(xml, { 'p.dtd': text });
  const head = () =>
    `<?xml version="1.0" standalone="${roll.pick(['yes', 'no', 'no'])}"?><!DOCTYPE r SYSTEM "p.dtd">`;
  const documents = roll.times(30, 30, () => head() + randomElement(roll, text, 'r', 2));
  return documents
    .filter((xml) => read(xml).errors.length === 0)
    .map((xml) => {
      const document = parseDocument(Buffer.from(xml), 'd.xml', dtd);
      const [root] = document.tree.children;
      const target = roll.pick([...elementsFrom(root)]);
      const newName = target !== root && roll.chance(60) ? newElement(roll, 0) : undefined;
      const attribute = !keyOf(target) && roll.chance(30) ? newAttribute(roll) : undefined;
      const child = roll.chance(50) ? newElement(roll, 1) : undefined;
      const updates = [
        newName && { type: 'rename', target, newName },
        attribute && { type: 'insertAttributes', target, content: [attribute] },
        child && { type: 'insertIntoAsLast', target, content: [child] },
      ].filter(Boolean);
      const wanted = (node) =>
        node === target
          ? [
              nameOf(newName ?? node),
              nameOf(attribute ?? keyOf(node)),
              [...node.children, ...(child ? [child] : [])].map(wanted),
            ]
          : [nameOf(node), nameOf(keyOf(node)), node.children.map(wanted)];
      const got = (node) => [nameOf(node), nameOf(keyOf(node)), node.children.map(got)];
      let result;
      try {
        result = patchText(xml, splicesFor(document, updates));
      } catch (error) {
        if (error.code === 'polc:invalid' || error.code === 'unsupported') return 'refused';
        throw error;
      }
      const { errors, canonical } = read(result);
      const [expected, found] = [
        wanted(root),
        errors[0] ?? got(parseXmlDocument(canonical).documentElement),
      ].map((each) => JSON.stringify(each));
      if (expected !== found) throw new Error([text, xml, result, expected, found].join('\n'));
      return result === xml ? 'unchanged' : 'written';
    });
}
