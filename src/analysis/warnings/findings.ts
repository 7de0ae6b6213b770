/** What the checks that search for a witness have in common. */
import type { WarningCode } from '../../base/codes.js';
import { type Diagnostic, diagnostic, locationOf, type Witness } from '../../base/diagnostic.js';
import { type Span, startKey } from '../../base/source.js';
import type { Policy, Restriction, Role, Rule } from '../../policy/model.js';
import { Answers, Tracks } from '../proofs/role-verdicts.js';
import { Drafter } from '../examples/sample-element.js';
import { formsOf } from '../forms.js';
import { Lab, type Trial } from '../examples/guard-runner.js';
import { findLines, firstOf, type Link, type Stage } from '../proofs/lines.js';
import { type Fit, type Question, Questions } from '../proofs/questions.js';
import { type Scene, type SceneOptions, scenesFor } from '../examples/example.js';

/** How many lines of descent are tried for one suspicion. */
export const MOST_LINES = 4;

/** Each witness takes a search and a run. Past this many, the author has enough to mend first. */
export const MOST_WITNESSES = 20;

/** What a warning can point at. */
export type Clause = Rule | Restriction;

export const spanOf = (clause: Clause): Span => ('verb' in clause ? clause.span : clause.written.span);
const textOf = (clause: Clause): string => ('verb' in clause ? clause : clause.statement).text;
const keyOf = (code: WarningCode, clause: Clause): string =>
  `${code} ${startKey(('verb' in clause ? clause : clause.statement).span)}`;

export interface Finding {
  code: WarningCode;
  rule: Clause;
  message: string;
  hint: string;
  related?: [Clause | undefined, string][];
  witness?: Witness;
}

export class Inquiry {
  readonly questions: Questions;
  readonly diagnostics: Diagnostic[] = [];
  private readonly reported = new Set<string>();
  private madeDrafter?: Drafter;
  private lab?: Promise<Lab>;

  constructor(
    readonly policy: Policy,
    private readonly isSilenced: (code: WarningCode, rule: Clause) => boolean,
  ) {
    this.questions = new Questions(formsOf(policy), policy);
  }

  get drafter(): Drafter {
    return (this.madeDrafter ??= new Drafter(this.questions.forms));
  }

  /** Starts a search for one role. */
  search(role: Role): Search {
    return new Search(this, role);
  }

  async trial(role: Role, scene: Pick<Scene, 'root' | 'params'>): Promise<Trial | undefined> {
    return (await (this.lab ??= Lab.open(this.policy, this.drafter))).trial(role, scene);
  }

  get isFull(): boolean {
    return this.diagnostics.filter(({ witness }) => witness).length >= MOST_WITNESSES;
  }

  /** Whether there is no need to search. A rule's statement, or a pattern, gets each code once, however many rights and roles it has. */
  isSettled(code: WarningCode, rule: Clause): boolean {
    return this.isFull || this.isSilenced(code, rule) || this.reported.has(keyOf(code, rule));
  }

  report({ code, rule, message, hint, related = [], witness }: Finding): void {
    if (this.isSilenced(code, rule)) return;
    this.reported.add(keyOf(code, rule));
    const others = related.flatMap(([other, note]) =>
      other ? [{ ...locationOf(spanOf(other)), message: `${note}: ${textOf(other)}` }] : [],
    );
    this.diagnostics.push({
      ...diagnostic(code, spanOf(rule), message, hint),
      ...(others.length > 0 ? { related: others } : {}),
      ...(witness ? { witness } : {}),
    });
  }
}

export class Search {
  readonly tracks = new Tracks();
  readonly answers: Answers;

  constructor(
    private readonly inquiry: Inquiry,
    private readonly role: Role,
  ) {
    this.answers = new Answers(inquiry.policy, role, this.tracks);
  }

  /** The stage at which a question has an instance, and a test is passed. */
  stage(question: Question, test: (link: Link) => boolean, fit?: Fit): Stage {
    return this.inquiry.questions.stage(question, test, fit);
  }

  lines(stages: Stage[], worthwhile?: (link: Link, stage: number) => boolean): Iterable<Link> {
    const visible = (link: Link): boolean => !this.answers.isCutOff(link);
    return firstOf(
      MOST_LINES,
      findLines(this.inquiry.questions.forms, this.tracks.all, stages, worthwhile ?? visible),
    );
  }

  /** A document for each line, which ends in an instance of the question. */
  *scenes(
    lines: Iterable<Link>,
    question: Question,
    options: (link: Link) => Partial<SceneOptions> = () => ({}),
  ): Generator<[Scene, Link]> {
    const { questions, policy } = this.inquiry;
    for (const link of lines) {
      const [instance] = questions.instances(question, link, true, 1);
      if (!instance) continue;
      const given = { roles: [this.role], parameters: policy.parameters, ...options(link) };
      for (const scene of scenesFor(this.inquiry.drafter, link, instance, given)) yield [scene, link];
    }
  }
}

/** "The role doctor", or what stands for it in a policy without roles. */
export function whoIs({ name }: Role): string {
  return name === undefined ? 'A caller' : `The role ${name}`;
}
