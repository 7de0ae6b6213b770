/** The ways in which permitted edits at or next to its target can have the effect of a denied one. */
import type { WarningCode } from '../../base/codes.js';
import { ANY, POSITIONS, TEXT_TYPE } from '../../policy/model.js';
import { canHold, covers, usesSubject } from '../../policy/rules.js';
import { WILD } from '../../schema/schema.js';
import { applied, type Edit, newNodeOf } from '../examples/edits.js';
import type { Example, ExampleOptions } from '../examples/example.js';
import type { Verdict } from '../examples/predictor.js';
import {
  grantsOf,
  insertions,
  leafRoutes,
  type Passage,
  reinsertions,
  type Route,
  routesBetween,
} from '../examples/routes.js';
import { SampleLeaf } from '../examples/sample-element.js';
import { orGiveUp } from '../examples/sample-maker.js';
import { readsOfClause } from '../proofs/clause-reads.js';
import { EditableReads, hasGrant } from '../proofs/editable-reads.js';
import type { Link } from '../proofs/lines.js';
import {
  isBeside,
  isInsertion,
  isOnAttribute,
  isOnLeaf,
  isOnText,
  type Question,
} from '../proofs/questions.js';
import type { Read } from '../proofs/reads.js';
import { rightTrack } from '../proofs/role-verdicts.js';
import { type Denial, deniedIn, granting, isTransition } from './denials.js';
import { INSERTIONS } from './enclosing.js';
import type { LineSearch } from './findings.js';
import { lockFor } from './hints.js';

export interface WayRound extends ExampleOptions {
  code: WarningCode;
  /** A warning that says nearly the same, and makes this one needless. */
  unless?: WarningCode;
  /** All on which it could work. */
  lines(): Iterable<Link>;
  /** What the lines end in, if not the denied request. */
  question?: Question;
  /** The denied request of an example, if not its own. */
  denied?(example: Example, link: Link): Edit;
  /** Where the routes start, if not where the request is denied. They must then lead to where it is. */
  start?(example: Example, link: Link): Example['root'];
  routes(example: Example, link: Link, refusal: Verdict): Route[];
  accepts?(passage: Passage, example: Example): boolean;
  /** Ends the sentence "… can get round this denial", and gives the hint. */
  describe(passage: Passage, example: Example, link: Link): [how: string, hint: string];
}

/** The lines that end in the denied request, and pass a test there. */
function linesWith(
  denial: Denial,
  testIn: (search: LineSearch) => (link: Link) => boolean,
  fits?: (link: Link) => boolean,
): Iterable<Link> {
  const { findings, role, question } = denial;
  const search = findings.search(role);
  const [denied, test] = [deniedIn(search, denial), testIn(search)];
  const stage = findings.questions.stage(question, (link) => denied(link) && test(link), 'declared');
  return search.lines([{ ...stage, fits: (link) => stage.fits?.(link) !== false && fits?.(link) !== false }]);
}

/** Whether an element of these types may be inserted in the place of the one at a link, once that has gone. */
export function mayComeBack(
  { findings, role }: Denial,
  search: LineSearch,
  { types, subject }: Question,
): (link: Link) => boolean {
  const { schema } = findings.policy;
  const grants = role.rules.filter(
    (rule) => isInsertion(rule.right) && canHold(rule) && covers(rule.type, types[0] ?? ''),
  );
  if (grants.some(({ right }) => right !== 'insertInto')) return () => true;
  // The element is not there when it is inserted, which matters only to a condition that could find it.
  const canFind = ({ keys, anchor }: Read): boolean =>
    anchor !== 'new' && keys.some((key) => key === WILD || types.includes(key));
  const later = grants.some((rule) => readsOfClause(rule, schema).some(canFind));
  const into = search.verdicts.reader('insertInto', { topic: 'insertInto', types, subject, later });
  return (link) => into(link.parent) === 'holds';
}

/** The classes of these types that a role has a rule to insert. */
export function insertable({ findings, role }: Denial, types: string[]): string[][] {
  return [...findings.questions.about('insertInto', { type: ANY })]
    .filter((question) => INSERTIONS.some((topic) => hasGrant(role, { ...question, topic })))
    .map((question) => question.types.filter((type) => types.includes(type)))
    .filter(({ length }) => length > 0);
}

