/**
 * Random edits under a policy that permits everything. A guard must make an edit exactly if the schema's own
 * validator accepts its result, and `insert into` must take the last place that it accepts.
 */
import { parseXmlDocument, serializeToWellFormedString } from 'slimdom';
import { emitModule } from '../../dist/src/emit/module.js';
import { loadPolicy } from '../../dist/src/policy/load.js';
import { folder } from '../support/files.js';
import { quote } from '../support/suites.js';
import { verdictsOn } from '../support/validators.js';
import { escapeXml } from '../support/xml.js';
import { randomRelaxNg } from './relaxng.js';
import { randomXsd } from './xsd.js';

const XMLNS = 'http://www.w3.org/2000/xmlns/';
const elementsIn = (node) => [...node.children].flatMap((child) => [child, ...elementsIn(child)]);
const attributesOf = (element) => element.attributes.filter(({ namespaceURI }) => namespaceURI !== XMLNS);
const nameOf = ({ namespaceURI, localName }) => `{${namespaceURI}}${localName}`;

/** Equal for documents that differ at most in prefixes, comments and the order of attributes. */
function shapeOf(node) {
  if (node.nodeType !== 1) return node.nodeType === 3 || node.nodeType === 4 ? escapeXml(node.data) : '';
  const attributes = attributesOf(node).map((each) => ` ${nameOf(each)}="${escapeXml(each.value)}"`);
  return `<${nameOf(node)}${attributes.sort().join('')}>${node.childNodes.map(shapeOf).join('')}</>`;
}

/** A copy that declares the prefixes in scope, which its values may need. */
function standalone(element) {
  const copy = element.cloneNode(true);
  for (let above = element.parentNode; above?.attributes; above = above.parentNode) {
    for (const { namespaceURI, name, value } of above.attributes)
      if (namespaceURI === XMLNS && !copy.hasAttribute(name)) copy.setAttributeNS(XMLNS, name, value);
  }
  return copy;
}

/** slimdom writes a carriage return in text as itself, which a parser would change. */
const written = (node) => serializeToWellFormedString(node).replaceAll('\r', '&#13;');

/** The named operations that the edits use. A target is the element with an `$at` that counts from the root's 1. */
const target = (at) => `(//*)[position() = $${at}]`;
const OPERATIONS = {
  swap: `($one, $two, $source) = (delete ${target('one')}, insert $source after ${target('two')})`,
  refill: `($one, $two, $source) = (delete ${target('one')}, insert $source into ${target('two')})`,
  'delete-two': `($one, $two) = (delete ${target('one')}, delete ${target('two')})`,
  'add-both': `($one, $attribute, $source) = (insert $attribute into ${target('one')}, insert $source into ${target('one')})`,
};

class Editor {
  /** @param donors elements from which new nodes and values are taken */
  constructor(roll, xml, donors) {
    Object.assign(this, { roll, xml, donors, document: parseXmlDocument(xml) });
    this.elements = elementsIn(this.document);
  }

  /** Mostly a donor that passes a test. */
  donor(test) {
    const fitting = this.roll.chance(85) ? this.donors.filter(test) : [];
    return this.roll.pick(fitting.length > 0 ? fitting : this.donors);
  }

  /** The document after a change, which is given the copies of some elements. */
  after(elements, change) {
    const copy = this.document.cloneNode(true);
    const all = elementsIn(copy);
    change(...elements.map((element) => all[this.elements.indexOf(element)]));
    return written(copy);
  }

  /** The results of putting a source into an element, last place first. */
  inserted(elements, source, first = () => {}) {
    const { length } = elements[0].children;
    return Array.from({ length: length + 1 }, (_, k) =>
      this.after(elements, (parent, ...others) => {
        first(parent, ...others);
        parent.insertBefore(source.cloneNode(true), parent.children[length - k] ?? null);
      }),
    );
  }

