import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { read } from '../support/files.js';
import { diagnose, HOSPITAL, MANUAL } from '../support/policies.js';
import { validityErrors } from '../support/xml.js';
import { replay } from '../support/witness.js';

const NO_ANALYSIS = 'annotate medicalFolder delete[result] = Y\nannotate analysis delete[result] = N';
const HIDE_CLINICAL = 'annotate dept read[clinical] = N_h';

/** A policy, and its warnings as `line code`, with words that the first must hold. */
const CASES = [
  [
    `${HOSPITAL}annotate hospital delete[result] = Y\nannotate dept delete[result] = N_h\nannotate analysis delete[result] = Y`,
    ['1 dead-rule', '3 dead-rule'],
    'always nearer',
  ],
  [
    `${HOSPITAL}annotate hospital delete[result] = Y\nannotate clinical delete[result] = N_h\nannotate patient delete[*] = [categ = 'A']`,
    ['1 dead-rule', '2 bypass-ancestor', '3 bypass-ancestor'],
    'more specific',
  ],
  [`${HOSPITAL}${HIDE_CLINICAL}\nannotate clinical delete[patient] = Y`, ['2 dead-rule'], 'always hidden'],
  [`${HOSPITAL}${HIDE_CLINICAL}\nannotate clinical read[patients] = Y`, ['2 dead-rule'], 'under a _h rule'],
  [`${HOSPITAL}annotate patient delete[pname] = Y`, ['1 dead-rule'], 'the schema would reject'],
  [`${MANUAL}annotate note delete[@level] = Y`, ['1 dead-rule'], 'the schema would reject'],
  [
    `${HOSPITAL}annotate dept delete[result] = Y\nrole a { annotate dept delete[result] = [dname = 'x'] }`,
    ['1 dead-rule'],
    'every role replaces it',
  ],
  [
    `${HOSPITAL}annotate dept delete[result] = Y\nannotate analysis delete[result] = Y`,
    ['2 redundant-rule'],
    'changes nothing',
  ],
  [`${HOSPITAL}annotate dept read[clinical] = Y`, ['1 redundant-rule'], 'Everything is visible'],
  [
    `${HOSPITAL}${NO_ANALYSIS}\nannotate medicalFolder delete[treatment] = Y`,
    ['2 bypass-ancestor'],
    'deleting the treatment',
  ],
  [
    `${HOSPITAL}${NO_ANALYSIS}\nannotate treatment replace[analysis,analysis] = Y`,
    ['2 bypass-ancestor'],
    'replacing the whole analysis',
  ],
  [
    `${HOSPITAL}annotate patient insertInto[treatment] = [categ = 'A']_h\nannotate patients insertInto[patient] = Y`,
    ['1 bypass-subtree'],
    'inserting a whole patient',
  ],
  [
    `${MANUAL}annotate manual update[para] = Y\nannotate note replace[para,para] = N`,
    ['2 bypass-reinsert'],
    'deleting the old node',
  ],
  [
    `${MANUAL}annotate manual update[@owner] = Y\nannotate sec replaceValue[@owner] = [@status = 'draft']`,
    ['2 bypass-reinsert'],
    'deleting the old node',
  ],
  [
    `${HOSPITAL}annotate hospital insertInto[result], insertAfter[result] = Y\nannotate analysis insertInto[result] = N`,
    ['2 bypass-position'],
    'insertAfter',
  ],
  [
    `${HOSPITAL}annotate patient insertInto[treatment] = [categ = 'A']\nannotate patient replaceValue[categ] = Y`,
    ['1 self-escalation'],
    'can edit categ',
  ],
  [
    `${MANUAL}param $who annotate sec read[note] = [../@owner = $who]\nannotate sec insertInto[@owner] = Y`,
    ['1 self-escalation'],
    'can edit @owner',
  ],
  [
    `${MANUAL}annotate sec insertInto[list] = [not(note)]\nannotate sec delete[note] = [count(*) > 1]`,
    ['1 self-escalation'],
    'can edit note',
  ],
  [
    `${HOSPITAL}${HIDE_CLINICAL}\nannotate hospital delete[dept] = Y`,
    ['2 destroys-hidden'],
    "a clinical that it can't see",
  ],
  [
    `${HOSPITAL}annotate patient read[categ] = N\nannotate patient delete[result] = [categ = 'A']`,
    ['2 depends-on-hidden'],
    'reads data that is hidden',
  ],
  [
    `${HOSPITAL}${HIDE_CLINICAL}\nannotate dept insertInto[clinical] = Y`,
    ['2 depends-on-hidden'],
    'a hidden clinical',
  ],
  ...[
    ['hide note\nannotate note delete[para] = Y', ['2 dead-rule'], 'No rule overrides a hide'],
    ['hide note\nannotate note read[para] = Y', ['2 dead-rule'], 'always hidden'],
    ['lock note//para\nannotate note update[text()] = Y', ['2 dead-rule'], 'always locked'],
    ['lock @owner\nannotate sec update[@owner] = Y', ['2 dead-rule'], 'always locked'],
    ['annotate sec read[note] = Y', ['1 redundant-rule'], 'sees comments'],
    ['hide secret\nannotate sec delete[note] = Y', ['2 destroys-hidden'], "a secret that it can't see"],
    ['hide note/@level\nannotate sec delete[note] = Y', ['2 destroys-hidden'], '@level'],
    [
      "hide ref,\nsec[@status = 'draft']/note\nannotate sec replaceValue[@status] = Y",
      ['2 self-escalation'],
      'this pattern reads',
    ],
    [
      "lock note[../title = 'Final']\nannotate sec update[text()] = Y",
      ['1 self-escalation'],
      'can edit title',
    ],
    [
      "annotate sec delete[note] = [old()/@level = 'low']\nannotate note replaceValue[@level] = Y",
      ['1 self-escalation'],
      'can edit @level',
    ],
    [
      "hide @status\nannotate sec replaceValue[@owner] = [@status = 'final']",
      ['2 depends-on-hidden'],
      'only what the role can see',
    ],
    ['hide glossary\nannotate manual insertInto[glossary] = Y', ['2 depends-on-hidden'], 'a hidden glossary'],
    ...[
      ['replaceValue[em]', 'bypass-ancestor', 'setting the value of the whole em'],
      ['replace[em,em]', 'bypass-ancestor', 'replacing the whole em'],
      ['insertInto[em], delete[em]', 'bypass-reinsert', 'deleting the old node'],
    ].map(([right, code, words]) => [
      `annotate sec update[text()], ${right} = Y\nannotate em update[text()] = N`,
      [`2 ${code}`],
      words,
    ]),
  ].map(([policy, ...rest]) => [MANUAL + policy, ...rest]),
  [
    `${HOSPITAL}annotate dept read[clinical] = N # polc-ignore dead-rul`,
    ['1 unknown-warning'],
    'silences nothing',
  ],
];

