/** Answers one question: by a proof that no line can show it, by a witness that was run, or not at all. */
import { remember } from '../../base/collections.js';
import type { Witness } from '../../base/diagnostic.js';
import type { Policy, Role } from '../../policy/model.js';
import { loadRequest } from '../../policy/request.js';
import { TooHard } from '../logic/diagrams.js';
import { firstOf, type Link } from '../proofs/lines.js';
import type { Question, Questions } from '../proofs/questions.js';
import { everyWay } from './choices.js';
import type { Call } from './edits.js';
import { type Example, type ExampleOptions, Examples } from './example.js';
import type { GuardRunner, Run } from './guard-runner.js';
import type { SampleElement } from './sample-element.js';
import { DeadEnd } from './sample-maker.js';
import { seemsValid } from './sample-validity.js';

const MOST_LINES = 24;
/** How often the engine may disagree with a prediction, before the search gives up. */
const MOST_RUNS = 12;
/** An example on which paths visit more nodes than this counts as several. */
const VISITS_IN_AN_EXAMPLE = 2000;

/** Runs what was predicted, and gives the result if the engine agrees. */
export type Confirmation<T> = () => Promise<T | undefined>;

export interface Suspicion<T> extends ExampleOptions {
  /** All the lines on which it could be true. Each ends in an instance of the question. */
  lines: Iterable<Link>;
  question: Question;
  attempt(example: Example, link: Link): Confirmation<T> | undefined;
}

export type Answer<T> = T | 'proved' | 'undecided';

/** How many more examples may be built. */
export interface Allowance {
  left: number;
}

export type Script = [call: Call, outcome: string][];

export class WitnessSearch {
  private made?: Examples;

  constructor(
    readonly questions: Questions,
    private readonly policies: Policy[],
    private readonly runners = new Map<Policy, Promise<GuardRunner>>(),
  ) {}

  get examples(): Examples {
    return (this.made ??= new Examples(this.questions, this.policies));
  }

  /** @param most how many examples this suspicion may take of the allowance */
  async answer<T extends object>(
    suspicion: Suspicion<T>,
    allowance: Allowance,
    most = allowance.left,
  ): Promise<Answer<T>> {
    try {
      const source = firstOf(MOST_LINES, suspicion.lines);
      const first = source.next();
      if (first.done) return 'proved';
      const attempts = Math.min(most, allowance.left);
      // The first line often does, and the others can take a search of the whole schema.
      const found = await this.search(suspicion, [first.value], Math.min(attempts, 8), allowance);
      return (
        found ??
        (await this.search(suspicion, attempts > 0 ? [first.value, ...source] : [], attempts, allowance)) ??
        'undecided'
      );
    } catch (error) {
      if (error instanceof TooHard) return 'undecided';
      throw error;
    }
  }

  private async search<T>(
    suspicion: Suspicion<T>,
    lines: Link[],
    attempts: number,
    allowance: Allowance,
  ): Promise<T | undefined> {
    let runs = 0;
    const end = allowance.left - attempts;
    for (const choices of attempts > 0 ? everyWay(attempts) : []) {
      const link = choices.pick(lines);
      const { effort } = this.examples;
      effort.visits = 0;
      let confirm;
      try {
        const example = link && this.examples.build(link, suspicion.question, choices, suspicion);
        confirm = example && seemsValid(example.root) ? suspicion.attempt(example, link) : undefined;
      } catch (error) {
        if (!(error instanceof DeadEnd)) throw error;
      }
      allowance.left -= Math.max(1, effort.visits / VISITS_IN_AN_EXAMPLE);
      const found = await confirm?.();
      if (found || allowance.left <= end || (confirm && ++runs === MOST_RUNS)) return found;
    }
    return undefined;
  }

  /** Gives nothing if the sample is not valid. The engine is loaded only once there is something to run. */
  async start(
    policy: Policy,
    role: Pick<Role, 'name'>,
    sample: { root: SampleElement; params: Witness['params'] },
  ): Promise<Run | undefined> {
    const runner = remember(this.runners, policy, async () =>
      (await import('./guard-runner.js')).GuardRunner.open(policy, (text) => loadRequest(policy, text)),
    );
    return (await runner).start(role.name, sample);
  }

  /** The witness, if each call has its outcome. */
  async confirm(
    policy: Policy,
    role: Role,
    sample: Parameters<WitnessSearch['start']>[2],
    script: Script,
  ): Promise<Witness | undefined> {
    const run = await this.start(policy, role, sample);
    for (const [call, outcome] of script) if ((await run?.run(call)) !== outcome) return undefined;
    return run?.witness;
  }
}
