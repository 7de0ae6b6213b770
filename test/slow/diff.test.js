import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { testChanges } from '../support/changes.js';
import { folder, run } from '../support/files.js';
import { HOSPITAL, MANUAL } from '../support/policies.js';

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
  [MANUAL, 'hide sec/@owner', 'hide @id', ['gained read[@owner]', 'lost read[@id]']],
  [`${MANUAL}annotate manual update[text()] = Y `, '', 'lock em', ['lost replaceValue[text()]']],
];

testChanges(test, CHANGES);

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