/** The questions of a topic on some of these types that a role has a rule to grant. */
function grantedOn({ findings, role }: Denial, topic: Question['topic'], types: string[]): Question[] {
  return [
    ...findings.questions.about(topic, {
      type: types.length === 1 ? (types[0] ?? ANY) : isOnAttribute({ topic, types }) ? '@*' : ANY,
    }),
  ]
    .map((question) => ({ ...question, types: question.types.filter((type) => types.includes(type)) }))
    .filter((question) => question.types.length > 0 && hasGrant(role, question));
}

export function lockHint({ clause, findings }: Denial, otherwise: string): string {
  const lock = 'verb' in clause ? undefined : lockFor(clause, findings.policy);
  return lock ? `No other edit gets round a lock. Write: ${lock}` : otherwise;
}

/** Deleting the old node and inserting the new, in either order or as a list. */
function* byReinserting(denial: Denial): Generator<WayRound> {
  const { question } = denial;
  const onAttribute = isOnAttribute(question);
  for (const removal of grantedOn(denial, 'delete', question.types)) {
    const coming = question.into ?? removal.types;
    for (const types of onAttribute
      ? grantedOn(denial, 'insertInto', coming).map((each) => each.types)
      : insertable(denial, coming)) {
      const own = { ...question, types: question.into ? removal.types : types, into: question.into && types };
      const mayInsert = (search: LineSearch): ((link: Link) => boolean) => {
        if (!onAttribute) return mayComeBack(denial, search, { topic: 'insertInto', types });
        const into = search.verdicts.reader('insertInto', { topic: 'insertInto', types, later: true });
        return (link) => into(link) === 'holds';
      };
      yield {
        code: 'bypass-reinsert',
        question: own,
        lines: () =>
          linesWith({ ...denial, question: own }, (search) => {
            const [deletes, inserts] = [search.verdicts.to(removal), mayInsert(search)];
            return (link) => deletes(link) && inserts(link);
          }),
        routes({ root, edit, maker }) {
          const target = orGiveUp(root.find(edit.target));
          if (edit.leaf !== undefined) return leafRoutes(target, edit.leaf, edit.value).slice(1);
          return reinsertions(
            target,
            edit.source ?? orGiveUp(applied([edit], root)?.find(edit.target)).copy(maker.nextId),
          );
        },
        describe: () => [
          'by deleting the old node and inserting a new one',
          lockHint(denial, 'Deny the deletion or the insertion there too.'),
        ],
      };
    }
  }
}

/** Replacing the target itself: with one that has the new value, or to be rid of it with something else. */
function* byReplacing(denial: Denial): Generator<WayRound> {
  const { question, findings } = denial;
  const isDeletion = question.topic === 'delete';
  for (const replacing of grantedOn(denial, 'replace', question.types)) {
    const into = replacing.into ?? [];
    const types = replacing.types.filter((type) =>
      isDeletion ? into.some((each) => each !== type) : into.includes(type),
    );
    const formsAt = ({ parent, type }: Link): Link['form'][] =>
      (parent?.form.children ?? []).filter(({ key }) => into.includes(key) && (key === type) !== isDeletion);
    if (types.length === 0) continue;
    yield {
      code: 'bypass-ancestor',
      question: { ...question, types },
      minimal: true,
      lines: () =>
        linesWith(
          { ...denial, question: { ...question, types } },
          ({ verdicts }) => verdicts.to(replacing),
          (link) => formsAt(link).length > 0,
        ),
      routes({ root, edit, maker, choices }, link) {
        const form = orGiveUp(choices.pick(formsAt(link).filter(maker.isFinite)));
        const source = isDeletion ? maker.element(form) : orGiveUp(applied([edit], root)?.find(edit.target));
        return [
          [{ kind: 'replace', target: edit.target, source: source.copy(maker.nextId) }],
          ...(isDeletion ? [[{ kind: 'rename' as const, target: edit.target, form }]] : []),
        ];
      },
      describe: (_passage, _example, { type }) => [
        `by replacing the whole ${findings.policy.scope.spell(type)}`,
        lockHint(denial, 'Give replace the same condition.'),
      ],
    };
  }
}

