import { comparePolicies, type Summary, summaryOf } from '../../analysis/diff/compare.js';
import type { Changes } from '../../analysis/diff/sides.js';
import { placeOf } from '../../base/source.js';
import { loadPolicy } from '../../policy/load.js';
import { type Command, DONE, FAULT, loadOptions, plural } from '../command.js';
import { withProgress } from '../progress.js';
import { paint, witnessLines } from '../render.js';

const COLOURS = { gained: 'red', lost: 'green', changed: 'yellow' } as const;

function linesOf({ differences, undecided }: Changes, colour: boolean): string[] {
  return [
    ...differences.flatMap(({ change, what, witness }) => [
      `${paint(COLOURS[change], change, colour)} ${what}`,
      ...(witness ? witnessLines(witness) : []).map((line) => `  ${line}`),
    ]),
    ...undecided.map(
      ({ change, what, span }) =>
        `${paint('yellow', 'undecided', colour)}${span ? ` at ${placeOf(span)}` : ''}: may have ${change} ${what}`,
    ),
  ];
}

function verdictOf({ shown, undecided, isNoWider }: Summary): string {
  if (shown + undecided === 0)
    return 'Proved equal: in every valid document, every role sees the same and can do the same.';
  return [
    shown > 0
      ? `The policies differ, in ${plural(shown, 'way')} shown above.`
      : 'No difference found. This is no proof.',
    `${plural(undecided, 'question')} ${undecided === 1 ? 'is' : 'are'} undecided.`,
    ...(isNoWider
      ? [
          shown > 0
            ? 'Proved: the new policy only takes rights away.'
            : 'Proved: the new policy gives no new right.',
        ]
      : []),
  ].join(' ');
}

export const run: Command = async ([oldFile = '', newFile = ''], flags, io) => {
  const [older, newer] = [
    loadPolicy(oldFile, loadOptions(flags)).policy,
    loadPolicy(newFile, loadOptions(flags)).policy,
  ];
  const comparison = await withProgress(io, (show) => comparePolicies(older, newer, show));
  const ofRoles = comparison.roles.flatMap(({ role, only, ...changes }) => {
    const lines = [...(only ? [`only in the ${only} policy`] : []), ...linesOf(changes, io.colour.out)];
    return lines.length > 0
      ? [role === undefined ? 'without a role:' : `role ${role}:`, ...lines.map((line) => `  ${line}`)]
      : [];
  });
  const summary = summaryOf(comparison);
  io.out([...ofRoles, ...linesOf(comparison.general, io.colour.out), verdictOf(summary), ''].join('\n'));
  return summary.shown > 0 || (flags.prove && summary.undecided > 0) ? FAULT : DONE;
};
