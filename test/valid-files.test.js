/** An accepted update leaves a valid file valid, and is written as its neighbours are. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { editorFor, GROUPS } from './support/file-cases.js';
import { onFiles } from './support/policies.js';
import { readValidating } from './support/validating-reader.js';

for (const { name, dtd, head, cases } of GROUPS) {
  const edit = editorFor(dtd);
  for (const [before, operation, after, layout] of cases) {
    test(`${name}: ${operation} on ${before}`, async () => {
      const isRefused = !after.startsWith('<');
      assert.is(await edit(head + before, operation, layout), isRefused ? after : head + after);
      for (const root of isRefused ? [before] : [before, after])
        assert.equal(readValidating(head + root, { 'p.dtd': dtd }).errors, []);
    });
  }
}

test('a file that names no DTD gets the default that a new name needs written out', async () => {
  const edit = editorFor(GROUPS[0].dtd);
  assert.is(await edit('<r/>', 'insert <a x:href="n"/> into /r'), '<r xmlns:x="urn:x"><a x:href="n"/></r>');
});

test('standalone="yes" binds no file that names no DTD', async () => {
  const head = '<?xml version="1.0" standalone="yes"?>';
  assert.is(await editorFor(GROUPS[3].dtd)(`${head}<r><a d="2"/></r>`, 'delete //@d'), `${head}<r><a/></r>`);
});

test('a subset that already lacks an element of the document stops no edit', async () => {
  const head = '<!DOCTYPE r [<!ELEMENT r ANY>]>';
  assert.is(
    await editorFor(GROUPS[3].dtd)(`${head}<r><b/></r>`, 'insert <e/> into //b'),
    `${head}<r><b><e/></b></r>`,
  );
});

test('under a DTD that declares no xmlns, names get the declarations that they need', async () => {
  const edit = editorFor(
    '<!ELEMENT r ANY><!ELEMENT a ANY><!ELEMENT b ANY><!ATTLIST a x:k CDATA #IMPLIED>',
    'default namespace "urn:d" namespace x = "urn:x"',
  );
  assert.is(
    await edit('<r xmlns="urn:d"/>', 'insert <a x:k="1"/> into /r'),
    '<r xmlns="urn:d"><a xmlns:x="urn:x" x:k="1"/></r>',
  );
  const root = (content) => `<d:r xmlns:d="urn:d" xmlns:x="urn:other">${content}</d:r>`;
  assert.is(await edit(root('<d:a/>'), "rename //a as 'b'"), root('<d:b/>'));
  assert.is(
    await edit(root('<d:a/>'), "insert attribute x:k {'1'} into //a"),
    root('<d:a xmlns:x1="urn:x" x1:k="1"/>'),
  );
});

test('a refusal has the fixed message, and a section is left for a character that the encoding lacks', async () => {
  const { dtd, head } = GROUPS[3];
  const files = { 'p.dtd': dtd, 'p.pol': 'dtd "p.dtd" root r annotate r update[*], update[@*] = Y' };
  const { code, err } = await onFiles(
    'apply',
    { ...files, 'd.xml': `${head}<r><a d="2"/></r>` },
    'delete //@d',
  );
  assert.is(code, 1);
  assert.match(err, /polc:invalid.*The result would break the schema\.\n/);
  const ascii = (text) => `<?xml version="1.0" encoding="US-ASCII"?><r><a>${text}</a></r>`;
  assert.is(
    (await onFiles('apply', { ...files, 'd.xml': ascii('<![CDATA[x]]>') }, "replace value of //a with '<€>'"))
      .out,
    ascii('<![CDATA[<]]>&#8364;<![CDATA[>]]>'),
  );
});

const indented = editorFor(
  '<!ELEMENT r (a | l)*><!ELEMENT l (a | l)*><!ELEMENT a (#PCDATA | l)*><!ATTLIST l xml:space (preserve) #IMPLIED>',
);

for (const [before, operation, after] of [
  ['<r>\n  <a/>\n</r>', 'insert <a>2</a> into /r', '<r>\n  <a/>\n  <a>2</a>\n</r>'],
  [
    '<r>\r\n\t<a/>\r\n</r>',
    'insert (<l/>, <l/>) as first into /r',
    '<r>\r\n\t<l/>\r\n\t<l/>\r\n\t<a/>\r\n</r>',
  ],
  ['<r>\n  <a/>\n  <l/>\n</r>', 'delete //a', '<r>\n  <l/>\n</r>'],
  ['<r>\n  <a/>\n  <l/>\n</r>', 'delete //l', '<r>\n  <a/>\n</r>'],
  ['<r>\n  <a/>\n  <l/>\n</r>', 'delete /r/*', '<r>\n</r>'],
  ['<r>\n  <a/>\n\n  <l/>\n\n  <a/>\n</r>', 'delete //l', '<r>\n  <a/>\n\n  <a/>\n</r>'],
  ['<r>\n  <a/> <l/>\n</r>', 'delete //a', '<r>\n  <l/>\n</r>'],
  ['<r>\n  <a/> <!--c-->\n</r>', 'insert <l/> before //a', '<r>\n  <l/>\n  <a/> <!--c-->\n</r>'],
  ['<r>\n  <a/>\n</r>', 'replace //a with (<l/>, <a/>)', '<r>\n  <l/>\n  <a/>\n</r>'],
  [
    '<r>\n <l/>\n</r>',
    'insert <l><a><l><a/></l></a></l> into //l',
    '<r>\n <l>\n  <l>\n   <a><l><a/></l></a>\n  </l>\n </l>\n</r>',
  ],
  ['<r>\n</r>', 'insert <a/> into /r', '<r>\n  <a/>\n</r>'],
  ['<r><a/></r>', 'insert <l><a/></l> into /r', '<r><a/><l><a/></l></r>'],
  ['<r>\n <a>\n  <l/>\n </a>\n</r>', 'delete //l', '<r>\n <a>\n  \n </a>\n</r>'],
  [
    '<r>\n <l xml:space="preserve"/>\n</r>',
    'insert <a/> into //l',
    '<r>\n <l xml:space="preserve"><a/></l>\n</r>',
  ],
]) {
  test(`--indent: ${operation} on ${JSON.stringify(before)}`, async () => {
    assert.is(await indented(before, operation, { indent: true }), after);
  });
}

test.run();
