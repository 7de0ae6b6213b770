/** Cases that bring their own call: the functions that take nodes, and named operations over a collection. */
import { addressOf, Interpreter, show } from '../reference/interpreter.js';
import { parseOperation } from '../reference/parse.js';
import { allNodes } from '../reference/xpath.js';
import { contextLiteral, quote } from '../support/suites.js';
import { DocumentMaker, randomDocument } from './schemas.js';

const FUNCTIONS = {
  insertInto: 'insert-into',
  insertAsFirst: 'insert-first',
  insertAsLast: 'insert-last',
  insertBefore: 'insert-before',
  insertAfter: 'insert-after',
  replaceValue: 'replace-value',
};

const answer = (value) => ({ nodes: [`<_>${value}</_>`] });

/** XML as an XQuery constructor, which would drop blank text that was not quoted. */
const constructor = (xml) => xml.replace(/>(\s+)</g, (_, blank) => `>{ ${quote(blank)} }<`);

function argumentOf({ source, value, name }) {
  if (source?.attributes)
    return [`(${source.attributes.map(([each, text]) => `attribute ${each} { ${quote(text)} }`)})`];
  if (source) return [`<_>${constructor(source.xml)}</_>/*`];
  return name ? [`node-name(<${name}/>)`] : value === undefined ? [] : [quote(value)];
}

/**
 * Cases for the functions that take nodes. Those that check no validity must be exact in any document.
 * @param operations neither lists nor `for`; their paths are not used
 */
export function nodeCases(roll, reference, operations, isValid) {
  const nodes = allNodes(reference.document);
  const ofType = (type) => nodes.filter((node) => node.nodeType === type);
  const call = (name, targets, ...rest) =>
    `guard:${name}((${targets.map((node) => `$doc${addressOf(node).replace(/^\/$/, '')}`)}), ${[...rest, contextLiteral(reference.context)].join(', ')})`;
  return operations.flatMap((text) => {
    const operation = parseOperation(text);
    const can = (node) => reference.model.visible(node) && reference.permitted(operation, [node]).length > 0;
    const takesText = operation.kind === 'delete' || operation.kind === 'replaceValue';
    const some = () => {
      const pool = takesText && roll.chance(40) ? ofType(3) : roll.chance(65) ? ofType(1) : nodes;
      return roll.prefer(can, () => roll.pick(pool) ?? roll.pick(nodes), roll.chance(50) ? 4 : 1);
    };
    const [name, node] = [FUNCTIONS[operation.kind] ?? operation.kind, some()];
    const visible = reference.model.visible(node);
    const targets = roll.chance(70) ? [some()] : [node, some(), node];
    const cases = [
      { call: call('can-read', [node]), expect: answer(visible) },
      { call: call('view', [node]), expect: { nodes: visible ? [show(reference.seen.get(node))] : [] } },
      { call: call(`can-${name}`, [node], ...argumentOf(operation)), expect: answer(can(node)) },
      ...(isValid
        ? [
            {
              call: call(name, targets, ...argumentOf(operation)),
              updates: true,
              expect: reference.run(text, targets),
            },
          ]
        : []),
    ];
    return cases.map((each) => ({ operation: text, updates: false, ...each }));
  });
}

/** Not every engine can construct a document node, so a collection takes no request that might reach one. */
export const suitsCollection = (text) =>
  !/\.\.|\/\.|\/self::|\/descendant-or-self::|\/\/[a-z-]+::/.test(text);

/** What a case can expect of a collection. A runner lets only `$doc`, its tree at `place`, be changed. */
function expectOfCollection(result, place, counts) {
  if (result.nodes) return counts ? answer(result.nodes.length) : result;
  if (!result.documents) return result;
  return result.documents.some((each, i) => each && i !== place)
    ? undefined
    : { document: result.documents[place] };
}

/**
 * Cases that pass `$doc` and further trees to named operations. Each engine orders trees in its own way, so a
 * case is kept only if both orders give one result. A copy of `$doc` makes that so for positions in a query.
 * @param requests the `name` and text of each `operation`, and whether it `updates`
 */
export function collectionCases(roll, world, { xml, context }, requests) {
  const { schema } = world;
  const stranger = () => new DocumentMaker(roll, schema, { size: 5 }).element(schema.names.at(-1));
  const others = roll.oneOf(
    () => [xml],
    () => [randomDocument(roll, schema, { size: 8 })],
    () => [randomDocument(roll, schema, { size: 8 }), stranger()],
    () => [stranger()],
  );
  const references = [
    [xml, ...others],
    [...others, xml],
  ].map((trees) => new Interpreter(world.dtd, world.policy, trees, context));
  const trees = roll.shuffle(['$doc', ...others.map(constructor)]).join(', ');
  // For an engine that takes only stored documents.
  const built = others.map((each) => [constructor(each), each]);
  const cases = requests.flatMap(({ name, operation, updates }) => {
    const results = references.map((reference) => reference.run(operation));
    const call = `guard:${name}((${trees}), ${contextLiteral(context)})`;
    for (const counts of updates ? [false] : [false, true]) {
      const [expect, other] = [0, others.length].map((place, i) =>
        expectOfCollection(results[i], place, counts),
      );
      if (expect && JSON.stringify(expect) === JSON.stringify(other))
        return [
          { operation, updates, collection: true, built, call: counts ? `count(${call})` : call, expect },
        ];
    }
    return [];
  });
  references.forEach((reference) => reference.dispose());
  return cases;
}
