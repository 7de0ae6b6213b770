/**
 * A term as automata. A large count or a wide interleaving would need too many states, so it is taken out: the
 * main automaton lets its members come in any number and order, and they are then checked among themselves.
 */
import { once, present } from '../base/collections.js';
import { fail, type Where } from '../base/diagnostic.js';
import { LIMITS } from '../base/limits.js';
import { type Automaton, automatonOf } from './automaton.js';
import { childrenOf, type Content, type Declaration, TEXT, type Type } from './grammar.js';
import { overlap } from './name-class.js';
import { choice, named, NOTHING, type Particle, repeat, sequence } from './particle.js';
import { counted, isNullable, leaf, leavesOf, oneOf, partsOf, sizeOf, type Term, together } from './term.js';

/** The letter of text, in the automata of a type that allows it only in some places. */
export const TEXT_LETTER = '.';

/** A demand on the children that have one of some letters. */
export type Demand = { letters: string[] } & ({ min: number; max: number } | { automaton: Automaton });

/** Demands that hold as soon as any child has one of the letters. */
export interface Group {
  letters: string[];
  demands: Demand[];
}

export interface ContentModel {
  automaton: Automaton;
  groups: Group[];
  /** Accepts only valid contents, though with groups not all. */
  examples: Automaton;
  /** Where text that is not blank can stand. Only if it is `placed` do the automata see it. */
  text: 'nowhere' | 'anywhere' | 'placed';
}

const MOST_UNROLLED = 16;
const MOST_INTERLEAVED_STATES = 32;

type Leaf = Declaration | typeof TEXT;
const letterOf = (each: Leaf): string => (each === TEXT ? TEXT_LETTER : each.letter);

/** How many leaves a term has once its counts are written out. */
const unrolledSize: (term: Term<unknown>) => number = once((term) =>
  term.kind === 'count'
    ? unrolledSize(term.item) * (term.max === Infinity ? Math.max(term.min, 1) : term.max)
    : term.kind === 'leaf'
      ? 1
      : term.items.reduce((sum, item) => sum + unrolledSize(item), 0),
);

function tooLarge(where: Where): never {
  const hint = 'Lower its counts, or give what is counted or interleaved an element of its own.';
  return fail('limit', where, `This content model needs more than ${LIMITS.automatonStates} states.`, hint);
}

/** The automaton of a term, with every count and interleaving spelled out. */
export function automatonFor<T>(whole: Term<T>, letter: (each: T) => string, where: Where): Automaton {
  const particleOf: (term: Term<T>) => Particle = once((term) => {
    if (term.kind === 'leaf') return named(letter(term.leaf));
    if (term.kind === 'interleave') return { kind: 'interleave', items: term.items.map(particleOf) };
    if (term.kind !== 'count')
      return (term.kind === 'choice' ? choice : sequence)(term.items.map(particleOf));
    const { min, max } = term;
    if (Math.max(min, max === Infinity ? 0 : max) > LIMITS.unrolledCount) tooLarge(where);
    const item = particleOf(term.item);
    const times = (count: number): Particle[] => Array<Particle>(Math.max(count, 0)).fill(item);
    if (max === Infinity) return sequence([...times(min - 1), repeat(item, min === 0, true)]);
    const rest = times(max - min).reduce((inner) => repeat(sequence([item, inner]), true, false), NOTHING);
    return sequence([...times(min), rest]);
  });
  if (unrolledSize(whole) > LIMITS.modelLeaves) tooLarge(where);
  if (whole.kind === 'choice' && whole.items.length === 0) return [{ final: false, next: new Map() }];
  return automatonOf(particleOf(whole)) ?? tooLarge(where);
}

/** Whether a term matches exactly one child. */
const isSingle = (term: Content): boolean =>
  term.kind === 'leaf' || (term.kind === 'choice' && term.items.every(isSingle));

const compete = (a: Leaf, b: Leaf): boolean =>
  a === TEXT || b === TEXT ? a === b : overlap(a.names, b.names);

const areApart = (some: Content, others: Content[]): boolean =>
  others.every((other) => leavesOf(other).every((a) => leavesOf(some).every((b) => !compete(a, b))));

const areAllApart = (items: Content[]): boolean =>
  items.every((item, i) => areApart(item, items.slice(i + 1)));

/** Children of which each match of a term has exactly one. */
function markerOf(term: Content): Content | undefined {
  if (isSingle(term)) return term;
  if (term.kind === 'leaf' || term.kind === 'count' || !areAllApart(term.items)) return undefined;
  const markers = term.items.flatMap((item) => markerOf(item) ?? []);
  if (term.kind !== 'choice') return markers[0];
  return markers.length === term.items.length ? oneOf(markers) : undefined;
}

