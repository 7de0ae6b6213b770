/** Random lists of updates on oddly written documents, against the same edits on a DOM. */
import { parseXmlDocument, serializeToWellFormedString } from 'slimdom';
import { parseDocument } from '../../dist/src/runtime/document.js';
import { patchText, splicesFor } from '../../dist/src/runtime/patch.js';
import { serialize } from '../../dist/src/runtime/serialize.js';
import { add, after, before, first, last, remove, rename, replace, set } from '../support/updates.js';
import { canonical } from '../support/xml.js';

export const LIST_DTD = '<!ELEMENT a ANY><!ELEMENT b ANY><!ELEMENT l (a | b | l)*><!ELEMENT m (a | b | l)*>';
const HEAD =
  '<!DOCTYPE a SYSTEM "p.dtd" [<!ENTITY w "word"><!ENTITY co "Acme one Corp"><!ENTITY no ""><!ENTITY x "s<b/>t">]>';
const WRITTEN = [
  'one',
  'two',
  ' ',
  ' ',
  '\r\n',
  '\n',
  '\r',
  ']',
  '&gt;',
  '&#13;',
  '&#x1F600;',
  '😁',
  '&w;',
  '&co;',
  '&no;',
  '<![CDATA[]]>',
  '<![CDATA[\r]]>',
  '<![CDATA[<one\r\n]] x>]]>',
];
const PIECES = ['one', 'word', 'Acme', ' ', '\n', '\r', ']', ']]', '>', '<', '&', '😀', '😁'];

function randomElement(roll, depth, name = roll.pick(['a', 'b', 'l'])) {
  const text = () =>
    name === 'l'
      ? roll.pick(['', '\n ', '\r\n\t', ' ', '\n\n  '])
      : roll.times(0, 6, () => (roll.chance(1) ? '&x;' : roll.pick(WRITTEN))).join('');
  const child = () =>
    depth > 0 && roll.chance(75)
      ? randomElement(roll, depth - 1)
      : roll.pick(['<!--c\r\n\r-->', '<?p q\r\n\r?>']);
  const attributes = [' x="1"', "\n y = '&w;'"].filter(() => roll.chance(40)).join('');
  if (roll.chance(20)) return `<${name}${attributes}/>`;
  return `<${name}${attributes} >${roll.times(0, 3, () => text() + child()).join('')}${text()}</${name}\n>`;
}

const isList = (node) => node.nodeName === 'l';

function retyped(roll, value) {
  const characters = [...value];
  roll.times(0, 3, () =>
    characters.splice(
      roll.below(characters.length + 1),
      roll.below(4),
      ...roll.times(0, 2, () => roll.pick(PIECES)),
    ),
  );
  return characters.join('');
}

function randomUpdates(roll, node, moved) {
  const some = (...makers) => makers.filter(() => roll.chance(12)).flatMap((make) => make());
  const content = (parent) =>
    roll.times(1, 2, () =>
      roll.pick(['<a/>', '<l><b>x</b></l>', '<!--n-->', ...(isList(parent) ? [] : [']]', '&gt;', '\n'])]),
    );
  const { parent, nodeType } = node;
  const goes = parent.parent
    ? some(
        () => remove(node),
        () => replace(node, ...content(parent)),
      )
    : [];
  if (goes.length > 0 && nodeType === 1 && roll.chance(50)) {
    moved.add(node);
    goes.push(roll.pick([before, after])(roll.pick(parent.children), node));
  }
  const beside = parent.parent
    ? some(...[before, before, after].map((put) => () => put(node, ...content(parent))))
    : [];
  if (nodeType === 3 && !isList(parent) && roll.chance(40)) beside.push(set(node, retyped(roll, node.value)));
  if (nodeType !== 1) return [...goes, ...beside];
  return [
    ...goes,
    ...beside,
    ...some(
      () => first(node, ...content(node)),
      () => last(node, ...content(node)),
      () => rename(node, isList(node) ? 'm' : roll.pick(['a', 'b'])),
      () => add(node, 'z', retyped(roll, '"\'')),
      () => (isList(node) || roll.chance(50) ? [] : set(node, retyped(roll, 'v'))),
    ),
    ...node.attributes.flatMap((each) =>
      some(
        () => remove(each),
        () => set(each, retyped(roll, '"\'')),
      ),
    ),
    ...node.children.flatMap((child) => randomUpdates(roll, child, moved)),
  ];
}

