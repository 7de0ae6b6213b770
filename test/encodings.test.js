/** Legacy encodings. test/slow/encodings.test.js holds every character of each to other parsers. */
import iconv from 'iconv-lite';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { onFiles } from './support/policies.js';

const FILES = {
  'p.dtd': '<!ELEMENT r (a*)><!ELEMENT a (#PCDATA)>',
  'p.pol': 'annotate r update[a] = Y',
};
const declared = (name, ...values) =>
  Buffer.from(
    `<?xml version="1.0" encoding="${name}"?><r>${values.map((each) => `<a>${each}</a>`).join('')}</r>`,
    'latin1',
  );

test('a character that only a wider code page has is written as a reference', async () => {
  for (const [name, value, written] of [
    ['Shift_JIS', '①あ', '&#x2460;\x82\xa0'],
    ['Shift_JIS', '\\~', '&#x5C;&#x7E;'],
    ['windows-31j', '①', '\x87\x40'],
    ['EUC-JP', '①－', '&#x2460;&#xFF0D;'],
    ['GB2312', '€丂中', '&#x20AC;&#x4E02;\xd6\xd0'],
    ['GBK', '€丂', '&#x20AC;\x81\x40'],
    ['EUC-KR', '똠가', '&#xB620;\xb0\xa1'],
    ['Big5', '€中', '&#x20AC;\xa4\xa4'],
    ['ISO-8859-1', '€é', '&#x20AC;\xe9'],
    ['US-ASCII', 'é\ufffd', '&#xE9;&#xFFFD;'],
    ['ISO-8859-3', '\ufffd', '&#xFFFD;'],
    ['cp932', 'あ', '&#x3042;'],
  ]) {
    const files = { ...FILES, 'd.xml': declared(name, 'x') };
    const { bytes } = await onFiles('apply', files, `replace value of //a with '${value}'`);
    const hex = (_, code) => `&#x${Number(code).toString(16).toUpperCase()};`;
    assert.is(bytes.toString('latin1').replace(/&#(\d+);/g, hex), declared(name, written).toString('latin1'));
  }
});

test('conditions see the character that parsers see, and its bytes are kept', async () => {
  for (const [name, sequence, character] of [
    ['EUC-JP', '\xa1\xc1', '\u301c'],
    ['EUC-JP', '\x8f\xa2\xb7', '\uff5e'],
    ['Shift_JIS', '\x81\x60', '\u301c'],
    ['windows-31j', '\x81\x60', '\uff5e'],
    ['windows-31j', '\xed\x40', '\u7e8a'],
    ['GB2312', '\xa1\xa4', '\u30fb'],
  ]) {
    const files = { ...FILES, 'd.xml': declared(name, sequence, 'x') };
    const { bytes, err } = await onFiles('apply', files, `delete //a[. != '${character}']`);
    assert.equal(bytes, declared(name, sequence), name + err);
  }
});

test('a file that parsers would read otherwise, or not at all, is refused', async () => {
  for (const [document, message] of [
    [declared('Shift_JIS', '\x87\x40'), /d\.xml:1:49: .*not valid Shift_JIS[^]*windows-31j/],
    [declared('EUC-KR', '\x8c\x63'), /not valid EUC-KR[^]*windows-949/],
    [declared('cp932', '\x82\xa0'), /different code pages[^]*windows-31j/],
    [`\ufeff${declared('ISO-8859-1', 'x').toString().replace('>x<', '>é<')}`, /saved as UTF-8, but declares/],
  ])
    assert.match((await onFiles('view', { ...FILES, 'd.xml': document })).err, message);
});

test('a policy hides what it names, or is refused with no guess at its code page', async () => {
  const rule = "annotate r read[a] = [. != 'секрет']";
  const view = (policy) => onFiles('view', { ...FILES, 'p.pol': policy, 'd.xml': '<r><a>секрет</a></r>' });
  const { code, err } = await view(iconv.encode(rule, 'windows-1251'));
  assert.is(code, 1);
  assert.not.match(err, /windows|8859/);
  const named = `# encoding: windows-1251\n${rule}`;
  assert.is((await view(iconv.encode(named, 'windows-1251'))).out, '<r/>\n');
  assert.is((await view(`\ufeff${named}`)).out, '<r/>\n');
  assert.match((await view(named)).err, 'saved as UTF-8, but declares windows-1251');
});

test('a policy may use the wider code page of the encoding that it names', async () => {
  const policy = iconv.encode("# encoding: Shift_JIS\nannotate r read[a] = [. != '①']", 'windows-31j');
  const { out } = await onFiles('view', { ...FILES, 'p.pol': policy, 'd.xml': '<r><a>①</a><a>1</a></r>' });
  assert.is(out, '<r><a>1</a></r>\n');
});

test.run();
