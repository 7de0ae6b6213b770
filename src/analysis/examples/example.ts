/** Turns a line of descent into a small document, with the request that a question stands for. */
import { present, remember, unique } from '../../base/collections.js';
import { type Expression, type Policy, type Role, TEXT_TYPE } from '../../policy/model.js';
import { pathsOf } from '../../policy/requests.js';
import type { Subjects } from '../../policy/tracer.js';
import { isAttributeKey } from '../../schema/names.js';
import type { Schema } from '../../schema/schema.js';
import type { Mark } from '../../schema/words.js';
import { partsOf, subjectsIn } from '../../syntax/expressions.js';
import { type Form, type Forms, formsOf } from '../forms.js';
import { lineOf, type Link } from '../proofs/lines.js';
import {
  anchorOf,
  ENCLOSING,
  type Instance,
  isBeside,
  isInsertion,
  marksOf,
  type Question,
  type Questions,
  type Topic,
} from '../proofs/questions.js';
import type { Choices } from './choices.js';
import { ConditionMaker, type Goal } from './condition-maker.js';
import { type Edit, newNodeOf, targetOf } from './edits.js';
import type { Surroundings } from './evaluator.js';
import { settleKeys } from './keys.js';
import { NodeMaker } from './node-maker.js';
import { type Obstacle, Predictor } from './predictor.js';
import { type SampleElement, SampleLeaf, type SampleNode } from './sample-element.js';
import { orGiveUp, otherText, SampleMaker } from './sample-maker.js';
import { resolveReferences } from './sample-validity.js';

const MOST_INSTANCES = 12;

const KINDS: Record<Topic, Edit['kind']> = {
  read: 'query',
  insertInto: 'insert-into',
  conflict: 'insert-into',
  insertAsFirst: 'insert-first',
  insertAsLast: 'insert-last',
  insertBefore: 'insert-before',
  insertAfter: 'insert-after',
  delete: 'delete',
  protection: 'delete',
  replace: 'replace',
  replaceValue: 'replace-value',
};

export interface ExampleOptions {
  /** Whether the parent of the line's milestone should be valid without it too. */
  optionalMilestone?: boolean;
  /** Do not care whether the request is valid. */
  minimal?: boolean;
}

/** An element of the line, which a detour may have added. */
interface Stop {
  form: Form;
  link?: Link;
}

export class Example {
  readonly params: Record<string, string>;

  /** @param line the element of each link */
  constructor(
    private readonly examples: Examples,
    readonly choices: Choices,
    readonly root: SampleElement,
    readonly edit: Edit,
    private readonly line: Map<number, SampleElement>,
  ) {
    this.params = Object.fromEntries(examples.parameters.map((name) => [name, name]));
  }

  get maker(): SampleMaker {
    return this.examples.maker;
  }

  at(link: Link | undefined): SampleElement {
    return orGiveUp(this.line.get(lineOf(link).length));
  }

  predictor(policy: Policy, role: Role): Predictor {
    return new Predictor(policy, role, {
      params: this.params,
      effort: this.examples.effort,
      declared: this.examples.declaredIn(policy.schema),
    });
  }

  /** Adds and removes nodes of the document, or of a copy. The line stays. */
  nodes(root = this.root): NodeMaker {
    const pinned = [...this.line.values()].map(({ id }) => id);
    return new NodeMaker(this.maker, this.choices, root, this.examples.words, pinned);
  }

  /** Changes the document and the parameters, or else only a copy of the document. */
  meet(goals: Goal[], root = this.root): void {
    const params = root === this.root ? this.params : { ...this.params };
    new ConditionMaker(this.nodes(root), this.choices, { root, params, effort: this.examples.effort }).meet(
      goals,
    );
  }

  /** Takes over what has been done to the node that stands for the request's new value. */
  takeValue(node: SampleNode | undefined): void {
    if (node && this.edit.value !== undefined)
      this.edit.value =
        (node instanceof SampleLeaf ? node.parent.get(node.type) : node.text) ?? this.edit.value;
  }

  /**
   * Changes the document so that one of the clauses says yes, and tells whether there was one to try.
   * @param ownEdit whether they stand in the way of the example's own request, whose new node may then change
   */
  overcome(obstacles: Obstacle[], ownEdit = false): boolean {
    const { goal, at } = this.choices.pick(obstacles.filter((each) => each.goal)) ?? {};
    const here = (node?: SampleNode): SampleNode | undefined =>
      node instanceof SampleLeaf
        ? this.root.find(node.parent.id)?.leaf(node.type)
        : node && this.root.find(node.id);
    const [element, { old, new: added } = {}] = [here(at), goal?.subjects];
    if (!goal || !element) return false;
    // An element that comes in place of one of its own kind is a copy of that.
    const copied =
      added instanceof SampleLeaf ? undefined : old?.type === added?.type ? here(old) : added?.copy();
    this.meet([{ ...goal, at: element, subjects: { old: here(old), new: ownEdit ? added : copied } }]);
    if (ownEdit) this.takeValue(added);
    this.settle();
    return true;
  }

