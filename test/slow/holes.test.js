/** Plain holes: `check` shows each with a witness that runs, and its hint mends it. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { folder, read, run } from '../support/files.js';
import { diagnose } from '../support/policies.js';
import { replay } from '../support/witness.js';
import { validityErrors } from '../support/xml.js';

const DTD = folder({
  'p.dtd': `<!ELEMENT r (doc | locked | open)*> <!ELEMENT doc (owner?, (draft | final), body, note*)>
    <!ATTLIST r level CDATA #IMPLIED> <!ATTLIST doc level CDATA #IMPLIED>
    <!ELEMENT owner (#PCDATA)> <!ELEMENT draft EMPTY> <!ELEMENT final EMPTY> <!ELEMENT body (#PCDATA | em)*>
    <!ATTLIST body translate (yes | no) #IMPLIED> <!ELEMENT em (#PCDATA)> <!ELEMENT note (#PCDATA)>
    <!ELEMENT locked (item*)> <!ELEMENT open (item*)> <!ELEMENT item (#PCDATA)>`,
})('p.dtd');
const HEAD = `dtd "${DTD}" root r param $u\n`;
const OWNER = 'annotate doc read[body] = [../owner = $u]';
const SECRET = "annotate * read[*] = [not(@level = 'secret')]_h";

/** The statements, the code that the first must get, and words of its hint. */
const HOLES = [
  [[OWNER, 'annotate doc replaceValue[owner] = Y'], 'self-escalation', 'lock doc/owner'],
  [[OWNER, 'annotate doc replace[owner,owner] = Y'], 'self-escalation', 'lock doc/owner'],
  [[OWNER, 'annotate doc insertAsFirst[owner] = Y'], 'self-escalation', 'Grant insertAsFirst[owner] only'],
  [
    [OWNER, 'annotate doc replaceValue[owner] = [new() = $u]', 'annotate r delete[doc] = Y'],
    'self-escalation',
    'Grant replaceValue[owner] only',
  ],
  [
    [
      "annotate doc read[body] = [../@level = 'public' or ../owner = $u]",
      'annotate owner update[text()] = Y',
    ],
    'self-escalation',
    'lock',
  ],
  [
    ["annotate doc read[body] = [not(../@level = 'secret')]", 'annotate doc delete[@level] = Y'],
    'self-escalation',
    'lock doc/@level',
  ],
  [
    ['annotate doc replaceValue[body] = [draft]', 'annotate doc replace[final,draft] = Y'],
    'self-escalation',
    'lock doc/final',
  ],
  [
    ['annotate doc replaceValue[body] = [draft]', 'annotate doc delete[final], insertInto[draft] = Y'],
    'self-escalation',
    'lock doc/final',
  ],
  [
    ['annotate locked read[item] = N_h', 'annotate r replace[locked,open] = Y'],
    'self-escalation',
    'also permits renaming',
  ],
  [
    ['lock locked/item', 'annotate r replace[locked,open], replaceValue[item] = Y'],
    'self-escalation',
    'also permits renaming',
  ],
  [
    ['annotate doc replaceValue[body] = N_h', 'annotate doc replace[body,body] = Y'],
    'bypass-ancestor',
    'lock doc//body',
  ],
  [['annotate open delete[item] = N', 'annotate r delete[*] = Y'], 'bypass-ancestor', 'subtrees = protected'],
  [['lock doc/@level', 'annotate r replace[doc,doc] = Y'], 'bypass-ancestor', 'old()/@level = new()/@level'],
  [
    ['annotate doc insertInto[note] = N', 'annotate r insertInto[doc] = Y'],
    'bypass-subtree',
    'not(new()//note)',
  ],
  [
    ['annotate doc replaceValue[body] = [draft]', 'annotate r update[text()] = Y'],
    'bypass-edit',
    'lock doc[not(draft)]//body',
  ],
  [
    ['annotate r insertInto[doc] = [new()/owner = $u]', 'annotate doc replaceValue[owner] = Y'],
    'bypass-edit',
    'old() and new()',
  ],
  [['annotate r insertInto[open] = N', 'annotate r replace[locked,*] = Y'], 'bypass-edit', 'replace[*,open]'],
  [
    ['annotate open insertAsFirst[item] = N', 'annotate r insertInto[item] = Y'],
    'bypass-position',
    'positions',
  ],
  [['annotate r insertInto[doc] = [count(doc) < 3]'], 'bypass-list', 'in the schema'],
  [['annotate doc delete[note] = [count(note) > 1]'], 'bypass-list', 'in the schema'],
  [[SECRET], 'denial-falls-short', "hide *[@level = 'secret']"],
  [['annotate * read[doc] = [final]_h', SECRET], 'denial-falls-short', "hide *[@level = 'secret']"],
  [
    ["annotate body replaceValue[*] = [not(@translate = 'no')]_h", 'annotate r replaceValue[*] = Y'],
    'denial-falls-short',
    "lock body[@translate = 'no']",
  ],
  [['annotate r delete[doc] = [doc/owner = $u]'], 'condition-ignores-target', 'old()/owner = $u'],
];

