/** Random suites, with what the reference interpreter expects of each case. */
import { Interpreter } from '../reference/interpreter.js';
import { parseOperation } from '../reference/parse.js';
import { folder } from '../support/files.js';
import { collectionCases, nodeCases, suitsCollection } from './calls.js';
import { OperationMaker } from './operations.js';
import { isFruitful } from './outcomes.js';
import { PathMaker } from './paths.js';
import { randomPolicy } from './policies.js';
import { OWNERS, randomDocument, randomSchema, TEXTS } from './schemas.js';

export { allNodes } from '../reference/xpath.js';

/** The options are as `randomPolicy` takes them. */
export function randomWorld(roll, { blind = false, owned = false } = {}) {
  const plain = !blind && roll.chance(33);
  const schema = randomSchema(roll, !plain && roll.chance(20) ? 2 : 1, owned);
  const file = folder({ 'random.dtd': schema.dtd })('random.pol');
  const { policy, roles } = randomPolicy(roll, schema, file, { plain, blind, owned });
  const context = () => ({
    p: roll.pick(owned ? OWNERS : TEXTS),
    ...(roles.length > 0 ? { role: roll.pick(roles) } : {}),
  });
  return {
    name: 'random',
    schema,
    dtd: schema.dtd,
    file,
    policy,
    context,
    paths: new PathMaker(roll, schema, { fromRoot: owned }),
  };
}

/** Prefers a document with more than a few elements. */
function randomReference(roll, world, options) {
  const isLarge = (xml) => xml.split('</').length > 6;
  const xml = roll.prefer(isLarge, () => randomDocument(roll, world.schema, options), 3);
  return new Interpreter(world.dtd, world.policy, xml, world.context());
}

const about = (reference, cases) =>
  cases.map((each) => ({ ...each, document: reference.xml, context: reference.context }));

/** Gives the cases that `make` finds for one random document and caller. */
export function withReference(roll, world, options, make) {
  const reference = randomReference(roll, world, options);
  try {
    return about(reference, make(reference));
  } finally {
    reference.dispose();
  }
}

/** Mostly a query that selects something for this reference. */
export function queryFor(roll, world, reference) {
  const selects = (query) => reference.evaluator.select(query).length > 0;
  return roll.prefer(selects, () => world.paths.query(), roll.chance(90) ? 8 : 1);
}

/**
 * Keeps the cases that change or select something, and `ratio` times as many of the rest, but some in any case.
 * Of the rest, those that come to nothing only because they have no target are the first to go.
 */
function thinned(roll, cases, ratio) {
  const [fruitful, barren, aimless] = [[], [], []];
  for (const each of roll.shuffle(cases))
    (isFruitful(each) ? fruitful : each.aimless && roll.chance(85) ? aimless : barren).push(each);
  return [...fruitful, ...[...barren, ...aimless].slice(0, 4 + Math.floor(fruitful.length * ratio))];
}

const lacksTarget = (parts) => parts.length === 0 || parts.some(({ selected }) => selected.length === 0);

function caseOf(reference, operation) {
  const expect = reference.run(operation);
  const aimless =
    (expect.unchanged || expect.error === 'target') &&
    lacksTarget(reference.partsOf(parseOperation(operation)));
  return { operation, expect, aimless };
}

/** Some of the requests, to be declared under a name and called on collections. */
function named(requests, updates) {
  const [keyword, stem] = updates ? ['update', 'change-all'] : ['query', 'ask-all'];
  return requests
    .filter(suitsCollection)
    .slice(0, 2)
    .map((operation, i) => {
      const name = `${stem}-${i}`;
      return { name, operation, updates, declaration: `${keyword} ${name}() = ${operation};` };
    });
}

/** Each request is made for one of the documents, and then put to the others too. Two in three are updates. */
export function randomSuite(roll, { documents = 4, requests = 18, padded = false, owned = false } = {}) {
  const world = randomWorld(roll, { owned });
  const references = roll.times(documents, documents, () => randomReference(roll, world, { padded }));
  const maker = () => new OperationMaker(world.paths, roll.pick(references));
  const updates = Math.ceil((2 * requests) / 3);
  const operations = roll.times(updates, updates, () => maker().any());
  const queries = roll.times(requests - updates, requests - updates, () =>
    queryFor(roll, world, roll.pick(references)),
  );
  const simple = (count) => roll.times(count, count, () => maker().simple());
  const collective = [...named(operations, true), ...named(queries, false)];

  const onEach = (make) => references.flatMap((reference) => about(reference, make(reference)));
  const putTo = (percent, texts) =>
    onEach((reference) => texts.filter(() => roll.chance(percent)).map((text) => caseOf(reference, text)));
  // A rule that steps to the document node makes a module refuse the further trees, which have none.
  const onCollections = onEach((reference) =>
    roll.chance(50) && suitsCollection(world.policy)
      ? collectionCases(roll, world, reference, collective)
      : [],
  );
  const cases = [
    ...thinned(roll, putTo(100, operations), 1.1),
    ...thinned(roll, putTo(60, queries), 0.25),
    ...thinned(roll, onCollections, 0.7),
    ...onEach((reference) => nodeCases(roll, reference, simple(roll.below(2)), true)),
    ...withReference(roll, world, { strays: 15 }, (reference) =>
      nodeCases(roll, reference, simple(4), false).map((each) => ({ ...each, isStray: true })),
    ),
  ];
  references.forEach((reference) => reference.dispose());
  return {
    ...world,
    policy: [world.policy, ...collective.map((each) => each.declaration)].join('\n'),
    cases,
  };
}
