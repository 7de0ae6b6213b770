/** Every encoding name that polc takes, judged by libxml2 and by Java's parser wherever they know the name. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import iconv from 'iconv-lite';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { AGREED } from '../../dist/src/base/charsets.js';
import { codecFor } from '../../dist/src/base/codecs.js';
import { decode, XML_DECLARATION } from '../../dist/src/base/encoding.js';
import { runSource } from '../engines/java.js';
import { allOf, folder, program, testWith } from '../support/files.js';

/** Both parsers know these. iconv-lite lists its names without their hyphens, and parsers know few of those. */
const REGISTERED = [
  ...AGREED,
  ...`US-ASCII Shift_JIS MS_Kanji windows-31j EUC-JP EUC-KR KS_C_5601-1987 windows-949 GB2312 EUC-CN GBK
    windows-936 GB18030 Big5 Big5-HKSCS windows-950 windows-1255 windows-1258 IBM437 x-sjis euc_jp euc_kr ibm-437
    ibm-852`.split(/\s+/),
];
iconv.encodingExists('latin1');
const NAMES = [...new Set([...REGISTERED, ...Object.keys(iconv.encodings)])].filter(
  (name) => /^[a-z][\w.-]*$/i.test(name) && !/^(utf|ucs|unicode|cesu|binary)/.test(name) && codecFor(name),
);

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
const CHARACTERS = [...range(0x20, 0xd7ff), ...range(0xe000, 0xfffd), ...range(0x20000, 0x2a6df)]
  .map((code) => String.fromCodePoint(code))
  .filter((character) => !'<&'.includes(character));
const head = (name) => `<?xml version="1.0" encoding="${name}"?><a>`;
const documentOf = (name, bytes) => Buffer.concat([Buffer.from(head(name)), bytes, Buffer.from('</a>')]);
const open = (name, bytes) => decode(documentOf(name, bytes), name, XML_DECLARATION);

const repertoires = new Map();

/** The characters that iconv-lite can write in an encoding, and those that polc adds to some. */
function repertoire(name) {
  const codec = iconv.getCodec(name);
  if (!repertoires.has(codec)) {
    const back = iconv.decode(iconv.encode(CHARACTERS.join('\n'), name), name).split('\n');
    const added = (character) => /[\u00a0-\u00ff\u0391-\u03a9\u2000-\u30ff\ufe10-\uffff]/.test(character);
    repertoires.set(
      codec,
      CHARACTERS.filter((character, i) => back[i] === character || added(character)),
    );
  }
  return repertoires.get(codec);
}

function xmllint(input) {
  const { status, stdout } = spawnSync('xmllint', ['--nonet', '--xpath', 'string(/a)', '-'], {
    input,
    maxBuffer: 1 << 28,
  });
  return status === 0 ? stdout.toString().replace(/\n$/, '') : undefined;
}

/** The text of each document, by name, for the documents that each parser can read. */
async function readBack(documents) {
  const at = folder(documents);
  await runSource('ReadText.java', [at()]);
  return Object.entries(documents).map(([name, input]) => ({
    java: fs.existsSync(at(`${name}.txt`)) ? fs.readFileSync(at(`${name}.txt`), 'utf8') : undefined,
    libxml2: xmllint(input),
  }));
}

let known;
const knownNames = () =>
  (known ??= readBack(Object.fromEntries(NAMES.map((name, i) => [i, documentOf(name, Buffer.from('x'))]))));

function differences(name, { characters, encode }, parser, got) {
  const lines = got?.split('\n');
  if (!lines) return ['unreadable'];
  // Through ICU, libxml2 can garble any character that lies across the end of its buffer.
  const isRightAlone = (each) => parser === 'libxml2' && xmllint(documentOf(name, encode(each))) === each;
  const wrong = characters.filter((each, i) => each !== lines[i]);
  return wrong
    .filter((each) => wrong.length > 3 || !isRightAlone(each))
    .map((each) => each.codePointAt(0).toString(16));
}

async function judge(samples, parsers) {
  const [knows, results] = [
    await knownNames(),
    await readBack(Object.fromEntries(samples.map(({ bytes }, i) => [i, bytes]))),
  ];
  const wrong = NAMES.flatMap((name, i) =>
    parsers(name)
      .filter((parser) => knows[i][parser] === 'x' || REGISTERED.includes(name))
      .map((parser) => [parser, differences(name, samples[i], parser, results[i][parser])])
      .filter(([, found]) => found.length > 0)
      .map(([parser, found]) => `${name} in ${parser}: ${found.slice(0, 12).join(' ')}`),
  );
  assert.is(wrong.join('\n'), '');
}

const PARSERS = allOf(program('xmllint'), program('javac'));

testWith(test, PARSERS, 'both parsers read back every character that polc would write as it is', () => {
  const samples = NAMES.map((name) => {
    const { canEncode, encode } = open(name, Buffer.alloc(0));
    const characters = repertoire(name).filter(canEncode);
    assert.ok(characters.length > (REGISTERED.includes(name) && name !== 'US-ASCII' ? 120 : 80), name);
    return { characters, bytes: documentOf(name, encode(characters.join('\n'))), encode };
  });
  return judge(samples, () => ['java', 'libxml2']);
});

/** Every sequence of one or two bytes, the longer ones of EUC-JP, and those of GB18030 for the basic plane. */
function sequencesFor(name) {
  const [high, digits] = [range(0x81, 0xfe), range(0x30, 0x39)];
  const product = (...sets) =>
    sets.reduce((all, set) => all.flatMap((start) => set.map((byte) => [...start, byte])), [[]]);
  return [
    ...product(range(0x20, 0xff).filter((byte) => byte !== 0x3c && byte !== 0x26)),
    ...(repertoire(name).length > 10_000 ? product(high, range(0x40, 0xfe)) : []),
    ...(/^euc-?jp$/i.test(name) ? product([0x8f], high, high) : []),
    ...(/^gb18030$/i.test(name) ? product(range(0x81, 0x84), digits, high, digits) : []),
  ].map((bytes) => Buffer.from(bytes));
}

testWith(test, PARSERS, "polc refuses a byte sequence, or reads it as Java's parser does", () => {
  const samples = NAMES.map((name) => {
    const codec = codecFor(name);
    const lines = (sequences) => Buffer.concat(sequences.flatMap((each) => [each, Buffer.from('\n')]));
    const readable = sequencesFor(name).filter((each) => /^[^\ufffd-\uffff]$/u.test(codec.decode(each)));
    try {
      const { text } = open(name, lines(readable));
      const characters = text.slice(head(name).length, -'\n</a>'.length).split('\n');
      return { characters, bytes: documentOf(name, lines(readable)) };
    } catch (error) {
      assert.match(error.message, 'different code pages', name);
      return { characters: ['x'], bytes: documentOf(name, Buffer.from('x')) };
    }
  });
  return judge(samples, () => ['java']);
});

test.run();
