/** The rights that differ between two policies, each with a document and a request that show it. */
import { remember, unique } from '../../base/collections.js';
import type { Witness } from '../../base/diagnostic.js';
import { ANY, ANY_ATTRIBUTE, type Policy, RIGHTS, type Rule, TEXT_TYPE } from '../../policy/model.js';
import { withoutRules } from '../../policy/roles.js';
import { describeRight } from '../../policy/rules.js';
import { notesOn } from './settings.js';
import { linesWhere, mayExceed, type Parting, type Side } from '../proofs/differences.js';
import { Drafter } from '../examples/sample-element.js';
import { Forms } from '../forms.js';
import { Lab } from '../examples/guard-runner.js';
import { patternKey } from '../proofs/patterns.js';
import { conditionKey, firstOf } from '../proofs/lines.js';
import type { Probe } from '../examples/edits.js';
import {
  concerns,
  isInsertion,
  type Question,
  Questions,
  type Topic,
  topicsOf,
} from '../proofs/questions.js';
import { type Scene, scenesFor } from '../examples/example.js';

/** How many lines of descent are tried for each right that may differ. */
export const MOST_LINES = 12;

export interface Difference {
  change: 'gained' | 'lost';
  right: string;
  /** Its one step has the outcome under the old policy, then that under the new. */
  witness: Witness;
}

export interface RoleComparison {
  role?: string;
  /** Set where only one policy has the role. */
  only?: 'old' | 'new';
  differences: Difference[];
  /** Rights that the rules decide differently, though no document was found to show it. */
  undecided: string[];
}

export interface Comparison {
  roles: RoleComparison[];
  /** Differences other than in rules. With any of them, equality is not proved. */
  notes: string[];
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

/** The request of a scene; for `protection`, the removal of the element above. */
function probeIn(scene: Scene, { link, removal }: Parting, drafter: Drafter): Probe | undefined {
  if (!removal) return scene.probe;
  const { id, form, parent } = scene.at(link.milestone);
  if (!removal.into) return { kind: 'delete', target: id };
  const into = [form, ...(parent?.form.children ?? [])].find(
    (each) => removal.into?.includes(each.key) && drafter.isFinite(each),
  );
  return into === undefined ? undefined : { kind: 'replace', target: id, source: drafter.element(into) };
}

class Differ {
  private readonly labs = new Map<Policy, Promise<Lab>>();
  private readonly forms = new Map<Policy, Forms>();
  private readonly drafters = new Map<Policy, Drafter>();

  constructor(
    private readonly older: Policy,
    private readonly newer: Policy,
    private readonly seeksWitnesses: boolean,
  ) {}

  async compare(name: string | undefined): Promise<RoleComparison> {
    const [old, current] = [this.older, this.newer].map((policy) =>
      policy.roles.find((role) => role.name === name),
    );
    // A role that a policy lacks can do nothing: every call is an error.
    const before = { policy: this.older, role: old ?? withoutRules(name) };
    const after = { policy: this.newer, role: current ?? withoutRules(name) };
    const result: RoleComparison = {
      role: name,
      only: !old ? 'new' : !current ? 'old' : undefined,
      differences: [],
      undecided: [],
    };
    for (const [change, more, less] of [
      ['gained', after, before],
      ['lost', before, after],
    ] as const) {
      if (!more.policy.roles.includes(more.role)) continue;
      const questions = new Questions(this.formsOf(more), {
        rules: [...more.role.rules, ...less.role.rules],
        restrictions: [...more.role.restrictions, ...less.role.restrictions],
      });
      const open = new Set<string>();
      for (const question of this.questionsFor(questions, more, less)) {
        const label = this.label(question, more.policy);
        if (result.differences.some((each) => each.change === change && each.right === label)) continue;
        if (!mayExceed(more, less, questions, question)) continue;
        const witness = this.seeksWitnesses && (await this.confirm(more, less, questions, question));
        if (witness) result.differences.push({ change, right: label, witness });
        if (witness) open.delete(label);
        else open.add(label);
      }
      result.undecided.push(...open);
    }
    return { ...result, undecided: unique(result.undecided) };
  }

