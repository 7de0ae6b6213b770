import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { testChanges } from '../support/changes.js';
import { folder, run } from '../support/files.js';
import { HOSPITAL, MANUAL } from '../support/policies.js';

function diff(old, current, flags) {
  const at = folder({ 'old.pol': old, 'new.pol': current });
  return run('diff', [at('old.pol'), at('new.pol')], flags);
}

const DELETE = 'annotate medicalFolder delete[result] = Y';
const CHANGES = [
  [HOSPITAL, DELETE, `${DELETE} annotate analysis delete[result] = N`, ['lost delete[result]']],
  [
    HOSPITAL,
    "annotate patient delete[result] = [categ = 'A']",
    "annotate patient delete[result] = [categ = 'B']",
    ['gained delete[result]', 'lost delete[result]'],
  ],
  [
    HOSPITAL,
    "annotate patient delete[result] = [categ = 'A']_h",
    "annotate patient delete[result] = [categ = 'A']",
    ['gained delete[result]'],
  ],
  [
    HOSPITAL,
    'annotate treatment delete[result] = [count(result) > 3]',
    'annotate treatment delete[result] = [count(result) > 2]',
    ['gained delete[result]'],
  ],
  [HOSPITAL, 'annotate patient read[categ] = N', '', ['gained read[categ]']],
  [
    MANUAL,
    'role a { annotate sec replaceValue[@status] = Y } role b {}',
    'role a {} role b { annotate sec read[@owner] = N }',
    ['lost replaceValue[@status]', 'lost read[@owner]'],
  ],
  [
    HOSPITAL,
    'annotate dept delete[treatment] = Y annotate dept delete[result] = N',
    'option subtrees = protected annotate dept delete[treatment] = Y annotate dept delete[result] = N',
    ['lost removing what holds result'],
  ],
  [MANUAL, 'hide sec/@owner', 'hide @id', ['gained read[@owner]', 'lost read[@id]']],
  [`${MANUAL}annotate manual update[text()] = Y `, '', 'lock em', ['lost replaceValue[text()]']],
];

testChanges(test, CHANGES);

const DTD = `<!ELEMENT r (doc*)> <!ELEMENT doc (owner?, (draft | final), body)> <!ELEMENT owner (#PCDATA)>
  <!ELEMENT draft EMPTY> <!ELEMENT final EMPTY> <!ELEMENT body (#PCDATA | note)*> <!ELEMENT note (#PCDATA)>
  <!ATTLIST doc level CDATA "public" kind (a | b) #REQUIRED>`;
const on = (dtd = DTD) => `dtd "${folder({ 'p.dtd': dtd })('p.dtd')}" root r param $u\n`;
const DOCS = on();
const rule = (condition) => `${DOCS}annotate doc replaceValue[body] = [${condition}]`;

const RESPELT = [
  ["owner = 'a' and draft", "draft and 'a' = ./owner"],
  ["not(owner = 'a' or @level = 'x')", "not(owner[. = 'a']) and @level != 'x'"],
  ['draft', 'not(final)'],
  ["@kind = 'a'", "not(@kind = 'b')"],
  ["owner = 'a' and body", "owner = 'a' and owner != 'b'"],
  ['count(body/note) < 3', 'not(count(body/note) >= 3)'],
  ['count(body/note) > 0', 'body[note]'],
  ["body/note[. = 'a' or . = $u]", "body/note = $u or body[note = 'a']"],
  ['owner > 1 and owner > 2', 'owner > 2'],
];

test('it proves that respelt conditions are equal', async () => {
  const moved = [
    `${HOSPITAL}${DELETE} annotate dept read[clinical] = N_h`,
    `${HOSPITAL}annotate treatment delete[result] = Y hide dept/clinical lock dname`,
  ];
  const upward = [
    `${DOCS}annotate doc update[text()] = [@level = 'a'] annotate body update[text()] = [../@level = 'a']`,
    `${DOCS}annotate doc update[text()] = [@level = 'a']`,
  ];
  const named = [
    'query q($a) = //doc[owner = $a and draft]',
    'query q($b) = /descendant::doc[draft][$b = owner]',
  ].map((each) => DOCS + each);
  for (const pair of [...RESPELT.map((each) => each.map(rule)), moved, upward, named]) {
    const { code, out } = await diff(...pair, { prove: true });
    assert.equal([code, out.slice(0, 12)], [0, 'Proved equal'], pair.join('\n') + out);
  }
});

