/** Whether a role may edit what one of its conditions reads, at a place where that condition says no. */
import { ANY, ANY_ATTRIBUTE, type Policy, POSITIONS, type Role, TEXT_TYPE } from '../../policy/model.js';
import { canHold, renames, subjectsOf } from '../../policy/rules.js';
import { isAttributeKey } from '../../schema/names.js';
import { WILD, WILD_ATTRIBUTE } from '../../schema/schema.js';
import type { Form } from '../forms.js';
import { FALSE, type Formula, TRUE } from '../logic/diagrams.js';
import { placeOf } from '../logic/logic.js';
import { PARENT, type Place, SELF } from '../logic/tests.js';
import { type Clause, conditionOf, contextOf } from './clause-reads.js';
import { fitInLists } from './joint-edits.js';
import type { Link, Stage } from './lines.js';
import {
  concerns,
  isBeside,
  isInsertion,
  isOnLeaf,
  type Question,
  type Questions,
  type Topic,
} from './questions.js';
import type { Anchor, Read } from './reads.js';
import { RoleVerdicts, Tracks, visibilityTrack } from './role-verdicts.js';

/** Names the node that the denied request would change. */
const DENIED = 'denied';

const among = (keys: string[]): ((key: string) => boolean) => {
  const all = new Set(keys);
  return all.has(WILD) || all.has(WILD_ATTRIBUTE) ? () => true : (key) => all.has(key);
};

/** Whether a role has a rule that could grant it. */
export function hasGrant({ rules }: Role, question: Question): boolean {
  const bears = (right: string): boolean =>
    right === question.topic || (right === 'insertInto' && isInsertion(question.topic));
  return rules.some((rule) => bears(rule.right) && canHold(rule) && concerns(rule, question));
}

/** Each kind of edit that changes what is read, and whether its line ends at the holder or at a child of that. */
function* editsOf(questions: Questions, { keys, holders }: Read): Generator<[Question, atChild: boolean]> {
  function* about(topic: Topic, types: string[], side: 'types' | 'into' = 'types'): Generator<Question> {
    const isRead = among(types);
    for (const question of questions.about(topic, {
      type: isAttributeKey(types[0] ?? '') ? ANY_ATTRIBUTE : ANY,
    })) {
      const some = question[side]?.filter(isRead) ?? [];
      if (some.length > 0) yield { ...question, [side]: some };
    }
  }
  if (keys[0] === TEXT_TYPE) {
    yield [{ topic: 'replaceValue', types: keys }, false];
    for (const question of about('replaceValue', holders)) yield [question, false];
    return;
  }
  const topics: Topic[] = isAttributeKey(keys[0] ?? '')
    ? ['replaceValue', 'insertInto', 'delete']
    : ['delete', 'replace', 'insertInto', ...POSITIONS];
  for (const topic of topics) {
    for (const question of [
      ...about(topic, keys),
      ...(topic === 'replace' ? about(topic, keys, 'into') : []),
    ])
      yield [question, !isOnLeaf(question) && (!isInsertion(topic) || isBeside(topic))];
  }
}

export class EditableReads {
  private readonly refusals = new Map<string, Map<Form, Formula>>();

  /** @param clause if given, only edits count that are made where it says no */
  constructor(
    private readonly questions: Questions,
    private readonly policy: Policy,
    private readonly role: Role,
    private readonly clause?: Clause,
  ) {}

  /** If this is false, no permitted edit changes what is read. */
  mayChange(read: Read): boolean {
    const { questions, role } = this;
    const isHolder = among(read.holders);
    for (const [question, atChild] of editsOf(questions, read)) {
      if (!hasGrant(role, question)) continue;
      const tracks = new Tracks(questions.logic);
      const verdicts = new RoleVerdicts(this.policy, role, tracks);
      const edit = questions.stage(
        question,
        verdicts.to(question),
        fitInLists(questions.forms, [role], question),
      );
      const held = {
        ...edit,
        fits: (link: Link) =>
          isHolder((atChild ? link.parent : link)?.type ?? '') && edit.fits?.(link) !== false,
      };
      const stages = this.anchored(held, read.anchor, read.depth + Number(atChild), tracks);
      if (!tracks.lines(stages, (link) => !verdicts.isCutOff(link)).next().done) return true;
    }
    return false;
  }

