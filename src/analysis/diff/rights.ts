/** The rights that one role gained and lost, each with a document and a request that show it. */
import { present } from '../../base/collections.js';
import type { Witness } from '../../base/diagnostic.js';
import { ANY, ANY_ATTRIBUTE, type Policy, RIGHTS, type Rule, TEXT_TYPE } from '../../policy/model.js';
import { withoutRules } from '../../policy/roles.js';
import { describeRight } from '../../policy/rules.js';
import { applied, type Call, type Edit } from '../examples/edits.js';
import type { Example } from '../examples/example.js';
import { isAllowed, type Predictor } from '../examples/predictor.js';
import { routesBetween } from '../examples/routes.js';
import { orGiveUp } from '../examples/sample-maker.js';
import { seemsValid, takesChildren } from '../examples/sample-validity.js';
import type { Answer, Confirmation, WitnessSearch } from '../examples/witness-search.js';
import { TooHard } from '../logic/diagrams.js';
import { conditionKey } from '../logic/meaning.js';
import { linesWhere, mayExceed, type Side } from '../proofs/differences.js';
import type { Link } from '../proofs/lines.js';
import { patternKey } from '../proofs/patterns.js';
import {
  concerns,
  isInsertion,
  type Question,
  type Questions,
  type Topic,
  topicsOf,
} from '../proofs/questions.js';
import { type Changes, MOST_EXAMPLES, type Sides, withOutcomes } from './sides.js';

export interface RoleComparison extends Changes {
  role?: string;
  /** Set where only one policy has the role. */
  only?: 'old' | 'new';
}

const ruleKey = ({ on, right, type, into, value, seals }: Rule): string =>
  [on, right, type, into, seals, typeof value === 'object' ? conditionKey(value) : value].join();

/** What only one of two lists has. */
function unshared<T>(a: T[], b: T[], keyOf: (item: T) => string): T[] {
  const [ours, theirs] = [new Set(a.map(keyOf)), new Set(b.map(keyOf))];
  return [...a, ...b].filter((item) => !ours.has(keyOf(item)) || !theirs.has(keyOf(item)));
}

function typesFor(topic: Topic): string[] {
  if (topic === 'replaceValue') return [ANY, ANY_ATTRIBUTE, TEXT_TYPE];
  return ['read', 'insertInto', 'delete'].includes(topic) ? [ANY, ANY_ATTRIBUTE] : [ANY];
}

const bearsOn = (rule: Rule, topic: Topic): boolean =>
  topicsOf(rule).includes(topic) || (isInsertion(topic) && isInsertion(rule.right));

/** Only what one side lacks can make a difference, and an update rule only on its own topics. */
function* questionsFor(questions: Questions, a: Side, b: Side): Generator<Question> {
  const changed = unshared(a.role.rules, b.role.rules, ruleKey);
  const everything =
    changed.some(({ right }) => right === 'read') ||
    unshared(a.role.restrictions, b.role.restrictions, patternKey).length > 0 ||
    a.policy.subtrees !== b.policy.subtrees ||
    questions.logic.otherDefaults.size > 0;
  for (const topic of [...RIGHTS, 'conflict', 'protection'] as const) {
    const granting =
      topic === 'read' ||
      topic === 'protection' ||
      a.role.rules.some((rule) => bearsOn(rule, topic) && rule.value !== false);
    for (const type of granting ? typesFor(topic) : [])
      for (const question of questions.about(topic, { type }))
        if (everything || changed.some((rule) => bearsOn(rule, topic) && concerns(rule, question)))
          yield question;
  }
}

function labelOf({ topic, types, into }: Question, { scope }: Policy): string {
  const nameOf = ([key = '', ...rest]: string[]): string =>
    rest.length === 0 ? key : key.startsWith('@') ? ANY_ATTRIBUTE : ANY;
  if (topic === 'protection') return `removing what holds ${scope.spell(nameOf(types))}`;
  return describeRight(
    { right: topic === 'conflict' ? 'insertInto' : topic, type: nameOf(types), into: into && nameOf(into) },
    scope,
  );
}

/** The request of an example; for `protection`, the removal of the element above. */
function requestIn(example: Example, link: Link, removal: Question | undefined): Edit {
  const { edit, choices, maker } = example;
  if (!removal)
    return edit.kind === 'replace' && edit.source?.type !== link.type && choices.perhaps()
      ? { kind: 'rename', target: edit.target, form: edit.source?.form }
      : edit;
  const { id, form, parent } = example.at(link.milestone);
  if (!removal.into) return { kind: 'delete', target: id };
  const forms = [form, ...(parent?.form.children ?? [])].filter(
    (each) => removal.into?.includes(each.key) && maker.isFinite(each),
  );
  return { kind: 'replace', target: id, source: maker.element(orGiveUp(choices.pick(forms))) };
}

/** The edit, with what must be done in the same list for the result to be valid. */
function completed(example: Example, predictor: Predictor, edit: Edit): Call | undefined {
  const { root, maker, choices } = example;
  if (predictor.run([edit], root).outcome !== 'invalid') return [edit];
  const half = orGiveUp(applied([edit], root));
  const whole = half.copy();
  for (const element of whole.subtree.filter((each) => !takesChildren(each.form, each.elements))) {
    const form = choices.perhaps() ? choices.pick(element.form.children.filter(maker.isFinite)) : undefined;
    const drop = choices.perhaps()
      ? choices.pick(element.elements.filter(({ id }) => root.find(id) && id !== edit.target))
      : undefined;
    maker.rearrange(element, {
      add: form && maker.element(form),
      drop,
      stays: ({ id }) => id === edit.target || !root.find(id),
    });
  }
  // A reference that would lose its target goes too, and so does whatever a renamed element may not have.
  const leaves = whole.subtree.flatMap((element) =>
    [...element.attributes.keys()].map((key) => element.leaf(key)),
  );
  if (!seemsValid(whole)) example.nodes(whole).remove(orGiveUp(choices.pick(leaves)));
  const calls = routesBetween(maker, half, whole, edit.target).map((rest) => [edit, ...rest]);
  return calls.find((call) => predictor.run(call, root).outcome === 'permitted');
}

