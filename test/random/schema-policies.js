/** Random policies over XML Schema and RELAX NG. Each job has a `schema` file, its `root` and valid `documents`. */
import { parseXmlDocument } from 'slimdom';
import { emitViewRelaxNg } from '../../dist/src/emit/view-relaxng.js';
import { check } from '../../dist/src/index.js';
import { loadPolicy } from '../../dist/src/policy/load.js';
import { parseDocument } from '../../dist/src/runtime/document.js';
import { LoadedModule } from '../../dist/src/runtime/loaded-module.js';
import { serialize } from '../../dist/src/runtime/serialize.js';
import { folder } from '../support/files.js';
import { javaErrors, verdictsOn } from '../support/validators.js';

const elementsIn = (node) => [...node.children].flatMap((child) => [child, ...elementsIn(child)]);

/** Writes statements about the elements of some documents, with the namespaces that they need. */
class PolicyMaker {
  constructor(roll, { schema, root, documents }) {
    this.roll = roll;
    this.head = `schema "${schema}" root ${root}\n`;
    this.elements = documents.flatMap((xml) => elementsIn(parseXmlDocument(xml).documentElement));
    this.home = parseXmlDocument(documents[0]).documentElement.namespaceURI;
    this.prefixes = [];
  }

  name({ namespaceURI: uri, localName, nodeType }) {
    if (!uri || (uri === this.home && nodeType === 1)) return localName;
    if (uri.endsWith('XML/1998/namespace')) return `xml:${localName}`;
    if (!this.prefixes.includes(uri)) this.prefixes.push(uri);
    return `n${this.prefixes.indexOf(uri)}:${localName}`;
  }

  /** The names of an element, of its parent and of an attribute, and a condition on it. */
  subject(isWanted = () => true) {
    const element = this.roll.prefer(isWanted, () => this.roll.pick(this.elements), 20);
    const given = this.roll.pick(element.attributes.filter(({ name }) => !name.startsWith('xmlns')));
    const attribute = given && `@${this.name(given)}`;
    const condition =
      attribute && !/['\r\n]/.test(given.value) ? `${attribute} = '${given.value}'` : "contains(., 'a')";
    return { element, own: this.name(element), parent: this.name(element.parentNode), attribute, condition };
  }

  /** Statements that are errors, alone or together, are left out. */
  policy(statements) {
    const namespaces = this.prefixes.map((uri, i) => `namespace n${i} = "${uri}"\n`).join('');
    const opens = (source) => {
      try {
        return loadPolicy('random.pol', { source });
      } catch (error) {
        if (!/^(impossible|duplicate|unknown)-/.test(error.code)) throw error;
        return false;
      }
    };
    const whole = this.head + namespaces + statements.join('\n');
    return opens(whole)
      ? whole
      : statements.reduce(
          (source, each) => (opens(source + each) ? `${source}${each}\n` : source),
          this.head + namespaces,
        );
  }

  reading() {
    const { roll } = this;
    return roll.times(2, 5, () => {
      const { element, own, parent, attribute, condition } = this.subject();
      const child = roll.pick([...element.children]);
      return roll.pick([
        `hide ${own}[${condition}]`,
        `hide ${parent}/${own}`,
        attribute ? `hide ${own}[${condition}]/${attribute}` : `hide ${own}`,
        attribute
          ? `annotate ${own} read[${attribute}] = N`
          : `annotate ${parent} read[${own}] = [${condition}]_h`,
        ...Array(2).fill(
          `annotate ${parent} read[${own}] = ${roll.pick(['N', `[${condition}]`])} ${child ? `annotate * read[${this.name(child)}] = Y` : ''}`,
        ),
      ]);
    });
  }

  /** Grants with holes in them, so that `check` has something to show. */
  leaky() {
    return this.roll.times(2, 3, () => {
      const { element, own, parent, condition } = this.subject(
        ({ parentNode }) => parentNode.parentNode.nodeType === 1,
      );
      const above =
        element.parentNode.parentNode.nodeType === 1 ? this.name(element.parentNode.parentNode) : parent;
      return this.roll.pick([
        `annotate ${above} replace[${parent},${parent}] = Y hide ${own}`,
        `annotate ${above} update[${parent}] = Y annotate ${parent} replace[${own},${own}], delete[${own}] = N`,
        `annotate ${parent} update[@*], replaceValue[${own}] = Y annotate * read[${own}] = [${condition}]`,
      ]);
    });
  }
}

function expectNone(failures) {
  if (failures.length > 0)
    throw new Error(
      `${failures.length} failed, such as:\n${failures.sort((a, b) => a.length - b.length)[0]}`,
    );
}

/** Every view is valid against the RELAX NG that `polc view` prints. Gives the views. */
export async function viewsFitTheirSchema(roll, jobs) {
  const made = [];
  for (const job of jobs) {
    const maker = new PolicyMaker(roll, job);
    const source = maker.policy(maker.reading());
    const { policy } = loadPolicy('random.pol', { source });
    const module = await LoadedModule.of(policy);
    const documents = job.documents.flatMap((xml) => {
      const top = parseDocument(Buffer.from(xml), 'case.xml', policy.schema).tree;
      return module.ask('guard:view($top, $context)', {}, { top }).map((node) => serialize(node));
    });
    const text = emitViewRelaxNg(policy, policy.roles[0]);
    made.push({
      schema: folder({ 'view.rng': text })('view.rng'),
      documents,
      about: [job.text, source, text.slice(0, 20_000)].join('\n'),
    });
  }
  const errors = await javaErrors(made);
  expectNone(
    made.flatMap(({ documents, about }, i) =>
      documents.flatMap((view, k) =>
        errors[i].documents[k].length > 0
          ? [[about, view, ...errors[i].schema, ...errors[i].documents[k]].join('\n')]
          : [],
      ),
    ),
  );
  return made.flatMap(({ documents }) => documents.map((document) => ({ document, outcome: 'view' })));
}

/** The document of every warning is valid. Gives the witnesses. */
export async function witnessesAreValid(roll, jobs) {
  const made = [];
  for (const job of jobs) {
    const maker = new PolicyMaker(roll, job);
    const source = maker.policy(maker.leaky());
    const documents = (await check('random.pol', { source })).flatMap(
      ({ witness }) => witness?.document ?? [],
    );
    made.push({ schema: job.schema, documents, about: [job.text, source].join('\n') });
  }
  const judged = await verdictsOn(made);
  expectNone(
    made.flatMap(({ documents, about }, i) =>
      documents.flatMap((xml, k) =>
        judged[i].verdicts[k].verdict === 'invalid'
          ? [[about, xml, judged[i].verdicts[k].why].join('\n')]
          : [],
      ),
    ),
  );
  return made.flatMap(({ documents }) => documents.map((document) => ({ document, outcome: 'witness' })));
}
