/** No permitted edits have the effect of a denied one. */
import type { Role } from '../../policy/model.js';
import type { Call } from '../examples/edits.js';
import type { Example } from '../examples/example.js';
import type { Obstacle } from '../examples/predictor.js';
import { follow, grantsOf } from '../examples/routes.js';
import { seemsValid } from '../examples/sample-validity.js';
import type { Confirmation, Script } from '../examples/witness-search.js';
import type { Clause } from '../proofs/clause-reads.js';
import type { Link } from '../proofs/lines.js';
import type { Question } from '../proofs/questions.js';
import { type Denial, deniedIn, refusalOf } from './denials.js';
import { type Finding, type Findings, whoIs } from './findings.js';
import { waysFromAbove } from './ways-from-above.js';
import { waysAtTarget, type WayRound } from './ways-round.js';

function attempt(
  denial: Denial,
  way: WayRound,
  example: Example,
  link: Link,
): Confirmation<Finding> | undefined {
  const { findings, role } = denial;
  const predictor = example.predictor(findings.policy, role);
  for (let round = 0; round < 3; round++) {
    const denied = way.denied?.(example, link) ?? example.edit;
    const refusal = refusalOf(denial, example, predictor, denied);
    if (!refusal) return undefined;
    const [routes, obstacles] = [way.routes(example, link, refusal), Array<Obstacle>()];
    const root = way.start?.(example, link) ?? example.root;
    const passage = follow(predictor, root, routes, obstacles, (each) => {
      const isDenied = predictor.judge(denied, way.start ? each.root : root).outcome === 'denied';
      return isDenied && way.accepts?.(each, example) !== false;
    });
    if (passage && seemsValid(root)) {
      const steps: Script = passage.calls.map((call: Call) => [call, 'permitted']);
      const script: Script = way.start ? [...steps, [[denied], 'denied']] : [[[denied], 'denied'], ...steps];
      return async () => {
        const witness = await findings.witnesses.confirm(
          findings.policy,
          role,
          { root, params: example.params },
          script,
        );
        const [how, hint] = way.describe(passage, example, link);
        const message = `${whoIs(role)} can get round this ${'verb' in denial.clause ? 'lock' : 'denial'} ${how}.`;
        return (
          witness && {
            message,
            hint,
            witness,
            related: grantsOf(passage).map((rule) => [rule, 'granted by']),
          }
        );
      };
    }
    if (!example.overcome(obstacles)) break;
  }
  return undefined;
}

/** A locked element can't be removed with what holds it, but a locked attribute can. */
function* questionsOn({ questions }: Findings, clause: Clause): Generator<Question> {
  if ('verb' in clause && clause.verb === 'lock' && clause.attribute)
    yield* questions.about('replaceValue', { type: clause.attribute });
  if (!('verb' in clause) && clause.right !== 'read') yield* questions.about(clause.right, clause);
}

export async function denialHolds(findings: Findings, role: Role, clause: Clause): Promise<void> {
  for (const question of questionsOn(findings, clause)) {
    const denial = { findings, role, clause, question };
    let deniesAnything;
    for (const way of [...waysFromAbove(denial), ...waysAtTarget(denial)]) {
      if (findings.isSettled(way.code, clause, role) || findings.isSettled(way.unless ?? way.code, clause))
        continue;
      const search = findings.search(role);
      deniesAnything ??= !search
        .lines([findings.questions.stage(question, deniedIn(search, denial, false), 'declared')])
        .next().done;
      if (!deniesAnything) break;
      await findings.examine(way.code, clause, role, {
        ...way,
        question: way.question ?? question,
        lines: way.lines(),
        attempt: (example, link) => attempt(denial, way, example, link),
      });
    }
  }
}
