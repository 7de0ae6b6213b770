/**
 * Searches the schema for a line of descent along which rules come out in a wanted way. Conditions come out in
 * every way that the logic can't rule out, so where no line is found, no valid document has one.
 */
import { remember } from '../../base/collections.js';
import type { Expression, Rule } from '../../policy/model.js';
import type { Form } from '../forms.js';
import { FALSE, type Formula, TRUE } from '../logic/diagrams.js';
import type { Logic, Reading } from '../logic/logic.js';
import { conditionKey } from '../logic/meaning.js';

export type Verdict = 'none' | 'holds' | 'fails' | 'sealed';

export type Ruling = Pick<Rule, 'value' | 'seals'>;

/** The rules of one kind, followed from the root down. */
export interface Track {
  initial: Verdict;
  reading?: Reading;
  /** The types of the elements that it can have a rule for; absent for any. */
  concerns?: ReadonlySet<string>;
  /** The types whose children it treats otherwise than it does elsewhere. */
  parents?: ReadonlySet<string>;
  /** Whether a verdict ends with its element, as an attribute's does. */
  local?: boolean;
  ruleAt(type: string, parent: string | undefined): Ruling | undefined;
}

/** A track that works out its own state, from that above it. */
export interface StepTrack {
  initial: string;
  reading?: Reading;
  concerns?: ReadonlySet<string>;
  step(type: string, isRoot: boolean, above: string, holds: (condition: Expression) => boolean): string;
}

/** A condition that is evaluated at an element, and how it must come out. */
export interface Choice extends Reading {
  condition: Expression;
  holds: boolean;
}

/** One element of a line. */
export interface Link {
  form: Form;
  /** The key of its name. */
  type: string;
  parent?: Link;
  /** How each track stands here. */
  verdicts: string[];
  choices: Choice[];
  /** What the choices here, and those above as far as they bear on it, say of the document. */
  known: Formula;
  /** The nearest element at or above this one that met a stage. */
  milestone?: Link;
}

export interface Stage {
  admits(type: string): boolean;
  /** Looks only at the element's type and choices, and at its verdicts and its parent's. */
  met(link: Link): boolean;
  /** What is known once the element is the one that the stage is about. */
  narrowed?(link: Link): Formula;
  /** Whatever else must be so. */
  fits?(link: Link): boolean;
}

/** Every way in which the tracks can come out at a child. Rules that hold and patterns that miss come first. */
function linksAt(logic: Logic, tracks: (Track | StepTrack)[], form: Form, parent: Link | undefined): Link[] {
  const [type, { tests }] = [form.key, logic];
  const given = parent ? logic.atChild(logic.kept(parent.known), type) : TRUE;
  const links: Link[] = [];
  const untried: boolean[][] = given === FALSE ? [] : [[]];
  for (let planned; (planned = untried.pop());) {
    const [plan, choices] = [planned, Array<Choice>()];
    let known = given;
    const choose = (condition: Expression, reading: Reading | undefined, first: boolean): boolean => {
      const formula = logic.formula(condition, form, reading);
      const after = (holds: boolean): Formula => tests.and(known, tests.is(formula, holds));
      const open = (): boolean[] => [first, !first].filter((each) => logic.isPossible(after(each), form));
      const [holds = first, other] = choices.length < plan.length ? [plan[choices.length]] : open();
      if (other !== undefined) untried.push([...choices.map((each) => each.holds), other]);
      choices.push({ ...reading, condition, holds });
      known = after(holds);
      return holds;
    };
    const verdicts = tracks.map((track, i): string => {
      const inherited = parent?.verdicts[i] ?? track.initial;
      if ('step' in track)
        return track.step(type, !parent, inherited, (condition) => choose(condition, track.reading, false));
      const [ruling, above] = [track.ruleAt(type, parent?.type), track.local ? track.initial : inherited];
      if (!ruling || above === 'sealed') return above;
      const { value } = ruling;
      const holds = typeof value === 'boolean' ? value : choose(value, track.reading, true);
      return holds ? 'holds' : ruling.seals ? 'sealed' : 'fails';
    });
    links.push({ form, type, parent, verdicts, choices, known, milestone: parent?.milestone });
  }
  return links;
}

