/** Random policies. */
import { loadPolicy } from '../../dist/src/policy/load.js';
import { PathMaker } from './paths.js';

const RIGHTS = [
  'insertInto',
  'insertInto',
  'insertAsFirst',
  'insertAsLast',
  'insertBefore',
  'insertAfter',
  'delete',
  'delete',
  'replaceValue',
  'update',
];

function randomRule(roll, schema, paths, reads) {
  const on = roll.pick(schema.names);
  const type = () => (roll.chance(25) ? '*' : roll.pick(schema.names));
  const attribute =
    paths.attribute(on) && roll.chance(20) && `@${roll.chance(30) ? '*' : paths.attribute(on)}`;
  const value = (at) =>
    roll.chance(45)
      ? roll.pick(['Y', 'Y', 'N', 'N', 'N_h'])
      : `[${paths.condition(at, 1)}]${roll.chance(30) ? '_h' : ''}`;
  if (roll.chance(reads)) {
    const child = roll.chance(15) ? '*' : (roll.pick(schema.types.get(on).children) ?? on);
    return `annotate ${roll.chance(35) ? '*' : on} read[${attribute || child}] = ${value(attribute ? on : child)}`;
  }
  const right = attribute
    ? `${roll.pick(['insertInto', 'delete', 'replaceValue', 'update'])}[${attribute}]`
    : roll.chance(15)
      ? `replace[${type()},${type()}]`
      : `${roll.pick(RIGHTS)}[${type()}]`;
  return `annotate ${on} ${right} = ${value(on)}`;
}

/** Drops the rules that polc rejects: duplicates, and those that the DTD rules out. */
function withoutRejected(file, lines) {
  try {
    loadPolicy(file, { source: lines.join('\n') });
    return lines;
  } catch (error) {
    const expected = ['duplicate-rule', 'impossible-rule', 'impossible-step', 'unknown-attribute'];
    if (!error.diagnostics?.every(({ code }) => expected.includes(code)))
      throw new Error(`${error.message}\n${lines.join('\n')}`, { cause: error });
    return withoutRejected(
      file,
      lines.filter((_, i) => !error.diagnostics.some(({ line }) => line === i + 1)),
    );
  }
}

/** @param file where the policy would lie, beside random.dtd */
export function randomPolicy(roll, schema, file) {
  const paths = new PathMaker(roll, schema);
  const reads = roll.pick([0, 40, 50, 70]);
  const rules = (least, most) => roll.times(least, most, () => randomRule(roll, schema, paths, reads));
  const roles = roll.chance(30) ? ['staff', 'guest'] : [];
  const lines = [
    `dtd "random.dtd" root ${schema.root}`,
    'param $p',
    ...(roll.chance(20) ? ['option on-deny = error'] : []),
    ...(roll.chance(25) ? ['option subtrees = protected'] : []),
    ...(roll.chance(70) ? [`annotate ${schema.root} update[*], update[@*] = Y`] : []),
    ...rules(4, 14),
    ...(roles.length > 0
      ? ['role staff {', ...rules(0, 5), '}', 'role guest extends staff {', ...rules(0, 5), '}']
      : []),
  ];
  return { policy: withoutRejected(file, lines).join('\n'), roles };
}
