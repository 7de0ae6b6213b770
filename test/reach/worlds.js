/** Tiny random DTDs, each with all its documents up to some size, and every small edit of those. */
import { parseXmlDocument, serializeToWellFormedString } from 'slimdom';
import { showParticle } from '../random/schemas.js';
import { looseAttribute, rebuilt } from '../reference/model.js';
import { parseDtd } from '../reference/parse.js';
import { allowsChildren, isValid } from '../reference/validity.js';
import { allNodes, elementsOf } from '../reference/xpath.js';
import { folder } from '../support/files.js';

/** A world has the greatest size, counted in nodes, at which there are no more documents than this. */
const MOST_DOCUMENTS = 250;

function randomParticle(roll, names, isLater) {
  if (names.length === 1)
    return {
      name: names[0],
      mark: roll.pick(isLater(names[0]) ? ['', '?', '?', '*', '*', '+'] : ['?', '*']),
    };
  const items = [names.slice(0, 1), names.slice(1)].map((part) => randomParticle(roll, part, isLater));
  return { items, separator: roll.pick([', ', ', ', ' | ']), mark: roll.pick(['', '', '', '*']) };
}

function tinySchema(roll, values) {
  const names = ['r', 'a', 'b', 'c'].slice(0, 3 + roll.below(2));
  const attributes = [
    { name: 'k', type: 'CDATA #IMPLIED' },
    { name: 'k', type: 'CDATA #REQUIRED', required: true },
    { name: 's', type: `(${values.join(' | ')}) "${values[0]}"` },
  ];
  const types = names.map((name, i) => {
    const others = roll.shuffle(names.slice(1)).slice(0, roll.below(3));
    const children = [...new Set([...names.slice(i + 1, i + 2), ...others])].slice(0, 2);
    const isLeaf = i === names.length - 1 || (i > 1 && roll.chance(50));
    const kind = isLeaf
      ? roll.pick(['text', 'text', 'EMPTY'])
      : i > 0 && roll.chance(20)
        ? 'mixed'
        : 'elements';
    const model = {
      elements: () =>
        `(${showParticle(randomParticle(roll, roll.shuffle(children), (child) => names.indexOf(child) > i))})`,
      mixed: () => `(#PCDATA | ${children.join(' | ')})*`,
      text: () => '(#PCDATA)',
      EMPTY: () => 'EMPTY',
    }[kind]();
    return {
      name,
      kind,
      model,
      children: isLeaf ? [] : children,
      attributes: roll.chance(45) ? [roll.pick(attributes)] : [],
    };
  });
  const dtd = types.flatMap(({ name, model, attributes: own }) => [
    `<!ELEMENT ${name} ${model}>`,
    ...own.map((each) => `<!ATTLIST ${name} ${each.name} ${each.type}>`),
  ]);
  return {
    root: 'r',
    roots: ['r'],
    names,
    types: new Map(types.map((type) => [type.name, type])),
    dtd: dtd.join('\n'),
  };
}

function remembered(compute) {
  const known = new Map();
  return (...key) => (known.has(key.join()) ? known : known.set(key.join(), compute(...key))).get(key.join());
}

/** Gives a function from a type and a size to the texts of all valid elements with just so many nodes. */
function enumerator(schema, types, values) {
  const allows = remembered((name, ...children) =>
    allowsChildren(
      name,
      children.map((nodeName) => ({ nodeName })),
      types,
    ),
  );
  const contents = remembered((name, size, afterText) => {
    const { kind, children } = schema.types.get(name);
    const texts = !afterText && (kind === 'text' || kind === 'mixed') ? values : [];
    if (size === 0) return [{ xml: '', names: [] }];
    return [
      ...texts.flatMap((text) =>
        contents(name, size - 1, true).map((rest) => ({ ...rest, xml: text + rest.xml })),
      ),
      ...children.flatMap((child) =>
        Array.from({ length: size }, (_, i) => i + 1).flatMap((own) =>
          elements(child, own).flatMap((xml) =>
            contents(name, size - own, false).map((rest) => ({
              xml: xml + rest.xml,
              names: [child, ...rest.names],
            })),
          ),
        ),
      ),
    ];
  });
  const elements = remembered((name, size) => {
    const [attribute] = schema.types.get(name).attributes;
    const tags = [
      ...(attribute?.required ? [] : ['']),
      ...(attribute ? values.map((value) => ` ${attribute.name}="${value}"`) : []),
    ];
    return tags.flatMap((tag) =>
      size - (tag ? 2 : 1) < 0
        ? []
        : contents(name, size - (tag ? 2 : 1), false)
            .filter(({ names }) => allows(name, ...names))
            .map(({ xml }) => (xml ? `<${name}${tag}>${xml}</${name}>` : `<${name}${tag}/>`)),
    );
  });
  return elements;
}