for (const [policy, expected, words] of CASES) {
  test(`${expected}: ${words}`, async () => {
    const warnings = await diagnose(policy);
    assert.equal(
      warnings.map(({ line, code }) => `${line - 1} ${code}`),
      expected,
    );
    assert.match(warnings[0].message + warnings[0].hint, words);
    const dtd = read(/"(.*)"/.exec(policy)[1]);
    for (const { code, witness, related } of warnings.filter((each) =>
      /bypass|escalation|destroys/.test(each.code),
    )) {
      assert.ok(related.length > 0, code);
      assert.equal(validityErrors(witness.document, dtd), []);
      assert.equal(
        await replay(policy, witness),
        witness.steps.map(({ outcome }) => outcome),
      );
    }
  });
}

const SOUND = [
  `${HOSPITAL}annotate patient insertInto[treatment] = [categ = 'A']_h`,
  `${HOSPITAL}${NO_ANALYSIS}\nannotate diagnosis delete[result] = Y`,
  `${HOSPITAL}annotate dept insertInto[treatment] = [dname = 'x']_h annotate clinical insertInto[treatment] = N_h annotate patient insertInto[treatment] = [categ = 'A']`,
  `${HOSPITAL}option subtrees = protected\n${NO_ANALYSIS}\nannotate medicalFolder delete[treatment] = Y`,
  `${HOSPITAL}option subtrees = protected\n${HIDE_CLINICAL}\nannotate hospital delete[dept] = Y`,
  `${HOSPITAL}annotate medicalFolder delete[treatment] = Y`,
  `${HOSPITAL}annotate patient replaceValue[categ] = [categ = 'A']`,
  `${HOSPITAL}annotate hospital insertInto[result] = Y annotate analysis insertInto[result] = N annotate analysis insertAfter[result] = Y`,
  `${MANUAL}annotate glossary delete[term], delete[para] = Y`,
  `${MANUAL}annotate manual read[*] = N_h annotate * read[sec] = N annotate sec read[title] = Y`,
  `${MANUAL}annotate sec insertInto[title], delete[title] = Y`,
  `${MANUAL}lock sec[@status = 'final'] annotate sec update[text()], replaceValue[@status] = Y`,
  `${MANUAL}hide secret lock secret annotate sec delete[note] = Y`,
  `${MANUAL}annotate sec replaceValue[@status] = [old() = 'draft' and new() = 'final']`,
  `${MANUAL}# polc-ignore self-escalation\nhide sec[@status = 'draft']/note annotate sec replaceValue[@status] = Y`,
];

test('a sound policy gets no warning', async () => {
  for (const policy of SOUND) assert.equal(await diagnose(policy), [], policy);
});

test('a comment silences one code on one rule', async () => {
  const policy = (above, beside) =>
    `${HOSPITAL}annotate medicalFolder update[result], delete[treatment] = Y\n${above}\nannotate analysis delete[result] = N ${beside}\nannotate result delete[*] = Y`;
  const codes = async (...comments) => (await diagnose(policy(...comments))).map(({ code }) => code);
  assert.equal(await codes('', ''), ['bypass-ancestor', 'dead-rule']);
  assert.equal(await codes('# polc-ignore bypass-ancestor: wards may close a case', ''), ['dead-rule']);
  assert.equal(await codes('', '(: polc-ignore bypass-ancestor :)'), ['dead-rule']);
  assert.equal(await codes('', '# polc-ignore dead-rule'), ['bypass-ancestor', 'dead-rule']);
});

test.run();