/** The statements with a hint followed, if it gives text to paste. */
function following(lines, hint) {
  const [, statement] = /Write: (.*)/.exec(hint) ?? [];
  const [, condition] = /ask for: (.*)/.exec(hint) ?? [];
  if (statement) return [...lines, statement];
  return condition && lines.with(-1, lines.at(-1).replace(/ = .*/, ` = [${condition}]`));
}

for (const [lines, code, words] of HOLES) {
  test(`${code}: ${lines.join(' ')}`, async () => {
    const find = async (statements) =>
      (await diagnose(HEAD + statements.join('\n'))).filter(({ line }) => line === 2);
    const found = await find(lines);
    const { hint, witness } =
      found.find((each) => each.code === code) ?? assert.unreachable(JSON.stringify(found));
    assert.match(hint, words);
    assert.not.match(found.map((each) => each.hint).join(), 'Remove it');
    assert.equal(validityErrors(witness.document, read(DTD)), []);
    assert.equal(
      await replay(HEAD + lines.join('\n'), witness),
      witness.steps.map(({ outcome }) => outcome),
    );
    const mended = following(lines, hint);
    assert.equal(mended ? (await find(mended)).filter((each) => each.witness) : [], []);
  });
}

const SOUND = [
  ['annotate doc update[*], update[@*] = [owner = $u]', OWNER],
  ["annotate r read[doc] = [@level != 'secret']_h", 'annotate r update[@level] = Y'],
  ["annotate doc replaceValue[@level] = [old() = 'a' and new() = 'b' or old() = 'b' and new() = 'c']"],
  ['annotate r update[doc] = [changed()/owner = $u]'],
  ['annotate doc replaceValue[owner] = [owner = $u]'],
];

test('where there is no hole, that is proved', async () => {
  for (const lines of SOUND) {
    const undecided = [];
    assert.equal(
      await diagnose(HEAD + lines.join('\n'), { onUndecided: (each) => undecided.push(each) }),
      [],
      lines.join('\n'),
    );
    assert.equal(undecided, [], lines.join('\n'));
  }
});

test('what is undecided is counted and placed, in every format, and can be silenced', async () => {
  const rule = "annotate doc read[body] = [concat(../@level, 'x') = '']";
  const check = (text, flags) =>
    run('check', [folder({ 'p.pol': `${HEAD}annotate doc update[@level] = Y\n${text}` })('p.pol')], flags);
  for (const format of ['text', 'json']) {
    const { code, err } = await check(rule, { format, denyWarnings: true });
    assert.match(
      err,
      /p.pol:3:14: undecided\[self-escalation\].*\n0 errors, 0 warnings, 1 question undecided/,
      err,
    );
    assert.is(code, 0);
  }
  assert.is((await check(`${rule} # polc-ignore self-escalation`)).err, 'No problems found.\n');
});

test.run();