/** Makes the edits in a copy. Gives its text, and where each node of the original has got to. */
function made(world, document, edits) {
  const copy = document.cloneNode(true);
  const [originals, nodes] = [allNodes(document), allNodes(copy)];
  const order = ({ kind }) => (kind === 'insertInto' ? 2 : kind.startsWith('insert') ? 0 : 1);
  for (const { kind, target, source, value, name } of edits.toSorted((a, b) => order(a) - order(b))) {
    const at = originals.indexOf(target);
    const [node, added] = [nodes[at], source?.nodeType === 1 && copy.importNode(source, true)];
    if (source?.nodeType === 2) node.setAttribute(source.nodeName, source.value);
    else if (kind === 'delete')
      node.nodeType === 2 ? node.ownerElement.removeAttributeNode(node) : node.remove();
    else if (kind === 'replaceValue')
      node.nodeType === 1 ? node.replaceChildren(value) : (node.nodeValue = value);
    else if (kind === 'rename') node.replaceWith((nodes[at] = rebuilt(node, name, [...node.childNodes])));
    else if (kind === 'insertInto') {
      const places = [...node.children, null];
      const fits = (_, i) => world.allows(node.nodeName, node.children.toSpliced(i, 0, added));
      node.insertBefore(added, places.findLast(fits) ?? null);
    } else {
      const method = {
        replace: 'replaceWith',
        insertBefore: 'before',
        insertAfter: 'after',
        insertAsFirst: 'prepend',
        insertAsLast: 'append',
      };
      node[method[kind]](added);
    }
  }
  copy.normalize();
  const after = allNodes(copy);
  const xml = serializeToWellFormedString(copy).replace(/<(\w+)([^<>/]*)><\/\1>/g, '<$1$2/>');
  return { xml, isValid: world.isValid(xml), places: nodes.map((node) => after.indexOf(node)) };
}

/** Each edit whose new element is among the smallest of its type, or leaves the document within the world's size. */
function editsOf(world, document) {
  const { schema, values } = world;
  const room = world.size - (allNodes(document).length - 1);
  const sources = (parent, more = 0) =>
    schema.types.get(parent.nodeName).children.flatMap((name) => world.sources(name, room + more));
  const setting = (target, old) =>
    values.filter((value) => value !== old).map((value) => ({ kind: 'replaceValue', target, value }));
  return elementsOf(document).flatMap((target) => {
    const [type, parent] = [schema.types.get(target.nodeName), target.parentElement];
    const leaves = [...target.attributes, ...target.childNodes.filter(({ nodeType }) => nodeType === 3)];
    const absent = type.attributes.filter(({ name }) => !target.hasAttribute(name));
    const each = (kinds, all) => kinds.flatMap((kind) => all.map((source) => ({ kind, target, source })));
    const holdsText = (type.kind === 'text' || type.kind === 'mixed') && target.children.length === 0;
    return [
      ...leaves.flatMap((leaf) => [{ kind: 'delete', target: leaf }, ...setting(leaf, leaf.nodeValue)]),
      ...each(
        ['insertInto'],
        absent.flatMap(({ name }) => values.map((value) => looseAttribute(target, name, value))),
      ),
      ...each(['insertInto', 'insertAsFirst', 'insertAsLast'], sources(target)),
      ...(parent
        ? [
            { kind: 'delete', target },
            ...(holdsText ? setting(target, target.textContent) : []),
            ...each(['insertBefore', 'insertAfter'], sources(parent)),
            ...each(['replace'], sources(parent, allNodes(target).length)),
            ...schema.types
              .get(parent.nodeName)
              .children.filter((name) => name !== target.nodeName)
              .map((name) => ({ kind: 'rename', target, name })),
          ]
        : []),
    ];
  });
}

/** Whether two edits can be parts of one list. */
function areCompatible(a, b) {
  const inside = (edit, other) =>
    !edit.kind.startsWith('insert') && edit.kind !== 'rename' && allNodes(edit.target).includes(other.target);
  const isBeside = (edit, other) => /Before|After/.test(other.kind) && other.target === edit.target;
  const [clash, twice] = [
    (x, y) => inside(x, y) && !isBeside(x, y),
    a.target === b.target && a.kind === b.kind && a.source?.nodeType !== 1,
  ];
  return !clash(a, b) && !clash(b, a) && !twice;
}

export function tinyWorld(roll) {
  const values = roll.pick([
    ['x', 'y'],
    ['x', 'y'],
    ['x', 'xy'],
    ['1', '2'],
  ]);
  const schema = tinySchema(roll, values);
  const types = parseDtd(schema.dtd);
  const elements = enumerator(schema, types, values);
  const upTo = (name, size) => Array.from({ length: size }, (_, i) => elements(name, i + 1)).flat();
  let size = 3;
  while (size < 9 && upTo('r', size + 1).length <= MOST_DOCUMENTS) size++;
  if (upTo('r', size).length < 30) return tinyWorld(roll);
  const smallest = (name) => [1, 2, 3, 4, 5, 6, 7, 8, 9].find((each) => elements(name, each).length > 0);
  const allows = remembered((name, ...children) =>
    allowsChildren(
      name,
      children.map((nodeName) => ({ nodeName })),
      types,
    ),
  );
  const world = {
    ...{
      schema,
      types,
      values,
      size,
      dtd: schema.dtd,
      file: folder({ 'random.dtd': schema.dtd })('random.pol'),
    },
    allows: (name, children) => allows(name, ...children.map(({ nodeName }) => nodeName)),
    isValid: remembered((xml) => isValid(parseXmlDocument(xml), schema.dtd, types)),
    sources: remembered((name, room) =>
      upTo(name, Math.max(room, smallest(name) + 1)).map((xml) => parseXmlDocument(xml).documentElement),
    ),
  };
  const documents = upTo('r', size).map((xml) => {
    const document = parseXmlDocument(xml);
    const edits = editsOf(world, document).map((edit) => ({ ...edit, ...made(world, document, [edit]) }));
    /** The result of two edits as one list, if they can be one. */
    const joint = (a, b) => (areCompatible(a, b) ? made(world, document, [a, b]) : undefined);
    return {
      xml,
      document,
      nodes: allNodes(document),
      edits: edits.filter((edit) => edit.xml !== xml),
      joint,
    };
  });
  return { ...world, documents, byText: new Map(documents.map((each) => [each.xml, each])) };
}