  /** Gives a `call`, its `source`, and the `results` that it may have, the first valid one of which it must. */
  edit() {
    const { roll, elements } = this;
    const element = roll.pick(elements.slice(1));
    const parent = element.parentNode;
    const number = (each) => elements.indexOf(each) + 1;
    const at = (each) => `($doc/descendant::*)[${number(each)}]`;
    const alike = (each) => nameOf(each) === nameOf(element);
    const sibling = this.donor(
      (each) => each.parentNode.nodeType === 1 && nameOf(each.parentNode) === nameOf(parent),
    );
    const [source, twin] = [standalone(sibling), standalone(this.donor(alike))];
    const fresh = () => source.cloneNode(true);
    const has = (name) => attributesOf(element).some((each) => nameOf(each) === nameOf(name));
    const giver = this.donor(
      (each) => (alike(each) || each.localName === 'x') && attributesOf(each).some((one) => !has(one)),
    );
    const added = attributesOf(giver).find((each) => !has(each));
    const add = (owner) => owner.setAttributeNS(added.namespaceURI, added.name, added.value);
    const attributeIn = (owner, { localName, namespaceURI }) =>
      `${owner}/@Q{${namespaceURI ?? ''}}${localName}`;
    const carrier = added && standalone(giver);
    const attribute = roll.pick(attributesOf(element));
    const other = roll.pick([...parent.children]);
    const isNarrow = parent.children.length < 25;
    const one = (call, change, given = source) => ({
      call,
      source: written(given),
      results: [this.after([element], change)],
    });
    const edits = [
      () => one(`delete(${at(element)})`, (it) => it.remove()),
      () => one(`insert-before(${at(element)}, $source)`, (it) => it.before(fresh())),
      () => one(`insert-after(${at(element)}, $source)`, (it) => it.after(fresh())),
      () => one(`insert-first(${at(parent)}, $source)`, (it) => it.parentNode.prepend(fresh())),
      () =>
        one(`insert-last(${at(parent)}, ($source, $source))`, (it) => it.parentNode.append(fresh(), fresh())),
      () => one(`replace(${at(element)}, $source)`, (it) => it.replaceWith(fresh())),
      () => one(`replace(${at(element)}, $source)`, (it) => it.replaceWith(twin.cloneNode(true)), twin),
      () => one(`replace(${at(element)}, $source)`, (it) => it.replaceWith(twin.cloneNode(true)), twin),
      () =>
        isNarrow && {
          call: `insert-into(${at(parent)}, $source)`,
          source: written(source),
          results: this.inserted([parent], source),
        },
      () =>
        sibling.namespaceURI === element.namespaceURI &&
        one(
          `rename(${at(element)}, QName("${element.namespaceURI ?? ''}", "${element.nodeName.replace(/[^:]+$/, sibling.localName)}"))`,
          (it) => {
            const renamed = it.ownerDocument.createElementNS(
              it.namespaceURI,
              it.nodeName.replace(/[^:]+$/, sibling.localName),
            );
            for (const { namespaceURI, name, value } of it.attributes)
              renamed.setAttributeNS(namespaceURI, name, value);
            renamed.append(...it.childNodes);
            it.replaceWith(renamed);
          },
        ),
      () => {
        const text = roll.chance(20) ? roll.pick(['', ' ', 'x']) : twin.textContent;
        return (
          element.children.length === 0 &&
          one(`replace-value(${at(element)}, ${quote(text)})`, (it) => (it.textContent = text))
        );
      },
      () =>
        attribute &&
        one(`delete(${attributeIn(at(element), attribute)})`, (it) => it.removeAttribute(attribute.name)),
      ...Array(2).fill(() => {
        const holder =
          attribute &&
          this.donor((each) => each.hasAttribute(attribute.name) && (alike(each) || roll.chance(20)));
        const value = holder?.getAttribute(attribute.name) ?? roll.pick(['', 'x y', '0']);
        const set = (it) => it.setAttributeNS(attribute.namespaceURI, attribute.name, value);
        return (
          attribute && one(`replace-value(${attributeIn(at(element), attribute)}, ${quote(value)})`, set)
        );
      }),
      () => added && one(`insert-into(${at(element)}, ${attributeIn('$source', added)})`, add, carrier),
      () => ({
        call: `swap($doc, "${number(element)}", "${number(other)}", $source)`,
        source: written(source),
        results: [this.after([element, other], (it, beside) => (beside.after(fresh()), it.remove()))],
      }),
      () => ({
        call: `delete-two($doc, "${number(element)}", "${number(other)}")`,
        results: [this.after([element, other], (...both) => both.forEach((it) => it.remove()))],
      }),
      () =>
        isNarrow && {
          call: `refill($doc, "${number(element)}", "${number(parent)}", $source)`,
          source: written(source),
          results: this.inserted([parent, element], source, (_, it) => it.remove()),
        },
      () => {
        const child = added && element.children.length < 25 && giver.firstElementChild;
        const results = child && this.inserted([element], standalone(child), add);
        return (
          child && {
            call: `add-both($doc, "${number(element)}", ${attributeIn('$source', added)}, $source/*[1])`,
            source: written(carrier),
            results,
          }
        );
      },
    ];
    const { call, ...rest } = roll.prefer(Boolean, () => roll.pick(edits)(), 50);
    return { call: `guard:${call}`, updates: true, document: this.xml, ...rest };
  }
}