/** An element's value is its text too. */
function* byText(denial: Denial): Generator<WayRound> {
  const text: Question = { topic: 'replaceValue', types: [TEXT_TYPE] };
  if (!hasGrant(denial.role, text)) return;
  yield {
    code: 'bypass-edit',
    lines: () =>
      linesWith(
        denial,
        ({ verdicts }) => verdicts.to(text),
        ({ form }) => form.allowsText,
      ),
    routes({ root, edit }) {
      const target = orGiveUp(root.find(edit.target));
      target.text ||= edit.value === 'old' ? 'older' : 'old';
      return leafRoutes(target, TEXT_TYPE, edit.value || undefined).slice(1);
    },
    describe: () => ['with its right on text', lockHint(denial, 'Deny update[text()] there too.')],
  };
}

/** A right to insert at one position, which comes from above the denial. One at or under it is an exception made on purpose. */
function* byPosition(denial: Denial, on: string): Generator<WayRound> {
  const { findings, role, question } = denial;
  for (const topic of POSITIONS.filter((each) =>
    role.rules.some((rule) => rule.right === each && canHold(rule)),
  )) {
    const positional = { ...question, topic };
    const receiver = (link: Link): Link => (isBeside(topic) ? (link.parent ?? link) : link);
    yield {
      code: 'bypass-position',
      question: positional,
      lines() {
        const [search, grants] = [findings.search(role), rightTrack(role, topic, positional)];
        const latest = search.tracks.add({
          initial: 'none',
          concerns: new Set([on, ...(grants.concerns ?? [])]),
          ruleAt: (type) =>
            grants.ruleAt(type, undefined) || type === on
              ? { value: type !== on || !!grants.ruleAt(type, undefined), seals: false }
              : undefined,
        });
        const [denied, may] = [deniedIn(search, denial), search.verdicts.to(positional)];
        return search.lines([
          findings.questions.stage(
            positional,
            (link) => latest(link) === 'fails' && may(link) && denied(receiver(link)),
          ),
        ]);
      },
      denied: (example, link) => ({
        ...example.edit,
        kind: 'insert-into',
        target: example.at(receiver(link)).id,
      }),
      routes: ({ edit }) => [[edit]],
      describe: () => [
        `with the ${topic} right that it inherits from above`,
        'End this rule in _h, which closes every position.',
      ],
    };
  }
}

/** A place between two siblings has several names, and `insertInto` grants those that no rule denies. */
function* byAnotherName(denial: Denial): Generator<WayRound> {
  const { question } = denial;
  const general: Question = { ...question, topic: 'insertInto' };
  if (!hasGrant(denial.role, general)) return;
  yield {
    code: 'bypass-position',
    lines: () =>
      linesWith(denial, ({ verdicts }) => {
        const into = verdicts.reader('insertInto', general);
        return (link) => into(isBeside(question.topic) ? link.parent : link) === 'holds';
      }),
    routes({ root, edit }) {
      const source = orGiveUp(edit.source);
      const { parent, index } = orGiveUp(applied([edit], root)?.find(source.id));
      return insertions(orGiveUp(parent), source, parent?.elements[index - 1], parent?.elements[index + 1])
        .slice(1)
        .map((each) => [each]);
    },
    accepts: (passage) => grantsOf(passage).every(({ right }) => right === 'insertInto'),
    describe: () => [
      'by naming the same place in another way',
      'Grant the positions that you mean, in place of insertInto.',
    ],
  };
}

