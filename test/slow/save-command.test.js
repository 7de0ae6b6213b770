/** `polc save`, and `save` as an operation of the other commands. */
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import * as embedded from '../engines/embedded.js';
import { runQuery } from '../engines/fontoxpath.js';
import { DTD, EDITS, HIDES, nested, SAVE_SUITES } from '../support/save-cases.js';
import { folder, polc, read, run } from '../support/files.js';
import { assertAll, compileAll } from '../support/suites.js';

const POLICY = `${EDITS}lock ref\n`;
const DOCUMENT =
  '<doc><p id="a" owner="ann">Teh cat<note>secret</note> sat</p><p id="b">see <ref/></p><key>secret</key></doc>';
const VIEW = '<doc><p id="a">Teh cat sat</p><p id="b">see <ref/></p></doc>';
const mended = (xml) => xml.replace('Teh', 'The');
const UNCITED = mended(VIEW).replace('<ref/>', '');

const filesFor = (edited, more) =>
  folder({ 'p.dtd': DTD, 'p.pol': POLICY, 'd.xml': DOCUMENT, 'e.xml': edited, ...more });
const saveIn = (at, flags) => run('save', [at('p.pol'), at('d.xml'), at('e.xml')], flags);
const save = (edited, flags, more) => saveIn(filesFor(edited, more), flags);

function assertRefused({ code, out, err }, error, message = /./) {
  assert.equal([code, out], [1, '']);
  assert.match(err, `polc:${error}`);
  assert.match(err, message);
}

test('every example passes in the embedded engine', async () => {
  assertAll(await compileAll(embedded.FOR_ENGINE, SAVE_SUITES), embedded.runSuite);
});

test('a word in italics leaves the references and sections round it as they are spelt', async () => {
  const files = (content) => ({
    'p.dtd': `${DTD} <!ENTITY co "Acme">`,
    'd.xml': `<!DOCTYPE doc SYSTEM "p.dtd"><doc><p>${content}</p><key/></doc>`,
  });
  const document = files('&co; one <![CDATA[<two> three <four>]]>');
  const { out } = await save(
    '<doc><p>Acme <em>one</em> &lt;two> <em>three</em> &lt;four></p></doc>',
    {},
    document,
  );
  assert.is(out, files('&co; <em>one</em> <![CDATA[<two> ]]><em>three</em><![CDATA[ <four>]]>')['d.xml']);
});

test('the result goes to standard output, to -o or into the document', async () => {
  const at = filesFor(mended(VIEW));
  const printed = await saveIn(at);
  assert.equal([printed.code, printed.out, printed.err], [0, mended(DOCUMENT), '1 changed, 0 denied.\n']);
  assert.is((await saveIn(at, { output: at('out.xml') })).out, '');
  assert.equal([read(at('out.xml')), read(at('d.xml'))], [mended(DOCUMENT), DOCUMENT]);
  assert.is((await saveIn(at, { inPlace: true })).out, '');
  assert.is(read(at('d.xml')), mended(DOCUMENT));
});

test('-o does not overwrite the edited file', async () => {
  const at = filesFor(mended(VIEW));
  assert.is((await saveIn(at, { output: at('e.xml') })).code, 2);
  assert.is(read(at('e.xml')), mended(VIEW));
});

test('a view that is fetched, edited and saved with --at and --from changes only there', () => {
  const at = filesFor('');
  const fetched = polc(['query', at('p.pol'), at('d.xml'), "//p[@id = 'a']"]).out;
  fs.writeFileSync(at('f.xml'), fetched);
  fs.writeFileSync(at('e.xml'), mended(fetched));
  const args = ['save', 'p.pol', 'd.xml', 'e.xml', '--at', "//p[@id = 'a']", '--from', 'f.xml', '--in-place'];
  assert.is(polc(args, { cwd: at() }).code, 0);
  assert.is(read(at('d.xml')), mended(DOCUMENT));
  assertRefused(polc(args, { cwd: at() }), 'stale');
});

test('a change to what is hidden does not make a view stale', async () => {
  const document = DOCUMENT.replace('ann', 'bob').replace('<note>secret</note>', '');
  const at = filesFor(mended(VIEW), { 'd.xml': document, 'f.xml': VIEW });
  assert.is((await saveIn(at, { from: at('f.xml') })).out, mended(document));
});

