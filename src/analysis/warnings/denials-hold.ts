/** No denial can be got round. Each way round is searched for along the schema, and reported only once it has been run. */
import { decidedAt, nearestRule, rightTrack } from '../proofs/role-verdicts.js';
import type { Draft } from '../examples/sample-element.js';
import { type Finding, type Inquiry, type Search, whoIs } from './findings.js';
import type { Link } from '../proofs/lines.js';
import { perform, type Probe } from '../examples/edits.js';
import {
  isBeside,
  isInsertion,
  isOnAttribute,
  isOnLeaf,
  isOnText,
  type Question,
} from '../proofs/questions.js';
import type { Scene } from '../examples/example.js';
import type { WarningCode } from '../../base/codes.js';
import { present } from '../../base/collections.js';
import { POSITIONS, type Role, type Rule, TEXT_TYPE } from '../../policy/model.js';
import { canFail, canHold } from '../../policy/rules.js';
import { enclosingQuestions, permittedQuestions, type WholeEdit } from './enclosing.js';

interface Denial {
  inquiry: Inquiry;
  role: Role;
  rule: Rule;
  question: Question;
}

type Way = Omit<Finding, 'rule' | 'code'> | undefined;

/** Whether the denied request is refused, by this rule and for no other reason than the rules. */
function deniedIn(search: Search, { rule, question }: Denial): (link: Link) => boolean {
  const [sees, denied, permitted] = [
    search.answers.seesTarget(question),
    search.answers.deniedBy(rule, question),
    search.answers.to(question),
  ];
  const locked = search.answers.locks(question);
  return (link) => denied(link) && sees(link) && !locked(link) && !permitted(link);
}

function deniesAnything(denial: Denial): boolean {
  const search = denial.inquiry.search(denial.role);
  const [found] = search.lines([search.stage(denial.question, deniedIn(search, denial))]);
  return found !== undefined;
}

/** Runs the steps, each with the outcome that it must have. */
async function confirm(
  { inquiry, role }: Denial,
  scene: Pick<Scene, 'root' | 'params'>,
  steps: [Probe, string][],
): Promise<Finding['witness']> {
  // Under a condition on new(), it may be denied to set a value to what it is. To get round that shows nothing.
  const isIdle = ({ kind, target, attribute, value }: Probe): boolean =>
    kind === 'replace-value' &&
    attribute !== undefined &&
    scene.root.find(target)?.attributes.get(attribute) === value;
  const trial = steps.some(([probe]) => isIdle(probe)) ? undefined : await inquiry.trial(role, scene);
  return trial && steps.every(([probe, outcome]) => trial.run(probe) === outcome) ? trial.witness : undefined;
}

/** An element as it would be if the denied request had gone through. */
function changed({ inquiry }: Denial, { root, probe }: Scene, element: Draft): Draft | undefined {
  const copy = root.copy();
  const target = present(copy.find(probe.target));
  const placed =
    probe.kind === 'insert-into' && probe.source
      ? inquiry.drafter.addChild(target, [probe.source.form])
      : undefined;
  if (placed && probe.source) placed.replaceWith(probe.source.copy());
  else perform(probe, target);
  return copy.find(element.id);
}

