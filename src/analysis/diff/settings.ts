/** How two policies differ other than in a right: in an option, a default, a parameter, or what a view leaves out. */
import { present } from '../../base/collections.js';
import type { Witness } from '../../base/diagnostic.js';
import { COMMENT } from '../../base/xml.js';
import { ANY, type Role, TEXT_TYPE } from '../../policy/model.js';
import { kindsOf, usesInRole } from '../../policy/parameters.js';
import { filtersView } from '../../policy/restrictions.js';
import { editsText } from '../../policy/rules.js';
import type { Example } from '../examples/example.js';
import type { Run } from '../examples/guard-runner.js';
import { isAllowed } from '../examples/predictor.js';
import type { Link } from '../proofs/lines.js';
import type { Question } from '../proofs/questions.js';
import { RoleVerdicts, Tracks } from '../proofs/role-verdicts.js';
import { type Changes, type Difference, MOST_EXAMPLES, type Sides, withOutcomes } from './sides.js';

/** A change that shows in any document where one of the roles sees a node of some kind. */
interface Setting extends Omit<Difference, 'witness'> {
  roles: [old: Role, current: Role][];
  /** What the role must see. */
  sees: Pick<Question, 'topic'> & { type: string };
  fits?(link: Link): boolean;
  /** May change the example. Gives the request that is run under both policies. */
  request(example: Example, link: Link): string;
  prepare?(run: Run): void;
}

const ELEMENT_IN_VIEW = { topic: 'read', type: ANY } as const;
const ofRole = ({ name }: Role): string => (name === undefined ? '' : ` for the role ${name}`);

function* settingsOf(sides: Sides): Generator<Setting> {
  const { older, newer, sharedRoles: roles } = sides;
  const spell = (key: string): string => newer.scope.spell(key);
  if (older.onDeny !== newer.onDeny)
    yield {
      change: 'changed',
      isNoRight: true,
      what: `on-deny, from ${older.onDeny} to ${newer.onDeny}`,
      roles,
      sees: ELEMENT_IN_VIEW,
      request: () => 'delete /*',
    };
  if (editsText(older) !== editsText(newer)) {
    yield {
      ...{
        change: 'changed',
        what: `whether text is a target: only the ${editsText(older) ? 'old' : 'new'} policy has a rule on text`,
      },
      isNoRight: true,
      ...{ roles, sees: { topic: 'replaceValue', type: TEXT_TYPE }, request: () => 'delete (//text())[1]' },
    };
  }
  for (const pair of roles) {
    const [old, role] = pair;
    if (filtersView(old) !== filtersView(role)) {
      const cause = filtersView(role)
        ? 'it now has a read rule or a hide'
        : 'it no longer has a read rule or a hide';
      yield {
        change: filtersView(role) ? 'lost' : 'gained',
        what: `the sight of comments, processing instructions and indentation${ofRole(role)}: ${cause}`,
        ...{ roles: [pair], sees: ELEMENT_IN_VIEW, request: () => '/*' },
        prepare: (run) => run.addNode(COMMENT, 'note'),
      };
    }
    const [were, are] = pair.map((each) => kindsOf(usesInRole(each)));
    for (const name of new Set([...(were?.keys() ?? []), ...(are?.keys() ?? [])])) {
      const [before, after] = [were?.get(name), are?.get(name)];
      if (before === after) continue;
      yield {
        change: 'changed',
        isNoRight: true,
        what: `whether a call ${before && after ? 'may give several values for' : 'needs'} $${name}${ofRole(role)}`,
        ...{ roles: [pair], sees: ELEMENT_IN_VIEW, request: () => '/*' },
        prepare: (run) => run.setParameter(name, before && after ? [name, 'z'] : []),
      };
    }
  }
  for (const { element, attribute, values } of sides.defaults) {
    const [old, current] = values.map((value) => (value === undefined ? 'none' : JSON.stringify(value)));
    yield {
      change: 'changed',
      what: `the default of ${spell(element)}/${spell(attribute)}, from ${old} to ${current}`,
      ...{ roles, sees: { topic: 'read', type: attribute }, fits: ({ type }) => type === element },
      request(example, link) {
        example.at(link).set(attribute, undefined);
        return `//${spell(element)}[${spell(attribute)} = '${(values[0] ?? values[1] ?? '').replaceAll("'", "''")}']`;
      },
    };
  }
}

/** Gives 'proved' where no role sees what it would take to notice. */
async function witnessFor(sides: Sides, setting: Setting): Promise<Witness | 'proved' | 'undecided'> {
  let result: 'proved' | 'undecided' = 'proved';
  for (const pair of setting.roles) {
    for (const [i, policy] of sides.both.entries()) {
      const [role, search] = [present(pair[i]), sides.search(policy, pair)];
      for (const question of search.questions.about(setting.sees.topic, setting.sees)) {
        const tracks = new Tracks(search.questions.logic);
        const stage = search.questions.stage(
          question,
          new RoleVerdicts(policy, role, tracks).seesTarget(question),
          'declared',
        );
        const lines = tracks.lines([
          { ...stage, fits: (link) => stage.fits?.(link) !== false && setting.fits?.(link) !== false },
        ]);
        const attempt = (example: Example, link: Link): (() => Promise<Witness | undefined>) | undefined => {
          if (
            !isAllowed(
              example.predictor(policy, role).judge({ ...example.edit, kind: 'query' }, example.root),
            )
          )
            return undefined;
          const request = setting.request(example, link);
          return async () => {
            const runs = [
              await search.start(sides.older, role, example),
              await search.start(sides.newer, role, example),
            ].flatMap((run) => run ?? []);
            for (const run of runs) setting.prepare?.(run);
            const [old, current] = await Promise.all(runs.map((run) => run.request(request)));
            return runs[0] && old && current && old !== current
              ? withOutcomes(runs[0].witness, request, [old, current])
              : undefined;
          };
        };
        const answer = await search.answer({ question, lines, attempt }, { left: MOST_EXAMPLES / 5 });
        if (typeof answer === 'object') return answer;
        if (answer === 'undecided') result = answer;
      }
    }
  }
  return result;
}

/** Tasks that add to the changes when they are run. */
export function compareSettings(sides: Sides, changes: Changes): (() => Promise<void>)[] {
  return [...settingsOf(sides)].map((setting) => async () => {
    const [{ change, what, isNoRight }, answer] = [setting, await witnessFor(sides, setting)];
    if (typeof answer === 'object') changes.differences.push({ change, what, isNoRight, witness: answer });
    // Even a role that sees nothing can tell an error from an empty result.
    else if (answer === 'undecided' || isNoRight) changes.undecided.push({ change, what, isNoRight });
  });
}
