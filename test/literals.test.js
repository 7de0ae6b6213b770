/** Entities and namespace declarations in literals. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { rewrite } from '../dist/src/index.js';
import { folder } from './support/files.js';
import { errorsOf, moduleOf } from './support/policies.js';
import { readValidating } from './support/validating-reader.js';
import { canonical } from './support/xml.js';

const LAUGHS = Array.from({ length: 7 }, (_, i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`).join('');
const DTD = `<!ELEMENT r ANY><!ELEMENT a ANY><!ATTLIST a k CDATA #IMPLIED xmlns:guard CDATA #IMPLIED>
<!ENTITY mdash "&#8212;"><!ENTITY mdash "second"><!ENTITY % plane "&#38;#38;#x1D"><!ENTITY Afr "%plane;504;">
<!ENTITY co 'A &amp; "B"&mdash;{$p}'><!ENTITY lines "1\n2&#9;3&#38;#10;4&#38;#60;">
<!ENTITY bold "<a/>"><!ENTITY inner "&bold;"><!ENTITY file SYSTEM "secret.txt"><!ENTITY viaFile "&file;">
<!ENTITY loop "&loop;"><!ENTITY broken "&gone;"><!ENTITY e0 "ha">${LAUGHS}`;
const FILE = folder({ 'p.dtd': DTD, 'secret.txt': 'secret' })('p.pol');
const RULES = 'dtd "p.dtd" root r annotate r update[a] = Y';

test('an entity gives the text that libxml2 gives it, in content and in attributes', async () => {
  const literal = '<a k="&mdash;&Afr;&co;&lines;">&mdash;&Afr;&co;&lines;</a>';
  const call = await moduleOf(`${RULES} update u() = insert ${literal} into /r`, FILE);
  const dtd = DTD.replace(/<!ENTITY (loop|broken)[^>]*>/g, '');
  assert.is(
    canonical(call('!guard:u($doc)', '<r/>')),
    readValidating(`<!DOCTYPE r SYSTEM "p.dtd"><r>${literal}</r>`, { 'p.dtd': dtd }).canonical,
  );
});

for (const [text, code, words] of [
  ['&mdahs;', 'bad-literal', 'Did you mean mdash?'],
  ['&inner;', 'bad-literal', 'holds markup'],
  ['&file;', 'bad-literal', 'external file'],
  ['&viaFile;', 'bad-literal', 'external file'],
  ['&broken;', 'bad-literal', 'not declared'],
  ['& ;', 'bad-literal', 'Write &amp;'],
  ['&loop;', 'limit', 'refers to itself'],
  ['&e7;', 'limit', 'over 4 MB'],
  ['&e6;&e6;&e6;', 'limit', 'over 4 MB'],
]) {
  test(`${text} is refused, in a policy and in a request`, async () => {
    const operation = `insert <a>${text}</a> into /r`;
    const inRequest = await rewrite(FILE, operation, { source: RULES }).catch((error) => error.diagnostics);
    for (const [fault, ...others] of [errorsOf(`${RULES} update u() = ${operation}`, FILE), inRequest]) {
      assert.equal([fault.code, fault.line, others], [code, 1, []]);
      assert.match(`${fault.message} ${fault.hint}`, words);
    }
  });
}

test("a literal's declarations do not reach the code that fills it", async () => {
  const call = await moduleOf(
    `${RULES} update u($content) = insert <a xmlns:guard="urn:x">{$content}</a> into /r`,
    FILE,
  );
  assert.match(call('!guard:u($doc, "1")', '<r/>'), /^<r><a[^>]*>1<\/a><\/r>$/);
});

test('a prefix may be declared only once in a tag', () => {
  const [{ message }] = errorsOf(
    `${RULES} update u() = insert <a xmlns:q="urn:1" xmlns:q="urn:2"/> into /r`,
    FILE,
  );
  assert.is(message, 'xmlns:q is given twice.');
});

test.run();
