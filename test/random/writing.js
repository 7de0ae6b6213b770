/** The same document, written in other ways, must give the same results. libxml2 judges, with defaults on. */
import iconv from 'iconv-lite';
import { parseXmlDocument } from 'slimdom';
import { parseDocument } from '../../dist/src/runtime/document.js';
import { evaluate, evaluateUpdate, registerModule } from '../../dist/src/runtime/engine.js';
import { patchText, splicesFor } from '../../dist/src/runtime/patch.js';
import { FOR_ENGINE } from '../../dist/src/runtime/host.js';
import { serialize } from '../../dist/src/runtime/serialize.js';
import { folder } from '../support/files.js';
import { compileSuite, shown } from '../support/suites.js';
import { readValidating } from '../support/validating-reader.js';
import { canonical, escapeXml } from '../support/xml.js';
import { OperationMaker } from './operations.js';
import { queryFor, randomWorld, withReference } from './suites.js';

const URI = 'urn:random';
const ENCODINGS = ['UTF-8', 'UTF-8', 'UTF-16', 'ISO-8859-1'];

/** Writes one document in a way of its own. */
class Respeller {
  /** The entities that hold elements. An edit in one is rightly refused. */
  withMarkup = new Set();
  /** Those that hold more than one word. So is an edit of a text node that keeps only a part of one. */
  withWords = new Set();

  constructor(roll, world, xml) {
    Object.assign(this, {
      roll,
      world,
      lineEnd: roll.pick(['\n', '\r\n']),
      encoding: roll.pick(ENCODINGS.filter((name) => name.startsWith('UTF') || !/[\u0100-\uffff]/.test(xml))),
      root: parseXmlDocument(xml).documentElement,
      entities: [],
    });
  }

  entity(written) {
    const name = `e${this.entities.length}`;
    this.entities.push(
      `<!ENTITY ${name} "${written.replace(/[&"%]/g, (each) => `&#${each.charCodeAt(0)};`)}">`,
    );
    return `&${name};`;
  }

  characters(value) {
    return [...value]
      .map((each) => (this.roll.chance(20) ? `&#x${each.codePointAt(0).toString(16)};` : escapeXml(each)))
      .join('');
  }

  text(value, isElementContent) {
    const { roll } = this;
    if (isElementContent) return roll.chance(15) ? this.entity(value) : value;
    const cut = roll.below(value.length + 1);
    return [[...value].slice(0, cut).join(''), [...value].slice(cut).join('')]
      .map((part) =>
        roll.oneOf(
          () => part.replaceAll('&', '&amp;'),
          () => this.characters(part),
          () => `<![CDATA[${part}]]>`,
          () => this.textEntity(part),
        ),
      )
      .join('');
  }

  textEntity(value) {
    const reference = this.entity(this.characters(value));
    if (/[^\p{L}\p{N}]/u.test(value)) this.withWords.add(reference);
    return reference;
  }

  attribute({ name, value }, type) {
    const { roll } = this;
    const isToken = !type.attributes.find((each) => each.name === name).type.startsWith('CDATA');
    const pad = () => roll.pick(['', ' ', '\n', '\t ']);
    const spelt = isToken
      ? pad() + value.replaceAll(' ', () => ` ${pad()}`) + pad()
      : this.characters(value).replaceAll(' ', () => roll.pick(' \n'));
    const quote = roll.pick(`"'`);
    return `${roll.pick(' \n')}${name}${roll.pick(['=', ' = '])}${quote}${roll.chance(20) ? this.entity(spelt) : spelt}${quote}`;
  }

  element(element) {
    const { roll } = this;
    const type = this.world.schema.types.get(element.nodeName);
    const content = element.childNodes.map((node) => this.node(node, type)).join('');
    const declares = this.world.hasNamespace && !element.parentElement && roll.chance(30);
    const attributes = element.attributes.map((each) => this.attribute(each, type)).join('');
    const start = `<${type.name}${declares ? ` xmlns="${URI}"` : ''}${attributes}${roll.pick(['', ' '])}`;
    return content === '' && roll.chance(50)
      ? `${start}/>`
      : `${start}>${content}</${type.name}${roll.pick(['', '\n'])}>`;
  }

  node(node, parent) {
    if (node.nodeType === 3) return this.text(node.data, parent.kind === 'elements');
    if (node.nodeType === 8) return `<!--${node.data}-->`;
    if (node.nodeType === 7) return `<?${node.target} ${node.data}?>`;
    if (!this.roll.chance(4)) return this.element(node);
    const reference = this.entity(this.element(node));
    this.withMarkup.add(reference);
    return reference;
  }

