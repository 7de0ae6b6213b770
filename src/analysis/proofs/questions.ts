/** The things that a role may or may not do, each for a class of types that the rules treat alike. */
import { present, remember, unique } from '../../base/collections.js';
import { ANY, POSITIONS, type Right, type Role, type Rule, TEXT_TYPE } from '../../policy/model.js';
import { covers, isWildcard } from '../../policy/rules.js';
import type { Automaton } from '../../schema/automaton.js';
import { isAttributeKey } from '../../schema/names.js';
import { findWord, type Mark, representativeOf } from '../../schema/words.js';
import type { Form, Forms } from '../forms.js';
import type { Formula } from '../logic/diagrams.js';
import { Logic, placeOf } from '../logic/logic.js';
import { SELF } from '../logic/tests.js';
import type { Link, Stage } from './lines.js';

/**
 * Besides the rights: `conflict` asks whether a child blocks `insert into` its parent, and `protection`
 * whether an element blocks the removal of its ancestors, by a lock or under `subtrees = protected`.
 */
export type Topic = Right | 'conflict' | 'protection';

export interface Question {
  topic: Topic;
  /** Keys, all of elements or all of attributes; or `text()` alone. */
  types: string[];
  /** For `replace`. */
  into?: string[];
  /** Set where the node that changes is not the one at the end of the line. */
  subject?: string;
  /** Whether it is asked after other edits. */
  later?: boolean;
}

/** The element at a line's milestone. */
export const ENCLOSING = 'enclosing';

/**
 * What an instance must be: one that validity need not defeat, one whose types the schema declares there, or any.
 * An element that is renamed in the same request can take children and attributes that its old type can't.
 */
export type Fit = 'valid' | 'declared' | 'any';

/** A question at the end of one line, with its types settled. */
export interface Instance {
  topic: Topic;
  type: string;
  into?: string;
  /** The form of the element that comes, if the schema has one there. */
  coming?: Form;
}

export const isOnAttribute = ({ types }: Question): boolean => isAttributeKey(types[0] ?? '');
export const isOnText = ({ types }: Question): boolean => types[0] === TEXT_TYPE;
/** Whether the line ends at the element that has the attribute or the text in question. */
export const isOnLeaf = (question: Question): boolean => isOnAttribute(question) || isOnText(question);
export const isInsertion = (topic: Topic): boolean => topic.startsWith('insert') || topic === 'conflict';
/** Whether the line ends at a sibling of what is inserted, and not at its parent. */
export const isBeside = (topic: Topic): boolean =>
  topic === 'insertBefore' || topic === 'insertAfter' || topic === 'conflict';

/** The topics whose answer a rule of this right can change. */
export function topicsOf({ right, type }: Pick<Rule, 'right' | 'type'>): Topic[] {
  if (isAttributeKey(type)) return [right];
  if (right === 'insertInto') return [right, ...POSITIONS];
  if (right === 'delete') return [right, 'protection'];
  return isInsertion(right) ? [right, isBeside(right) ? 'conflict' : 'insertInto'] : [right];
}

/** How an instance changes the children of the element that receives or loses one. */
export function marksOf({ topic, coming }: Instance, { letter }: Form): Mark[] {
  const [kept, added] = [{ before: letter, after: letter }, { after: coming?.letter ?? '' }];
  if (topic === 'delete') return [{ before: letter }];
  if (topic === 'replace') return [{ before: letter, ...added }];
  if (topic === 'insertBefore') return [added, kept];
  if (topic === 'insertAfter' || topic === 'conflict') return [kept, added];
  return isInsertion(topic) ? [added] : [kept];
}

export const anchorOf = (topic: Topic): 'first' | 'last' | undefined =>
  topic === 'insertAsFirst' ? 'first' : topic === 'insertAsLast' ? 'last' : undefined;

/** Whether a rule is for the question's types. */
export function concerns(rule: Rule, { types, into }: Question): boolean {
  return (
    covers(rule.type, present(types[0])) && (rule.into === undefined || covers(rule.into, into?.[0] ?? ''))
  );
}

function* inTurn<T>(...lists: T[][]): Generator<T> {
  for (const list of lists) yield* list;
}

export class Questions {
  private readonly attributes: string[];
  private readonly admitted = new Map<string, Set<string>>();
  private readonly sets = new Map<string[], Set<string>>();
  private readonly feasible = new Map<Automaton, Map<string, boolean>>();

  /** @param given all the rules and patterns that must treat each class alike */
  constructor(
    readonly forms: Forms,
    private readonly given: Pick<Role, 'rules' | 'restrictions'>,
    readonly logic = new Logic(forms),
  ) {
    this.attributes = forms.attributeNames;
  }

  /** The classes that a type in a rule stands for: all that no rule names, then each that one does. */
  private classes(pattern: string, topic: Topic, side: 'type' | 'into'): string[][] {
    if (!isWildcard(pattern)) return [[pattern]];
    const all = isAttributeKey(pattern) ? this.attributes : this.forms.names;
    const bears = (rule: Rule): boolean =>
      isInsertion(topic) && isInsertion(rule.right)
        ? true
        : topicsOf(rule).includes(topic) || (rule.right === 'read' && isAttributeKey(pattern));
    // A new element is matched by no pattern.
    const matched = side === 'type' && (isAttributeKey(pattern) || !isInsertion(topic));
    const special = new Set([
      ...this.given.rules.filter(bears).map((rule) => rule[side]),
      ...(matched ? this.given.restrictions.map(({ element, attribute }) => attribute ?? element) : []),
    ]);
    const rest = all.filter((key) => !special.has(key));
    return [...(rest.length > 0 ? [rest] : []), ...all.filter((key) => special.has(key)).map((key) => [key])];
  }