function attempt(
  search: WitnessSearch,
  more: Side,
  less: Side,
  example: Example,
  edit: Edit,
): Confirmation<Witness> | undefined {
  const [yes, no] = [example.predictor(more.policy, more.role), example.predictor(less.policy, less.role)];
  const exists = less.policy.roles.includes(less.role);
  for (let round = 0; round < 3; round++)
    if (!example.overcome(yes.judge(edit, example.root).obstacles, edit === example.edit)) break;
  if (!isAllowed(yes.judge(edit, example.root)) || (exists && isAllowed(no.judge(edit, example.root))))
    return undefined;
  const call = seemsValid(example.root) && completed(example, yes, edit);
  if (!call) return undefined;
  return async () => {
    const [first, second] = [
      await search.start(more.policy, more.role, example),
      exists ? await search.start(less.policy, less.role, example) : undefined,
    ];
    if (!first || (exists && !second)) return undefined;
    // The same text is run under both. Where it would select another element in the second view, try the last.
    const own = call.map((each) => first.addressOf(each));
    for (const addresses of [own, own.map(({ type }) => first.lastVisible(type))].slice(
      0,
      edit.kind === 'query' ? 2 : 1,
    )) {
      const outcomes = [
        await first.run(call, addresses),
        (await second?.run(call, addresses)) ?? 'no such role',
      ];
      if (/^(permitted|visible)$/.test(outcomes[0] ?? '') && outcomes[0] !== outcomes[1])
        return withOutcomes(first.witness, present(first.witness.steps.at(-1)).operation, outcomes);
    }
    return undefined;
  };
}

/** Whether `more` says yes to some request of a question, where `less` says no. */
async function exceeds(
  search: WitnessSearch,
  more: Side,
  less: Side,
  question: Question,
  most: number,
): Promise<Answer<Witness>> {
  const { questions } = search;
  const exists = less.policy.roles.includes(less.role);
  try {
    if (exists && !mayExceed(more, less, questions, question)) return 'proved';
  } catch (error) {
    if (error instanceof TooHard) return 'undecided';
    throw error;
  }
  const removals = new Map<Link, Question | undefined>();
  function* lines(alone: boolean): Generator<Link> {
    for (const { link, removal } of linesWhere(more, less, questions, question, alone))
      yield (removals.set(link, removal), link);
  }
  let answer: Answer<Witness> = 'proved';
  for (const alone of [true, false]) {
    const isProtection = question.topic === 'protection';
    const found: Answer<Witness> = await search.answer(
      {
        ...{ question, lines: lines(alone), minimal: isProtection, optionalMilestone: isProtection },
        attempt: (example, link) =>
          attempt(search, more, less, example, requestIn(example, link, removals.get(link))),
      },
      { left: alone ? most : most / 3 },
    );
    if (typeof found === 'object') return found;
    if (found === 'undecided') answer = found;
  }
  return answer;
}

/** A comparison, which the tasks fill in when they are run in turn. */
export function compareRole(
  sides: Sides,
  name: string | undefined,
  most = MOST_EXAMPLES,
): [RoleComparison, tasks: (() => Promise<void>)[]] {
  const [old, current] = sides.both.map((policy) => policy.roles.find((role) => role.name === name));
  // A role that a policy lacks can do nothing: every call is an error.
  const before = { policy: sides.older, role: old ?? withoutRules(name) };
  const after = { policy: sides.newer, role: current ?? withoutRules(name) };
  const result: RoleComparison = {
    role: name,
    only: !old ? 'new' : !current ? 'old' : undefined,
    differences: [],
    undecided: [],
  };
  const changed = [...unshared(after.role.rules, before.role.rules, ruleKey)];
  const patterns = unshared(after.role.restrictions, before.role.restrictions, patternKey);
  const directions = [
    ['gained', after, before],
    ['lost', before, after],
  ] as const;
  const tasks = directions.flatMap(([change, more, less]) => {
    if (!more.policy.roles.includes(more.role)) return [];
    const search = sides.search(more.policy, [more.role, less.role]);
    let left = 8 * most;
    return [...questionsFor(search.questions, more, less)].map((question) => async () => {
      const what = labelOf(question, more.policy);
      const isOwn = (each: { change: string; what: string }): boolean =>
        each.change === change && each.what === what;
      if (result.differences.some(isOwn)) return;
      // Once much has been tried in vain, each further question gets a little.
      const answer = await exceeds(search, more, less, question, left > 0 ? most : most / 20);
      if (answer === 'proved') return;
      result.undecided = result.undecided.filter((each) => !isOwn(each));
      if (answer !== 'undecided') {
        const steps = answer.steps.map((step) => ({
          ...step,
          outcome: more === before ? step.outcome : step.outcome.split(', now ').reverse().join(', now '),
        }));
        return void result.differences.push({ change, what, witness: { ...answer, steps } });
      }
      left -= most;
      const rule =
        changed.find((each) => bearsOn(each, question.topic) && concerns(each, question)) ?? changed[0];
      result.undecided.push({ change, what, span: rule?.written.span ?? patterns[0]?.span });
    });
  });
  return [result, tasks];
}