/** Whether this condition fails at the element. */
export function failsAt({ choices }: Link, condition: Expression): boolean {
  return choices.some((each) => !each.holds && conditionKey(each.condition) === conditionKey(condition));
}

/** The lines on which the stages are met in turn, shortest first. Each is given by its last element. */
export function* findLines(
  logic: Logic,
  tracks: (Track | StepTrack)[],
  stages: Stage[],
  worthwhile: (link: Link, stage: number) => boolean = () => true,
): Generator<Link> {
  const special = new Set(tracks.flatMap((track) => ('step' in track ? [] : [...(track.parents ?? [])])));
  const concerned = tracks.every((track) => track.concerns && ('step' in track || !track.local))
    ? new Set(tracks.flatMap((track) => [...(track.concerns ?? [])]))
    : undefined;
  // For each stage and set of verdicts: the forms queued with them, and the children that have nothing new under them.
  const states = new Map<string, { queued: Set<Form>; spent: Set<Form | Form[]> }>();
  const stateOf = ({ verdicts, known }: Link, stage: number): NonNullable<ReturnType<typeof states.get>> =>
    remember(states, `${stage} ${logic.kept(known)} ${verdicts.join()}`, () => ({
      queued: new Set(),
      spent: new Set(),
    }));
  const queue: [Link, number][] = [];
  const found: Link[] = [];

  /** Tells whether the link met a stage, so that the same child under another parent could fit it. */
  const arrive = (link: Link, stage: number): boolean => {
    const next = stages[stage];
    if (!next) found.push(link);
    if (!next || !worthwhile(link, stage)) return !next;
    const { queued } = stateOf(link, stage);
    if (!queued.has(link.form)) queue.push([link, stage]);
    queued.add(link.form);
    if (!next.admits(link.type) || !next.met(link)) return false;
    const reached = { ...link, known: next.narrowed?.(link) ?? link.known };
    if (!logic.isPossible(reached.known, link.form) || next.fits?.(link) === false) return true;
    if (stage + 1 < stages.length) reached.milestone = reached;
    return arrive(reached, stage + 1);
  };

  for (const link of logic.forms.roots.flatMap((root) => linksAt(logic, tracks, root, undefined)))
    arrive(link, 0);
  const postponed: [Link, number][] = [];
  const descend = (parent: Link, stage: number, postpones: boolean): void => {
    const { children } = parent.form;
    const spent = special.has(parent.type) ? new Set() : stateOf(parent, stage).spent;
    if (spent.has(children)) return;
    let isOpen = false;
    for (const form of children) {
      if (spent.has(form)) continue;
      const links =
        concerned?.has(form.key) === false && parent.known === TRUE
          ? [{ ...parent, form, type: form.key, parent, choices: [] }]
          : linksAt(logic, tracks, form, parent);
      const waits = postpones && form.isWild;
      if (waits) postponed.push(...links.map((link): [Link, number] => [link, stage]));
      if (waits || links.filter((link) => arrive(link, stage)).length > 0) isOpen = true;
      else spent.add(form);
    }
    if (!isOpen) spent.add(children);
  };
  // A line through a wildcard is often the shortest, but seldom what an owner has in mind. So those come last.
  for (const postpones of [true, false]) {
    for (const [link, stage] of postponed.splice(0)) arrive(link, stage);
    yield* found.splice(0);
    for (const [parent, stage] of queue) {
      descend(parent, stage, postpones);
      yield* found.splice(0);
    }
    queue.length = 0;
  }
}

export function lineOf(link: Link | undefined): Link[] {
  return link ? [...lineOf(link.parent), link] : [];
}

/** The first few of a search's results. */
export function* firstOf<T>(count: number, items: Iterable<T>): Generator<T> {
  let left = count;
  for (const item of items) {
    yield item;
    if (--left === 0) return;
  }
}
