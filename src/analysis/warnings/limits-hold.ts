/** All parts of a call are judged on the document as it was, so a condition that counts does not limit one call. */
import type { Role, Rule } from '../../policy/model.js';
import { covers } from '../../policy/rules.js';
import { isAttributeKey } from '../../schema/names.js';
import type { Edit } from '../examples/edits.js';
import type { Example } from '../examples/example.js';
import { orGiveUp } from '../examples/sample-maker.js';
import { seemsValid } from '../examples/sample-validity.js';
import { readsOfClause } from '../proofs/clause-reads.js';
import { isInsertion } from '../proofs/questions.js';
import { deniedIn } from './denials.js';
import { type Findings, whoIs } from './findings.js';

/** Takes the example, in which the request is denied, one such edit back. Gives that edit. */
function stepBack(example: Example): Edit {
  const { edit, root, maker, choices } = example;
  const target = orGiveUp(root.find(edit.target));
  if (!edit.source) {
    const twin = maker.twin(target);
    orGiveUp(maker.rearrange(orGiveUp(target.parent), { add: twin, stays: () => true }) || undefined);
    return { ...edit, target: twin.id };
  }
  const others = root.subtree.filter((each) => each.type === edit.source?.type && !each.find(target.id));
  example.nodes().remove(orGiveUp(choices.pick(others.reverse())));
  return { ...edit, source: maker.twin(edit.source) };
}

export async function limitHolds(findings: Findings, role: Role, rule: Rule): Promise<void> {
  const { policy, questions } = findings;
  const inserts = isInsertion(rule.right);
  if ((!inserts && rule.right !== 'delete') || isAttributeKey(rule.type)) return;
  const counted = readsOfClause(rule, policy.schema)
    .filter(
      ({ use, anchor }) =>
        (use === 'count' || (inserts && use === 'absent')) && anchor !== 'new' && anchor !== 'old',
    )
    .flatMap(({ keys }) => keys.filter((key) => covers(rule.type, key) && !isAttributeKey(key)));
  for (const whole of counted.length > 0 ? questions.about(rule.right, rule) : []) {
    const canRepeat = (key: string): boolean =>
      !questions.logic.facts.hasAtMostOne(
        [...questions.forms.parents(key)].flatMap((each) => questions.forms.named(each)),
        key,
      );
    const question = {
      ...whole,
      types: whole.types.filter((key) => counted.includes(key) && canRepeat(key)),
    };
    const search = findings.search(role);
    if (question.types.length === 0) continue;
    await findings.examine('bypass-list', rule, role, {
      question,
      lines: search.lines([
        questions.stage(question, deniedIn(search, { findings, role, clause: rule, question })),
      ]),
      attempt(example) {
        const [first, { edit, root }, predictor] = [
          stepBack(example),
          example,
          example.predictor(policy, role),
        ];
        const alone = predictor.run([first], root);
        const isLimit =
          alone.outcome === 'permitted' &&
          predictor.judge(edit, alone.root).obstacles.some(({ clause }) => clause === rule);
        if (!isLimit || !seemsValid(root) || predictor.run([first, edit], root).outcome !== 'permitted')
          return undefined;
        return async () => {
          const apart = await findings.witnesses.confirm(policy, role, example, [
            [[first], 'permitted'],
            [[edit], 'denied'],
          ]);
          const witness =
            apart &&
            (await findings.witnesses.confirm(policy, role, example, [[[first, edit], 'permitted']]));
          return (
            witness && {
              message: `${whoIs(role)} can pass this limit with one call that ${inserts ? 'inserts' : 'deletes'} several. As a call of its own, the second part below is denied.`,
              hint: 'Put the limit in the schema, which holds for the result. Or let callers use only a named operation that changes one, and silence this.',
              witness,
            }
          );
        };
      },
    });
  }
}
