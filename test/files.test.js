/** Policies, DTDs and documents as people save them, and where polc may look for their parts. */
import fs from 'node:fs';
import iconv from 'iconv-lite';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { catalog } from './support/catalogs.js';
import { folder, polc, run } from './support/files.js';
import { onFiles } from './support/policies.js';

const CLEAN = {
  'p.pol': `dtd "my dtds/main é.dtd"\nannotate * read[café] = [. != 'très\nsecret']\n`,
  'my dtds/main é.dtd': `<!ENTITY % draft "IGNORE">\n<![%draft;[<!ELEMENT r EMPTY>]]>\n<!ENTITY % parts SYSTEM "sub dir/parts.mod">\n%parts;\n<!ELEMENT r (%inline;)*>\n`,
  'my dtds/sub dir/parts.mod': '<!ENTITY % inline "café">\n<!ELEMENT café (#PCDATA)>\n<!ENTITY mdash "—">\n',
  'd.xml': '<r><café>très\nsecret</café><café>&mdash;</café></r>\n',
};
const declared = (name, text) =>
  (name.endsWith('.pol') ? '# encoding: windows-1252\n' : '<?xml version="1.0" encoding="windows-1252"?>') +
  text;
const SAVES = {
  clean: (_, text) => text,
  'a BOM': (_, text) => `\ufeff${text}`,
  CRLF: (_, text) => text.replaceAll('\n', '\r\n'),
  'UTF-16LE': (_, text) => iconv.encode(text, 'utf16le', { addBOM: true }),
  'UTF-16BE': (_, text) => iconv.encode(text, 'utf16be', { addBOM: true }),
  'a declared legacy encoding': (name, text) => iconv.encode(declared(name, text), 'win1252'),
};

for (const [how, save] of Object.entries(SAVES)) {
  test(`files saved with ${how} give the clean result`, async () => {
    for (const name of Object.keys(CLEAN)) {
      assert.is(
        (await onFiles('view', { ...CLEAN, [name]: save(name, CLEAN[name]) })).out,
        '<r><café>—</café></r>\n',
        name,
      );
    }
  });
}

test('an undeclared legacy encoding is an error with its place, never a guess', async () => {
  const { code, err } = await onFiles('view', { ...CLEAN, 'p.pol': iconv.encode(CLEAN['p.pol'], 'latin1') });
  assert.is(code, 1);
  assert.match(err, /p\.pol:1:19: error\[encoding\][^]*Save it as UTF-8.*# encoding: NAME\n/);
});

const withDtd = (dtd, more) => ({ 'p.pol': 'dtd "p.dtd" root r', 'p.dtd': dtd, 'd.xml': '<r/>', ...more });

test('a part of a DTD that is missing is an error that names it', async () => {
  assert.match(
    (await onFiles('view', withDtd('<!ELEMENT r ANY>\n<!ENTITY % m SYSTEM "gone.mod">%m;'))).err,
    /p\.dtd:2:21: .*gone\.mod/,
  );
  assert.match(
    (await onFiles('view', withDtd('<!ELEMENT r ANY>\n%nowhere;'))).err,
    /p\.dtd:2:\d+: .*nowhere/,
  );
  assert.match(
    (await onFiles('view', withDtd('<!ELEMENT r ANY><!ENTITY % m SYSTEM "http://example.invalid/m">%m;')))
      .err,
    /unresolved-url[^]*--catalog/,
  );
});

test('comments in a DTD move no place in a message, and a faulty one is an error', async () => {
  const errorIn = async (dtd) => (await onFiles('view', withDtd(dtd))).err;
  for (const end of ['\n', '\r\n', '\r']) {
    const comment = `<!-- one${end}two\n three -->`;
    assert.match(await errorIn(`${comment}<!ELEMENT r ANY>${end}%nowhere;`), /p\.dtd:4:\d+: .*nowhere/);
    assert.match(await errorIn(`${comment}<!ENTITY % m SYSTEM "gone.mod">%m;`), /p\.dtd:3:31: .*gone\.mod/);
  }
  assert.match(await errorIn('<!-- a -- b\n --><!ELEMENT r ANY>'), /p\.dtd:1:\d+: .*hyphen/i);
  assert.is(await errorIn('<![IGNORE[ <!-- ]]>\n<!ELEMENT r ANY>\n<!-- -->'), '');
});

test('a document is read alike with and without a reference to an entity', async () => {
  for (const uri of ['urn:x', 'urn:x?a&amp;b']) {
    const dtd = `<!ELEMENT r ANY> <!ATTLIST r xmlns CDATA #FIXED "urn:r" t NMTOKENS #IMPLIED c CDATA #IMPLIED>
      <!ELEMENT x:e EMPTY> <!ATTLIST x:e xmlns:x CDATA #FIXED "${uri}" k (on | off) #IMPLIED> <!ENTITY none "">`;
    const views = [];
    for (const content of ['', '&none;'])
      views.push(
        (
          await onFiles(
            'view',
            withDtd(dtd, { 'd.xml': `<r t=" a  b " c=" a  b ">${content}<x:e k=" on "/></r>` }),
          )
        ).out,
      );
    assert.is(views[0], views[1]);
    assert.match(
      views[0],
      /^<r xmlns="urn:r" c=" a {2}b " t="a b"><x:e xmlns:x="urn:x[^"]*" k="on"\/><\/r>\n$/,
    );
  }
});