/** Deleting, replacing or setting an element above, or inserting one that brings the denied element along. */
async function throughEnclosing(denial: Denial, topic: WholeEdit): Promise<Way> {
  const { inquiry, role, question } = denial;
  const holdsIt = isOnLeaf(question) || (isInsertion(question.topic) && !isBeside(question.topic));
  for (const outer of enclosingQuestions(inquiry, role, topic, inquiry.questions.admits(question), holdsIt)) {
    const search = inquiry.search(role);
    const [may, denied] = [search.answers.to(outer), deniedIn(search, denial)];
    const inserts = topic === 'insertInto';
    const entry = inserts
      ? {
          admits: (type: string) => outer.types.includes(type),
          met: ({ parent }: Link) => parent !== undefined && may(parent),
        }
      : search.stage(outer, may);
    const lines = search.lines([
      entry,
      search.stage(
        question,
        (link) => (link.milestone === link ? holdsIt : topic !== 'replaceValue') && denied(link),
      ),
    ]);
    const marks = (link: Link): object =>
      topic.startsWith('replace') ? {} : { milestone: [{ before: present(link.milestone).form.letter }] };
    for (const [scene, link] of search.scenes(lines, question, marks)) {
      const element = scene.at(link.milestone);
      const source =
        topic === 'delete' || topic === 'replaceValue' ? undefined : changed(denial, scene, element);
      const root = scene.root.copy();
      if (inserts) root.find(element.id)?.replaceWith();
      // Once the subtree is in, the same request is still denied.
      const again = {
        ...scene.probe,
        ...(scene.probe.source ? { source: inquiry.drafter.element(scene.probe.source.form) } : {}),
      };
      const steps: [Probe, string][] = inserts
        ? [
            [{ kind: 'insert-into', target: present(element.parent).id, source }, 'permitted'],
            [again, 'denied'],
          ]
        : [
            [scene.probe, 'denied'],
            [
              {
                kind: topic === 'replaceValue' ? 'replace-value' : topic,
                target: element.id,
                source,
                value: scene.probe.value,
              },
              'permitted',
            ],
          ];
      const witness = await confirm(denial, { ...scene, root }, steps);
      if (!witness) continue;
      const name = inquiry.policy.scope.spell(element.type);
      const how = {
        delete: `deleting the ${name} above`,
        replace: `replacing the whole ${name}`,
        replaceValue: `setting the value of the whole ${name}`,
        insertInto: `inserting a whole ${name} that holds it`,
      }[topic];
      const right = {
        delete: `delete[${name}]`,
        replace: `replace[${name},*]`,
        replaceValue: `replaceValue[${name}]`,
        insertInto: `insertInto[${name}]`,
      }[topic];
      const protects =
        question.topic === 'delete' && !isOnAttribute(question) ? ', or set option subtrees = protected' : '';
      return {
        message: `${whoIs(role)} can get round this denial by ${how}.`,
        hint: `Deny ${right} there too${protects}.`,
        related: [[nearestRule(rightTrack(role, topic, outer), link.milestone?.parent), 'granted by']],
        witness,
      };
    }
  }
  return undefined;
}

async function throughAncestor(denial: Denial): Promise<Way> {
  const { topic } = denial.question;
  const isProtected =
    topic === 'delete' && !isOnAttribute(denial.question) && denial.inquiry.policy.subtrees === 'protected';
  if (isProtected) return undefined;
  return (
    (topic === 'delete' ? await throughEnclosing(denial, 'delete') : undefined) ??
    (isOnText(denial.question) ? await throughEnclosing(denial, 'replaceValue') : undefined) ??
    throughEnclosing(denial, 'replace')
  );
}

/** Deleting the old node, of one of these types, and inserting the new, in either order. */
async function throughReinsertion(denial: Denial, types = denial.question.types): Promise<Way> {
  const { inquiry, role, question } = denial;
  const attribute = isOnAttribute(question);
  const [removal, insertion]: [Question, Question] = [
    { topic: 'delete', types },
    { topic: 'insertInto', types: question.into ?? types },
  ];
  const search = inquiry.search(role);
  const [denied, mayDelete, mayInsert] = [
    deniedIn(search, denial),
    search.answers.to(removal),
    search.answers.to(insertion),
  ];
  const possible = (link: Link): boolean =>
    (attribute || (types.includes(link.type) && link.parent !== undefined)) &&
    denied(link) &&
    mayDelete(link) &&
    mayInsert(attribute ? link : (link.parent ?? link));
  for (const [scene, link] of search.scenes(search.lines([search.stage(question, possible)]), question)) {
    const { probe } = scene;
    const old = scene.at(link);
    const source = attribute
      ? undefined
      : (probe.source ?? Object.assign(inquiry.drafter.element(old.form), { text: probe.value }));
    const remove: Probe = { kind: 'delete', target: old.id, attribute: probe.attribute };
    const insert: Probe = {
      ...probe,
      onText: false,
      kind: 'insert-into',
      target: (attribute ? old : present(old.parent)).id,
      source,
    };
    for (const order of [
      [remove, insert],
      [insert, remove],
    ]) {
      const witness = await confirm(denial, scene, [
        [probe, 'denied'],
        ...order.map((step): [Probe, string] => [step, 'permitted']),
      ]);
      const grant = (each: Question): Rule | undefined =>
        nearestRule(
          rightTrack(role, each === removal ? 'delete' : 'insertInto', each),
          decidedAt(removal, link),
        );
      if (!witness) continue;
      return {
        message: `${whoIs(role)} can get round this denial by deleting the old node and inserting a new one.`,
        hint: 'Deny the deletion or the insertion there too.',
        related: [
          [grant(removal), 'deletion granted by'],
          [grant(insertion), 'insertion granted by'],
        ],
        witness,
      };
    }
  }
  return undefined;
}

