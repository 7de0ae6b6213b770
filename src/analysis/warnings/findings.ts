/** The warnings of one policy so far, and the questions that are still undecided. */
import type { WarningCode } from '../../base/codes.js';
import { remember } from '../../base/collections.js';
import {
  type Diagnostic,
  diagnostic,
  type Location,
  locationOf,
  type Witness,
} from '../../base/diagnostic.js';
import { type Span, startKey } from '../../base/source.js';
import type { Policy, Role } from '../../policy/model.js';
import { type Allowance, type Suspicion, WitnessSearch } from '../examples/witness-search.js';
import { formsOf } from '../forms.js';
import type { Clause } from '../proofs/clause-reads.js';
import type { Link, Stage } from '../proofs/lines.js';
import { Questions } from '../proofs/questions.js';
import { RoleVerdicts, Tracks } from '../proofs/role-verdicts.js';

/** How many examples are built for one suspicion, and for all that could give one statement one warning. */
const MOST_EXAMPLES = 600;
const MOST_FOR_A_WARNING = 1800;

export const spanOf = (clause: Clause): Span => ('verb' in clause ? clause.span : clause.written.span);
const textOf = (clause: Clause): string => ('verb' in clause ? clause : clause.statement).text;
const statementKey = (clause: Clause): string =>
  startKey(('verb' in clause ? clause : clause.statement).span);

export interface Finding {
  message: string;
  hint: string;
  related?: [Clause | undefined, string][];
  witness?: Witness;
}

/** A warning that polc could neither rule out nor show. */
export interface Undecided extends Location {
  code: WarningCode;
  role?: string;
}

export class Findings {
  readonly questions: Questions;
  readonly witnesses: WitnessSearch;
  readonly diagnostics: Diagnostic[] = [];
  /** By statement. */
  private readonly reported = new Map<string, Set<WarningCode>>();
  private readonly open = new Map<string, Undecided>();
  private readonly allowances = new Map<string, Allowance>();

  constructor(
    readonly policy: Policy,
    private readonly isSilenced: (code: WarningCode, clause: Clause) => boolean,
  ) {
    this.questions = new Questions(formsOf(policy), policy);
    this.witnesses = new WitnessSearch(this.questions, [policy]);
  }

  get undecided(): Undecided[] {
    return [...this.open.values()];
  }

  /** Starts a search for lines, for one role. */
  search(role: Role): LineSearch {
    return new LineSearch(this, role);
  }

  /** Whether a warning with a witness points at the clause's statement. */
  hasHole(clause: Clause): boolean {
    return [...(this.reported.get(statementKey(clause)) ?? [])].some((code) => !code.endsWith('-rule'));
  }

  /** Whether there is no need to search. A statement gets each code once, however many rights and roles it has. */
  isSettled(code: WarningCode, clause: Clause, role?: Role): boolean {
    const key = `${code} ${statementKey(clause)}`;
    const isGivenUp =
      role && this.open.has(key) && (this.allowances.get(`${key} ${role.name}`)?.left ?? 1) <= 0;
    return (
      this.isSilenced(code, clause) ||
      this.reported.get(statementKey(clause))?.has(code) === true ||
      isGivenUp === true
    );
  }

  /** Looks into one way in which a clause could deserve a warning. */
  async examine(code: WarningCode, clause: Clause, role: Role, suspicion: Suspicion<Finding>): Promise<void> {
    if (this.isSettled(code, clause, role)) return;
    const key = `${code} ${statementKey(clause)}`;
    const allowance = remember(this.allowances, `${key} ${role.name}`, () => ({ left: MOST_FOR_A_WARNING }));
    const answer = await this.witnesses.answer(suspicion, allowance, MOST_EXAMPLES);
    if (answer === 'undecided') this.leaveUndecided(code, clause, role);
    else if (answer !== 'proved') this.report(code, clause, answer);
  }

  leaveUndecided(code: WarningCode, clause: Clause, role?: Role): void {
    if (this.isSettled(code, clause)) return;
    remember(this.open, `${code} ${statementKey(clause)}`, () => ({
      code,
      role: role?.name,
      ...locationOf(spanOf(clause)),
    }));
  }

  report(code: WarningCode, clause: Clause, { message, hint, related = [], witness }: Finding): void {
    if (this.isSilenced(code, clause)) return;
    remember(this.reported, statementKey(clause), () => new Set()).add(code);
    this.open.delete(`${code} ${statementKey(clause)}`);
    const others = related.flatMap(([other, note]) =>
      other ? [{ ...locationOf(spanOf(other)), message: `${note}: ${textOf(other)}` }] : [],
    );
    this.diagnostics.push({
      ...diagnostic(code, spanOf(clause), message, hint),
      ...(others.length > 0 ? { related: others } : {}),
      ...(witness ? { witness } : {}),
    });
  }
}

export class LineSearch {
  readonly tracks: Tracks;
  readonly verdicts: RoleVerdicts;

  constructor({ policy, questions }: Findings, role: Role) {
    this.tracks = new Tracks(questions.logic);
    this.verdicts = new RoleVerdicts(policy, role, this.tracks);
  }

  /** By default, it goes no further down than the role can see. */
  lines(
    stages: Stage[],
    worthwhile = (link: Link): boolean => !this.verdicts.isCutOff(link),
  ): Generator<Link> {
    return this.tracks.lines(stages, worthwhile);
  }
}

/** "The role doctor", or what stands for it in a policy without roles. */
export function whoIs({ name }: Role): string {
  return name === undefined ? 'A caller' : `The role ${name}`;
}