  document() {
    const { roll, world, encoding } = this;
    const root = this.element(this.root);
    const repeated = world.dtd.split('\n').filter((line) => line.startsWith('<!ATTLIST') && roll.chance(25));
    const subset = [...this.entities, ...repeated].join('\n');
    const text = `<?xml version="1.0" encoding="${encoding}"?>\n<!DOCTYPE ${this.root.nodeName} SYSTEM "random.dtd" [${subset}]>\n${root}\n`;
    return this.encode(text.replaceAll('\n', this.lineEnd));
  }

  encode(text) {
    return iconv.encode(text, this.encoding, { addBOM: this.encoding === 'UTF-16' });
  }

  /** libxml2 counts CR LF in an entity's value as two characters, so it is given the line ends that XML means. */
  forJudge(bytes) {
    return this.encode(iconv.decode(bytes, this.encoding).replaceAll('\r\n', '\n'));
  }
}

/** The world with all its elements in a namespace that only a default of the root binds. */
function inNamespace(world) {
  const dtd = [
    world.dtd,
    ...world.schema.roots.map((root) => `<!ATTLIST ${root} xmlns CDATA #FIXED "${URI}">`),
  ].join('\n');
  const file = folder({ 'random.dtd': dtd })('random.pol');
  return { ...world, dtd, file, policy: world.policy.replace(world.file, file), hasNamespace: true };
}

function resultOf({ uri }, { call, updates }, document) {
  const options = { module: uri, variables: { doc: document.tree } };
  try {
    if (!updates)
      return { nodes: evaluate(shown(call), document.tree, options).map((node) => serialize(node)) };
    const splices = splicesFor(document, evaluateUpdate(call, document.tree, options).updates);
    return { bytes: document.decoded.encode(patchText(document.source.text, splices)) };
  } catch (error) {
    if (!error.diagnostics) throw error;
    return { error: error.code.replace('polc:', ''), message: error.message };
  }
}

/** What is wrong with a result, if anything. */
function faultIn({ dtd }, { expect, document: xml }, { bytes, nodes, error }, original, respeller) {
  const read = (document) => readValidating(document, { 'random.dtd': dtd });
  const plain = (text) => read(`<!DOCTYPE ${respeller.root.nodeName} SYSTEM "random.dtd">${text}`).canonical;
  if (error || expect.error) return error === expect.error ? undefined : `error ${error}`;
  if (nodes) {
    const got = nodes.map((node) => canonical(node.replaceAll(` xmlns="${URI}"`, ''))).join();
    return got === expect.nodes.map(canonical).join() ? undefined : got;
  }
  if (expect.unchanged && !bytes.equals(original)) return 'bytes changed';
  const { errors, canonical: got } = read(respeller.forJudge(bytes));
  if (errors.length > 0) return errors.join('\n');
  return got === plain(expect.document ?? xml) ? undefined : got;
}

/** Takes dice, throws on a failure, and gives its cases. */
export async function ignoresSpelling(roll, { documents = 4, requests = 5 } = {}) {
  const plain = randomWorld(roll);
  const world = roll.chance(40) ? inNamespace(plain) : plain;
  const cases = roll.times(documents, documents, () =>
    withReference(roll, plain, {}, (reference) =>
      [
        ...roll.times(requests, requests, () => new OperationMaker(plain.paths, reference).any()),
        queryFor(roll, plain, reference),
      ].map((operation) => ({ operation, expect: reference.run(operation) })),
    ),
  );
  const suite = await compileSuite({ ...world, cases: cases.flat() }, FOR_ENGINE);
  registerModule(suite.module);
  const all = suite.cases.map((each) => ({ ...each, policy: world.policy }));
  return all.filter((each) => {
    const respeller = new Respeller(roll, world, each.document);
    const bytes = respeller.document();
    const document = parseDocument(bytes, 'case.xml', suite.loaded.schema);
    const result = resultOf(suite, each, document);
    const entity = result.error === 'edit-in-entity' && /&\w+;/.exec(result.message)[0];
    const isInEntity =
      respeller.withMarkup.has(entity) ||
      (respeller.withWords.has(entity) && /text\(\)/.test(each.operation));
    if (isInEntity && each.expect.document) return false;
    const fault = faultIn(world, each, result, bytes, respeller);
    if (fault === undefined) return true;
    const wanted = `wanted ${JSON.stringify(each.expect)}`;
    throw new Error(
      [
        world.dtd,
        world.policy,
        document.source.text,
        each.operation,
        JSON.stringify(each.context),
        wanted,
        `got ${fault}`,
      ].join('\n'),
    );
  });
}
