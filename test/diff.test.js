import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { comparePolicies } from '../dist/src/analysis/diff.js';
import { loadPolicy } from '../dist/src/policy/load.js';
import { folder, read, run } from './support/files.js';
import { HOSPITAL, MANUAL } from './support/policies.js';
import { replay } from './support/witness.js';
import { validityErrors } from './support/xml.js';

function diff(old, current) {
  const at = folder({ 'old.pol': old, 'new.pol': current });
  return run('diff', [at('old.pol'), at('new.pol')]);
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
  ...[
    ['', 'hide secret', ['lost read[*]', 'lost read[secret]']],
    ['hide sec/@owner', 'hide @id', ['gained read[@owner]', 'lost read[@id]']],
    [
      "hide ref[../../@status = 'draft']",
      "hide ref[../../@status = 'final']",
      ['gained read[ref]', 'gained read[@*]', 'lost read[ref]', 'lost read[@*]'],
    ],
    ['hide note//ref', 'hide note//ref, list//item/para/ref', ['lost read[ref]', 'lost read[@*]']],
    ['', 'hide /manual[glossary]', ['lost read[*]', 'lost read[manual]', 'lost read[@*]']],
  ].map((each) => [MANUAL, ...each]),
  ...[
    ['delete[note]', 'lock note//em', ['lost removing what holds *', 'lost removing what holds em']],
    ['delete[note]', "lock *[@status = 'final']", ['lost delete[note]']],
    [
      'update[@owner]',
      'lock sec/sec/@owner',
      ['lost insertInto[@owner]', 'lost delete[@owner]', 'lost replaceValue[@owner]'],
    ],
    ['insertAfter[para]', 'lock note', ['lost insertAfter[para]']],
    ['update[text()]', 'lock em', ['lost replaceValue[text()]']],
    ['update[text()]', 'annotate note update[text()] = N', ['lost replaceValue[text()]']],
  ].map(([right, more, expected]) => [`${MANUAL}annotate manual ${right} = Y `, '', more, expected]),
  [MANUAL, '', 'annotate note update[text()] = Y', ['gained replaceValue[text()]']],
  ...[
    ['replaceValue[@owner]', "old() = 'a' and new() = 'b'", "old() = 'a'", 'gained'],
    ['replace[note,note]', "old()/@level = 'a'", "changed()/@level = 'a'", 'lost'],
    ['replaceValue[title]', "new() = 'a'", "new() = 'a' or new() = 'b'", 'gained'],
    ['insertAsLast[sec]', 'Y', 'new()[@owner]', 'lost'],
  ].map(([right, old, current, change]) => [
    `${MANUAL}annotate manual ${right} = `,
    ...[old, current].map((condition) => (condition === 'Y' ? condition : `[${condition}]`)),
    [`${change} ${right}`],
  ]),
];

for (const [head, old, current, expected] of CHANGES) {
  test(`${expected}, each with an example that runs`, async () => {
    const sources = [head + old, head + current];
    const { roles } = await comparePolicies(
      ...sources.map((source) => loadPolicy('p.pol', { source }).policy),
    );
    const differences = roles.flatMap((role) => role.differences);
    assert.equal(
      differences.map(({ change, right }) => `${change} ${right}`),
      expected,
    );
    for (const { witness } of differences) {
      assert.equal(validityErrors(witness.document, read(/"(.*)"/.exec(head)[1])), []);
      assert.is(
        [await replay(sources[0], witness), await replay(sources[1], witness)].join(', now '),
        witness.steps[0].outcome,
      );
    }
  });
}

test('it tells a proof from a bounded search, and exits 1 on a difference', async () => {
  const proved = await diff(
    `${HOSPITAL}${DELETE} annotate dept read[clinical] = N_h`,
    `${HOSPITAL}annotate treatment delete[result] = Y hide dept/clinical lock dname`,
  );
  assert.equal([proved.code, /^Proved equal/.test(proved.out)], [0, true]);
  const rule = (condition) => `${HOSPITAL}annotate patient delete[result] = [${condition}]`;
  const searched = await diff(rule("categ = 'A'"), rule("categ = 'A' and pname"));
  assert.equal([searched.code, /no proof.*bound/.test(searched.out)], [0, true]);
  const added = await diff(`${HOSPITAL}role a {}`, `${HOSPITAL}role a {} role b { ${DELETE} }`);
  assert.is(added.code, 1);
  assert.match(added.out, /role b:\n {2}only in the new policy\n {2}gained delete\[result\]/);
});

const UNPROVED = [
  ['', 'annotate sec read[note] = Y', 'now has a read rule or a hide'],
  ['hide sec[false()]', '', 'now shows comments'],
  ['', 'annotate sec update[text()] = N', 'Only the new policy has a rule on text'],
  ['update u() = delete //note', 'update u() = delete //list', 'The named operation u differs'],
  ['query q($a, $b) = //sec[@id = $a]', 'query q($b, $a) = //sec[@id = $a]', 'The named operation q differs'],
  // Neither edit is valid alone, but a list of the two is.
  [
    'annotate sec insertInto[title] = Y',
    'annotate sec insertInto[title], delete[title] = Y',
    'differ on delete[title]',
  ],
];

test('what it shows no right for still withdraws the proof', async () => {
  for (const [old, current, words] of UNPROVED) {
    const { out } = await diff(MANUAL + old, MANUAL + current);
    assert.match(out, words);
    assert.not.match(out, 'Proved equal');
  }
  const { out } = await diff(MANUAL, MANUAL.replace('root manual', 'root manual, sec'));
  assert.match(out, /The root was manual and is now manual or sec.*\nNo difference found. This is no proof/);
});

test.run();
