/** What is really so of a policy in a tiny world, found by putting every request to the reference interpreter. */
import { Model } from '../reference/model.js';
import { parsePolicy } from '../reference/parse.js';
import { isClause } from './policies.js';

/** Gives a function from a document of the world to what is `visible` and which of its edits are `permitted`. */
function rightsUnder(world, text) {
  const [policy, known] = [parsePolicy(text), new Map()];
  const rightsIn = ({ document, nodes, edits }) => {
    const model = new Model(policy, world.types, document, { p: world.values[0] });
    const visible = nodes.map((node) => model.visible(node));
    const permitted = new Set(edits.filter((edit) => model.visible(edit.target) && model.permits(edit)));
    model.real.dispose();
    return { visible, permitted };
  };
  return (each) => (known.has(each) ? known : known.set(each, rightsIn(each))).get(each);
}

const describe = ({ kind, target, source, value, name }, { nodes }) =>
  `${kind} of node ${nodes.indexOf(target)} (${target.nodeName}) ${source?.outerHTML ?? source?.value ?? value ?? name ?? ''}`;

/** A document with a view, an edit or a list of two that one policy allows and the other does not. */
export function differenceBetween(world, first, second) {
  const both = [first, second].map((text) => rightsUnder(world, text));
  const lists = [];
  for (const each of world.documents) {
    const [a, b] = both.map((rights) => rights(each));
    if (a.visible.join() !== b.visible.join()) return `${each.xml}: the view`;
    for (const edit of each.edits.filter((one) => a.permitted.has(one) !== b.permitted.has(one))) {
      if (edit.isValid) return `${each.xml}: ${describe(edit, each)}`;
      lists.push([each, edit, (a.permitted.has(edit) ? a : b).permitted]);
    }
  }
  for (const [each, edit, permitted] of lists) {
    const other = [...permitted].find((one) => one !== edit && each.joint(edit, one)?.isValid);
    if (other) return `${each.xml}: ${describe(edit, each)} with ${describe(other, each)}`;
  }
  return undefined;
}

/** The results of one or two permitted edits, in turn or as a list, with where each node has got to. */
function* outcomesFrom(world, rights, start) {
  const permitted = [...rights(start).permitted];
  for (const first of permitted.filter(({ isValid }) => isValid)) {
    yield { ...first, edits: [first], how: () => describe(first, start) };
    const middle = world.byText.get(first.xml);
    for (const second of middle ? rights(middle).permitted : []) {
      const how = () => `${describe(first, start)}, then ${describe(second, middle)}`;
      if (second.isValid)
        yield {
          xml: second.xml,
          places: first.places.map((at) => second.places[at] ?? -1),
          edits: [first, second],
          how,
        };
    }
  }
  for (const first of permitted.filter(({ isValid, kind }) => !isValid && kind === 'delete')) {
    for (const second of permitted.filter((edit) => edit.kind.startsWith('insert'))) {
      const result = start.joint(first, second);
      if (result?.isValid)
        yield {
          ...result,
          edits: [first, second],
          how: () => `${describe(first, start)} with ${describe(second, start)}`,
        };
    }
  }
}

const isAlike = (a, b) =>
  a.kind === b.kind &&
  a.value === b.value &&
  a.name === b.name &&
  (a.source?.outerHTML ?? a.source?.value) === (b.source?.outerHTML ?? b.source?.value);

/**
 * How permitted edits reach what one line of a policy denies: a node or a valid edit that would be allowed if that
 * line said yes. They reach it if the same node is then visible, or the same edit permitted; or if the document
 * is then as the edit would have left it, or the node that it would have deleted is gone.
 */
function holeIn(world, policy, index, rights) {
  const lines = policy.split('\n');
  const line = lines[index];
  const lifted = rightsUnder(
    world,
    lines.with(index, line.startsWith('annotate') ? line.replace(/ = .*/, ' = Y') : '').join('\n'),
  );
  const isRead = /^hide|read\[/.test(line);
  // What no check counts: a lock does not concern new elements, and a rule for one position is an exception made on purpose.
  const countsEffect = (edit, { edits }) =>
    line.startsWith('lock')
      ? /@[\w*]+$/.test(line) && edit.kind === 'replaceValue'
      : !(
          edit.kind.startsWith('insert') &&
          /insert(As|Before|After)/.test(policy) &&
          edits.some(({ kind }) => kind !== edit.kind && kind.startsWith('insert'))
        );
  for (const start of world.documents) {
    const [own, freed] = [rights(start), lifted(start)];
    const hidden = isRead
      ? [...start.nodes.keys()].filter((at) => freed.visible[at] && !own.visible[at])
      : [];
    const denied = isRead
      ? []
      : [...freed.permitted].filter((edit) => edit.isValid && !own.permitted.has(edit));
    for (const outcome of hidden.length + denied.length > 0 ? outcomesFrom(world, rights, start) : []) {
      const end = world.byText.get(outcome.xml);
      const shown = end && hidden.find((at) => rights(end).visible[outcome.places[at]]);
      if (shown !== undefined) return `${start.xml}: node ${shown} is shown by ${outcome.how()}`;
      for (const edit of denied) {
        const at = outcome.places[start.nodes.indexOf(edit.target)];
        const isDone =
          edit.xml === outcome.xml || (edit.kind === 'delete' && edit.target.nodeType !== 3 && at < 0);
        // To edit inside an element is no way round a denial to replace it, unless that asks what it will be like.
        const isInside = edit.kind === 'replace' && at >= 0 && !/new\(\)|changed\(\)/.test(line);
        if (isDone && !isInside && countsEffect(edit, outcome))
          return `${start.xml}: ${describe(edit, start)} is done by ${outcome.how()}`;
        const isOpen =
          end &&
          [...rights(end).permitted].some(
            (each) => each.isValid && each.target === end.nodes[at] && isAlike(each, edit),
          );
        if (isOpen) return `${start.xml}: ${describe(edit, start)} is permitted after ${outcome.how()}`;
      }
    }
  }
  return undefined;
}

/** Each `line` that can say no, counted from 1, with its `hole` if it has one. */
export function holesOf(world, policy) {
  const rights = rightsUnder(world, policy);
  return policy
    .split('\n')
    .flatMap((line, i) =>
      isClause(line) && !line.endsWith('= Y')
        ? [{ line: i + 1, hole: holeIn(world, policy, i, rights) }]
        : [],
    );
}
