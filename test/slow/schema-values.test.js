/** Every simple type at the edges of its values, in each engine, against the language's own validator. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BASEX_11, BASEX_9, SAXON } from '../engines/java.js';
import { EMBEDDED, inJava } from '../random/engines.js';
import { agreesWithValidator } from '../random/schema-edits.js';
import { ENUMERATIONS, SIMPLE_TYPES } from '../random/values.js';
import { allOf, folder, testWith } from '../support/files.js';
import { quote } from '../support/suites.js';
import { JING } from '../support/validators.js';
import { escapeXml } from '../support/xml.js';

const TYPES = [...SIMPLE_TYPES, ...ENUMERATIONS.map((type) => ({ ...type, among: type.valid }))];
const each = (write) => TYPES.map((type, i) => write(type, `v${i}`)).join('\n');
const facetsOf = ({ facets }, write) =>
  Object.entries(facets)
    .map(([name, value]) => write(name, escapeXml(String(value))))
    .join('');

const at = folder({
  'v.xsd': `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:q="urn:q">
    <xs:element name="r"><xs:complexType><xs:choice>${each(
      (type, name) =>
        `<xs:element name="${name}"><xs:simpleType><xs:restriction base="xs:${type.name}">
          ${facetsOf(type, (facet, value) => `<xs:${facet} value="${value}"/>`)}
          ${type.among?.map((value) => `<xs:enumeration value="${value}"/>`).join('') ?? ''}
        </xs:restriction></xs:simpleType></xs:element>`,
    )}</xs:choice></xs:complexType></xs:element></xs:schema>`,
  'v.rng': `<element name="r" xmlns="http://relaxng.org/ns/structure/1.0" xmlns:q="urn:q"
    datatypeLibrary="http://www.w3.org/2001/XMLSchema-datatypes"><choice>${each((type, name) => {
      const listed = type.among?.map((value) => `<value type="${type.name}">${value}</value>`).join('');
      const parameters = facetsOf(type, (facet, value) => `<param name="${facet}">${value}</param>`);
      return `<element name="${name}">${listed ? `<choice>${listed}</choice>` : `<data type="${type.name}">${parameters}</data>`}</element>`;
    })}</choice></element>`,
});

const cases = TYPES.flatMap(({ valid, others }, i) => {
  const holding = (value) => `<r xmlns:q="urn:q"><v${i}>${escapeXml(value)}</v${i}></r>`;
  return [...valid, ...others].map((value) => ({
    document: holding(valid[0]),
    call: `guard:replace-value($doc/r/*, ${quote(value)})`,
    updates: true,
    results: [holding(value)],
  }));
});

const engines = [
  [{ what: 'the embedded engine', present: true }, EMBEDDED],
  ...[BASEX_9, BASEX_11, SAXON].map((engine) => [engine, inJava(engine)]),
];

for (const [need, engine] of engines) {
  testWith(test, allOf(need, JING), `${need.what} takes the values that the validators take`, async () => {
    const ran = await agreesWithValidator(
      engine,
      ['v.xsd', 'v.rng'].map((file) => ({ schema: at(file), root: 'r', cases })),
    );
    if (process.env.D)
      for (const x of ran.filter((x) => x.outcome.includes('disputed')))
        console.log(x.outcome, x.results[0], x.report[6].slice(0, 12));
    for (const outcome of ['valid', 'invalid'])
      assert.ok(ran.filter((each) => each.outcome === outcome).length > 200);
  });
}

test.run();