/** @param donors documents from which new nodes and values are taken */
export function randomEdits(roll, documents, donors, count) {
  const elements = donors.flatMap((xml) => elementsIn(parseXmlDocument(xml)));
  const editors = documents
    .map((xml) => new Editor(roll, xml, elements))
    .filter((each) => each.elements.length > 1);
  return editors.length > 0 ? roll.times(count, count, () => roll.pick(editors).edit()) : [];
}

let modules = 0;

async function suiteFor({ schema, root, cases }, engine) {
  const uri = `urn:test:edits:${++modules}`;
  const source = [
    `schema "${schema}" root ${root} module "${uri}"`,
    `annotate ${root} update[*], update[@*] = Y`,
    ...Object.entries(OPERATIONS).map(([name, rest]) => `update ${name}${rest}`),
  ].join('\n');
  const { policy } = loadPolicy('edits.pol', { source });
  return { uri, cases, loaded: policy, module: await emitModule(policy, engine.options) };
}

const isValid = ({ verdict }) => verdict.endsWith('-valid') || verdict === 'valid';

/**
 * Runs the `cases` of some jobs, each with a `schema` file and a `root`, and throws if one is not as the validator
 * says. Gives the cases, each with the outcome that it must have. Where the JDK differs from libxml2, the guard may refuse with it.
 */
export async function agreesWithValidator(engine, jobs) {
  const results = await engine.run(await Promise.all(jobs.map((job) => suiteFor(job, engine))));
  const judged = await verdictsOn(
    jobs.map(({ schema, cases }, i) => ({
      schema,
      documents: cases.flatMap((each, k) => [...each.results, results[i][k].document ?? []].flat()),
    })),
  );
  const failures = [];
  const cases = jobs.flatMap(({ schema, text = '', cases }, i) =>
    cases.map((each, k) => {
      const [got, verdicts] = [results[i][k], judged[i].verdicts.splice(0, each.results.length)];
      const [output] = got.document ? judged[i].verdicts.splice(0, 1) : [];
      const wanted = each.results[verdicts.findIndex(isValid)];
      const shape = (xml) => shapeOf(parseXmlDocument(xml).documentElement);
      const agrees = wanted
        ? got.document && isValid(output) && shape(got.document) === shape(wanted)
        : got.error === 'invalid';
      const isDisputed = verdicts.some(({ verdict }) => verdict.startsWith('disputed'));
      const report = [
        schema,
        text,
        each.document,
        each.call,
        each.source,
        `wanted ${wanted ?? verdicts[0].why}`,
        `got ${got.document ?? got.error}`,
        output?.why,
      ];
      const isCautious = output ? isValid(output) : got.error === 'invalid';
      if (!agrees && !(isDisputed && isCautious)) failures.push(report.join('\n'));
      const outcome = isDisputed
        ? `disputed, ${agrees ? 'as libxml2' : 'as the JDK'}`
        : wanted
          ? 'valid'
          : 'invalid';
      return { ...each, outcome, report };
    }),
  );
  if (failures.length > 0)
    throw new Error(
      `${failures.length} of ${cases.length} failed, such as:\n${failures.sort((a, b) => a.length - b.length)[0]}`,
    );
  return cases;
}

/** Some random schemas that their validators accept, each with a few valid `documents` and some `donors`. */
export async function randomSchemas(roll, count, makers = [randomXsd, randomRelaxNg]) {
  const made = roll.times(count, count, (i) => {
    const { files, entry, root, document, attributes } = makers[i % makers.length](roll);
    const short = (wrong) =>
      roll.prefer(
        (xml) => xml.length < 4000,
        () => document(wrong),
        4,
      );
    const documents = roll.times(25, 25, () => short(0));
    const donors = [...documents.slice(0, 4), ...roll.times(4, 4, () => short(25)), ...attributes];
    return { schema: folder(files)(entry), text: Object.values(files).join('\n'), root, documents, donors };
  });
  const judged = await verdictsOn(made);
  return made
    .map((each, i) => ({
      ...each,
      documents: each.documents.filter((_, k) => judged[i].verdicts[k].verdict === 'valid').slice(0, 4),
    }))
    .filter(({ documents }, i) => judged[i].faults.length === 0 && documents.length > 0);
}

export async function editsOnRandomSchemas(engine, roll, { schemas = 20, edits = 60 } = {}) {
  const jobs = (await randomSchemas(roll, schemas)).map((each) => ({
    ...each,
    cases: randomEdits(roll, each.documents, each.donors, edits),
  }));
  return agreesWithValidator(engine, jobs);
}