const membersOf = (term: Content): Content[] =>
  term.kind === 'interleave' ? term.items.flatMap(membersOf) : [term];

const isLarge = (term: Content): boolean =>
  term.kind === 'count'
    ? Math.max(term.min, term.max === Infinity ? 0 : term.max) > MOST_UNROLLED
    : term.kind === 'interleave' && 2 ** membersOf(term).length > MOST_INTERLEAVED_STATES;

const holdsLarge: (term: Content) => boolean = once(
  (term) => isLarge(term) || partsOf(term).some(holdsLarge),
);

class Splitter {
  readonly groups: Group[] = [];

  constructor(private readonly where: Where) {}

  /**
   * The term without what is taken out, and a narrower one for examples.
   * @param outside the rest of the content, whose children must not be mistaken for this term's
   */
  split(term: Content, outside: Content[]): [wide: Content, narrow: Content] {
    if (term.kind === 'leaf' || !holdsLarge(term)) return [term, term];
    const taken = isLarge(term) && areApart(term, outside) ? this.takeOut(term) : undefined;
    if (taken) return taken;
    if (term.kind === 'count') {
      if (term.max > 1) return [term, term];
      const [wide, narrow] = this.split(term.item, outside);
      return [counted(wide, term.min, 1), counted(narrow, term.min, 1)];
    }
    const parts = term.items.map((item, i) => this.split(item, [...outside, ...term.items.toSpliced(i, 1)]));
    const { kind } = term;
    const joined = (items: Content[]): Content => (kind === 'choice' ? oneOf(items) : together(kind, items));
    return [joined(parts.map(([wide]) => wide)), joined(parts.map(([, narrow]) => narrow))];
  }

  private takeOut(term: Content): [Content, Content] | undefined {
    const letters = leavesOf(term).map(letterOf);
    if (term.kind === 'count') {
      const [{ item, min, max }, marker] = [term, markerOf(term.item)];
      if (!marker) return undefined;
      this.groups.push({ letters, demands: [{ letters: leavesOf(marker).map(letterOf), min, max }] });
      const few = Math.min(min, LIMITS.unrolledCount - 3);
      return [counted(item, Math.min(min, 1), Infinity), counted(item, few, Math.min(max, few + 3))];
    }
    const members = membersOf(term);
    if (!areAllApart(members)) return undefined;
    const parts = members.map((member) => this.split(member, []));
    this.groups.push({ letters, demands: parts.flatMap(([wide]) => this.demandOf(wide)) });
    return [
      counted(oneOf(leavesOf(term).map(leaf)), isNullable(term) ? 0 : 1, Infinity),
      together(
        'sequence',
        parts.map(([, narrow]) => narrow),
      ),
    ];
  }

  private demandOf(member: Content): Demand[] {
    const letters = leavesOf(member).map(letterOf);
    const { item, min, max } = member.kind === 'count' ? member : { item: member, min: 1, max: 1 };
    if (!isSingle(item)) return [{ letters, automaton: automatonFor(member, letterOf, this.where) }];
    return min === 0 && max === Infinity ? [] : [{ letters, min, max }];
  }
}

const withoutText = (states: Automaton): Automaton =>
  states.map(({ final, next }) => ({
    final,
    next: new Map([...next].filter(([letter]) => letter !== TEXT_LETTER)),
  }));

function build({ content, where }: Pick<Type, 'content' | 'where'>): ContentModel {
  if (sizeOf(content) > LIMITS.modelLeaves) tooLarge(where);
  const splitter = new Splitter(where);
  const [wide, narrow] = splitter.split(content, []);
  const { groups } = splitter;
  const automaton = automatonFor(wide, letterOf, where);
  const examples = groups.length > 0 ? automatonFor(narrow, letterOf, where) : automaton;
  if (childrenOf({ content }).length === leavesOf(content).length)
    return { automaton, groups, examples, text: 'nowhere' };
  const isFree =
    automaton.every(({ next }, state) => next.get(TEXT_LETTER) === state) &&
    groups.every(({ demands }) => demands.every(({ letters }) => !letters.includes(TEXT_LETTER)));
  return isFree
    ? { automaton: withoutText(automaton), groups, examples: withoutText(examples), text: 'anywhere' }
    : { automaton, groups, examples, text: 'placed' };
}

const models = new WeakMap<Content, ContentModel>();

export function contentModelOf(type: Pick<Type, 'content' | 'where'>): ContentModel {
  if (!models.has(type.content)) models.set(type.content, build(type));
  return present(models.get(type.content));
}
