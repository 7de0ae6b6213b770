/** Holds `diff` and `check` against the truth. Each function adds to the counts, and notes what was missed. */
import { checkPolicy } from '../../dist/src/analysis/check.js';
import { comparePolicies, summaryOf } from '../../dist/src/analysis/diff/compare.js';
import { loadPolicy } from '../../dist/src/policy/load.js';
import { forAll } from '../random/dice.js';
import { mutantOf, tinyPolicy } from './policies.js';
import { differenceBetween, holesOf } from './truth.js';
import { tinyWorld } from './worlds.js';

const isHole = ({ code }) => /^bypass|^self-escalation/.test(code);

async function measureDiff(world, policy, mutant, count) {
  const [older, newer] = [policy, mutant].map((source) => loadPolicy(world.file, { source }).policy);
  const comparison = await comparePolicies(older, newer);
  const { shown, undecided } = summaryOf(comparison);
  const truth = differenceBetween(world, policy, mutant);
  // Only a right that is shown counts for a difference in rights.
  const showsRight = comparison.roles.some(({ differences }) => differences.length > 0);
  const isOpen = comparison.roles.some((role) => role.undecided.length > 0);
  const answer = (truth ? showsRight : shown > 0)
    ? 'shown'
    : (truth ? isOpen : undecided > 0)
      ? 'undecided'
      : 'proved';
  const changed = mutant.split('\n').find((line, i) => line !== policy.split('\n')[i]);
  count(truth ? 'differences' : 'others', answer, [world.dtd, policy, `becomes: ${changed}`, truth]);
}

async function measureCheck(world, policy, count) {
  const { diagnostics, undecided } = await checkPolicy(world.file, { source: policy });
  for (const { line, hole } of holesOf(world, policy)) {
    const isHere = (each) => isHole(each) && each.line === line;
    const answer = diagnostics.some(isHere) ? 'shown' : undecided.some(isHere) ? 'undecided' : 'proved';
    count(hole ? 'holes' : 'denials', answer, [world.dtd, policy, `line ${line}`, hole]);
  }
}

/**
 * Gives the counts of real `differences` and `holes`, and of the `others` and `denials` in which brute force found
 * none.
 */
export async function measure({ seed, worlds, policies, mutants, onMiss }) {
  const kinds = ['differences', 'others', 'holes', 'denials'];
  const counts = Object.fromEntries(kinds.map((kind) => [kind, { shown: 0, undecided: 0, proved: 0 }]));
  const count = (kind, answer, about) => {
    counts[kind][answer]++;
    if (about.at(-1) && answer !== 'shown')
      onMiss(`One of the ${kind} was ${answer}:\n${about.join('\n')}\n`);
  };
  await forAll(seed, worlds, async (roll) => {
    const world = tinyWorld(roll);
    for (const policy of roll.times(policies, policies, () => tinyPolicy(roll, world))) {
      const others = roll.times(mutants, mutants, () =>
        roll.prefer(Boolean, () => mutantOf(roll, world, policy)),
      );
      try {
        for (const mutant of new Set(others.filter(Boolean))) await measureDiff(world, policy, mutant, count);
        await measureCheck(world, policy, count);
      } catch (error) {
        throw new Error([world.dtd, policy, ...others, error.stack].join('\n\n'), { cause: error });
      }
    }
  });
  return counts;
}
