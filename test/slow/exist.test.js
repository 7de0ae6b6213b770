/** What is special to eXist-db. The conformance tests run every case there too. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../dist/src/index.js';
import { EXIST, onExist, stored } from '../engines/exist.js';
import { forAll } from '../random/dice.js';
import { agreesIn } from '../random/properties.js';
import { folder, read, testWith } from '../support/files.js';
import { blocksOf } from '../support/manual.js';
import { quote } from '../support/suites.js';

const DTD = `<!ELEMENT r (a | least)*> <!ELEMENT a (#PCDATA)> <!ELEMENT least (#PCDATA)>
  <!ATTLIST least ascending CDATA #IMPLIED>`;
const POLICY = `param $greatest
  annotate r read[a] = [. != 'secret']
  annotate r insertInto[a] = [not(new()/text() = 'no')]
  annotate r update[least] = [not(least/@ascending = $greatest or least/@ascending < 5)]
  annotate r replace[a,a] = [changed()/preceding-sibling::* or //preceding-sibling::least]
  update add($_1) = insert <a>{$_1}</a> into /r[not(a = $_1)]
  update mark($descending) = insert <least ascending="{$descending}"/> into /r`;

const on = (xml, body) =>
  `let $doc := ${stored('d', xml)}, $caller := map { "greatest": "g" } return ${body}`;
const after = (xml, call) =>
  on(xml, `try { ${call}, serialize(doc("/db/d.xml")) } catch * { local-name-from-QName($err:code) }`);
const parsed = (xml) => `parse-xml(${quote(xml)})/*`;

/** A query, and what it must give. */
const CASES = [
  [on('<r><a>sec<?p i?>ret</a><a>b</a></r>', 'serialize(guard:view($doc, $caller))'), '<r><a>b</a></r>'],
  [
    on(
      '<r><a>secret</a><a>b</a></r>',
      'count($doc//a[guard:can-read(., $caller)]) || count($doc//a ! guard:view(., $caller))',
    ),
    '11',
  ],
  [after('<r/>', `guard:insert-into($doc/r, ${parsed('<a>n<![CDATA[o]]></a>')}, $caller)`), '<r/>'],
  [
    after('<r><a>1 &amp; 2</a></r>', 'guard:insert-first($doc/r, $doc//a, $caller)'),
    '<r><a>1 &amp; 2</a><a>1 &amp; 2</a></r>',
  ],
  [
    after('<r/>', 'guard:mark($doc, "g", $caller), guard:mark($doc, "h", $caller)'),
    '<r><least ascending="g"/></r>',
  ],
  [
    after('<r><a>x</a></r>', 'guard:add($doc, "x", $caller), guard:add($doc, "y", $caller)'),
    '<r><a>x</a><a>y</a></r>',
  ],
  [on('<r><a>x<!---->y</a></r>', 'string-join(guard:view($doc//a, $caller)/node(), ",")'), 'xy'],
  [after(`<r><least ascending="${'9'.repeat(400)}"/></r>`, 'guard:delete($doc/r/*, $caller)'), '<r/>'],
  [
    after(
      '<r><a/><a>x</a></r>',
      'guard:rename($doc/r/a[2], QName("", "a"), $caller), guard:replace($doc/r/a[2], <a/>, $caller)',
    ),
    '<r><a/><a>x</a></r>',
  ],
  [after('<r/>', 'guard:add(document { <r/> }, "x", $caller)'), 'document'],
  [
    on('<r><a>x<![CDATA[y]]></a></r>', 'guard:validate($doc)'),
    '/r[1]/a[1] has a CDATA section, or text in several nodes',
  ],
  [on('<r><a><![CDATA[y]]></a><a>x<!---->y</a></r>', 'count(guard:validate($doc))'), '1'],
];

testWith(test, EXIST, 'its faults are worked round, and what the manual prints runs', async () => {
  const { module } = await compile(folder({ 'notes.dtd': DTD, 'notes.pol': POLICY })('notes.pol'), {
    target: 'exist',
  });
  const head = 'import module namespace guard = "urn:polc:notes" at "guards.xqm";';
  const recipe = blocksOf('docs/engines.md', read('docs/engines.md')).find(({ text }) =>
    text.includes('xmldb:store'),
  ).text;
  const loading = `let $text := ${quote('<r><a>x<![CDATA[y]]></a></r>')} return count((${recipe})) || count(doc("/db/notes.xml")//text())`;
  const results = await onExist([...CASES.map(([query]) => head + query), head + loading], {
    'guards.xqm': module,
  });
  assert.equal(results, [...CASES.map(([, wanted]) => wanted), '01']);
});

testWith(test, EXIST, 'random cases come out as in the reference', () =>
  forAll(5, 1, (roll) => agreesIn(EXIST, roll, 4, { documents: 6, requests: 24 })),
);

test.run();