test('the target is one visible element, and the source has its name', async () => {
  for (const at of ['//p', '//box', '//key', '//p[1]/@id', '//p[1]/text()'])
    assertRefused(await save('<p/>', { at }), 'target');
  assertRefused(await save('<p/>'), 'source');
  const { code, err } = await save(VIEW, { at: 'delete //p' });
  assert.is(code, 1);
  assert.match(err, '--at takes a path');
});

test('--dry-run gives each change with its verdict, then a diff, and writes nothing', async () => {
  const at = filesFor(
    mended(VIEW).replace('id="b"', 'id="b" kind="odd"').replace('</doc>', '<p>new</p></doc>'),
  );
  const { code, out, err } = await saveIn(at, { dryRun: true });
  assert.is(code, 0);
  assert.equal(out.match(/^\w.*/gm), [
    'changing the text of /doc/p[1]: permitted',
    'adding @kind to /doc/p[2]: permitted',
    'inserting p after /doc/p[2]: permitted',
  ]);
  assert.match(out, /^\+<doc><p id="a" owner="ann">The cat/m);
  assert.match(err, '3 changed, 0 denied; nothing was written.');
  assert.is(read(at('d.xml')), DOCUMENT);
});

test('--dry-run also lists the changes of a save that is denied', async () => {
  const { code, out } = await save(UNCITED, { dryRun: true });
  assert.is(code, 1);
  assert.equal(out.match(/^\S.*/gm), [
    'changing the text of /doc/p[1]: permitted',
    'deleting /doc/p[2]/ref: denied',
  ]);
});

test('a denied save names the first denied change by its path in the view, and writes nothing', async () => {
  const document = '<doc><p owner="x">gone</p><p>one</p><p>two <ref/><em>x</em></p><p>three <ref/></p></doc>';
  const at = filesFor('<doc><p>once</p><p>two <em>x</em></p><p>three </p></doc>', {
    'd.xml': document,
    'p.pol': `${POLICY}hide p[@owner]`,
  });
  assertRefused(await saveIn(at, { inPlace: true }), 'denied', 'does not permit deleting /doc/p[2]/ref.');
  assertRefused(await saveIn(at, { output: at('out.xml') }), 'denied');
  assert.equal([read(at('d.xml')), fs.existsSync(at('out.xml'))], [document, false]);
});

test('the order of the changes does not tell whether an element was lifted out of a hidden one', async () => {
  const policy = 'dtd "p.dtd" root doc\nannotate p read[note] = N\nannotate note read[em] = Y';
  for (const content of ['<em>a</em><em>b</em>', '<note><em>a</em><em>b</em></note>']) {
    const files = { 'p.pol': policy, 'd.xml': `<doc><p>${content}</p></doc>` };
    const { out } = await save('<doc><p><ref/>b</p></doc>', { dryRun: true }, files);
    assert.equal(out.match(/^\S.*(?=: denied)/gm), [
      'changing the text of /doc/p',
      'deleting /doc/p/em[1]',
      'deleting /doc/p/em[2]',
      'inserting ref into /doc/p',
    ]);
  }
});

const AWKWARD = [
  '<?xml version="1.0"?>',
  '<!DOCTYPE doc SYSTEM "p.dtd" [<!ENTITY co "Acme">]>',
  '<doc>',
  "  <p  id = 'a' >&co; &#x41;&amp;B",
  'teh &lt;cat><!-- c --> &co; <![CDATA[<and>]]> sat</p >',
  "  <p owner='ann'>&co;&#33;<note >n</note><ref></ref></p>",
  '  <p>last</p>',
  '</doc>',
  '',
].join('\r\n');

/** Saves the view of that document after an edit of its text. */
async function saveAwkward(edit, flags) {
  const at = filesFor('', { 'd.xml': AWKWARD });
  fs.writeFileSync(at('e.xml'), edit((await run('view', [at('p.pol'), at('d.xml')])).out));
  return saveIn(at, flags);
}

test('an unchanged view changes no byte, however it is indented', async () => {
  const { out, err } = await saveAwkward((view) => view.replaceAll('<p>', '\n\t<p kind="plain">'));
  assert.equal([out, err], [AWKWARD, '0 changed, 0 denied.\n']);
});