test('a path is a path', async () => {
  for (const name of ['a%20b', 'a#b', 'a?b', '%', ' a', 'a:b', 'a\\b']) {
    const at = folder({
      [`${name}/p.pol`]: '',
      [`${name}/p.dtd`]: '<!ENTITY % m SYSTEM "m.mod">%m;',
      [`${name}/m.mod`]: '<!ELEMENT r EMPTY>',
      [`${name}/c.xml`]: catalog('<rewriteSystem systemIdStartString="urn:x:" rewritePrefix="./"/>'),
      [`${name}/d.xml`]: '<r/>',
      'q.pol': `dtd "${name}/p.dtd"`,
      'a b/p.dtd': '<!ELEMENT wrong EMPTY>',
    });
    const { code, out, err } = await within(at(), () => run('view', ['q.pol'], { dtd: `${name}/p.dtd` }));
    assert.equal([code, out], [0, '<!ELEMENT r EMPTY>\n'], name + err);
    for (const [policy, flags] of [
      ['q.pol', {}],
      [`${name}/p.pol`, {}],
      ['q.pol', { dtd: 'urn:x:p.dtd', catalog: [at(`${name}/c.xml`)] }],
    ])
      assert.is((await run('view', [at(policy), at(`${name}/d.xml`)], flags)).out, '<r/>\n', name);
  }
  const at = folder({ 'p.pol': '', 'a b/p.dtd': '<!ELEMENT wrong EMPTY>' });
  assert.match((await run('view', [at('p.pol')], { dtd: at('a%20b/p.dtd') })).err, /Can't read .*a%20b/);
});

async function within(directory, work) {
  const before = process.cwd();
  process.chdir(directory);
  try {
    return await work();
  } finally {
    process.chdir(before);
  }
}

const NOTE = `<?xml version="1.0" encoding="ISO-8859-1"?>
<!-- ]> -->
<!DOCTYPE note SYSTEM "more.dtd" [
  <!-- it's ]> -->
  <!ELEMENT note (to, body, note?)>
  <!ELEMENT to (#PCDATA)>
  <!ATTLIST to kind CDATA "]>">
  <!ENTITY who "Zoé">
]>
<note><to>&who;</to><body>old</body></note>`;
const NOTES = {
  'p.pol': `dtd "d.xml" annotate note read[to] = [. != 'Zoé' or @kind != ']>'] annotate note update[body] = Y`,
  'more.dtd': '<!ELEMENT body (#PCDATA)><!ATTLIST to kind CDATA "overridden">',
  'd.xml': Buffer.from(NOTE, 'latin1'),
};

test("a document's DOCTYPE can be the DTD, for that document and for others", async () => {
  const { at, out } = await onFiles('view', NOTES);
  assert.is(out, '<note><body>old</body></note>\n');
  const { bytes } = await onFiles('apply', NOTES, "replace value of //body with 'new'");
  assert.is(bytes.toString('latin1'), NOTE.replace('old', 'new'));
  fs.writeFileSync(at('e.xml'), '<note><to>&who;!</to><body/></note>');
  assert.is((await run('query', [at('p.pol'), at('e.xml'), '//to'])).out, '<to>Zoé!</to>\n');
  assert.is((await run('compile', [at('p.pol')], { output: at('d.xml') })).code, 2);
});

test('a mistake in a DOCTYPE that is the DTD has its place in the document', async () => {
  for (const [document, message] of [
    [NOTE.replace('é', 'e').replace('(#PCDATA)', '(#PCDATA'), /d\.xml:6:\d+: error\[bad-dtd\]/],
    ['\n<!DOCTYPE note [<!ELEMENT note EMPTY>', /d\.xml:2:1: .*DOCTYPE is malformed/],
    ['<note/>', /d\.xml:1:1: .*without a DOCTYPE/],
  ])
    assert.match((await onFiles('view', { ...NOTES, 'd.xml': document })).err, message);
});

const REMOTE = withDtd('<!ENTITY % m PUBLIC "-//A//M//EN" "http://example.invalid/v1/m.mod">%m;', {
  'lib/m.mod': '<!ENTITY % n SYSTEM "n.mod">%n;',
  'lib/n.mod': '<!ELEMENT r EMPTY>',
  'next.xml': catalog('<public publicId="-//A//M//EN" uri="lib/m.mod"/>'),
});

for (const entries of [
  '<system systemId="http://example.invalid/v1/m.mod" uri="lib/m.mod"/>',
  '<group xml:base="lib/"><public publicId="-//A//M//EN" uri="m.mod"/></group>',
  '<rewriteSystem systemIdStartString="http://example.invalid/v1/" rewritePrefix="lib/"/>',
  '<systemSuffix systemIdSuffix="/m.mod" uri="lib/m.mod"/>',
  '<delegatePublic publicIdStartString="-//A//" catalog="next.xml"/>',
  '<nextCatalog catalog="c.xml"/><nextCatalog catalog="next.xml"/>',
]) {
  test(`a catalog maps a module: ${entries}`, async () => {
    const at = folder({ ...REMOTE, 'c.xml': catalog(entries) });
    assert.is((await run('view', [at('p.pol')], { catalog: [at('c.xml')] })).out, '<!ELEMENT r EMPTY>\n');
  });
}

test('XML_CATALOG_FILES names catalogs too', () => {
  const at = folder(REMOTE);
  assert.is(
    polc(['view', at('p.pol')], { env: { XML_CATALOG_FILES: at('next.xml') } }).out,
    '<!ELEMENT r EMPTY>\n',
  );
});

test("a document's entities come only from its folder, or through a catalog", async () => {
  const at = folder(
    withDtd('<!ELEMENT r ANY>', {
      'docs/sub/in.txt': 'inside',
      'out.txt': 'outside',
      'c.xml': catalog('<system systemId="urn:shared" uri="out.txt"/>'),
    }),
  );
  fs.symlinkSync(at('out.txt'), at('docs/link.txt'));
  const view = (subset) => {
    fs.writeFileSync(at('docs/d.xml'), `<!DOCTYPE r [${subset}]><r>&e;</r>`);
    return run('view', [at('p.pol'), at('docs/d.xml')], { catalog: [at('c.xml')] });
  };
  assert.is((await view('<!ENTITY e SYSTEM "sub/in.txt">')).out, '<r>inside</r>\n');
  assert.is((await view('<!ENTITY e SYSTEM "urn:shared">')).out, '<r>outside</r>\n');
  const outside = [
    '../out.txt',
    'sub/../../out.txt',
    '%2e%2e/out.txt',
    'link.txt',
    at('out.txt'),
    `file://${at('out.txt')}`,
  ].map((id) => `<!ENTITY e SYSTEM "${id}">`);
  for (const subset of [
    ...outside,
    `<!ENTITY % p "&#60;!ENTITY e SYSTEM 'file://${at('out.txt')}'>">%p;`,
    '<!ENTITY % p SYSTEM "../out.txt">%p;',
  ]) {
    const { out, err } = await view(subset);
    assert.is(out, '');
    assert.match(err, 'external-entity', subset);
  }
});

test('an undeclared entity is an error, unless an external subset might declare it', async () => {
  assert.match(
    (await onFiles('view', withDtd('<!ELEMENT r ANY>', { 'd.xml': '<r>\n&e;</r>' }))).err,
    /d\.xml:2: error\[bad-document\]/,
  );
  const { out, err } = await onFiles(
    'view',
    withDtd('<!ELEMENT r ANY>', { 'd.xml': '<!DOCTYPE r SYSTEM "x"><r>a&e;b</r>' }),
  );
  assert.is(out, '<r>ab</r>\n');
  assert.match(err, 'warning[undeclared-entity]');
});

const SPACES = {
  'p.dtd': `<!ELEMENT html (p | mml:math)*><!ELEMENT p (#PCDATA | mml:math)*><!ELEMENT mml:math (#PCDATA)>
    <!ATTLIST html xmlns CDATA #FIXED "urn:page"><!ATTLIST p l:href CDATA #IMPLIED xmlns:l CDATA #FIXED "urn:link">
    <!ATTLIST mml:math xmlns:mml CDATA #FIXED "urn:math">`,
  'p.pol':
    'annotate html update[*], update[@*] = Y annotate p delete[mml:math] = N annotate html read[mml:math] = N',
  'd.xml':
    '<html xmlns="urn:page" xmlns:m="urn:math"><p><m:math>1</m:math><math xmlns="urn:math">2</math></p><m:math>3</m:math></html>',
};

test("names match by namespace, whatever the document's prefixes", async () => {
  assert.match((await onFiles('apply', SPACES, 'delete //mml:math')).err, '0 changed, 2 denied');
  assert.is(
    (await onFiles('view', SPACES)).out,
    '<html xmlns="urn:page"><p><m:math xmlns:m="urn:math">1</m:math><math xmlns="urn:math">2</math></p></html>\n',
  );
  const renamed = { ...SPACES, 'p.pol': 'namespace x = "urn:math" annotate * read[x:math] = N' };
  assert.is((await onFiles('query', renamed, '//p')).out, '<p xmlns="urn:page"/>\n');
  assert.match(
    (await onFiles('view', { ...SPACES, 'd.xml': '<html xmlns="urn:other"/>' })).err,
    'polc:document',
  );
});

test('inserted nodes keep their namespaces', async () => {
  const { out } = await onFiles('apply', SPACES, 'insert <p l:href="x"><mml:math/></p> as first into /html');
  assert.match(out, '"urn:math"><p xmlns:l="urn:link" l:href="x"><mml:math xmlns:mml="urn:math"/></p><p>');
  assert.match((await onFiles('apply', SPACES, 'insert <p xmlns=""/> into /html')).err, 'polc:invalid');
});

test.run();
