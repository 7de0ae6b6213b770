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
    `${HOSPITAL}${DELETE}`,
    `${HOSPITAL}annotate treatment delete[result] = Y annotate dept read[dname] = Y`,
  );
  assert.equal([proved.code, /^Proved equal/.test(proved.out)], [0, true]);
  const rule = (condition) => `${HOSPITAL}annotate patient delete[result] = [${condition}]`;
  const searched = await diff(rule("categ = 'A'"), rule("categ = 'A' and pname"));
  assert.equal([searched.code, /no proof.*bound/.test(searched.out)], [0, true]);
  const added = await diff(`${HOSPITAL}role a {}`, `${HOSPITAL}role a {} role b { ${DELETE} }`);
  assert.is(added.code, 1);
  assert.match(added.out, /role b:\n {2}only in the new policy\n {2}gained delete\[result\]/);
});

test.run();