/** The order of `upd:applyUpdates`. Inserts at one place keep the list's order. */
const STAGES = [
  ['insertAttributes', 'replaceValue', 'rename'],
  ['insertBefore', 'insertAfter', 'insertIntoAsFirst', 'insertIntoAsLast'],
  ['replaceNode'],
  ['replaceElementContent'],
  ['delete'],
];

function applyToDom(tree, updates, moved) {
  const dom = parseXmlDocument(serialize(tree));
  const twins = new Map();
  const pair = (node, twin) => {
    twins.set(node, twin);
    node.children.forEach((child, i) => pair(child, twin.childNodes[i]));
    for (const attribute of node.attributes) twins.set(attribute, twin.getAttributeNode(attribute.nodeName));
  };
  pair(tree, dom);
  // A moved element leaves a stand-in, and takes its new place once all else is done.
  const arrivals = [];
  const made = (nodes) =>
    nodes.map((node) => {
      if (!moved.has(node)) return parseXmlDocument(`<_>${serialize(node)}</_>`).documentElement.firstChild;
      arrivals.push([dom.createComment(''), node]);
      return arrivals.at(-1)[0];
    });
  const APPLY = {
    insertAttributes: (at, { content: [{ nodeName, value }] }) => at.setAttribute(nodeName, value),
    replaceValue: (at, update) => (at.nodeValue = update['string-value']),
    rename(at, { target, newName }) {
      const renamed = dom.createElement(newName.localName);
      for (const attribute of [...at.attributes]) renamed.setAttributeNode(at.removeAttributeNode(attribute));
      renamed.append(...at.childNodes);
      at.replaceWith(renamed);
      twins.set(target, renamed);
    },
    insertBefore: (at, { content }) => at.before(...made(content)),
    insertAfter: (at, { content }) => at.after(...made(content)),
    insertIntoAsFirst: (at, { content }) => at.prepend(...made(content)),
    insertIntoAsLast: (at, { content }) => at.append(...made(content)),
    replaceNode: (at, { replacement }) => at.replaceWith(...made(replacement)),
    replaceElementContent: (at, { text }) => (at.textContent = text.value),
    delete: (at) => (at.nodeType === 2 ? at.ownerElement.removeAttributeNode(at) : at.remove()),
  };
  for (const type of STAGES.flat()) {
    const ofType = updates.filter((update) => update.type === type);
    if (type === 'insertAfter' || type === 'insertIntoAsFirst') ofType.reverse();
    for (const update of ofType) APPLY[type](twins.get(update.target), update);
  }
  for (const [place, node] of arrivals) place.replaceWith(twins.get(node));
  // slimdom writes a carriage return in text as it is.
  return serializeToWellFormedString(dom).replaceAll('\r', '&#13;');
}

function withoutIndentation(xml) {
  const dom = parseXmlDocument(xml);
  for (const name of ['l', 'm']) {
    for (const list of dom.getElementsByTagName(name))
      list.childNodes.filter((node) => node.nodeType === 3).forEach((node) => node.remove());
  }
  return serializeToWellFormedString(dom);
}

/** Throws on a difference. Says whether the list was written, or refused as an edit within an entity. */
export function writesAsDom(roll, dtd) {
  const xml = HEAD + randomElement(roll, 2, 'a');
  const read = (text) => parseDocument(Buffer.from(text), 'd.xml', dtd);
  const [document, moved, indent] = [read(xml), new Set(), roll.chance(30)];
  const updates = roll.shuffle(randomUpdates(roll, document.tree.children[0], moved));
  let text;
  try {
    text = patchText(xml, splicesFor(document, updates, { indent }));
  } catch (error) {
    if (error.code === 'edit-in-entity' && /&(co|x);/.test(error.message)) return false;
    throw error;
  }
  const [got, wanted] = [serialize(read(text).tree), applyToDom(document.tree, updates, moved)]
    .map(canonical)
    .map((each) => (indent ? withoutIndentation(each) : each));
  if (got !== wanted) throw new Error(JSON.stringify({ xml, text, got, wanted }, null, 1));
  return true;
}
