/** Follows the patterns of `hide` and `lock` down a line. */
import { remember } from '../../base/collections.js';
import { ANY, type Expression, type Restriction } from '../../policy/model.js';
import { stepsOfPattern } from '../../policy/restrictions.js';
import { covers } from '../../policy/rules.js';
import type { Reading } from '../logic/logic.js';
import { conditionKey } from '../logic/meaning.js';
import { lineOf, type Link, type StepTrack } from './lines.js';

/** Each pattern that must remember something from far above can double a search. */
const MOST_REMEMBERING = 4;
const MATCHED = '!';

interface Step {
  /** Absent in the step to an attribute. */
  type?: string;
  deep: boolean;
  conditions: Expression[];
}

/** What an element does to the patterns, before any condition is looked at. */
interface Move {
  restriction: Restriction;
  conditions: Expression[];
  /** The step that is waited for afterwards, if any. */
  waits?: string;
  matches: boolean;
}

/** Equal for patterns that are the same, wherever they are written. */
export const patternKey = ({ verb, path }: Restriction): string => `${verb} ${conditionKey(path)}`;

function exactSteps({ path }: Restriction): Step[] {
  return stepsOfPattern(path).map(({ step: { axis, test, predicates }, deep }) => ({
    type: axis === 'attribute' ? undefined : test.kind === 'name' ? test.name.key : ANY,
    deep,
    conditions: predicates,
  }));
}

/** The last name alone, with all that lies above it as one free condition. */
function looseSteps({ element, attribute, condition }: Restriction): Step[] {
  return [
    { type: element, deep: true, conditions: condition === true ? [] : [condition] },
    ...(attribute ? [{ deep: false, conditions: [] }] : []),
  ];
}

const remembers = (steps: Step[]): boolean =>
  steps.slice(1).some(({ deep }) => deep) ||
  steps
    .filter(({ type }) => type)
    .some(({ conditions }, i, all) => conditions.length > 0 && i < all.length - 1);

/**
 * Its state lists the steps, past the first, that the patterns wait for. A match of an element lasts for all
 * under it, and that of an attribute does not.
 */
export class PatternTrack implements StepTrack {
  readonly initial = '';
  readonly concerns?: ReadonlySet<string>;
  private readonly patterns: { restriction: Restriction; steps: Step[] }[];
  private readonly moves = new Map<string, Move[]>();

  /** @param attribute follows the patterns that cover this attribute, and not those on elements */
  constructor(
    restrictions: Restriction[],
    private readonly attribute?: string,
    readonly reading?: Reading,
  ) {
    let remembering = 0;
    this.patterns = restrictions
      .filter((each) => (attribute === undefined ? !each.attribute : covers(each.attribute ?? '', attribute)))
      .map((restriction) => {
        const steps = exactSteps(restriction);
        const isTooMany = remembers(steps) && ++remembering > MOST_REMEMBERING;
        return { restriction, steps: isTooMany ? looseSteps(restriction) : steps };
      });
    const names = this.patterns.map(({ steps: [first, second] }) => (!second && first?.type) || ANY);
    if (!names.includes(ANY)) this.concerns = new Set(names);
  }

  static isMatch(state: string): boolean {
    return state.startsWith(MATCHED);
  }

  step(...place: Parameters<StepTrack['step']>): string {
    return this.advance(...place).state;
  }

  private movesAt(type: string, isRoot: boolean, above: string): Move[] {
    const waited = above.split(' ');
    return this.patterns.flatMap(({ restriction, steps }, i) => {
      const to = (j: number, conditions: Expression[]): Move => ({
        restriction,
        conditions,
        waits: j > 0 ? `${i}.${j}` : undefined,
        matches: j === steps.length - Number(this.attribute !== undefined),
      });
      // Once a step after // is waited for, the earlier steps can add nothing.
      const from = steps.findLastIndex(({ deep }, j) => deep && waited.includes(`${i}.${j}`));
      return steps.flatMap(({ type: name, deep, conditions }, j) => {
        if (j < from || (j === 0 ? !deep && !isRoot : !waited.includes(`${i}.${j}`))) return [];
        const fits = name !== undefined && covers(name, type);
        return [...(deep ? [to(j, [])] : []), ...(fits ? [to(j + 1, conditions)] : [])];
      });
    });
  }

  private advance(...[type, isRoot, above, holds]: Parameters<StepTrack['step']>): {
    state: string;
    match?: Restriction;
  } {
    if (this.attribute === undefined && above === MATCHED) return { state: MATCHED };
    const moves = remember(this.moves, `${type} ${isRoot} ${above}`, () => this.movesAt(type, isRoot, above));
    let waiting = '';
    let match: Restriction | undefined;
    for (const { restriction, conditions, waits, matches } of moves) {
      if (!conditions.every(holds)) continue;
      if (matches && this.attribute === undefined) return { state: MATCHED, match: restriction };
      if (matches) match ??= restriction;
      if (waits && !waiting.endsWith(` ${waits}`)) waiting += ` ${waits}`;
    }
    return { state: (match ? MATCHED : '') + waiting, match };
  }

  /** The pattern that covers the end of a line, which a search with this track has found. */
  matchOn(last: Link | undefined): Restriction | undefined {
    let above = this.initial as string;
    for (const link of lineOf(last)) {
      const { state, match } = this.advance(link.type, !link.parent, above, (condition) =>
        link.choices.some((each) => each.holds && conditionKey(each.condition) === conditionKey(condition)),
      );
      if (match && (this.attribute === undefined || link === last)) return match;
      above = state;
    }
    return undefined;
  }
}
