/** The rights that differ between two policies, each with a document and a request that show it. */
import { remember, unique } from '../base/collections.js';
import type { Witness } from '../base/diagnostic.js';
import { ANY, ANY_ATTRIBUTE, type Policy, RIGHTS, type Rule } from '../policy/model.js';
import { withoutRules } from '../policy/roles.js';
import { describeRight } from '../policy/rules.js';
import { show } from '../schema/particle.js';
import { linesWhere, type Side } from './differences.js';
import { Drafter } from './draft.js';
import { Lab } from './lab.js';
import { conditionKey, firstOf, lineOf, type Link } from './planner.js';
import type { Probe } from './probe.js';
import { type Instance, isInsertion, type Question, Questions, type Topic, topicsOf } from './questions.js';
import { buildScene } from './scene.js';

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

function signatureOf({ schema }: Policy): string {
  const types = [...schema.reachable].sort().map((key) => schema.type(key));
  return JSON.stringify([
    schema.roots.toSorted(),
    types.map(({ key, uri, content, particle, attributes }) => [
      key,
      uri,
      content,
      show(particle),
      [...attributes.values()],
    ]),
  ]);
}

const ruleKey = ({ on, right, type, into, value, seals }: Rule): string =>
  [on, right, type, into, seals, typeof value === 'object' ? conditionKey(value) : value].join();

class Differ {
  private readonly labs = new Map<Policy, Promise<Lab>>();
  private readonly drafters = new Map<Policy, Drafter>();

  constructor(
    private readonly older: Policy,
    private readonly newer: Policy,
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
      const questions = new Questions(more.policy.schema, [...more.role.rules, ...less.role.rules]);
      for (const question of this.questionsFor(questions, more, less)) {
        const label = this.label(question, more.policy);
        if (result.differences.some((each) => each.change === change && each.right === label)) continue;
        const lines = [...firstOf(MOST_LINES, linesWhere(more, less, questions, question))];
        const witness = await this.confirm(
          more,
          less,
          lines.flatMap((link) =>
            questions.instances(question, link, true, 2).map((instance) => [link, instance] as const),
          ),
        );
        if (witness) result.differences.push({ change, right: label, witness });
        else if (lines.length > 0) result.undecided.push(label);
      }
    }
    return {
      ...result,
      undecided: unique(result.undecided).filter(
        (label) => !result.differences.some(({ right }) => right === label),
      ),
    };
  }

  /** Only a rule that one side lacks can make a difference, and only on its own topics unless it is a read rule. */
  private *questionsFor(questions: Questions, a: Side, b: Side): Generator<Question> {
    const [ours, theirs] = [a, b].map(({ role }) => new Set(role.rules.map(ruleKey)));
    const changed = [...a.role.rules, ...b.role.rules].filter(
      (rule) => !ours?.has(ruleKey(rule)) || !theirs?.has(ruleKey(rule)),
    );
    const everything =
      changed.some(({ right }) => right === 'read') || a.policy.subtrees !== b.policy.subtrees;
    const topics: Topic[] = [...RIGHTS, 'conflict', 'protection'];
    for (const topic of topics) {
      for (const type of ['read', 'insertInto', 'delete', 'replaceValue'].includes(topic)
        ? [ANY, ANY_ATTRIBUTE]
        : [ANY]) {
        const bears = (rule: Rule): boolean =>
          topicsOf(rule).includes(topic) || (isInsertion(topic) && isInsertion(rule.right));
        const granting =
          topic === 'read' ||
          topic === 'protection' ||
          a.role.rules.some((rule) => bears(rule) && rule.value !== false);
        if (
          !granting ||
          (topic === 'protection' && a.policy.subtrees === 'open' && b.policy.subtrees === 'open')
        )
          continue;
        for (const question of questions.about(topic, { type })) {
          if (everything || changed.some((rule) => bears(rule) && Questions.concerns(rule, question)))
            yield question;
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

  private async confirm(
    more: Side,
    less: Side,
    candidates: (readonly [Link, Instance])[],
  ): Promise<Witness | undefined> {
    const parameters = unique([...this.older.parameters, ...this.newer.parameters]);
    for (const [link, instance] of candidates) {
      const drafter = remember(this.drafters, more.policy, () => new Drafter(more.policy.schema));
      const scene = buildScene(drafter, link, instance, { roles: [less.role, more.role], parameters });
      if (!scene) continue;
      const removals = lineOf(link.parent)
        .reverse()
        .flatMap((each): Probe[] => {
          const { id, type } = scene.at(each);
          return [
            { kind: 'delete', target: id },
            { kind: 'replace', target: id, source: drafter.element(type) },
          ];
        });
      for (const probe of instance.topic === 'protection' ? removals : [scene.probe]) {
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
    }
    return undefined;
  }

  private async lab(policy: Policy, drafter: Drafter): Promise<Lab> {
    return (await remember(this.labs, policy, () => Lab.open(policy, drafter))).with(drafter);
  }
}

export async function comparePolicies(older: Policy, newer: Policy): Promise<Comparison> {
  const differ = new Differ(older, newer);
  const roles: RoleComparison[] = [];
  for (const name of unique([...older.roles, ...newer.roles].map((role) => role.name)))
    roles.push(await differ.compare(name));
  const notes = [
    ...(signatureOf(older) === signatureOf(newer)
      ? []
      : ['The DTDs or their namespaces differ. Only documents that are valid against both were tried.']),
    ...(older.onDeny === newer.onDeny
      ? []
      : [
          `on-deny was ${older.onDeny} and is now ${newer.onDeny}. That changes no right, but what a denial does.`,
        ]),
    ...(older.subtrees === newer.subtrees
      ? []
      : [`subtrees was ${older.subtrees} and is now ${newer.subtrees}.`]),
  ];
  return { roles, notes };
}
