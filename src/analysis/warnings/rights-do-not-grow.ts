/** No permitted edits make a denied request permitted, or a hidden node visible. */
import { present } from '../../base/collections.js';
import { type Role, TEXT_TYPE } from '../../policy/model.js';
import { canHold, renames } from '../../policy/rules.js';
import { type Edit, retype } from '../examples/edits.js';
import type { Example } from '../examples/example.js';
import { isAllowed, type Obstacle, type Predictor } from '../examples/predictor.js';
import { follow, grantsOf, type Passage, routesBetween } from '../examples/routes.js';
import type { SampleElement } from '../examples/sample-element.js';
import { orGiveUp } from '../examples/sample-maker.js';
import { seemsValid, takesChildren } from '../examples/sample-validity.js';
import type { Confirmation, Script } from '../examples/witness-search.js';
import type { Form } from '../forms.js';
import { type Clause, conditionOf, readsOfClause } from '../proofs/clause-reads.js';
import { linesWhere } from '../proofs/differences.js';
import { EditableReads } from '../proofs/editable-reads.js';
import type { Link } from '../proofs/lines.js';
import type { Question } from '../proofs/questions.js';
import { renamesThatMatter } from '../proofs/renames.js';
import {
  type Denial,
  deniedIn,
  granting,
  isTransition,
  questionsAtStake,
  refusalOf,
  without,
} from './denials.js';
import { enclosing, permittedQuestions } from './enclosing.js';
import { type Finding, type Findings, whoIs } from './findings.js';
import { lockAgainst, rightFor } from './hints.js';

const CODE = 'self-escalation';

/** Changes a copy of the example's document, towards one in which the request is allowed. */
type Opening = (copy: SampleElement, example: Example, link: Link) => void;

function describe(
  { findings: { policy }, role, clause }: Denial,
  root: SampleElement,
  passage: Passage,
): Finding {
  const edit = present(passage.route[0]);
  const target = root.find(edit.target) ?? root;
  const [right, lock] = [rightFor(edit, target, policy), lockAgainst(edit, target, role, policy)];
  const inserted = edit.kind.startsWith('insert') ? edit.source?.type : undefined;
  const name = policy.scope.spell(
    (edit.leaf === TEXT_TYPE ? undefined : edit.leaf) ?? inserted ?? target.type,
  );
  const reader = 'verb' in clause ? 'pattern' : 'condition';
  const renaming = passage.route.some(({ kind }) => kind === 'rename');
  return {
    message: renaming
      ? `${whoIs(role)} can rename ${name}, and so take it out of this ${'verb' in clause ? 'pattern' : 'rule'}'s reach.`
      : `${whoIs(role)} can edit ${name}, which this ${reader} reads, and so widen its own rights.`,
    hint: renaming
      ? `${right} also permits renaming. Grant replace only from a type to itself there.`
      : lock
        ? `Keep what the ${reader} reads from changing. Write: ${lock}`
        : `Grant ${right} only where this ${reader} already ${'verb' in clause ? 'misses' : 'holds'}.`,
    related: grantsOf(passage).map((rule) => [rule, 'the edit is granted by']),
  };
}

function attempt(
  denial: Denial,
  open: Opening,
  example: Example,
  link: Link,
): Confirmation<Finding> | undefined {
  const { findings, role, clause, question } = denial;
  const predictor = example.predictor(findings.policy, role);
  const request: Edit =
    question.topic === 'protection'
      ? { kind: 'delete', target: example.at(link.milestone).id }
      : example.edit;
  const counts = (passage: Passage): boolean =>
    !grantsOf(passage).some((rule) => rule === clause && isTransition(rule));
  for (let round = 0; round < 3; round++) {
    const refusal = refusalOf(denial, example, predictor, request);
    if (!refusal) return undefined;
    const [{ root, maker, params }, obstacles] = [example, Array<Obstacle>()];
    const wanted = root.copy();
    open(wanted, example, link);
    for (let more = 0; more < 2 && example.choices.perhaps(); more++) example.nodes(wanted).vary(wanted);
    const rest = clear(wanted, example, predictor, request);
    if (round > 0 || example.choices.perhaps()) writeOutDefaults(root, wanted);
    const routes = rest.length > 0 ? [] : routesBetween(maker, root, wanted, request.target);
    const passage = follow(
      predictor,
      root,
      routes,
      obstacles,
      (each) => counts(each) && isAllowed(predictor.run([request], each.root)),
    );
    if (passage && seemsValid(root)) {
      const steps: Script = passage.calls.map((call) => [call, 'permitted']);
      const script: Script = [
        [[request], refusal.outcome],
        ...steps,
        [[request], request.kind === 'query' ? 'visible' : 'permitted'],
      ];
      return async () => {
        const witness = await findings.witnesses.confirm(findings.policy, role, { root, params }, script);
        return witness && { ...describe(denial, root, passage), witness };
      };
    }
    const others = obstacles.filter((each) => each.clause !== clause || example.choices.perhaps());
    if (!example.overcome(others) && round > 0) break;
  }
  return undefined;
}