  /** The stages of an edit that is made so far under an anchor at which the clause says no. */
  private anchored(edit: Stage, anchor: Anchor, distance: number, tracks: Tracks): Stage[] {
    const {
      clause,
      questions: { logic },
    } = this;
    if (!clause || anchor === 'any' || anchor === 'new') return [edit];
    const applies = anchor === 'self' ? this.application(clause, tracks) : () => true;
    const given = (link: Link, refusal: Formula): Formula =>
      logic.tests.and(edit.narrowed?.(link) ?? link.known, refusal);
    const refusalAt = (link?: Link): Formula => (link ? this.refusal(clause, anchor, link.form) : FALSE);
    if (distance === 0)
      return [
        {
          ...edit,
          met: (link) => applies(link) && edit.met(link),
          narrowed: (link) => given(link, refusalAt(link)),
        },
      ];
    if (distance === 1) {
      const narrowed = (link: Link): Formula =>
        given(link, logic.atChild(logic.kept(refusalAt(link.parent)), link.type));
      return [{ ...edit, met: (link) => applies(link.parent) && edit.met(link), narrowed }];
    }
    return [
      { admits: () => true, met: applies, narrowed: (link) => logic.tests.and(link.known, refusalAt(link)) },
      edit,
    ];
  }

  /** Whether the clause is evaluated at an element, as far as the element's type does not tell. */
  private application(clause: Clause, tracks: Tracks): (link: Link | undefined) => boolean {
    if ('verb' in clause) return clause.attribute ? () => true : tracks.matches([clause]);
    if (clause.right !== 'read' || isAttributeKey(clause.type)) return () => true;
    const track = visibilityTrack(this.role);
    const ruleAt: typeof track.ruleAt = (...place) =>
      track.ruleAt(...place) === clause ? { ...clause, value: true } : undefined;
    const verdict = tracks.add({ ...track, initial: 'none', local: true, ruleAt });
    return (link) => verdict(link) === 'holds';
  }

  /** What must be so at an anchor of this form, for the clause to say no now and yes after an edit. */
  private refusal(clause: Clause, anchor: Anchor, form: Form): Formula {
    const { forms, logic } = this.questions;
    const known = this.refusals.get(anchor) ?? new Map<Form, Formula>();
    const isContext = among(contextOf(clause, forms.schema));
    const contexts = (): Form[] =>
      (anchor === 'self' ? [form] : anchor === 'parent' ? form.children : forms.all).filter(({ key }) =>
        isContext(key),
      );
    const formula =
      known.get(form) ??
      logic.tests.or(...contexts().map((each) => this.refusalIn(clause, anchor, each, form)));
    this.refusals.set(anchor, known.set(form, formula));
    return formula;
  }

  private refusalIn(clause: Clause, anchor: Anchor, context: Form, form: Form): Formula {
    const {
      questions,
      questions: {
        logic,
        logic: { tests },
      },
    } = this;
    const condition = conditionOf(clause);
    if (!condition) return TRUE;
    const own = (place: Place): Place | undefined =>
      place[0] !== SELF
        ? undefined
        : anchor !== 'parent'
          ? place
          : place[1] === PARENT
            ? [SELF, ...place.slice(2)]
            : undefined;
    if ('verb' in clause) return tests.moved(logic.formula(condition, context), own);
    const types = isAttributeKey(clause.type) ? [clause.type] : anchor === 'old' ? [form.key] : [];
    const whole = logic.formula(condition, context, {
      subject: { name: DENIED, sides: subjectsOf(clause), types },
    });
    const [added = ''] = placeOf('new', DENIED);
    const ways = [clause.right, ...(renames(clause) ? ['replaceValue' as const] : [])].map((topic) => {
      const apart = tests.moved(whole, (place) =>
        anchor === 'old' && place[0] === SELF ? ['context', ...place.slice(1)] : place,
      );
      const isKnown = anchor === 'old' && clause.type !== ANY_ATTRIBUTE;
      const formula = isKnown ? questions.withSubject({ topic, types, subject: DENIED }, apart) : apart;
      // An edit leaves the new node of the denied request as it is, unless that is made from the old one.
      const isFixed = isAttributeKey(clause.type) || topic !== 'replaceValue';
      const after = tests.moved(formula, (place, { kind }) =>
        isFixed && place[0] === added && (kind === 'value' || kind === 'exists') ? place : undefined,
      );
      return tests.and(tests.not(formula), after);
    });
    return tests.moved(tests.or(...ways), own);
  }
}
