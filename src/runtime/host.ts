/**
 * Sorting and sets for the embedded engine. fontoxpath compares two siblings by scanning their parent and
 * keeps a map as a list, so both are quadratic. These decide nothing: they replace xquery/sets.xq, count
 * targets, keep outcomes, copy views, carry moved elements to the writer, and tell what prefixes stand for.
 */
import { groupBy, present, remember, unique } from '../base/collections.js';
import { XML_NAMESPACE } from '../base/xml.js';
import { unformatted } from '../emit/format.js';
import loaded from './fontoxpath.cjs';
import { ELEMENT, inDocumentOrder, INSTRUCTION, XmlNode } from './node.js';
import { attributesNamed, elementsNamed, nameOf, pruned, withBlanks } from './pruning.js';

const { fontoxpath } = loaded;

const NAMESPACE = 'urn:polc:host';

/** What the functions keep while one query runs. Queries run synchronously, so never two at once. */
interface HostState {
  sets: Set<string>[];
  indexes: Map<string, number[]>[];
  /** The elements that move, by the numbers in their stand-ins. */
  moved: XmlNode[];
  /** The outcomes of tests, by the node that they depend on. */
  outcomes: Map<XmlNode | null, Map<string, boolean>>;
  seen: number;
  permitted: number;
}

let current: HostState;

export function startQuery(): HostState {
  return (current = { sets: [], indexes: [], moved: [], outcomes: new Map(), seen: 0, permitted: 0 });
}

const STAND_IN = 'polc-moved';

/** A node that the last query inserted, or the element that it stands in for. */
export function withoutStandIn(node: XmlNode): XmlNode {
  return node.nodeType === INSTRUCTION && node.nodeName === STAND_IN
    ? present(current.moved[Number(node.value)])
    : node;
}

/** Registers a JavaScript function, and gives the name to call it by. */
function host(
  localName: string,
  parameters: string[],
  returns: string,
  implementation: (...values: never[]) => unknown,
): string {
  fontoxpath.registerCustomXPathFunction(
    { namespaceURI: NAMESPACE, localName },
    parameters,
    returns,
    (_, ...values) => implementation(...(values as never[])),
  );
  return `Q{${NAMESPACE}}${localName}`;
}

/** fontoxpath passes no attribute to a custom function, so each travels as its owner and its name. */
const attributesOf = (owners: XmlNode[], names: string[]): XmlNode[] =>
  owners.flatMap((owner, i) => owner.attributes.filter(({ nodeName }) => nodeName === names[i]));

const ordered = host(
  'ordered',
  ['node()*', 'node()*', 'xs:string*'],
  'node()*',
  (nodes: XmlNode[], owners: XmlNode[], names: string[]) =>
    inDocumentOrder(nodes.concat(attributesOf(owners, names))),
);
const set = host(
  'set',
  ['xs:string*'],
  'xs:integer',
  (members: string[]) => current.sets.push(new Set(members)) - 1,
);
const has = host('has', ['xs:integer', 'xs:string'], 'xs:boolean', (number: number, member: string) =>
  current.sets[number]?.has(member),
);
const index = host('index', ['xs:string*'], 'xs:integer', (keys: string[]) => {
  const positions = keys.map((_, i) => i + 1);
  return current.indexes.push(groupBy(positions, (position) => keys[position - 1] ?? '')) - 1;
});
const positions = host(
  'positions',
  ['xs:integer', 'xs:string'],
  'xs:integer*',
  (number: number, key: string) => current.indexes[number]?.get(key) ?? [],
);
// fontoxpath builds a constructed node anew each time that it passes one out, so it is passed out once.
const built = host('built', ['node()'], 'node()', (node: XmlNode) => node);
const order = host('order', ['xs:anyAtomicType*'], 'xs:integer*', (keys: (string | number)[]) =>
  keys
    .map((key, i) => ({ key, i }))
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ i }) => i + 1),
);
// An update copies what it inserts. So that an element which moves keeps its bytes, a stand-in is inserted.
const standIn = host(
  'stand-in',
  ['node()'],
  'node()',
  (element: XmlNode) => new XmlNode(INSTRUCTION, STAND_IN, null, String(current.moved.push(element) - 1)),
);
const binding = host(
  'binding',
  ['node()', 'xs:string', 'xs:string'],
  'node()',
  (element: XmlNode, prefix: string, uri: string) => element.bindForValue(prefix, uri),
);
const namespaceAt = host(
  'namespace-at',
  ['xs:string', 'node()'],
  'xs:string?',
  (prefix: string, element: XmlNode) => {
    for (let node: XmlNode | null = element; node?.nodeType === ELEMENT; node = node.parent) {
      const user = [node, ...(prefix ? node.attributes : [])].find((each) => (each.prefix ?? '') === prefix);
      const uri = user
        ? (user.namespaceURI ?? '')
        : (node.valuePrefixes?.get(prefix) ?? node.declarations?.get(prefix));
      if (uri !== undefined) return uri;
    }
    return prefix === 'xml' ? XML_NAMESPACE : null;
  },
);
const repeats = host('repeats', ['xs:string*'], 'xs:string*', (values: string[]) =>
  [...groupBy(values, String)].filter(([, all]) => all.length > 1).map(([value]) => value),
);
const distinct = host('distinct', ['xs:string*'], 'xs:string*', (values: string[]) => unique(values));
const tally = host('tally', ['xs:integer', 'xs:integer'], 'xs:boolean', (seen: number, permitted: number) => {
  current.seen += seen;
  current.permitted += permitted;
  return true;
});