/** Deleting the element that holds the text, and inserting another. */
async function throughNewHolder(denial: Denial): Promise<Way> {
  const { inquiry, role } = denial;
  const insertable = permittedQuestions(inquiry, role, 'insertInto');
  for (const removal of permittedQuestions(inquiry, role, 'delete')) {
    for (const insertion of insertable) {
      const types = removal.types.filter((type) => insertion.types.includes(type));
      const way = types.length > 0 ? await throughReinsertion(denial, types) : undefined;
      if (way) return way;
    }
  }
  return undefined;
}

/** A right to insert at one position, which comes from above the denial. One at or under it is an exception made on purpose. */
async function throughPosition(denial: Denial): Promise<Way> {
  const { inquiry, role, rule, question } = denial;
  for (const topic of POSITIONS.filter((each) =>
    role.rules.some((other) => other.right === each && canHold(other)),
  )) {
    const search = inquiry.search(role);
    const positional = { ...question, topic };
    const grants = rightTrack(role, topic, positional);
    const latest = search.tracks.add({
      initial: 'none',
      concerns: new Set([rule.on, ...(grants.concerns ?? [])]),
      ruleAt: (type) =>
        grants.ruleAt(type, undefined)
          ? { value: true, seals: false }
          : type === rule.on
            ? { value: false, seals: false }
            : undefined,
    });
    const [denied, may] = [deniedIn(search, denial), search.answers.to(positional)];
    const receiver = (link: Link): Link => (isBeside(topic) ? (link.parent ?? link) : link);
    const lines = search.lines([
      search.stage(positional, (link) => latest(link) === 'fails' && may(link) && denied(receiver(link))),
    ]);
    for (const [scene, link] of search.scenes(lines, positional)) {
      const direct: Probe = { ...scene.probe, kind: 'insert-into', target: scene.at(receiver(link)).id };
      const witness = await confirm(denial, scene, [
        [direct, 'denied'],
        [scene.probe, 'permitted'],
      ]);
      if (!witness) continue;
      return {
        message: `${whoIs(role)} can get round this denial with the ${topic} right that it inherits from above.`,
        hint: 'End this rule in _h, which closes every position.',
        related: [[nearestRule(grants, link), 'granted by']],
        witness,
      };
    }
  }
  return undefined;
}

function waysRound({ right, type, seals }: Rule): [WarningCode, (denial: Denial) => Promise<Way>][] {
  const ancestor: [WarningCode, typeof throughAncestor] = ['bypass-ancestor', throughAncestor];
  if (right === 'delete') return [ancestor];
  if (right === 'replace' || right === 'replaceValue')
    return [ancestor, ['bypass-reinsert', type === TEXT_TYPE ? throughNewHolder : throughReinsertion]];
  const subtree: typeof ancestor = ['bypass-subtree', (denial) => throughEnclosing(denial, 'insertInto')];
  if (right !== 'insertInto') return [];
  return [
    subtree,
    ancestor,
    ...(seals || type.startsWith('@') ? [] : [['bypass-position', throughPosition] as typeof ancestor]),
  ];
}

export async function denialsHold(inquiry: Inquiry): Promise<void> {
  for (const role of inquiry.policy.roles) {
    for (const rule of role.rules.filter(canFail)) {
      const ways = waysRound(rule);
      for (const question of inquiry.questions.about(rule.right, rule)) {
        if (ways.every(([code]) => inquiry.isSettled(code, rule))) break;
        const denial = { inquiry, role, rule, question };
        if (!deniesAnything(denial)) continue;
        for (const [code, find] of ways) {
          const way = inquiry.isSettled(code, rule) ? undefined : await find(denial);
          if (way) inquiry.report({ ...way, code, rule });
        }
      }
    }
  }
}
