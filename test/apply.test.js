/** `polc apply` changes only the bytes of what it edits. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { applyPatch } from 'diff';
import iconv from 'iconv-lite';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BIN, folder } from './support/files.js';
import { onFiles } from './support/policies.js';

const FILES = {
  'p.dtd': `<!ELEMENT r ANY><!ELEMENT a ANY><!ELEMENT b ANY><!ELEMENT 名 ANY><!ENTITY mdash "&#8212;">
    <!ATTLIST a x CDATA #IMPLIED y CDATA #IMPLIED z CDATA "default"><!ATTLIST b x CDATA #IMPLIED y CDATA #IMPLIED>`,
  'p.pol': 'dtd "p.dtd" root r annotate r update[*], update[@*] = Y annotate b delete[a] = N',
};
const HEAD = `<?xml version='1.0' ?>\r\n<!DOCTYPE r PUBLIC "-//x//y" 'http://example.invalid/r.dtd' [ <!-- ]> --> <!ENTITY e "<b><a/></b>"> ]>\r\n<?pi?><r >&mdash;&#x41;&e;<![CDATA[<a>]]><!-- <a> -->\r\n`;
const BODY = `<a  x = 'it&apos;s>'\r\n y="2" >old<b\t/></a >`;
const TAIL = '</r\n>\r\n<!-- end -->';

const EDITS = [
  ['delete /r/a', ''],
  ['delete /r/a/@x', `<a\r\n y="2" >old<b\t/></a >`],
  [`replace value of /r/a/@x with '"''<'`, `<a  x = '"&apos;&lt;'\r\n y="2" >old<b\t/></a >`],
  ["insert attribute z {'1'} into /r/a", `<a  x = 'it&apos;s>'\r\n y="2" z="1" >old<b\t/></a >`],
  ["insert attribute x {'1'} into /r/a/b", `<a  x = 'it&apos;s>'\r\n y="2" >old<b x="1"\t/></a >`],
  [
    "replace value of /r/a/b with 'one\ntwo & <'",
    `<a  x = 'it&apos;s>'\r\n y="2" >old<b\t>one\r\ntwo &amp; &lt;</b></a >`,
  ],
  ['insert <b/> as first into /r/a', `<a  x = 'it&apos;s>'\r\n y="2" ><b/>old<b\t/></a >`],
  ['insert (<b/>, <名/>) after /r/a', `${BODY}<b/><名/>`],
  ["rename /r/a as 'b'", `<b  x = 'it&apos;s>'\r\n y="2" >old<b\t/></b >`],
  ['replace /r/a with <b><!--c--><![CDATA[&]]></b>', '<b><!--c--><![CDATA[&]]></b>'],
  ["delete /r[not(contains(., '—A<a>'))]/a", BODY],
];

for (const [operation, body] of EDITS) {
  test(`all else stays: ${operation}`, async () => {
    assert.is(
      (await onFiles('apply', { ...FILES, 'd.xml': HEAD + BODY + TAIL }, operation)).out,
      HEAD + body + TAIL,
    );
  });
}

test('text that a deletion joins stays well formed', async () => {
  assert.is(
    (await onFiles('apply', { ...FILES, 'd.xml': '<r>]<a/>]<a/>></r>' }, 'delete //a')).out,
    '<r>]]&gt;</r>',
  );
});

for (const [encoding, declared, addBOM] of [
  ['utf8', 'UTF-8', true],
  ['utf16le', 'UTF-16', true],
  ['utf16be', 'UTF-16', true],
  ['win1252', 'windows-1252'],
  ['shiftjis', 'Shift_JIS'],
]) {
  test(`a document in ${encoding} stays in it`, async () => {
    const word = encoding === 'shiftjis' ? '名前' : 'café €';
    const save = (text) =>
      iconv.encode(
        `<?xml version="1.0" encoding="${declared}"?><r><b>${word}</b><a>${text}</a></r>`,
        encoding,
        { addBOM },
      );
    const { bytes } = await onFiles(
      'apply',
      { ...FILES, 'd.xml': save('old') },
      `replace value of /r[b = '${word}']/a with '${word}😀'`,
    );
    assert.equal(bytes, save(word + (encoding.startsWith('utf') ? '😀' : '&#128512;')));
  });
}

test('a name that the encoding lacks, and an edit inside an entity, are refused', async () => {
  const latin = await onFiles(
    'apply',
    { ...FILES, 'd.xml': '<?xml version="1.0" encoding="ISO-8859-1"?><r/>' },
    'insert <名/> into /r',
  );
  assert.match(latin.err, 'error[encoding]');
  const { code, out, err } = await onFiles('apply', { ...FILES, 'd.xml': HEAD + BODY + TAIL }, 'delete /r/b');
  assert.equal([code, out], [1, '']);
  assert.match(err, 'the entity &e;');
});

test('it says how many targets were changed and denied', async () => {
  const { code, out, err } = await onFiles(
    'apply',
    { ...FILES, 'd.xml': '<r><a/><b><a/><a/></b></r>' },
    'delete //a',
  );
  assert.equal([code, out, err], [0, '<r><b><a/><a/></b></r>', '1 changed, 2 denied.\n']);
});

test('--dry-run prints a diff and writes nothing', async () => {
  const before = HEAD + BODY + TAIL;
  const { out, at } = await onFiles('apply', { ...FILES, 'd.xml': before }, 'delete /r/a', {
    dryRun: true,
    inPlace: true,
  });
  assert.is(applyPatch(before, out, { autoConvertLineEndings: false }), HEAD + TAIL);
  assert.is(fs.readFileSync(at('d.xml'), 'utf8'), before);
});

function inPlace(operation, limit = '') {
  const at = folder({ ...FILES, 'real.xml': `<r><a/>${' '.repeat(5000)}</r>` });
  fs.chmodSync(at('real.xml'), 0o640);
  fs.symlinkSync('real.xml', at('d.xml'));
  const script = `trap '' XFSZ; ${limit} exec "$0" "$@"`;
  const { status, stderr } = spawnSync('sh', [
    '-c',
    script,
    process.execPath,
    BIN,
    'apply',
    at('p.pol'),
    at('d.xml'),
    operation,
    '--in-place',
  ]);
  assert.equal(fs.readdirSync(at()).sort(), ['d.xml', 'p.dtd', 'p.pol', 'real.xml']);
  assert.is(fs.statSync(at('real.xml')).mode & 0o777, 0o640);
  return [status, fs.readFileSync(at('real.xml'), 'utf8').replaceAll(' ', ''), String(stderr)];
}

test('--in-place keeps the mode and a link, and a refusal or a failed write leaves the old file', () => {
  assert.equal(inPlace('delete //a').slice(0, 2), [0, '<r></r>']);
  assert.equal(inPlace('insert <b q="1"/> into //a').slice(0, 2), [1, '<r><a/></r>']);
  const [status, content, message] = inPlace('delete //a', 'ulimit -f 1;');
  assert.equal([status, content], [2, '<r><a/></r>']);
  assert.match(message, "Can't write");
});

test.run();