const recalled = host(
  'recalled',
  ['node()?', 'xs:string*'],
  'xs:string',
  (node: XmlNode | null, key: string[]) =>
    String(current.outcomes.get(node)?.get(JSON.stringify(key)) ?? 'unknown'),
);
const kept = host(
  'kept',
  ['node()?', 'xs:string*', 'xs:boolean'],
  'xs:boolean',
  (node: XmlNode | null, key: string[], outcome: boolean) => {
    if (node) remember(current.outcomes, node, () => new Map()).set(JSON.stringify(key), outcome);
    return outcome;
  },
);
const NODES = 'node()*';
const prunedCopy = host(
  'pruned',
  ['node()', NODES, NODES, NODES, NODES, 'xs:string*', NODES, 'xs:boolean'],
  'node()',
  (
    element: XmlNode,
    sealed: XmlNode[],
    closed: XmlNode[],
    opened: XmlNode[],
    owners: XmlNode[],
    names: string[],
    indented: XmlNode[],
    byName: boolean,
  ) => {
    const keyOf = (node: XmlNode): unknown => (byName ? nameOf(node) : node);
    const keys = new Set(indented.map(keyOf));
    return pruned(element, {
      sealed: new Set(sealed),
      closed: new Set(closed),
      opened: new Set(opened),
      hiddenAttributes: new Set(attributesOf(owners, names)),
      isIndented: (node) => keys.has(keyOf(node)),
    });
  },
);

export const declare = (name: string, parameters: string, body: string): [string, string] => [
  name,
  `declare %private function guard:${name}(${parameters}) { ${body} };`,
];

/** What to emit differently for this engine. */
export const FOR_ENGINE = {
  format: unformatted,
  embedded: true,
  sortsByCall: true,
  untyped: true,
  counter: '_tally',
  natives: new Map(
    Object.entries({
      _set: set,
      _has: has,
      _distinct: distinct,
      _repeats: repeats,
    }),
  ),
  replacements: new Map([
    declare(
      '_ordered',
      '$nodes',
      `let $attributes := $nodes[self::attribute()]
       return (
         ${ordered}($nodes[not(self::attribute())], $attributes ! .., $attributes[..] ! name()),
         $attributes[not(..)][1]
       )`,
    ),
    declare('_index', '$items, $keys', `[${index}($keys), array { $items }]`),
    declare('_found', '$index, $key', `${positions}($index(1), $key) ! $index(2)(.)`),
    declare('_sorted', '$items, $keys', `let $all := array { $items } return ${order}($keys) ! $all(.)`),
    declare(
      '_tally-changes',
      '$found',
      `let $changes := $found[exists(?what)][not(?ways?kind = "move")] return if (${tally}(count($changes), count($changes))) then $found else ()`,
    ),
    declare(
      '_with-copies',
      '$edits',
      `let $moved := guard:_set($edits?moved ! generate-id(.))
       return $edits ! (
         if (not(?do = ("first", "before", "after", "instead"))) then .
         else map:put(., "with", ?with ! (if (guard:_has($moved, generate-id(.))) then ${standIn}(.) else .)))`,
    ),
    declare('_binding', '$element, $prefix, $uri', `${binding}($element, $prefix, $uri)`),
    declare('_namespace-at', '$prefix, $element', `${namespaceAt}($prefix, $element)`),
    declare('_recalled', '$node, $key', `${recalled}($node, $key)`),
    declare('_kept', '$node, $key, $outcome', `${kept}($node, $key, $outcome)`),
    declare(
      '_elements-named',
      '$top, $names',
      `${host('elements-named', ['node()', 'xs:string*'], NODES, elementsNamed)}($top, $names)`,
    ),
    declare(
      '_attributes-named',
      '$top, $names',
      `${host('attributes-named', ['node()', 'xs:string*'], NODES, attributesNamed)}($top, $names)`,
    ),
    declare(
      '_with-blanks',
      '$top, $by-name',
      `${host('with-blanks', ['node()', 'xs:boolean'], NODES, withBlanks)}($top, $by-name)`,
    ),
    declare(
      '_pruned',
      '$element, $sealed, $closed, $opened, $attributes, $indented, $by-name',
      `${prunedCopy}($element, $sealed, $closed, $opened, $attributes ! .., $attributes ! name(), $indented, $by-name)`,
    ),
    declare('_undeclaring', '$edit', '()'),
    declare('_built', '$element', `${built}($element)`),
    declare(
      '_tally',
      '$seen, $permitted',
      `if (${tally}(count($seen), count($permitted))) then $permitted else ()`,
    ),
  ]),
};