const PROTECTED = `${DOCS}annotate r delete[doc] = Y annotate body delete[note] = N`;
const NARROWER = 'only takes rights away';

/** Two policies, what `diff` must say, and what it must not. */
const SHOWN = [
  [
    rule("owner = 'a'"),
    rule("owner = 'a' or owner = 'b'"),
    /gained replaceValue\[body\]\n.*<owner>b</,
    NARROWER,
  ],
  [rule("owner = 'a' and draft"), rule("owner = 'a'"), /gained.*\n.*<final/, NARROWER],
  [rule("owner = 'a'"), rule("contains(owner, 'a')"), 'gained', 'lost'],
  [rule("contains(owner, 'a')"), rule("starts-with(owner, 'a')"), NARROWER, 'gained'],
  [rule('count(../doc) < 30'), rule('count(../doc) <= 30'), 'gained', 'lost'],
  [`${PROTECTED} option subtrees = protected`, PROTECTED, 'gained removing what holds note', NARROWER],
  [DOCS, `${DOCS}option on-deny = error`, 'no change, now denied: delete /*', 'gained'],
  [
    DOCS,
    on(DTD.replace('"public"', '"secret"')),
    'the default of doc/@level, from "public" to "secret"',
    'undecided at',
  ],
  [
    ...[DTD, DTD.replace('"public"', '"secret"')]
      .map((dtd) => `${on(dtd)}hide doc[@level = 'secret'] hide @level`)
      .reverse(),
    'gained read[doc]',
    NARROWER,
  ],
  [`${DOCS}annotate doc read[body] = Y`, DOCS, 'now gives <r><!--note--></r>', NARROWER],
  [DOCS, `${DOCS}annotate doc update[text()] = N`, 'target, now no change', 'gained'],
  [rule("owner = 'a'"), rule("owner = 'a' and ($u or true())"), 'whether a call needs $u', 'gained'],
  [
    ...['//doc[. = $x]', '//doc'].map(
      (path) => `${DOCS}annotate r delete[doc] = Y update purge($x) = delete ${path}`,
    ),
    /changed the named operation purge\n.*\n.*\n.*no change, now changes \(delete \/r\/doc\): purge\('/,
    NARROWER,
  ],
  [
    ...['$a, $b', '$b, $a'].map((list) => `${DOCS}query q(${list}) = //doc[owner = $a]`),
    'changed the named operation q',
    NARROWER,
  ],
  [`${DOCS}query q() = //doc`, DOCS, NARROWER, 'gained'],
  [DOCS, `${DOCS}query q() = //doc`, 'gained the named operation q', NARROWER],
  // Neither edit is valid alone, but a list of the two is.
  [
    ...['', ', delete[title]'].map((more) => `${MANUAL}annotate sec insertInto[title]${more} = Y`),
    /denied, now permitted: \(delete .*, insert <title/,
    NARROWER,
  ],
  [
    `${HOSPITAL}role a {}`,
    `${HOSPITAL}role a {} role b { ${DELETE} }`,
    /role b:\n {2}only in the new policy\n {2}gained delete\[result\]/,
    NARROWER,
  ],
];

for (const [old, current, said, unsaid] of SHOWN) {
  test(`it fails, and says ${said}`, async () => {
    const { code, out } = await diff(old, current);
    assert.match(out, said, out);
    assert.not.match(out, unsaid, out);
    assert.is(code, 1);
  });
}

test('it counts and places what is undecided, and only --prove fails on that', async () => {
  const pairs = [
    [
      rule("concat(owner, 'x') = 'ax'"),
      rule("owner = 'a'"),
      /undecided at \S*new.pol:2: may have gained replaceValue\[body\]/,
      2,
    ],
    [
      MANUAL,
      MANUAL.replace('root manual', 'root manual, sec'),
      'the root was manual and is now manual or sec',
      1,
    ],
    [DOCS, on(DTD.replace('owner?', 'owner*')), 'the schemas or their namespaces differ', 1],
  ];
  for (const [old, current, words, count] of pairs) {
    const [plain, strict] = [await diff(old, current), await diff(old, current, { prove: true })];
    assert.match(plain.out, words, plain.out);
    assert.match(plain.out, `This is no proof. ${count} question`, plain.out);
    assert.equal([plain.code, strict.code], [0, 1]);
  }
});

test.run();
