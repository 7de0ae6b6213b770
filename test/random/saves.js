/** The properties of `save`. Each takes dice, throws on a failure, and gives its cases. */
import { explain } from '../../dist/src/author/explain.js';
import { loadPolicy } from '../../dist/src/policy/load.js';
import { loadRequest } from '../../dist/src/policy/request.js';
import { parseDocument } from '../../dist/src/runtime/document.js';
import { Interpreter, show } from '../reference/interpreter.js';
import { spelled } from '../reference/sameness.js';
import { lawsBroken } from '../reference/save-laws.js';
import { allNodes, elementsOf } from '../reference/xpath.js';
import { folder } from '../support/files.js';
import { interpret } from '../support/interpret.js';
import { compileSuite, contextLiteral, quote } from '../support/suites.js';
import { Editor, EDITS, SIMPLE_EDITS } from './editor.js';
import { markedDocument, markedWorld, phraseMaker } from './marked.js';
import { translatesExactly, withTranslation } from './translated.js';

const OPERATIONS = `
update put($n, $edited) = save $edited over (//*)[position() = $n];
update put-from($n, $edited, $fetched) = save $edited over (//*)[position() = $n] from $fetched;`;

/** XQuery that builds a node, with all its blanks. */
function constructorOf(node) {
  if (node.nodeType === 2) return `attribute ${node.nodeName} {${quote(node.value)}}`;
  if (node.nodeType === 3) return `text {${quote(node.data)}}`;
  if (node.nodeType !== 1) return show(node).slice('<_>'.length, -'</_>'.length);
  return `<${node.nodeName}>{${[...node.attributes, ...node.childNodes].map(constructorOf).join(',') || '()'}}</${node.nodeName}>`;
}

/** A case of a suite for a save, as `lawsBroken` takes it. */
function caseOf(reference, save) {
  const { view, position, fetched } = save;
  const source = elementsOf(view)[position];
  const given = [`"${position + 1}"`, ...[source, fetched].filter(Boolean).map(constructorOf)];
  return {
    call: `guard:${fetched ? 'put-from' : 'put'}($doc, ${given.join(', ')}, ${contextLiteral(reference.context)})`,
    updates: true,
    operation: `save ${show(source)} over (//*)[${position + 1}]${fetched ? ` from ${show(fetched)}` : ''}`,
    document: reference.xml,
    context: reference.context,
    reference,
    save,
  };
}

function randomSave(roll, { schema }, reference, phrase) {
  const elements = elementsOf(reference.view);
  const inner = () => roll.below(elements.length);
  const position = roll.chance(60) ? 0 : roll.prefer((i) => elements[i].childNodes.length > 1, inner, 3);
  const edited = (names) => {
    const editor = new Editor(roll, schema, reference, phrase, position);
    const made = names.map((name) => editor[name]());
    if (roll.chance(50)) editor.restyle();
    const isSimple = names.length === 1 && SIMPLE_EDITS.includes(names[0]);
    return Object.assign(editor, { simple: isSimple ? made[0] : undefined });
  };
  const differs = ({ top }) => spelled(top, reference.types) !== spelled(elements[position], reference.types);
  const some = () =>
    roll.oneOf(
      () => [roll.pick(SIMPLE_EDITS)],
      () => [roll.pick(EDITS)],
      () => roll.times(2, 5, () => roll.pick(EDITS)),
      () => [...roll.times(2, 6, () => 'typo'), roll.pick(EDITS)],
    );
  const { view, origins, simple } = roll.chance(8)
    ? edited([])
    : roll.prefer(differs, () => edited(some()), 4);
  const fetched = roll.chance(15) ? edited(roll.times(0, 1, () => roll.pick(EDITS))).top : undefined;
  return { view, origins, simple, position, fetched };
}

function randomSuite(roll, { documents, saves, translates }) {
  const world = translates
    ? withTranslation(
        roll,
        roll.prefer(translatesExactly, () => markedWorld(roll), 100),
      )
    : markedWorld(roll);
  const cases = roll.times(documents, documents, () => {
    const phrase = phraseMaker(roll);
    const reference = new Interpreter(
      world.dtd,
      world.policy,
      markedDocument(roll, world, phrase),
      world.context(),
    );
    if (reference.view.documentElement)
      return roll.times(saves, saves, () => caseOf(reference, randomSave(roll, world, reference, phrase)));
    reference.dispose();
    return [];
  });
  return { ...world, cases: cases.flat() };
}

const describe = ({ dtd, policy }, { document, operation, context }, ...more) =>
  [dtd, policy, document, operation, JSON.stringify(context), ...more].join('\n');

/** Runs the saves of some suites, and throws the shortest that breaks a law. */
async function judged(engine, suites) {
  const compiled = await Promise.all(
    suites.map((suite) => compileSuite({ ...suite, policy: suite.policy + OPERATIONS }, engine.options)),
  );
  const results = await engine.run(compiled);
  const failures = [];
  const cases = suites.flatMap((suite, s) =>
    suite.cases.map(({ reference, save, ...each }, i) => {
      const expect = results[s][i];
      const broken = lawsBroken(reference, save, expect, engine.keepsBytes);
      if (broken.length > 0)
        failures.push(describe(suite, each, expect.document ?? expect.message ?? expect.error, ...broken));
      return { ...each, policy: suite.policy, expect };
    }),
  );
  for (const reference of new Set(suites.flatMap((suite) => suite.cases.map((each) => each.reference))))
    reference.dispose();
  if (failures.length === 0) return cases;
  failures.sort((a, b) => a.length - b.length);
  throw Object.assign(new Error(`${failures.length} failed, such as:\n${failures[0]}`), { failures });
}

