/** The writer, given lists of updates that no single operation makes. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { parseDocument } from '../dist/src/runtime/document.js';
import { patchText, splicesFor } from '../dist/src/runtime/patch.js';
import { forAll } from './random/dice.js';
import { keepsNames } from './random/namespaces.js';
import { LIST_DTD, writesAsDom } from './random/update-lists.js';
import { schemaOf } from './support/policies.js';
import { add, after, before, first, last, remove, rename, replace, set } from './support/updates.js';

const ENTITIES =
  '<!ENTITY co "Acme Corp"><!ENTITY inc "Acme Inc"><!ENTITY eacute "é"><!ENTITY x "s<b>in</b>t">';
const DTD = schemaOf(LIST_DTD + ENTITIES, 'a');

/** @param make gives the updates, from the root's children and the root */
function write(xml, make, layout) {
  const document = parseDocument(Buffer.from(xml), 'd.xml', DTD);
  const [root] = document.tree.children;
  try {
    return patchText(xml, splicesFor(document, make(root.children, root), layout));
  } catch (error) {
    if (!error.diagnostics) throw error;
    return error.code;
  }
}

for (const [name, xml, make, result, layout] of [
  [
    'all at once on an empty tag',
    `<a x='1' y='2'/>`,
    (_, a) => [
      last(a, '<l/>'),
      rename(a, 'b'),
      remove(a.attributes[1]),
      add(a, 'y', '3'),
      set(a.attributes[0], '0'),
      first(a, 'f'),
    ],
    `<b x='0' y='3'>f<l/></b>`,
  ],
  [
    'a value overwrites inserts',
    '<a/>',
    (_, a) => [first(a, '<b/>'), set(a, 'v'), last(a, '<b/>')],
    '<a>v</a>',
  ],
  [
    'the order in each gap',
    '<a><b/><b/></a>',
    ([x, y], a) => [
      last(a, '6'),
      after(y, '5'),
      before(y, '4'),
      after(x, '3'),
      before(x, '2'),
      first(a, '1'),
      remove(x),
      replace(y, 'y'),
    ],
    '<a>1234y56</a>',
  ],
  [
    'what is under a deleted node is ignored',
    '<a><b>&x;</b></a>',
    ([b]) => [remove(b.children[1]), remove(b)],
    '<a></a>',
  ],
  [
    'text gives way to text and elements',
    '<a>1&co;<!--c--></a>',
    ([t, c]) => [replace(t, 'x<b/>y'), after(c, 'z')],
    '<a>x<b/>y<!--c-->z</a>',
  ],
  [
    'text beside an entity with markup',
    '<a>1&x;2</a>',
    ([s, , t]) => [before(s, '<b/>'), set(s, '0s'), set(t, 't2!')],
    '<a><b/>0&x;2!</a>',
  ],
  [
    'a text in an entity may be set to itself',
    '<a>&x;</a>',
    ([s, b]) => [set(s, 's'), set(b.children[0], 'in')],
    '<a>&x;</a>',
  ],
  ['a text that an entity shares with markup stays', '<a>1&x;</a>', ([s]) => [remove(s)], 'edit-in-entity'],
  ['nothing comes between the parts of an entity', '<a>1&x;</a>', ([s]) => [set(s, '1s!')], 'edit-in-entity'],
  [
    'a move keeps its bytes, and takes its updates along',
    `<l>\n  <a  x='1'>&co; teh<!--c--></a >\n  <b/>\n</l>`,
    ([, a, , b]) => [remove(a), after(b, a), set(a.children[0], 'Acme Corp the'), rename(a, 'b')],
    `<l>\n  <b/>\n  <b  x='1'>&co; the<!--c--></b >\n</l>`,
    { indent: true },
  ],
  [
    'an element that stays is copied',
    '<a><b >&co;</b></a>',
    ([b]) => [after(b, b)],
    '<a><b >&co;</b><b>Acme Corp</b></a>',
  ],
]) {
  test(name, () => assert.is(write(xml, make, layout), result));
}

for (const [written, value, result] of [
  [
    'teh caf&eacute; &#38; &co;\r\n<![CDATA[<]]> adn',
    'the café & Acme Corp\n< and',
    'the caf&eacute; &#38; &co;\r\n<![CDATA[<]]> and',
  ],
  ['caf&eacute;s', 'Caféz', 'Caf&eacute;z'],
  ['by &co; now', 'by Some Firm now', 'by Some Firm now'],
  ['by &co; now', 'by Acme Ltd now', 'edit-in-entity'],
  ['by &co; now', 'by Big Corp now', 'edit-in-entity'],
  ['&co; &inc;', 'Acme Inc', '&inc;'],
  ['Acme Ltd and &co;', 'Acme Corp', '&co;'],
  ['&co;', 'Acme Ltd and Acme Corp', 'Acme Ltd and &co;'],
  ['<![CDATA[a]] b>\r\nc]]>', 'a]]>\nc\n<', '<![CDATA[a]]]]><![CDATA[>\r\nc\r\n<]]>'],
  [']] >', ']]>', ']]&gt;'],
]) {
  test(`${JSON.stringify(written)} is set to ${JSON.stringify(value)}`, () => {
    const got = write(`<a>${written}</a>`, ([text]) => [set(text, value)]);
    assert.is(got.replace(/^<a>|<\/a>$/g, ''), result);
  });
}

test('thousands of typos in one text leave its references as they are', () => {
  const text = (word, and) =>
    Array.from({ length: 20_000 }, (_, i) => `${i % 5 ? `w${i}` : word} ${and} `).join('');
  const got = write(`<a>${text('teh', '&#38;')}</a>`, ([node]) => [set(node, text('the very', '&'))]);
  assert.ok(got === `<a>${text('the very', '&#38;')}</a>`);
});

test('100,000 siblings can each be edited', () => {
  const list = (line) => `<l>${`\n  ${line}`.repeat(100_000)}\n</l>`;
  const got = write(list('<a/>'), (_, l) => l.elements.flatMap((a) => [remove(a), after(a, '<b/>')]), {
    indent: true,
  });
  assert.ok(got === list('<b/>'));
});

test('random lists give what the same edits give in a DOM', async () => {
  const written = [];
  await forAll(106, 300, (roll) => written.push(writesAsDom(roll, DTD)));
  assert.ok(written.filter(Boolean).length > 200);
});

test('under random xmlns declarations, what is written is valid and has the right names', async () => {
  const outcomes = [];
  await forAll(108, 60, (roll) => outcomes.push(...keepsNames(roll)));
  assert.ok(outcomes.filter((outcome) => outcome === 'written').length > 50);
});

test.run();
