/** The common changes to a `hide`, a `lock`, a rule on text and a condition on the node that changes. */
import { test } from 'uvu';
import { testChanges } from '../support/changes.js';
import { MANUAL } from '../support/policies.js';

testChanges(test, [
  ...[
    ['', 'hide secret', ['lost read[*]', 'lost read[secret]']],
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
]);

test.run();