  /** Gives keys and references the values that they need. */
  settle(root = this.root): void {
    const { kind, target, source } = this.edit;
    const element = root.find(target);
    const holder = /^insert-(into|first|last)/.test(kind) ? element : element?.parent;
    if (this.examples.hasKeys) settleKeys(this.maker, root, source && [holder, source]);
    resolveReferences(root, source ? [source] : []);
  }
}

function conditionsIn({ rules, restrictions, operations }: Policy): Expression[] {
  return [
    ...[...rules.map(({ value }) => value), ...restrictions.map(({ path }) => path)].filter(
      (each) => typeof each === 'object',
    ),
    ...operations.flatMap(({ request }) => pathsOf(request)),
  ];
}

export class Examples {
  readonly maker: SampleMaker;
  readonly parameters: string[];
  /** The strings and numbers that conditions mention, and the values of parameters. */
  readonly words: string[];
  readonly hasKeys: boolean;
  readonly effort = { visits: 0 };
  private readonly forms: Forms;
  /** The forms that a line may be made to pass through. */
  private readonly landmarks: Form[];
  private readonly instances = new Map<Link, Map<Question, Instance[]>>();

  /** @param policies all that the examples will be tried on */
  constructor(
    private readonly questions: Questions,
    private readonly policies: Policy[],
  ) {
    const { forms } = questions;
    const parts = unique(policies.flatMap(conditionsIn)).flatMap(partsOf);
    this.forms = forms;
    this.maker = new SampleMaker(forms);
    this.parameters = unique(policies.flatMap(({ parameters }) => parameters));
    this.words = unique([
      ...this.parameters,
      ...parts.flatMap((part) => ('value' in part ? String(part.value) : [])),
    ]);
    this.hasKeys = forms.all.some(({ declaration }) => declaration.constraints?.length);
    const mentioned = policies
      .flatMap(({ scope }) => [...scope.mentioned.keys()])
      .flatMap((key) => forms.named(key));
    this.landmarks = unique([...mentioned, ...forms.all.slice(0, MOST_INSTANCES)]).filter(
      this.maker.isFinite,
    );
  }

  /** The attributes that a schema declares for a sample, if that is not the samples' own. */
  declaredIn(schema: Schema | undefined): Surroundings['declared'] {
    const other = this.policies.find((policy) => policy.schema === schema && schema !== this.forms.schema);
    if (!other) return undefined;
    return ({ form }) => {
      const position = this.forms.named(form.key).indexOf(form);
      return (formsOf(other).named(form.key)[position] ?? form).attributes;
    };
  }

  /** Throws `DeadEnd` where these choices lead to no example. */
  build(link: Link, question: Question, choices: Choices, options: ExampleOptions = {}): Example {
    this.maker.restart();
    const known = remember(this.instances, link, () => new Map<Question, Instance[]>());
    const instances = remember(known, question, () => {
      const valid = this.questions.instances(question, link, true, MOST_INSTANCES);
      return valid.length > 0 ? valid : this.questions.instances(question, link, false, MOST_INSTANCES);
    });
    const instance = orGiveUp(choices.pick(instances));
    const stops = this.stopsOf(link, choices);
    const elements = this.elementsFor(stops, instance, options, choices);
    const [root, last] = [present(elements[0]), present(elements.at(-1))];
    const line = new Map(
      stops.flatMap((stop, i) => (stop.link ? [[lineOf(stop.link).length, present(elements[i])]] : [])),
    );
    const example = new Example(this, choices, root, this.editFor(instance, last), line);
    const { edit } = example;
    for (let more = 0; more < 3 && choices.perhaps(); more++)
      example.nodes().enrich(choices.pick([root, edit.source ?? []].flat()) ?? root);

    const own: Subjects<SampleNode> = {
      old: isInsertion(instance.topic) ? undefined : targetOf(edit, root),
      new: newNodeOf(edit, root),
    };
    const milestone = link.milestone && example.at(link.milestone);
    const goals = stops.flatMap((stop, i) =>
      (stop.link?.choices ?? []).flatMap(({ condition, holds, subject, schema, later }): Goal[] => {
        const nodes = subject?.name === ENCLOSING ? { old: milestone, new: milestone } : own;
        const subjects = Object.fromEntries((subject?.sides ?? []).map((side) => [side, nodes[side]]));
        return later
          ? []
          : [{ condition, holds, at: present(elements[i]), subjects, declared: this.declaredIn(schema) }];
      }),
    );
    const isRepeat = (goal: Goal, i: number): boolean =>
      goals
        .slice(0, i)
        .some(
          (each) =>
            (['condition', 'at', 'declared'] as const).every((key) => each[key] === goal[key]) &&
            subjectsIn(goal.condition).length === 0,
        );
    example.meet(goals.filter((goal, i) => !isRepeat(goal, i)));
    example.takeValue(own.new);
    example.settle();
    return example;
  }