/**
 * Makes the conditions that refuse a request come out the other way, and gives what still refuses it. Another
 * clause is moved aside in the example itself too, so that the role need not do that.
 */
function clear(wanted: SampleElement, example: Example, predictor: Predictor, request: Edit): Obstacle[] {
  for (let round = 0; ; round++) {
    const { obstacles } = predictor.judge({ ...request, source: request.source?.copy() }, wanted);
    const goal = obstacles.find((each) => each.goal)?.goal;
    if (!goal || round === 3) return obstacles;
    example.meet([goal], wanted);
  }
}

/** An attribute that is written out with its default can be set, where an omitted one would have to be inserted. */
function writeOutDefaults(root: SampleElement, wanted: SampleElement): void {
  for (const { id, attributes, form } of wanted.subtree) {
    const element = root.find(id);
    for (const key of attributes.keys())
      element?.set(key, element.get(key) ?? form.attributes.get(key)?.default);
  }
}

/** Gives the element at the line's milestone another name. */
function renaming(into: string[]): Opening {
  const names = new Set(into);
  return (copy, example, link) => {
    const [element, original] = [
      orGiveUp(copy.find(example.at(link.milestone).id)),
      example.at(link.milestone),
    ];
    const { maker, choices } = example;
    const forms = (element.parent?.form.children ?? []).filter(
      ({ key }) => key !== element.type && names.has(key),
    );
    const suits = (form: Form): boolean =>
      form.needed.every(({ key }) => original.form.attributes.has(key)) &&
      element.elements.every(({ type }) => form.childrenNamed(type).length > 0);
    const isReady = (form: Form): boolean => takesChildren(form, retype(element.copy(), form).elements);
    const likely = forms.filter(suits);
    const form = orGiveUp(
      choices.pick([
        ...likely.filter(isReady),
        ...likely.filter((each) => !isReady(each)),
        ...forms.filter((each) => !suits(each)),
      ]),
    );
    retype(element, form);
    // What the new type needs is there from the start if the old one allows it, and else comes in the same request.
    for (const { key } of form.needed.filter((each) => !element.attributes.has(each.key))) {
      element.set(key, maker.attributeValue(element, key));
      if (original.form.attributes.has(key)) original.set(key, element.get(key));
    }
    if (
      !takesChildren(form, element.elements) &&
      maker.rearrange(element, { stays: (child) => !!child.find(example.edit.target) })
    ) {
      const children = retype(element.copy(), original.form).elements;
      if (takesChildren(original.form, children)) original.splice(0, original.elements.length, ...children);
    }
  };
}

function* linesOf(denial: Denial, outer?: Question): Generator<Link> {
  const { findings, role, clause, question } = denial;
  const { policy, questions } = findings;
  if (question.topic === 'protection') {
    if (!outer)
      for (const { link } of linesWhere(
        { policy, role: without(role, clause) },
        { policy, role },
        questions,
        question,
        true,
      ))
        yield link;
    return;
  }
  const search = findings.search(role);
  const last = questions.stage(question, deniedIn(search, denial), outer ? 'declared' : 'valid');
  const into = new Set(outer?.into);
  const first = outer && {
    ...questions.stage(outer, search.verdicts.to(outer), 'declared'),
    fits: ({ parent, type }: Link) =>
      (parent?.form.children ?? []).some(({ key }) => key !== type && into.has(key)),
  };
  yield* search.lines(first ? [first, last] : [last], question.topic === 'read' ? () => true : undefined);
}

export async function rightsDoNotGrow(findings: Findings, role: Role, clause: Clause): Promise<void> {
  const { policy, questions } = findings;
  if (findings.isSettled(CODE, clause, role)) return;
  const edits = new EditableReads(
    questions,
    policy,
    granting(role, (rule) => rule !== clause || !isTransition(rule)),
    clause,
  );
  const isEditable = readsOfClause(clause, policy.schema).some(
    (read) => read.anchor !== 'new' && edits.mayChange(read),
  );
  // A rename can help only towards a right that some rule grants.
  const isWithinReach =
    'verb' in clause ||
    clause.right === 'read' ||
    conditionOf(clause) !== undefined ||
    role.rules.some((rule) => canHold(rule) && rule.right.slice(0, 6) === clause.right.slice(0, 6));
  const renamings =
    isWithinReach && role.rules.some((rule) => renames(rule) && canHold(rule))
      ? permittedQuestions(findings, role, 'replace')
      : [];
  for (const question of isEditable || renamings.length > 0 ? questionsAtStake(findings, role, clause) : []) {
    const denial = { findings, role, clause, question };
    const outers = enclosing(
      findings,
      renamesThatMatter(policy.schema, role, clause, question, renamings),
      questions.admits(question),
      true,
    );
    for (const outer of [...(isEditable ? [undefined] : []), ...outers]) {
      await findings.examine(CODE, clause, role, {
        question,
        minimal: question.topic === 'protection',
        optionalMilestone: question.topic === 'protection',
        lines: linesOf(denial, outer),
        attempt: (example, link) =>
          attempt(denial, outer ? renaming(outer.into ?? []) : () => undefined, example, link),
      });
    }
  }
}
