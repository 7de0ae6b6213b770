/** The named operations that were added, removed or changed. */
import { present, unique } from '../../base/collections.js';
import type { Witness } from '../../base/diagnostic.js';
import {
  ANY,
  ANY_ATTRIBUTE,
  type NamedOperation,
  type Policy,
  type Request,
  type Role,
} from '../../policy/model.js';
import { kindsOf, usesInRequest } from '../../policy/parameters.js';
import { type Leaf, leavesOf, pathsOf } from '../../policy/requests.js';
import { documentGraph } from '../../policy/type-graph.js';
import { DOCUMENT, splitType, Typing } from '../../policy/typing.js';
import { isAttributeKey } from '../../schema/names.js';
import { RIGHT_FOR } from '../examples/edits.js';
import { DOCUMENT_NODE, Evaluator } from '../examples/evaluator.js';
import type { Example } from '../examples/example.js';
import { seemsValid } from '../examples/sample-validity.js';
import type { Confirmation, WitnessSearch } from '../examples/witness-search.js';
import type { Link } from '../proofs/lines.js';
import type { Question, Questions } from '../proofs/questions.js';
import { RoleVerdicts, Tracks } from '../proofs/role-verdicts.js';
import { areSameRequests, normalForm, positional } from './same-requests.js';
import { type Changes, MOST_EXAMPLES, type Sides, withOutcomes } from './sides.js';

/** The questions that a part of a request asks, each with the types at which its lines must end. */
function* questionsOf(
  questions: Questions,
  { schema }: Policy,
  { request, loops }: Leaf,
): Generator<[Question, string[]]> {
  const targets = new Typing(documentGraph(schema))
    .within(loops)
    .of(request.target, [DOCUMENT])
    .map(splitType);
  const [source] = 'source' in request ? request.source : [];
  const coming =
    request.kind === 'rename'
      ? request.name.key
      : source && 'name' in source && typeof source.name === 'object'
        ? source.name.key
        : ANY;
  for (const leaf of unique(targets.map((each) => each.leaf))) {
    const owners = targets.filter((each) => each.leaf === leaf).map(({ owner }) => owner);
    const isText = leaf !== undefined && !isAttributeKey(leaf);
    const topic = isText
      ? request.kind === 'query'
        ? 'read'
        : 'replaceValue'
      : RIGHT_FOR[request.kind === 'save' ? 'query' : request.kind];
    const type = topic.startsWith('insert') ? coming : isText && topic === 'read' ? ANY : (leaf ?? ANY);
    for (const question of questions.about(topic, {
      type: type.endsWith('#any') ? ANY_ATTRIBUTE : type,
      into: coming,
    }))
      yield [question, owners];
  }
}

function attempt(
  sides: Sides,
  search: WitnessSearch,
  role: Role,
  name: string,
  requests: Request[],
  example: Example,
  link: Link,
): Confirmation<Witness> | undefined {
  const { root, params, choices, maker, edit } = example;
  const count = Math.max(
    ...sides.newer.operations.filter((each) => each.name === name).map(({ parameters }) => parameters.length),
  );
  const names = Array.from({ length: count }, (_, i) => positional(i));
  names.forEach((each, i) => (params[each] = `value-${i + 1}`));
  const [old = [], current = []] = requests.map(pathsOf);
  const target = example.at(link);
  if (target.parent && choices.perhaps())
    maker.rearrange(target.parent, { add: maker.twin(target), stays: () => true });
  const [one, other] = choices.inTurn([old, current]).map((paths) => choices.pick(paths));
  example.meet([
    ...(one ? [{ condition: one, holds: true, at: DOCUMENT_NODE } as const] : []),
    ...(other && !choices.perhaps() ? [{ condition: other, holds: false, at: DOCUMENT_NODE } as const] : []),
  ]);
  example.settle();
  const evaluator = new Evaluator({ root, params });
  if (
    !seemsValid(root) ||
    [...old, ...current].every((path) => !evaluator.boolean(path, { item: DOCUMENT_NODE }))
  )
    return undefined;
  const kinds = kindsOf(requests.flatMap(usesInRequest));
  const values = names.map((each) =>
    kinds.get(each) === 'nodes' ? (edit.source ?? target) : present(params[each]),
  );
  const sample = {
    root,
    params: Object.fromEntries(Object.entries(params).filter(([key]) => !names.includes(key))),
  };
  return async () => {
    const runs = [
      await search.start(sides.older, role, sample),
      await search.start(sides.newer, role, sample),
    ];
    const [before, after] = runs.map((run) => run?.callNamed(name, values));
    return runs[0] && before && after && before.outcome !== after.outcome
      ? withOutcomes(runs[0].witness, before.operation, [before.outcome, after.outcome])
      : undefined;
  };
}

async function witnessFor(sides: Sides, name: string, requests: Request[]): Promise<Witness | undefined> {
  const allowance = { left: MOST_EXAMPLES };
  for (const pair of sides.sharedRoles) {
    for (const [i, policy] of sides.both.entries()) {
      const [role, search] = [present(pair[i]), sides.search(policy, pair)];
      for (const [question, types] of leavesOf(present(requests[i])).flatMap((leaf) => [
        ...questionsOf(search.questions, policy, leaf),
      ])) {
        const tracks = new Tracks(search.questions.logic);
        const may = new RoleVerdicts(policy, role, tracks).to(question);
        const lines = tracks.lines([
          search.questions.stage(question, (link) => types.includes(link.type) && may(link)),
        ]);
        const suspicion = {
          question,
          lines,
          attempt: (example: Example, link: Link) =>
            attempt(sides, search, role, name, requests, example, link),
        };
        const answer = await search.answer(suspicion, allowance, MOST_EXAMPLES / 10);
        if (typeof answer === 'object') return answer;
      }
    }
  }
  return undefined;
}

const signatureOf = ({ parameters, request }: NamedOperation): string =>
  `${request.kind === 'query'} ${parameters.length}`;

/** Tasks that add to the changes when they are run. */
export function compareOperations(
  sides: Sides,
  { differences, undecided }: Changes,
): (() => Promise<void>)[] {
  return unique(sides.both.flatMap(({ operations }) => operations.map(({ name }) => name))).map(
    (name) => async () => {
      const [old, current] = sides.both.map(({ operations }) =>
        operations.find((each) => each.name === name),
      );
      const what = `the named operation ${name}`;
      if (!old || !current) return void differences.push({ change: old ? 'lost' : 'gained', what });
      if (signatureOf(old) !== signatureOf(current))
        return void differences.push({ change: 'changed', what: `how ${what} is called` });
      const requests = [normalForm(old), normalForm(current)] as const;
      if (areSameRequests(sides.search(sides.newer, []).questions.logic, ...requests)) return;
      const witness = await witnessFor(sides, name, [...requests]);
      if (witness) differences.push({ change: 'changed', what, witness });
      else undecided.push({ change: 'changed', what, span: current.request.span });
    },
  );
}