/** Random edits of random views obey the laws of saving. */
export const obeysLaws = (engine, roll, { worlds = 1, documents = 4, saves = 8, translates = false } = {}) =>
  judged(
    engine,
    roll.times(worlds, worlds, () => randomSuite(roll, { documents, saves, translates })),
  );

const LIST = {
  dtd: `<!ELEMENT list (item*)>
<!ELEMENT item (#PCDATA | note)*>
<!ELEMENT note (#PCDATA)>
${['list', 'item', 'note'].map((name) => `<!ATTLIST ${name} mark CDATA #IMPLIED>`).join('\n')}`,
  policy: 'dtd "list.dtd" root list\nhide note, @mark\nannotate list update[item], update[text()] = Y',
};

/** Deletes one of some distinct siblings and edits its neighbour. At times it also edits all others, or moves one. */
function neighbourlySave(roll, reference, phrase) {
  const editor = new Editor(roll, undefined, reference, phrase, 0);
  const items = [...editor.top.children];
  const gone = roll.below(items.length);
  const neighbour = roll.pick([items[gone - 1], items[gone + 1]].filter(Boolean));
  items.splice(gone, 1)[0].remove();
  for (const item of roll.chance(30) ? items : [neighbour]) editor.typo(item);
  if (roll.chance(30)) editor.top[roll.pick(['prepend', 'append'])](roll.pick([neighbour, roll.pick(items)]));
  return { view: editor.view, origins: editor.origins, position: 0, all: true };
}

/** What is hidden in one of many siblings never ends up in another. Their texts may have much in common. */
export function keepsSiblingsApart(engine, roll, counts, saves) {
  const cases = counts.flatMap((count) => {
    const phrase = phraseMaker(roll);
    const [start, end] = roll.times(2, 2, () => phrase(0, 3));
    const item = (i) =>
      `<item mark="M${i}">${start} ${phrase(2, 3)} <note mark="N${i}">${phrase(1)}</note>${phrase(2, 3)} ${end}</item>`;
    const xml = `<list mark="L">${roll.times(count, count, item).join('\n')}</list>`;
    const reference = new Interpreter(LIST.dtd, LIST.policy, xml);
    return roll.times(saves, saves, () => caseOf(reference, neighbourlySave(roll, reference, phrase)));
  });
  return judged(engine, [{ ...LIST, file: folder({ 'list.dtd': LIST.dtd })('list.pol'), cases }]);
}

/**
 * The document without each hidden node that can go, or give way to its visible children, and leave the view as it is.
 * It need not be valid.
 */
function withoutHidden(world, { reference, context }) {
  const copy = reference.document.cloneNode(true);
  const viewOf = (document) =>
    interpret(world, { document, context }, ({ view }) => view.firstChild && show(view));
  const wanted = show(reference.view);
  const olds = allNodes(reference.document);
  const visible = new Set(allNodes(copy).filter((_, i) => reference.model.visible(olds[i])));
  for (const node of allNodes(copy)
    .filter((each) => each.parentNode && !visible.has(each))
    .reverse()) {
    const children = node.children?.filter((child) => visible.has(child)) ?? [];
    const [parent, content] = [node.parentNode, [...node.childNodes]];
    const place = copy.createComment('');
    parent.replaceChild(place, node);
    place.before(...children);
    if (viewOf(show(copy)) !== wanted) {
      for (const child of content) node.appendChild(child);
      place.before(node);
    }
    place.remove();
  }
  return show(copy);
}

/** Two documents with the same view get the same list of changes. */
export async function listsByViewAlone(roll, saves = 3) {
  const suite = randomSuite(roll, { documents: 1, saves });
  if (suite.cases.length === 0) return [];
  const { policy } = loadPolicy(suite.file, { source: suite.policy });
  const twin = withoutHidden(suite, suite.cases[0]);
  suite.cases[0].reference.dispose();
  const cases = [];
  for (const { save, document, context } of twin === suite.cases[0].document ? [] : suite.cases) {
    const source = elementsOf(save.view)[save.position];
    const operation = `save $edited over (//*)[${save.position + 1}]`;
    const { role, ...params } = context;
    const treeOf = (xml) => parseDocument(Buffer.from(xml), 'case.xml', policy.schema).tree;
    const request = loadRequest(policy, operation);
    const lists = [];
    for (const xml of [document, twin]) {
      const nodes = { edited: treeOf(show(source)).elements[0] };
      const changes = await explain(policy, treeOf(xml), request, { role, params, nodes });
      lists.push(changes.map(({ change }) => change));
    }
    const each = { document, context, operation, policy: suite.policy, wanted: lists[0] };
    if (lists[0].join() !== lists[1].join())
      throw new Error(describe(suite, each, show(source), twin, ...lists.map((list) => list.join('; '))));
    cases.push(each);
  }
  return cases;
}