  /** The line, perhaps with a part of it exchanged for a way through some other element. */
  private stopsOf(last: Link, choices: Choices): Stop[] {
    const stops: Stop[] = lineOf(last).map((link) => ({ form: link.form, link }));
    const milestone = lineOf(last.milestone).length - 1;
    if (!choices.perhaps()) return stops;
    const to = orGiveUp(choices.pick([...stops.keys()].reverse()));
    const from =
      choices.pick(
        [...stops.keys()].filter((i) => i < to && (i >= milestone || to <= milestone)).reverse(),
      ) ?? to;
    const [top, end] = [present(stops[from]), present(stops[to])];
    const below = this.forms.below(top.form);
    const ways = this.landmarks.filter((form) => below.has(form) && this.forms.below(form).has(end.form));
    const via = orGiveUp(choices.pick(ways));
    const between = [...below.lineTo(via), ...this.forms.below(via).lineTo(end.form).slice(0, -1)];
    return [
      ...stops.slice(0, from),
      from === to ? { form: top.form } : top,
      ...between.map((form) => ({ form })),
      ...stops.slice(to),
    ];
  }

  private elementsFor(
    stops: Stop[],
    instance: Instance,
    options: ExampleOptions,
    choices: Choices,
  ): SampleElement[] {
    const [{ topic, type, coming }, { maker }] = [instance, this];
    const changesChildren = !isAttributeKey(type) && type !== TEXT_TYPE && !options.minimal;
    const receives = changesChildren && isInsertion(topic) && !isBeside(topic);
    const last = present(stops.at(-1));
    const first =
      receives && coming
        ? maker.around(last.form, marksOf(instance, last.form), undefined, anchorOf(topic))
        : undefined;
    const elements = [first ?? maker.element(last.form)];
    for (const [i, stop] of [...stops.entries()].slice(1).reverse()) {
      const { letter } = stop.form;
      const isMilestone = stop.link && lineOf(stop.link).length === lineOf(last.link?.milestone).length;
      const goes = isMilestone && options.optionalMilestone && !choices.perhaps();
      const marks: Mark[] = goes
        ? [{ before: letter }]
        : stop === last && changesChildren && !receives
          ? marksOf(instance, stop.form)
          : [];
      const { form } = present(stops[i - 1]);
      // Where no content is valid both before and after, only a list can make the edit.
      const kept = (): SampleElement | undefined =>
        maker.around(form, [{ before: letter, after: letter }], elements[0]);
      elements.unshift(
        orGiveUp((marks.length > 0 ? maker.around(form, marks, elements[0]) : undefined) ?? kept()),
      );
    }
    return elements;
  }

  private editFor({ topic, type, coming }: Instance, last: SampleElement): Edit {
    const edit = { kind: KINDS[topic], target: (topic === 'conflict' ? orGiveUp(last.parent) : last).id };
    if (type === TEXT_TYPE) {
      last.text ||= last.form.type.value ? otherText(last) : 'old';
      return { ...edit, leaf: type, value: otherText(last) };
    }
    if (topic === 'replaceValue' && !isAttributeKey(type))
      return { ...edit, value: last.form.allowsText ? otherText(last) : '' };
    if (!isAttributeKey(type))
      return /insert|replace/.test(edit.kind)
        ? { ...edit, source: this.maker.element(orGiveUp(coming)) }
        : edit;
    const usual =
      last.get(type) ?? last.form.attributes.get(type)?.default ?? this.maker.attributeValue(last, type);
    last.set(type, isInsertion(topic) ? undefined : usual);
    if (topic === 'read' || topic === 'delete') return { ...edit, leaf: type };
    return { ...edit, leaf: type, value: this.maker.attributeValue(last, type, last.get(type)) };
  }
}