test('entities, CDATA and line ends beside an edit stay as they were written', async () => {
  for (const edit of [(xml) => xml.replace('teh', 'the'), (xml) => xml.replace('teh', '<em>teh</em>')])
    assert.is((await saveAwkward(edit)).out, edit(AWKWARD));
});

test('so do those between two edits of one text', async () => {
  const edit = (xml) => xml.replace('B', 'C').replace('teh', 'the').replace('sat', 'sits');
  assert.is((await saveAwkward(edit)).out, edit(AWKWARD));
});

test('a moved element keeps its bytes', async () => {
  const { out } = await saveAwkward((view) => view.replace(/(<p id.*?<\/p>)(.*)(<\/doc>)/s, '$2$1$3'));
  const [moved] = /<p {2}id.*?<\/p >/s.exec(AWKWARD);
  assert.match(out, `<p>last</p>${moved}`);
  assert.is(out.replace(moved, ''), AWKWARD.replace(moved, ''));
});

test('--indent puts a new element on a line of its own', async () => {
  const { out } = await saveAwkward((view) => view.replace('</doc>', '<p>new</p></doc>'), { indent: true });
  assert.is(out, AWKWARD.replace('</doc>', '  <p>new</p>\r\n</doc>'));
});

test('comments are ignored with a note, except in a new element', async () => {
  const added = '<p>new<!--kept--></p>';
  const { out, err } = await save(
    VIEW.replace('cat', 'c<!--x-->at<?y?>').replace('</doc>', `${added}</doc>`),
  );
  assert.is(out, DOCUMENT.replace('<key>', `${added}<key>`));
  assert.match(err, /^Ignored 2 comments or processing instructions in .*e\.xml/);
  assert.not.match((await save(VIEW.replace('</doc>', `${added}</doc>`))).err, 'Ignored');
});

test('the comments of a moved element are not counted as saved', async () => {
  const document = '<doc><p id="a">one<!--old--> two</p><p id="b"/><p id="c"/></doc>';
  const edited = '<doc><p id="b"/><!--x--><p id="c"/><p id="a">one too</p></doc>';
  const { out, err } = await save(edited, {}, { 'd.xml': document });
  assert.is(out, '<doc><p id="b"/><p id="c"/><p id="a">one<!--old--> too</p></doc>');
  assert.match(err, 'Ignored 1 comment or');
});

test('a source may nest 100 deep, and no deeper', () => {
  const saveAt = (depth) => {
    const at = filesFor(nested(depth, 'the end'), { 'd.xml': nested(100, 'teh<note/> end') });
    return polc(['save', 'p.pol', 'd.xml', 'e.xml'], { cwd: at() });
  };
  assert.is(saveAt(100).out, nested(100, 'the<note/> end'));
  assertRefused(saveAt(101), 'source', 'at most 100 deep');
});

const literal = (edited) => `save ${edited} over /doc`;

test('apply and explain take a literal save', async () => {
  const at = filesFor('');
  const ask = (command, edited) => run(command, [at('p.pol'), at('d.xml'), literal(edited)]);
  assert.is((await ask('apply', mended(VIEW))).out, mended(DOCUMENT));
  assertRefused(await ask('apply', UNCITED), 'denied');
  assert.match((await ask('explain', UNCITED)).out, /^deleting \/doc\/p\[2\]\/ref: denied\n.*lock ref/m);
});

test('rewrite gives a query that saves, but no XPath', async () => {
  const operands = [filesFor('')('p.pol'), literal(mended(VIEW))];
  const { out: query } = await run('rewrite', operands);
  assert.equal(runQuery({ query, updates: true, document: DOCUMENT }), { document: mended(DOCUMENT) });
  const { code, err } = await run('rewrite', operands, { xpath: true });
  assert.is(code, 1);
  assert.match(err, 'unsupported');
});

test('a test block can expect a save to be permitted or denied', async () => {
  const outcome = async (...lines) => {
    const policy = `${HIDES}annotate doc update[text()] = Y\ntest "saves" {\ndocument "d.xml"\n${lines.join('\n')}\n}`;
    return (await run('test', [filesFor('', { 'p.pol': policy })('p.pol')])).code;
  };
  assert.is(await outcome(`permitted ${literal(mended(VIEW))}`, `denied ${literal(UNCITED)}`), 0);
  assert.is(await outcome(`permitted ${literal(UNCITED)}`), 1);
  assert.is(await outcome(`denied ${literal(VIEW)}`), 1);
});

test.run();
