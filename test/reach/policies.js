/** Short random policies for a tiny world, and their mutants. */
import { PathMaker } from '../random/paths.js';
import { StatementMaker, WEIGHTED_RIGHTS, withoutRejected } from '../random/policies.js';
import { errorsOf } from '../support/policies.js';

export const isClause = (line) => /^(annotate|hide|lock)/.test(line);

class TinyPaths extends PathMaker {
  string() {
    return this.roll.chance(15) ? '$p' : `'${this.roll.pick(this.values)}'`;
  }
}

const GRANTS = [
  'update[*]',
  'update[@*]',
  'update[text()]',
  'insertInto[*]',
  'delete[*]',
  'replaceValue[*]',
  'replaceValue[@*]',
];

export function tinyPolicy(roll, { schema, values, file }) {
  const make = new StatementMaker(roll, schema, false);
  make.paths = Object.assign(new TinyPaths(roll, schema), { values });
  const statement = () =>
    roll.chance(55)
      ? make.updateRule()
      : roll.chance(55)
        ? make.readRule()
        : `${roll.pick(['hide', 'lock'])} ${make.pattern()}`;
  const lines = [
    'dtd "random.dtd" root r',
    'param $p',
    ...(roll.chance(15) ? ['option subtrees = protected'] : []),
    ...roll
      .shuffle(GRANTS)
      .slice(0, 1 + roll.below(3))
      .map((right) => `annotate r ${right} = Y`),
    ...roll.times(2, 4, statement),
  ];
  return withoutRejected(file, lines).join('\n');
}

const RIGHTS = [...new Set(WEIGHTED_RIGHTS)];

/** Each is a pattern, and the tokens that can take its place. */
const swapsFor = ({ schema, values }) => [
  [/^(hide|lock)/g, ['hide', 'lock']],
  [/(?<=\]|N)_h$/g, ['']],
  [/(?<=\]|= N)$/g, ['_h']],
  [/(?<== )[YN]$/g, ['Y', 'N']],
  [/\b(insert\w+|delete|replaceValue|update)(?=\[)/g, RIGHTS],
  [/(?<![@$'\w-])[rabc](?![\w'-])|\*/g, [...schema.names, '*']],
  [/'[^']*'|\$p/g, ['$p', ...values.map((value) => `'${value}'`)]],
  [/(?<= )(and|or)(?= )/g, ['and', 'or']],
  [/(?<=\[.* )(=|!=|<=?|>=?)(?= [^[YN])/g, ['=', '!=', '<', '>', '<=', '>=']],
  [/(?<![\w'.-])\d(?![\w'.])/g, ['0', '1', '2', '3']],
  [/\b(old|new|changed)(?=\(\))/g, ['old', 'new', 'changed']],
  [
    /\b(contains|starts-with|ends-with|contains-token)(?=\()/g,
    ['contains', 'starts-with', 'ends-with', 'contains-token'],
  ],
  [/\bnot(?=\()/g, ['']],
  [/\/\/?/g, ['/', '//']],
  [/[a-z-]+(?=::)/g, ['child', 'descendant', 'parent', 'ancestor', 'following-sibling', 'preceding-sibling']],
  [/protected/g, ['open']],
  [/^(annotate|hide|lock).*/g, ['']],
];

/** The policy with one token changed, or one statement dropped. Gives nothing if that is no policy. */
export function mutantOf(roll, world, policy) {
  const lines = policy.split('\n');
  const at = roll.pick([...lines.keys()].slice(2));
  const line = lines[at] ?? '';
  const found = swapsFor(world).flatMap(([pattern, tokens]) =>
    [...line.matchAll(pattern)].map((match) => [match, tokens]),
  );
  const [match, tokens] = roll.pick(found) ?? [];
  const token = match && roll.pick(tokens.filter((each) => each !== match[0]));
  if (token === undefined) return undefined;
  const mutant = lines
    .with(at, line.slice(0, match.index) + token + line.slice(match.index + match[0].length))
    .join('\n');
  return errorsOf(mutant, world.file).length > 0 ? undefined : mutant;
}
