/** Random policies. */
import { loadPolicy } from '../../dist/src/policy/load.js';
import { PathMaker } from './paths.js';

export const WEIGHTED_RIGHTS = [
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

/** Which of `old()`, `new()` and `changed()` a rule on this right may use. */
function functionsFor(right) {
  if (right === 'update') return ['changed()'];
  if (right === 'delete') return ['old()', 'old()', 'changed()'];
  return right.startsWith('insert') ? ['new()', 'new()', 'changed()'] : ['old()', 'new()', 'changed()'];
}

/** Makes the lines of a policy, one statement to each. */
export class StatementMaker {
  constructor(roll, schema, plain) {
    Object.assign(this, { roll, schema, plain, paths: new PathMaker(roll, schema, { plain }) });
  }

  /** A chance that a plain policy never takes. */
  extra(percent) {
    return !this.plain && this.roll.chance(percent);
  }

  types(first) {
    return [...new Set([first, ...(this.extra(15) ? [this.roll.pick(this.schema.names)] : [])])].join(', ');
  }

  attribute(on) {
    const name = this.paths.attribute(on);
    return name && this.roll.chance(20) ? `@${this.roll.chance(30) ? '*' : name}` : undefined;
  }

  sealedOrNot(condition) {
    return `[${condition}]${this.roll.chance(30) ? '_h' : ''}`;
  }

  value(at) {
    return this.roll.chance(45)
      ? this.roll.pick(['Y', 'Y', 'N', 'N', 'N_h'])
      : this.sealedOrNot(this.paths.condition(at, 1));
  }

  /** A rule that opens an element to its owner, which an index can answer. */
  ownerRule(on, type) {
    const { roll, paths } = this;
    const child = paths.child(type);
    const value = roll.pick(['@k', '@k', `${child}/@k`, child]);
    const more = roll.chance(25) ? ` and ${paths.condition(type, 0)}` : '';
    return `annotate ${on} read[${type}] = ${this.sealedOrNot(`${value} = $p${more}`)}`;
  }

  /** Such rules for the children of the root, or for theirs. */
  ownerRules() {
    const below = (on) => this.schema.types.get(on).children.map((type) => [on, type]);
    return below(this.schema.root)
      .flatMap(([on, type]) => (this.roll.chance(70) ? [[on, type]] : below(type)))
      .map(([on, type]) => this.ownerRule(on, type));
  }

  readRule() {
    const { roll } = this;
    const on = roll.pick(this.schema.names);
    const attribute = this.attribute(on);
    const child = roll.chance(15) ? '*' : this.paths.child(on);
    return `annotate ${roll.chance(35) ? '*' : this.types(on)} read[${attribute ?? child}] = ${this.value(attribute ? on : child)}`;
  }

  updateRule() {
    const { roll, paths } = this;
    const on = roll.pick(this.schema.names);
    const start = `annotate ${this.types(on)}`;
    if (this.extra(12))
      return `${start} ${roll.pick(['update', 'replaceValue'])}[text()] = ${this.value(on)}`;
    const type = () =>
      roll.chance(30) ? '*' : roll.chance(50) ? paths.child(on) : roll.pick(this.schema.names);
    const attribute = this.attribute(on);
    const right = attribute
      ? roll.pick(['insertInto', 'delete', 'replaceValue', 'update'])
      : roll.chance(15)
        ? 'replace'
        : roll.pick(WEIGHTED_RIGHTS);
    const b = attribute ?? type();
    const value = this.extra(40)
      ? this.sealedOrNot(paths.changeCondition(functionsFor(right), b, on))
      : this.value(on);
    return `${start} ${right}[${right === 'replace' ? `${b},${type()}` : b}] = ${value}`;
  }

  pattern() {
    const { roll, schema, paths } = this;
    const step = (name, percent) => {
      const test = roll.chance(12) ? '*' : name;
      return test === '*' || roll.chance(percent) ? `${test}[${paths.condition(name, 1)}]` : test;
    };
    const root = roll.pick(schema.roots);
    if (roll.chance(3)) return roll.pick(['', '/']) + step(root, 85);
    const anchored = roll.chance(15);
    let type = anchored ? root : roll.pick(schema.names.slice(1));
    const more = anchored ? 1 + roll.below(2) : roll.pick([0, 0, 0, 1, 1, 2]);
    let text = anchored
      ? `/${step(root, 20)}`
      : roll.pick(['', '', '', '//']) + step(type, more > 0 ? 30 : 65);
    for (let i = 0; i < more; i++) text += roll.pick(['/', '/', '//']) + step((type = paths.child(type)), 40);
    const attribute = paths.attribute(type);
    if (!attribute || roll.chance(70)) return text;
    return `${roll.pick(['', `${text}/`, `${text}/`, `${text}//`])}@${roll.chance(20) ? '*' : attribute}`;
  }

  /** No statement, or a few, that start with `hide` or `lock`. */
  patterns(keyword, percent) {
    const { roll } = this;
    const list = () => roll.times(1, roll.chance(30) ? 2 : 1, () => this.pattern()).join(', ');
    return this.extra(percent) ? roll.times(1, 2, () => `${keyword} ${list()}`) : [];
  }
}

/** Drops the lines that polc rejects: duplicate rules, and the rules and patterns that the DTD rules out. */
export function withoutRejected(file, lines) {
  try {
    loadPolicy(file, { source: lines.join('\n') });
    return lines;
  } catch (error) {
    const expected = ['duplicate-rule', 'impossible-rule', 'impossible-step', 'unknown-attribute'];
    const errors = error.diagnostics?.filter(({ severity }) => severity === 'error');
    if (!errors?.every(({ code }) => expected.includes(code)))
      throw new Error(`${error.message}\n${lines.join('\n')}`, { cause: error });
    return withoutRejected(
      file,
      lines.filter((_, i) => !errors.some(({ line }) => line === i + 1)),
    );
  }
}

/**
 * @param file where the policy would lie, beside random.dtd
 * @param plain whether to keep to rules on one type of element or attribute, with plain conditions
 * @param blind whether to permit every update, so that no permission depends on hidden data
 * @param owned whether rules open the elements near the root to their owners
 */
export function randomPolicy(roll, schema, file, { plain = false, blind = false, owned = false } = {}) {
  const make = new StatementMaker(roll, schema, plain);
  const reads = roll.pick([0, 0, 30, 40, 60]);
  const block = (least, most, patterns) => [
    ...roll
      .times(least, most, () => (roll.chance(reads) ? [make.readRule()] : blind ? [] : [make.updateRule()]))
      .flat(),
    ...make.patterns('hide', blind ? 90 : patterns),
    ...make.patterns('lock', blind ? 0 : patterns),
  ];
  const grant = (rights) => schema.roots.map((root) => `annotate ${root} ${rights} = Y`);
  const roles = roll.chance(30) ? ['staff', 'guest'] : [];
  const lines = [
    `dtd "random.dtd" root ${schema.roots.join(', ')}`,
    'param $p',
    ...(roll.chance(20) ? ['option on-deny = error'] : []),
    ...(!blind && roll.chance(25) ? ['option subtrees = protected'] : []),
    ...(blind || roll.chance(80) ? [...grant('update[*]'), ...grant('update[@*]')] : []),
    ...(blind || make.extra(70) ? grant('update[text()]') : []),
    ...(owned ? [...make.ownerRules(), ...block(0, 4, 20)] : block(4, 14, 55)),
    ...(roles.length > 0
      ? ['role staff {', ...block(0, 5, 30), '}', 'role guest extends staff {', ...block(0, 5, 30), '}']
      : []),
  ];
  return { policy: withoutRejected(file, lines).join('\n'), roles };
}
