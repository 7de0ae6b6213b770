/** The ways in which a permitted edit of a whole element can have the effect of a denied one inside it. */
import { ANY } from '../../policy/model.js';
import { applied, type Edit } from '../examples/edits.js';
import type { Example } from '../examples/example.js';
import { insertions, leafRoutes, reinsertions } from '../examples/routes.js';
import type { SampleElement } from '../examples/sample-element.js';
import { orGiveUp } from '../examples/sample-maker.js';
import type { Formula } from '../logic/diagrams.js';
import { placeOf } from '../logic/logic.js';
import { SELF } from '../logic/tests.js';
import type { Link, Stage } from '../proofs/lines.js';
import {
  ENCLOSING,
  isBeside,
  isInsertion,
  isOnAttribute,
  isOnLeaf,
  isOnText,
  type Question,
} from '../proofs/questions.js';
import { type Denial, deniedIn } from './denials.js';
import { enclosing, keepingType, permittedQuestions } from './enclosing.js';
import type { LineSearch } from './findings.js';
import { insertable, lockHint, mayComeBack, type WayRound } from './ways-round.js';

/** Whether the line of a question ends at an element that holds what changes. */
const endsAtHolder = (question: Question): boolean =>
  isOnLeaf(question) || (isInsertion(question.topic) && !isBeside(question.topic));

/** The element that comes has the attribute that the denied request would set, and that is not as it was. */
function withNewAttribute(
  {
    findings: {
      questions: { logic },
    },
    question: { types },
  }: Denial,
  known: Formula,
): Formula {
  const { tests } = logic;
  const added = placeOf('new');
  const joined = logic.identifying(known, [...placeOf('new', ENCLOSING), ...types], added);
  const values = tests
    .in(joined)
    .filter((test) => test.kind === 'value' && test.equals !== undefined && test.place[0] === added[0]);
  return tests.and(
    joined,
    ...values.map((test) =>
      tests.not(tests.and(tests.of(test), tests.of({ ...test, place: [SELF, ...types] }))),
    ),
  );
}

/**
 * The lines on which an element passes a first stage, and the denied request is at or under it.
 * @param reach whether the element may be the last of the line, or must be
 */
function linesUnder(
  denial: Denial,
  stageIn: (search: LineSearch) => Stage,
  reach: 'any' | 'itself' | 'above' = 'any',
  removes = true,
): Iterable<Link> {
  const { findings, role, question } = denial;
  const { questions } = findings;
  const search = findings.search(role);
  const [outer, denied] = [stageIn(search), deniedIn(search, denial, false)];
  const isUniform = !role.rules.some(
    ({ right, type }) => right === 'delete' && question.types.length > 1 && question.types.includes(type),
  );
  const lets =
    removes && !endsAtHolder(question) && !isInsertion(question.topic) && isUniform
      ? search.verdicts.to({ topic: 'protection', types: question.types })
      : () => true;
  const met = (link: Link): boolean =>
    (link.milestone === link ? endsAtHolder(question) && reach !== 'above' : reach !== 'itself') &&
    denied(link) &&
    lets(link);
  const stage = questions.stage(question, met, 'declared');
  const setsOwn = (link: Link): boolean =>
    link.milestone === link &&
    isOnAttribute(question) &&
    question.topic === 'replaceValue' &&
    question.types.length === 1;
  const narrowed = (link: Link): Formula =>
    questions.withSubject(question, setsOwn(link) ? withNewAttribute(denial, link.known) : link.known);
  return search.lines([outer, { ...stage, narrowed }]);
}

/** The element at a line's milestone, as it would be if the denied request had gone through. */
function changed(example: Example, link: Link): SampleElement {
  return orGiveUp(applied([example.edit], example.root)?.find(example.at(link.milestone).id));
}

function hintFor(denial: Denial, { edit }: Example, link: Link, right: string): string {
  const { findings, clause, question } = denial;
  const spell = (key: string): string => findings.policy.scope.spell(key);
  const name = spell(link.milestone?.type ?? ANY);
  const type = spell(edit.leaf ?? edit.source?.type ?? ANY);
  const grant = right === 'replace' ? `replace[${name},${name}]` : `${right}[${name}]`;
  const asking = (condition: string): string => `Let the rule for ${grant} ask for: ${condition}`;
  if (isInsertion(question.topic) && right !== 'delete') return asking(`not(new()//${type})`);
  if (isOnAttribute(question) && right === 'delete') return asking(`not(old()//${type})`);
  if (isOnAttribute(question) && link.milestone?.parent === link.parent)
    return asking(`old()/${type} = new()/${type} or not(old()/${type} | new()/${type})`);
  if (isOnAttribute(question)) return asking(`not(old()//${type} | new()//${type})`);
  if (question.topic === 'delete' && !('verb' in clause)) return 'Write: option subtrees = protected';
  return lockHint(denial, `Deny ${grant} there too.`);
}