  /** The questions on a topic for the types of a rule. */
  *about(topic: Topic, { type, into = ANY }: Pick<Rule, 'type' | 'into'>): Generator<Question> {
    for (const types of this.classes(type, topic, 'type')) {
      if (topic !== 'replace') yield { topic, types };
      else for (const each of this.classes(into, topic, 'into')) yield { topic, types, into: each };
    }
  }

  /** Whether a line that ends in this type could have an instance of the question. */
  admits(question: Question): (type: string) => boolean {
    const { forms } = this;
    const { topic, types } = question;
    const admitted = remember(this.admitted, `${topic} ${types.join()}`, () => {
      if (isOnText(question)) return forms.namesWhere(({ allowsText }) => allowsText);
      if (isOnAttribute(question))
        return forms.namesWhere(({ attributes }) => types.some((key) => attributes.has(key)));
      const parents = unique(types.flatMap((key) => [...forms.parents(key)]));
      const siblings = (): string[] =>
        unique(parents.flatMap((key) => forms.named(key).map(({ children }) => children))).flatMap(
          (children) => [...forms.byName(children).keys()],
        );
      return new Set(!isInsertion(topic) ? types : isBeside(topic) ? siblings() : parents);
    });
    return (type) => admitted.has(type);
  }

  /** The stage at which a question has an instance, and a test is passed. */
  stage(question: Question, met: Stage['met'], fit: Fit = 'valid'): Stage {
    if (fit === 'any') return { admits: () => true, met };
    return {
      admits: this.admits(question),
      met,
      narrowed: ({ known }) => this.withSubject(question, known),
      fits: (link) => this.instances(question, link, fit === 'valid', 1).length > 0,
    };
  }

  /** What is known at the end of a line, given that `old()` is the node there. */
  withSubject(question: Question, known: Formula): Formula {
    const { logic } = this;
    const { topic, types, subject } = question;
    if (isInsertion(topic) || topic === 'read' || isOnText(question)) return known;
    const [old, fresh] = [placeOf('old', subject), placeOf('new', subject)];
    if (isOnAttribute(question))
      return types.length === 1 && logic.otherDefaults.size === 0
        ? logic.identifying(known, old, [SELF, ...types])
        : known;
    // An element that gets a value keeps its attributes.
    const kept = logic.tests
      .in(known)
      .flatMap(({ place: [start, step = ''] }) =>
        topic === 'replaceValue' && start === fresh[0] && isAttributeKey(step) ? step : [],
      );
    return unique(kept).reduce(
      (formula, key) => logic.identifying(formula, [...fresh, key], [SELF, key]),
      logic.identifying(known, old, [SELF]),
    );
  }

  /** The instances that the schema has at the end of a line. With `valid`, those that validity need not defeat. */
  instances(question: Question, link: Link, valid = true, most = Infinity): Instance[] {
    const { topic, types, into } = question;
    if (isOnText(question)) return link.form.allowsText ? [{ topic, type: TEXT_TYPE }] : [];
    const holder = (isOnAttribute(question) || (isInsertion(topic) && !isBeside(topic)) ? link : link.parent)
      ?.form;
    if (!holder) return topic === 'read' && types.includes(link.type) ? [{ topic, type: link.type }] : [];
    const inserts = isInsertion(topic) && !isOnAttribute(question);
    const here = isOnAttribute(question)
      ? holder.attributes
      : inserts
        ? this.forms.byName(holder.children)
        : undefined;
    const found: Instance[] = [];
    const isListed = (keys: string[], key: string): boolean =>
      remember(this.sets, keys, () => new Set(keys)).has(key);
    for (const type of here
      ? types.filter((key) => here.has(key))
      : isListed(types, link.type)
        ? [link.type]
        : []) {
      // Replacing with the same type is the likeliest to be valid.
      for (const each of into ? inTurn(isListed(into, type) ? [type] : [], into) : [undefined]) {
        const name = each ?? (inserts ? type : undefined);
        const forms = name === undefined ? [undefined] : holder.childrenNamed(name);
        const ways = forms.map((coming): Instance => ({ topic, type, into: each, coming }));
        const instance = valid
          ? ways.find((way) => this.canBeValid(way, holder, link.form))
          : (ways[0] ?? { topic, type, into: each });
        if (instance && found.push(instance) >= most) return found;
      }
    }
    return found;
  }

  /** Errs towards yes: one call can delete or insert several elements that are valid only together. */
  private canBeValid(instance: Instance, holder: Form, last: Form): boolean {
    const { topic, type, coming } = instance;
    if (topic === 'read' || topic === 'protection') return true;
    if (isAttributeKey(type)) {
      const { required, isFixed } = present(holder.attributes.get(type));
      return holder.isPliable || !(topic === 'replaceValue' ? isFixed : required);
    }
    if (topic === 'replaceValue') return last.allowsText || last.isPliable;
    const states = holder.model.automaton;
    const marks = topic === 'conflict' ? [{ after: coming?.letter }] : marksOf(instance, last);
    const options = { anchor: anchorOf(topic), loosely: topic === 'delete' ? 'before' : 'after' } as const;
    const known = remember(this.feasible, states, () => new Map<string, boolean>());
    return (
      states.length === 1 ||
      holder.isPliable ||
      last.isPliable ||
      remember(
        known,
        [topic, ...[coming, last].map((form) => form && representativeOf(states, form.letter))].join(' '),
        () => findWord(states, marks, options) !== undefined,
      )
    );
  }
}
