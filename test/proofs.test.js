/** What `diff` proves and what `check` calls idle, held against the reference interpreter. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compareRole } from '../dist/src/analysis/diff/rights.js';
import { Sides } from '../dist/src/analysis/diff/sides.js';
import { Findings } from '../dist/src/analysis/warnings/findings.js';
import { rulesTakeEffect } from '../dist/src/analysis/warnings/rules-take-effect.js';
import { runInTurn } from '../dist/src/analysis/tasks.js';
import { loadPolicy } from '../dist/src/policy/load.js';
import { filtersView } from '../dist/src/policy/restrictions.js';
import { editsText } from '../dist/src/policy/rules.js';
import { forAll } from './random/dice.js';
import { OperationMaker } from './random/operations.js';
import { randomPolicy } from './random/policies.js';
import { randomDocument } from './random/schemas.js';
import { randomWorld } from './random/suites.js';
import { isClause } from './reach/policies.js';
import { Interpreter } from './reference/interpreter.js';
import { folder } from './support/files.js';
import { errorsOf } from './support/policies.js';

const SEED = Number(process.env.POLC_PROOF_SEED ?? 1);
const WORLDS = Number(process.env.POLC_PROOF_WORLDS ?? 5);

const SWAPS = [
  [/^hide/, 'lock'],
  [/^lock/, 'hide'],
  [/_h$/, ''],
  [/= Y$/, '= N'],
  [/= N/, '= [true()]'],
  [/old\(\)|new\(\)/, 'changed()'],
  [/changed\(\)/, 'old()'],
  [/\/\//, '/'],
  [/ = '/, " != '"],
];

/** The policy with one statement dropped, changed or added. */
function mutant(roll, { policy, schema, file }) {
  const lines = policy.split('\n');
  const at = roll.pick([...lines.keys()].filter((i) => isClause(lines[i]))) ?? lines.length;
  const line = lines[at] ?? '';
  const changed = roll.oneOf(
    () => [],
    () => [line.replace(...(roll.pick(SWAPS.filter(([pattern]) => pattern.test(line))) ?? SWAPS[0]))],
    () => [line, roll.pick(randomPolicy(roll, schema, file).policy.split('\n').filter(isClause)) ?? ''],
  );
  return lines.toSpliced(at, 1, ...changed).join('\n');
}

/**
 * Each update is put as a list, so that it is done whole or not at all. Whether it then fails as denied or as
 * invalid is no difference in rights.
 */
function assertSameEffects(roll, world, other) {
  for (let i = 0; i < 3; i++) {
    const [xml, context] = [randomDocument(roll, world.schema), world.context()];
    const both = [world.policy, other].map((policy) => new Interpreter(world.dtd, policy, xml, context));
    const updates = roll.times(16, 16, () => `(${new OperationMaker(world.paths, roll.pick(both)).any()})`);
    for (const request of ['/*', '//@*', ...updates]) {
      const [old, current] = both.map((reference) => {
        const { nodes, document } = reference.run(request);
        return nodes ?? document;
      });
      assert.equal(
        old,
        current,
        [world.dtd, world.policy, other, xml, JSON.stringify(context), request].join('\n\n'),
      );
    }
    for (const reference of both) reference.dispose();
  }
}

const load = ({ file }, source) => loadPolicy(file, { source }).policy;

test('policies that diff proves equal have the same effects', async () => {
  const verdicts = { proved: 0, open: 0 };
  await forAll(SEED, WORLDS, async (roll) => {
    const world = randomWorld(roll);
    for (const other of roll.times(6, 6, () => mutant(roll, world))) {
      if (other === world.policy || errorsOf(other, world.file).length > 0) continue;
      const sides = new Sides(load(world, world.policy), load(world, other));
      // With no examples allowed, whatever is not proved is undecided.
      const roles = sides.older.roles.map(({ name }) => compareRole(sides, name, 0));
      await runInTurn(roles.flatMap(([, tasks]) => tasks));
      const isAlike = (test) => sides.sharedRoles.every(([old, role]) => test(old) === test(role));
      const isProved =
        roles.every(([{ undecided }]) => undecided.length === 0) &&
        isAlike(filtersView) &&
        editsText(sides.older) === editsText(sides.newer);
      verdicts[isProved ? 'proved' : 'open']++;
      if (isProved) assertSameEffects(roll, world, other);
    }
  });
  assert.ok(verdicts.proved >= WORLDS / 2 && verdicts.open >= WORLDS / 2, JSON.stringify(verdicts));
});

test('all the rules that check says to remove can go together', async () => {
  let removed = 0;
  await forAll(SEED, WORLDS, async (roll) => {
    const world = randomWorld(roll);
    const findings = new Findings(load(world, world.policy), () => false);
    await runInTurn(rulesTakeEffect(findings));
    const idle = findings.diagnostics
      .filter(({ hint }) => hint.startsWith('Remove it'))
      .map(({ line }) => line);
    removed += idle.length;
    const rest = world.policy.split('\n').filter((_, i) => !idle.includes(i + 1));
    assertSameEffects(roll, world, rest.join('\n'));
  });
  assert.ok(removed > 0);
});

test('a right on indentation counts for a role that sees it', async () => {
  const at = folder({ 'p.dtd': '<!ELEMENT r (a*)> <!ELEMENT a (#PCDATA)> <!ATTLIST a k CDATA #IMPLIED>' });
  for (const [view, isOpen] of [
    ['', true],
    ['hide @k', false],
  ]) {
    const [older, newer] = ['a', 'r'].map((on) =>
      load({ file: at('p.pol') }, `dtd "p.dtd" root r ${view} annotate ${on} update[text()] = Y`),
    );
    const [comparison, tasks] = compareRole(new Sides(older, newer), older.roles[0].name, 0);
    await runInTurn(tasks);
    assert.is(comparison.undecided.length > 0, isOpen);
  }
});

test.run();