export function* waysFromAbove(denial: Denial): Generator<WayRound> {
  const { findings, role, question } = denial;
  const { questions, policy } = findings;
  const { topic } = question;
  const around = (candidates: Question[]): Question[] =>
    enclosing(findings, candidates, questions.admits(question), endsAtHolder(question));
  const permitted =
    (outer: Question) =>
    (search: LineSearch): Stage =>
      questions.stage(outer, search.verdicts.to(outer), 'declared');
  const describing =
    (how: string, right: string): WayRound['describe'] =>
    (_passage, example, link) => [
      how.replace('%', policy.scope.spell(link.milestone?.type ?? ANY)),
      hintFor(denial, example, link, right),
    ];
  const [code, deletions] = [
    'bypass-ancestor' as const,
    around(permittedQuestions(findings, role, 'delete')),
  ];

  for (const outer of topic === 'delete' ? deletions : []) {
    yield {
      ...{ code, optionalMilestone: true, minimal: true },
      lines: () => linesUnder(denial, permitted(outer)),
      routes: (example, link) => [[{ kind: 'delete', target: example.at(link.milestone).id }]],
      describe: describing('by deleting the % above', 'delete'),
    };
  }
  for (const outer of isOnText(question) ? around(permittedQuestions(findings, role, 'replaceValue')) : []) {
    yield {
      code,
      lines: () => linesUnder(denial, permitted(outer), 'itself'),
      routes: (example, link) =>
        leafRoutes(example.at(link), example.edit.leaf ?? '', example.edit.value).slice(0, 1),
      describe: describing('by setting the value of the whole %', 'replaceValue'),
    };
  }
  const replacements = permittedQuestions(findings, role, 'replace');
  for (const outer of around(topic === 'delete' ? replacements : replacements.flatMap(keepingType))) {
    yield {
      ...{ code, minimal: topic === 'delete' },
      lines: () => linesUnder(denial, permitted(outer)),
      routes(example, link) {
        const { id, parent, type } = example.at(link.milestone);
        const forms = (topic === 'delete' ? (parent?.form.children ?? []) : []).filter(
          (form) => form.key !== type && outer.into?.includes(form.key),
        );
        const other = example.choices.pick(forms.filter(example.maker.isFinite));
        const sources = [
          changed(example, link).copy(example.maker.nextId),
          ...(other ? [example.maker.element(other)] : []),
        ];
        return sources.map((source): Edit[] => [{ kind: 'replace', target: id, source }]);
      },
      describe: describing('by replacing the whole %', 'replace'),
    };
  }
  const brought =
    isInsertion(topic) && !('verb' in denial.clause) ? insertable(denial, questions.forms.names) : [];
  for (const outer of around(brought.map((types) => ({ topic: 'insertInto', types, subject: ENCLOSING })))) {
    const stageIn = (search: LineSearch): Stage => {
      const [inserts, locks] = [mayComeBack(denial, search, outer), search.verdicts.locks(outer)];
      return {
        admits: (type) => outer.types.includes(type),
        met: (link) => link.parent !== undefined && inserts(link) && !locks(link.parent),
      };
    };
    yield {
      code: 'bypass-subtree',
      optionalMilestone: true,
      lines: () => linesUnder(denial, stageIn, 'any', false),
      start(example, link) {
        const root = example.root.copy();
        root.find(example.at(link.milestone).id)?.replaceWith();
        return root;
      },
      routes(example, link) {
        const { parent, index } = example.at(link.milestone);
        const [previous, next] = [parent?.elements[index - 1], parent?.elements[index + 1]];
        return insertions(orGiveUp(parent), changed(example, link).copy(), previous, next).map((edit) => [
          edit,
        ]);
      },
      describe: describing('by inserting a whole % that holds it', 'insertInto'),
    };
  }
  for (const removal of topic === 'delete' ? [] : deletions) {
    for (const types of insertable(denial, removal.types)) {
      const outer = { ...removal, types };
      const stageIn = (search: LineSearch): Stage => {
        const [deletes, inserts] = [search.verdicts.to(outer), mayComeBack(denial, search, outer)];
        return questions.stage(outer, (link) => deletes(link) && inserts(link), 'declared');
      };
      for (const reach of isInsertion(topic)
        ? (['any'] as const)
        : isOnLeaf(question)
          ? (['itself', 'above'] as const)
          : (['above'] as const)) {
        yield {
          code: reach === 'itself' ? 'bypass-reinsert' : code,
          unless: isInsertion(topic) ? 'bypass-subtree' : 'bypass-reinsert',
          lines: () => linesUnder(denial, stageIn, reach),
          routes: (example, link) =>
            reinsertions(example.at(link.milestone), changed(example, link).copy(example.maker.nextId)),
          describe: describing(
            reach === 'itself'
              ? 'by deleting the old node and inserting a new one'
              : 'by deleting the % above and inserting another',
            'delete',
          ),
        };
      }
    }
  }
}
