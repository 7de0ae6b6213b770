/** Random suites, with what the reference interpreter expects of each case. */
import { addressOf, Interpreter, show } from '../reference/interpreter.js';
import { parseOperation } from '../reference/parse.js';
import { folder } from '../support/files.js';
import { contextLiteral, quote } from '../support/suites.js';
import { PathMaker } from './paths.js';
import { randomPolicy } from './policies.js';
import { randomDocument, randomSchema, TEXTS } from './schemas.js';

const FUNCTIONS = {
  insertInto: 'insert-into',
  insertAsFirst: 'insert-first',
  insertAsLast: 'insert-last',
  insertBefore: 'insert-before',
  insertAfter: 'insert-after',
  replaceValue: 'replace-value',
};

export const allNodes = (node) => [node, ...(node.attributes ?? []), ...node.childNodes.flatMap(allNodes)];

export function randomWorld(roll) {
  const schema = randomSchema(roll);
  const file = folder({ 'random.dtd': schema.dtd })('random.pol');
  const { policy, roles } = randomPolicy(roll, schema, file);
  const context = () => ({ p: roll.pick(TEXTS), ...(roles.length > 0 ? { role: roll.pick(roles) } : {}) });
  return {
    name: 'random',
    schema,
    dtd: schema.dtd,
    file,
    policy,
    context,
    paths: new PathMaker(roll, schema),
  };
}

function argumentOf({ source, value, name }) {
  if (source?.attributes)
    return [`(${source.attributes.map(([each, text]) => `attribute ${each} { ${quote(text)} }`)})`];
  // Character references keep XQuery from dropping blank text.
  if (source)
    return [`<_>${source.xml.replace(/>([ \u00a0]+)</g, (_, blank) => `>{ ${quote(blank)} }<`)}</_>/*`];
  return name ? [`node-name(<${name}/>)`] : value === undefined ? [] : [quote(value)];
}

/** Cases for the functions that take nodes. Those that check no validity must be exact in any document. */
function nodeCases(roll, reference, operations, isValid) {
  const nodes = allNodes(reference.document);
  const elements = nodes.filter((node) => node.nodeType === 1);
  const some = () => roll.pick(roll.chance(60) ? elements : nodes);
  const call = (name, targets, ...rest) =>
    `guard:${name}((${targets.map((node) => `$doc${addressOf(node).replace(/^\/$/, '')}`)}), ${[...rest, contextLiteral(reference.context)].join(', ')})`;
  const answer = (value) => ({ nodes: [`<_>${value}</_>`] });
  return operations.flatMap((text) => {
    const operation = parseOperation(text);
    const [name, node] = [FUNCTIONS[operation.kind] ?? operation.kind, some()];
    const visible = reference.model.visible(node);
    const targets = roll.chance(70) ? [some()] : [node, some(), node];
    const cases = [
      { call: call('can-read', [node]), expect: answer(visible) },
      { call: call('view', [node]), expect: { nodes: visible ? [show(reference.seen.get(node))] : [] } },
      {
        call: call(`can-${name}`, [node], ...argumentOf(operation)),
        expect: answer(visible && reference.permitted(operation, [node]).length > 0),
      },
      ...(isValid
        ? [
            {
              call: call(name, targets, ...argumentOf(operation)),
              updates: true,
              expect: reference.run(text, [...new Set(targets)]),
            },
          ]
        : []),
    ];
    return cases.map((each) => ({ operation: text, updates: false, ...each }));
  });
}

/** Gives the cases that `make` finds for one random document and caller. */
export function withReference(roll, world, options, make) {
  const [document, context] = [randomDocument(roll, world.schema, options), world.context()];
  const reference = new Interpreter(world.dtd, world.policy, document, context);
  try {
    return make(reference).map((each) => ({ ...each, document, context }));
  } finally {
    reference.dispose();
  }
}

export function randomSuite(roll, { documents = 4, requests = 10 } = {}) {
  const world = randomWorld(roll);
  const operations = roll.times(requests, requests, () => world.paths.operation());
  const queries = roll.times(requests, requests, () => world.paths.query());
  const valid = roll.times(documents, documents, () =>
    withReference(roll, world, {}, (reference) => [
      ...[...operations, ...queries].map((operation) => ({ operation, expect: reference.run(operation) })),
      ...nodeCases(roll, reference, roll.shuffle(operations).slice(0, 2), true),
    ]),
  );
  const invalid = withReference(roll, world, { strays: 15 }, (reference) =>
    nodeCases(roll, reference, operations.slice(0, 4), false),
  );
  return { ...world, cases: [...valid.flat(), ...invalid] };
}
