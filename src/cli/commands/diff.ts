import { comparePolicies, MOST_LINES, type RoleComparison } from '../../analysis/diff/compare.js';
import { listOf } from '../../base/suggest.js';
import { loadPolicy } from '../../policy/load.js';
import { type Command, DONE, FAULT, loadOptions, plural } from '../command.js';
import { paint, witnessLines } from '../render.js';

function roleLines({ role, only, differences, undecided }: RoleComparison, colour: boolean): string[] {
  const lines = [
    ...(only ? [`only in the ${only} policy`] : []),
    ...differences.flatMap(({ change, right, witness }) => [
      `${paint(change === 'gained' ? 'red' : 'green', change, colour)} ${right}`,
      ...witnessLines(witness).map((line) => `  ${line}`),
    ]),
    ...(undecided.length > 0
      ? [`no example found, though the rules differ on ${listOf(undecided, 'and', 20)}`]
      : []),
  ];
  return lines.length > 0
    ? [role === undefined ? 'without a role:' : `role ${role}:`, ...lines.map((line) => `  ${line}`)]
    : [];
}

export const run: Command = async ([oldFile = '', newFile = ''], flags, io) => {
  const [older, newer] = [
    loadPolicy(oldFile, loadOptions(flags)).policy,
    loadPolicy(newFile, loadOptions(flags)).policy,
  ];
  const { roles, notes } = await comparePolicies(older, newer);
  const found = roles.flatMap(({ differences }) => differences).length;
  const differs = found > 0 || roles.some(({ only }) => only);
  const isComplete = notes.length === 0 && roles.every(({ undecided }) => undecided.length === 0);
  const bound = `searched only up to a bound, of ${MOST_LINES} small documents for each right`;
  const verdict = differs
    ? `The policies differ, in ${plural(found, 'right')} shown above.${isComplete ? '' : ` For more, polc ${bound}.`}`
    : isComplete
      ? 'Proved equal: every role has the same rights in every valid document.'
      : `No difference found. This is no proof: polc ${bound}.`;
  io.out([...roles.flatMap((role) => roleLines(role, io.colour.out)), ...notes, verdict, ''].join('\n'));
  return differs ? FAULT : DONE;
};