/** Bringing in something that is permitted, or using what is there, and replacing that. */
function* byReplacingAnother(denial: Denial): Generator<WayRound> {
  const { findings, clause, question } = denial;
  const coming = question.into ?? question.types;
  const holderOf = (link: Link): Link | undefined =>
    isInsertion(question.topic) && !isBeside(question.topic) ? link : link.parent;
  for (const replacing of grantedOn(denial, 'replace', findings.questions.forms.names)) {
    const into = (replacing.into ?? []).filter((type) => coming.includes(type));
    // One more of a type that is there already is no new thing, unless the rule asks what it is like.
    const isOther = (key: string, type: string): boolean =>
      question.into
        ? !question.types.includes(key)
        : key !== type || (!('verb' in clause) && usesSubject(clause));
    const formsAt = (link: Link, types: string[]): Link['form'][] =>
      (holderOf(link)?.form.children ?? []).filter(
        ({ key }) => replacing.types.includes(key) && types.some((type) => isOther(key, type)),
      );
    if (into.length === 0) continue;
    const own = question.into ? { ...question, into } : { ...question, types: into };
    yield {
      code: 'bypass-edit',
      question: own,
      lines: () =>
        linesWith(
          { ...denial, question: own },
          ({ verdicts }) => {
            const reader = verdicts.reader('replace', {
              ...replacing,
              subject: question.into ? 'other' : undefined,
            });
            return (link) => reader(holderOf(link)) === 'holds';
          },
          (link) => formsAt(link, into).length > 0,
        ),
      routes(example, link) {
        const { edit, maker, choices } = example;
        const [source, holder] = [orGiveUp(edit.source), example.at(holderOf(link))];
        const form = orGiveUp(choices.pick(formsAt(link, [source.type]).filter(maker.isFinite)));
        const first = maker.element(form);
        if (!question.into && choices.perhaps()) example.nodes().addChild(holder, [form]);
        const there = question.into ? [] : holder.elements.filter((child) => child.form === form);
        return [
          ...there.map(({ id }): Route => [{ kind: 'replace', target: id, source }]),
          [
            { ...edit, source: first },
            { kind: 'replace', target: first.id, source },
          ],
        ];
      },
      describe: (_passage, { edit }) => {
        const name = findings.policy.scope.spell(edit.source?.type ?? ANY);
        return [`by replacing another element with the ${name}`, `Give replace[*,${name}] the same rule.`];
      },
    };
  }
}

/** Bringing in a node that the rule lets pass, and then editing it. */
function* byEditingAfterwards(denial: Denial): Generator<WayRound> {
  const { findings, role, clause } = denial;
  const { policy, questions } = findings;
  const edits = new EditableReads(
    questions,
    policy,
    granting(role, (rule) => !isTransition(rule)),
  );
  if (!readsOfClause(clause, policy.schema).some((read) => read.anchor === 'new' && edits.mayChange(read)))
    return;
  yield {
    code: 'bypass-edit',
    lines: () => linesWith(denial, () => () => true),
    routes(example, _link, { obstacles }) {
      const { edit, root, maker } = example;
      const goal = orGiveUp(obstacles.find((each) => each.clause === clause)?.goal);
      const first = { ...edit, source: edit.source?.copy() };
      const added = newNodeOf(first, root);
      example.meet([{ ...goal, subjects: { ...goal.subjects, new: added } }], root.copy());
      if (added instanceof SampleLeaf) first.value = added.parent.get(added.type);
      const [from, to] = [orGiveUp(applied([first], root)), orGiveUp(applied([edit], root))];
      return routesBetween(maker, from, to, edit.source?.id ?? edit.target).map((rest) => [first, ...rest]);
    },
    accepts: (passage) => !grantsOf(passage).some(isTransition),
    describe: () => [
      'by adding a node that passes, and then editing it',
      'Let the rule for that edit name what it permits, with old() and new().',
    ],
  };
}

/** The ways that work on the target or next to it. */
export function* waysAtTarget(denial: Denial): Generator<WayRound> {
  const { clause, question } = denial;
  if ('verb' in clause || isOnText(question)) return;
  const [{ topic }, onElement] = [question, !isOnLeaf(question)];
  if (topic === 'replace' || topic === 'replaceValue') yield* byReinserting(denial);
  if (onElement && (topic === 'delete' || topic === 'replaceValue')) yield* byReplacing(denial);
  if (onElement && topic === 'replaceValue') yield* byText(denial);
  if (onElement && topic === 'insertInto' && !clause.seals) yield* byPosition(denial, clause.on);
  if (isInsertion(topic) && topic !== 'insertInto') yield* byAnotherName(denial);
  if (onElement && (topic === 'insertInto' || topic === 'replace')) yield* byReplacingAnother(denial);
  if (isInsertion(topic) || topic === 'replace') yield* byEditingAfterwards(denial);
}
