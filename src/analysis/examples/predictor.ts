/** What a role's calls on a sample will come to, and why. It only proposes examples: the generated code confirms them. */
import type { Policy, Role, Rule } from '../../policy/model.js';
import { subjectsOf } from '../../policy/rules.js';
import { type Judgement, type Subjects, Tracer } from '../../policy/tracer.js';
import type { Clause } from '../proofs/clause-reads.js';
import type { Goal } from './condition-maker.js';
import { applied, type Call, type Edit, newNodeOf, targetOf } from './edits.js';
import { Evaluator, type Surroundings } from './evaluator.js';
import type { SampleElement, SampleNode } from './sample-element.js';
import { seemsValid } from './sample-validity.js';

export type Outcome = 'permitted' | 'denied' | 'invalid' | 'visible' | 'hidden';

/** A clause that says no at an element, with what would make it say yes, unless it always says no. */
export interface Obstacle {
  clause: Clause;
  at: SampleNode;
  goal?: Goal;
}

export interface Verdict {
  outcome: Outcome;
  obstacles: Obstacle[];
  /** The rule that grants it, and where. */
  grant?: { rule: Rule; at: SampleNode };
}

export interface Prediction extends Verdict {
  /** The document afterwards. */
  root: SampleElement;
}

export const isAllowed = ({ outcome }: Pick<Verdict, 'outcome'>): boolean =>
  outcome === 'permitted' || outcome === 'visible';

/** The tracer gives the target as `old()` even where a rule has none. */
const subjectsFor = (clause: Clause, given?: Subjects<SampleNode>): Subjects<SampleNode> =>
  'verb' in clause ? {} : Object.fromEntries(subjectsOf(clause).map((side) => [side, given?.[side]]));

export class Predictor {
  constructor(
    private readonly policy: Policy,
    readonly role: Role,
    private readonly around: Omit<Surroundings, 'root'>,
  ) {}

  private tracer(root: SampleElement): Tracer<SampleNode> {
    return new Tracer<SampleNode>(this.policy, {
      role: this.role,
      keyOf: ({ type }) => type,
      holds: (owner, at, subjects) => {
        const value = 'verb' in owner ? owner.condition : owner.value;
        return typeof value === 'boolean'
          ? value
          : new Evaluator({ ...this.around, root, subjects: subjectsFor(owner, subjects) }).holds(value, at);
      },
    });
  }

  private verdict({ allowed, reasons, match }: Judgement<SampleNode>, yes: Outcome, no: Outcome): Verdict {
    if (allowed) return { outcome: yes, obstacles: [], grant: reasons[0]?.decisive };
    const { declared } = this.around;
    const failed = reasons.flatMap(({ consulted }) => consulted.filter(({ holds }) => !holds));
    const obstacles = failed.map(({ rule, at, subjects }): Obstacle => {
      const { value } = rule;
      return {
        clause: rule,
        at,
        goal:
          typeof value === 'object'
            ? { condition: value, holds: true, at, subjects: subjectsFor(rule, subjects), declared }
            : undefined,
      };
    });
    if (!match) return { outcome: no, obstacles };
    const { restriction, at } = match;
    const goal =
      restriction.condition === true
        ? undefined
        : { condition: restriction.condition, holds: false, at, declared };
    return { outcome: no, obstacles: [{ clause: restriction, at, goal }] };
  }

  /** Whether the rules allow an edit, valid or not. */
  judge(edit: Edit, root: SampleElement): Verdict {
    const [target, tracer] = [targetOf(edit, root), this.tracer(root)];
    if (!target) return { outcome: 'hidden', obstacles: [] };
    const seen = this.verdict(tracer.visibility(target), 'visible', 'hidden');
    if (edit.kind === 'query' || !isAllowed(seen)) return seen;
    const added = tracer.additions([newNodeOf(edit, root) ?? []].flat());
    return this.verdict(tracer.permission(edit.kind, target, added), 'permitted', 'denied');
  }

  run(call: Call, root: SampleElement): Prediction {
    const verdicts = call.map((edit) => this.judge(edit, root));
    const verdict = verdicts.find((each) => !isAllowed(each)) ??
      verdicts[0] ?? { outcome: 'hidden', obstacles: [] };
    if (verdict.outcome !== 'permitted') return { ...verdict, root };
    const after = applied(call, root);
    return after && seemsValid(after)
      ? { ...verdict, root: after }
      : { outcome: 'invalid', obstacles: [], root };
  }

  /** The visible elements, in document order. */
  visible(root: SampleElement): SampleElement[] {
    const tracer = this.tracer(root);
    return root.subtree.filter((element) => tracer.visibility(element).allowed);
  }

  /** Equal for documents whose views are, if their visible elements have the same ids. */
  view(root: SampleElement): string {
    const tracer = this.tracer(root);
    const shown = this.visible(root).map((element) => [
      [element.id, element.type, element.text],
      [...element.attributes].filter(([key]) => tracer.visibility(element.leaf(key)).allowed),
    ]);
    return JSON.stringify(shown);
  }
}