  /** Only what one side lacks can make a difference, and an update rule only on its own topics. */
  private *questionsFor(questions: Questions, a: Side, b: Side): Generator<Question> {
    const changed = unshared(a.role.rules, b.role.rules, ruleKey);
    const everything =
      changed.some(({ right }) => right === 'read') ||
      unshared(a.role.restrictions, b.role.restrictions, patternKey).length > 0 ||
      a.policy.subtrees !== b.policy.subtrees;
    const topics: Topic[] = [...RIGHTS, 'conflict', 'protection'];
    for (const topic of topics) {
      for (const type of typesFor(topic)) {
        const bears = (rule: Rule): boolean =>
          topicsOf(rule).includes(topic) || (isInsertion(topic) && isInsertion(rule.right));
        const granting =
          topic === 'read' ||
          topic === 'protection' ||
          a.role.rules.some((rule) => bears(rule) && rule.value !== false);
        if (!granting) continue;
        for (const question of questions.about(topic, { type })) {
          if (everything || changed.some((rule) => bears(rule) && concerns(rule, question))) yield question;
        }
      }
    }
  }

  private label({ topic, types, into }: Question, { scope }: Policy): string {
    const nameOf = ([key = '', ...rest]: string[]): string =>
      rest.length === 0 ? key : key.startsWith('@') ? ANY_ATTRIBUTE : ANY;
    if (topic === 'protection') return `removing what holds ${scope.spell(nameOf(types))}`;
    return describeRight(
      { right: topic === 'conflict' ? 'insertInto' : topic, type: nameOf(types), into: into && nameOf(into) },
      scope,
    );
  }

  private *attempts(
    more: Side,
    less: Side,
    questions: Questions,
    question: Question,
  ): Generator<[Scene, Probe]> {
    const drafter = this.drafterFor(more);
    const parameters = unique([...this.older.parameters, ...this.newer.parameters]);
    for (const parting of firstOf(MOST_LINES, linesWhere(more, less, questions, question, true))) {
      const { link, removal } = parting;
      const milestone = removal?.topic === 'delete' ? [{ before: link.milestone?.form.letter }] : undefined;
      const options = {
        roles: [less.role, more.role],
        parameters,
        milestone,
        minimal: removal !== undefined,
      };
      for (const instance of questions.instances(question, link, true, 2)) {
        for (const scene of scenesFor(drafter, link, instance, options)) {
          const probe = probeIn(scene, parting, drafter);
          if (probe && scene.root.find(probe.target)) yield [scene, probe];
        }
      }
    }
  }

  /** Under a wildcard, a name that either policy mentions can make a difference. */
  private formsOf({ policy }: Side): Forms {
    const names = [this.older, this.newer].flatMap(({ scope }) => [...scope.mentioned.values()]);
    return remember(this.forms, policy, () => new Forms(policy.schema, names));
  }

  private drafterFor(side: Side): Drafter {
    return remember(this.drafters, side.policy, () => new Drafter(this.formsOf(side)));
  }

  private async confirm(
    more: Side,
    less: Side,
    questions: Questions,
    question: Question,
  ): Promise<Witness | undefined> {
    const drafter = this.drafterFor(more);
    for (const [scene, probe] of this.attempts(more, less, questions, question)) {
      const yes = (await this.lab(more.policy, drafter)).trial(more.role, scene);
      const exists = less.policy.roles.includes(less.role);
      const no = exists ? (await this.lab(less.policy, drafter)).trial(less.role, scene) : undefined;
      if (!yes || (exists && !no)) continue;
      const { type, position } = yes.addressOf(probe.target);
      const address = {
        type,
        position,
        alone: scene.root.subtree.filter((each) => each.type === type).length === 1,
      };
      const [granted, other] = [yes.run(probe, address), no?.run(probe, address) ?? 'no such role'];
      if ((granted !== 'permitted' && granted !== 'visible') || other === granted) continue;
      const outcomes = more.policy === this.older ? [granted, other] : [other, granted];
      return {
        ...yes.witness,
        steps: yes.steps.map(({ operation }) => ({ operation, outcome: outcomes.join(', now ') })),
      };
    }
    return undefined;
  }

  private async lab(policy: Policy, drafter: Drafter): Promise<Lab> {
    return (await remember(this.labs, policy, () => Lab.open(policy, drafter))).with(drafter);
  }
}

/** @param witnesses with false, nothing is run, and every right that may differ stays undecided */
export async function comparePolicies(
  older: Policy,
  newer: Policy,
  { witnesses = true } = {},
): Promise<Comparison> {
  const differ = new Differ(older, newer, witnesses);
  const roles: RoleComparison[] = [];
  for (const name of unique([...older.roles, ...newer.roles].map((role) => role.name)))
    roles.push(await differ.compare(name));
  return { roles, notes: notesOn(older, newer) };
}
