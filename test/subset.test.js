/** A document's internal subset, and line ends in what a DTD declares. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { onFiles } from './support/policies.js';

const DTD = `<!ENTITY % level '"open"'><!ENTITY tag "t"><!ENTITY % extra "IGNORE">
<!ELEMENT r ANY><!ELEMENT a (#PCDATA)>
<!ATTLIST a level CDATA %level; tag CDATA "&tag;" kind (x | y) #IMPLIED note CDATA #IMPLIED>
<![%extra;[<!ATTLIST a more CDATA "secret">]]>`;
const POLICY = `dtd "p.dtd" root r annotate * read[*] = [not(@* = 'secret')]`;

const view = (subset, content, more) =>
  onFiles('view', {
    'p.dtd': DTD,
    'p.pol': POLICY,
    'd.xml': `<?xml version="1.0"?>\r<!DOCTYPE r\n SYSTEM "p.dtd" [<!ENTITY e "harmless">\r\n${subset}\n<!-- end -->]><r>${content}</r>`,
    ...more,
  });

for (const [subset, named, content = '<a/>'] of [
  ['<!ATTLIST a level CDATA "secret">', '<!ATTLIST a …>'],
  ['<!ATTLIST a level CDATA #IMPLIED>', 'the attribute level of a'],
  ['<!ATTLIST a new CDATA "secret">', 'the attribute new of a'],
  ['<!ATTLIST a kind CDATA #IMPLIED>', 'the attribute kind of a', '<a kind=" x"/>'],
  ['<!ATTLIST a xmlns CDATA "urn:other">', 'the attribute xmlns of a'],
  [`<!ENTITY % level '"secret"'>`, '<!ENTITY % level …>'],
  ['<!ENTITY % extra "INCLUDE">', '<!ENTITY % extra …>'],
  ['<!ENTITY tag "secret">', '<!ENTITY tag …>'],
  ['<!ENTITY % local SYSTEM "local.ent">%local;', '%local;'],
  ['<!ATTLIST a level CDATA "secret"><!ENTITY n "<a/>">', '<!ATTLIST a …>', '&n;'],
]) {
  test(`a subset that could change a verdict is refused: ${subset}`, async () => {
    const { code, out, err } = await view(subset, content, {
      'local.ent': '<!ATTLIST a level CDATA "secret">',
    });
    assert.equal([code, out], [1, '']);
    assert.match(err, 'd.xml:4: error[conflicting-subset]');
    assert.match(err, named);
  });
}

for (const [subset, content, shown = content] of [
  ['', '<a>&e;</a>', '<a>harmless</a>'],
  ["<!ATTLIST a\n level CDATA 'open' kind (x|y) #IMPLIED>", '<a/>'],
  ['<!ATTLIST a level CDATA "secret">', '<a level="open"/>'],
  ['<!ATTLIST a level CDATA "secret">', 'no a'],
  ['<!ATTLIST a kind CDATA #IMPLIED new CDATA #IMPLIED>', '<a kind="x"/>'],
  ['<!ATTLIST a note NMTOKEN #IMPLIED>', '1<a note=" secret "/>', '1'],
  ['<!ELEMENT a ANY>', '<a/>'],
  ['<!ATTLIST r xmlns:xi CDATA #FIXED "urn:xi">', '<a/>'],
  ['<!ELEMENT n EMPTY><!ATTLIST n k CDATA "secret">', '<n/><n k="open"/>', '<n k="open"/>'],
]) {
  test(`any other subset is honoured: ${subset} for ${content}`, async () => {
    assert.is((await view(subset, content)).out, `<r>${shown}</r>\n`);
  });
}

test('a subset may repeat the whole DTD', async () => {
  const dtd = '<!ELEMENT r (a*)><!ELEMENT a (#PCDATA | r)*><!ATTLIST a k (x | y) "x" q CDATA \'"&lt;\'>';
  const files = { 'p.dtd': dtd, 'p.pol': 'dtd "p.dtd" root r annotate r update[a] = Y' };
  const { out } = await onFiles(
    'apply',
    { ...files, 'd.xml': `<!DOCTYPE r [${dtd}]><r><a/></r>` },
    'insert <a/> into /r',
  );
  assert.is(out, `<!DOCTYPE r [${dtd}]><r><a/><a/></r>`);
});

for (const end of ['\r\n', '\r']) {
  test(`${JSON.stringify(end)} in an entity or a default is one line end`, async () => {
    const { out } = await onFiles('view', {
      'p.dtd': `<!ENTITY outer "c${end}d"><!ENTITY % p "e${end}f"><!ENTITY inner "%p;">
        <!ELEMENT r ANY><!ELEMENT a ANY><!ATTLIST a k CDATA #IMPLIED d CDATA "&outer;${end}">`,
      'p.pol': `dtd "p.dtd" root r annotate r read[a] = [@d = 'c d ']`,
      'part.xml': `<a k="g${end}h">i${end}j</a>`,
      'd.xml': `<!DOCTYPE r [<!ENTITY e "a${end}b"><!ENTITY part SYSTEM "part.xml">]><r><a k="&e;&outer;&inner;">&e;</a>&part;</r>`,
    });
    assert.is(out, '<r><a k="a bc de f">a\nb</a><a k="g h">i\nj</a></r>\n');
  });
}

test.run();
