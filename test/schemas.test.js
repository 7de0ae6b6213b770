/** Reading XML Schema and RELAX NG, and the commands on them. test/slow/ compares with their validators. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { comparePolicies } from '../dist/src/analysis/diff/compare.js';
import { unformatted } from '../dist/src/emit/format.js';
import { check } from '../dist/src/index.js';
import { loadPolicy } from '../dist/src/policy/load.js';
import * as embedded from './engines/embedded.js';
import { folder, run } from './support/files.js';
import { assertAll, compileAll } from './support/suites.js';
import { prefixSuites, typedSuites, xsd } from './support/typed-suites.js';

const rng = (content) => `<grammar xmlns="http://relaxng.org/ns/structure/1.0">\n${content}</grammar>`;
const load = (files, source = '', options = {}) => loadPolicy(folder(files)('p.pol'), { source, ...options });
const namesIn = (...given) =>
  [...load(...given).policy.schema.reachable].map((key) => key.replace(/.*:/, ''));

test('the cases on types pass in the embedded engine', async () => {
  assertAll(
    await compileAll({ ...embedded.FOR_ENGINE, format: unformatted }, [...typedSuites(), ...prefixSuites()]),
    embedded.runSuite,
  );
});

const FAULTS = [
  ['p.xsd', xsd('\n<xs:element name="r"\n type="T"/>'), /p\.xsd:3: .*'T'/, 'bad-schema'],
  ['p.xsd', xsd('\n<xs:element name="r">'), /p\.xsd:2: .*mismatch/, 'bad-schema'],
  ['p.xsd', '<schema/>', /p\.xsd:1: This file is not written in XML Schema/, 'bad-schema'],
  ['p.xsd', '', /p\.xsd:1/, 'bad-schema'],
  ['p.xsd', xsd('\n<xs:redefine schemaLocation="a.xsd"/>'), /p\.xsd:2: .*xs:redefine/, 'unsupported'],
  [
    'p.xsd',
    xsd('<xs:complexType name="T">\n\n<xs:assert test="1"/></xs:complexType>'),
    /p\.xsd:3: .*xs:assert/,
    'unsupported',
  ],
  [
    'p.xsd',
    xsd('\n<xs:include schemaLocation="gone.xsd"/>'),
    /p\.xsd:2: Can't read .*gone\.xsd/,
    'unreadable-file',
  ],
  [
    'p.xsd',
    xsd('\n<xs:import namespace="urn:o" schemaLocation="https://example.org/o.xsd"/>'),
    /p\.xsd:2: No catalog/,
    'unresolved-url',
  ],
  ['p.xsd', xsd('<xs:include\nschemaLocation="bad.xsd"/>'), /bad\.xsd:3: /, 'bad-schema'],
  [
    'p.xsd',
    `<!DOCTYPE s [<!ENTITY e SYSTEM "secret.txt">]>${xsd('&e;')}`,
    /external entities/,
    'unsupported',
  ],
  ['p.xsd', xsd('<xs:element name="a"/><xs:element name="b"/>'), /could be a or b/, 'no-root'],
  [
    'p.rng',
    rng('<start>\n<ref name="parra"/></start><define name="para"><text/></define>'),
    /p\.rng:3: .*parra/,
    'bad-schema',
  ],
  [
    'p.rng',
    rng('<start><element name="r">\n<sequence/></element></start>'),
    /p\.rng:3: sequence is no pattern/,
    'bad-schema',
  ],
  ['p.rng', rng('<include href="p.rng"/>'), /p\.rng:2: .*includes itself/, 'bad-schema'],
  [
    'p.rng',
    rng('<start><element name="r">\n<data type="t" datatypeLibrary="urn:own"/></element></start>'),
    /p\.rng:3: .*urn:own/,
    'unsupported',
  ],
  ['p.rnc', 'element r {\n a, b | c }', /p\.rnc:2:7: .*can't be mixed/, 'bad-schema'],
  ['p.rnc', 'element r {\n text', /p\.rnc:2.*ends too early/, 'bad-schema'],
  ['p.rnc', 'start = a\na = element a { b }\nb = b, a', /p\.rnc:3:5: .*hold itself/, 'bad-schema'],
  ['p.rnc', 'start = a\na = empty\na = text', /p\.rnc:3:1: .*twice/, 'bad-schema'],
  [
    'p.rnc',
    'element r { attribute a { text },\n attribute a { text } }',
    /p\.rnc:1:13: .*twice/,
    'bad-schema',
  ],
  ['p.rnc', 'element r { xsd:int, element a { empty } }', /a value beside/, 'bad-schema'],
  [
    'p.rnc',
    'element r { (attribute a { text }, element b { empty })+ }',
    /group with an attribute/,
    'bad-schema',
  ],
  ['p.rnc', 'element r { xsd:string { pattern = "(" } }', /no regular expression/, 'bad-schema'],
  ['p.rnc', 'element r { xsd:string { maxInclusive = "1" } }', /no parameter maxInclusive/, 'bad-schema'],
  ['p.rnc', 'element r { xsd:integr }', /no datatype integr/, 'bad-schema'],
  ['p.rnc', 'element p:r { empty }', /prefix p is not declared/, 'bad-schema'],
  ['p.rnc', `element r { ${'('.repeat(5000)} }`, /nest more than/, 'limit'],
  [
    'p.rnc',
    `start = element r { d0 }\n${Array.from({ length: 40 }, (_, i) => `d${i} = d${i + 1}, d${i + 1}`).join('\n')}\nd40 = element a { empty }?`,
    /more than \d+ states/,
    'limit',
  ],
  [
    'p.rnc',
    `namespace a = "http://relaxng.org/ns/compatibility/annotations/1.0"
     element r { element n { [a:defaultValue = "1"] attribute k { text }? } | element n { [a:defaultValue = "2"] attribute k { text }?, text } }`,
    /two different defaults/,
    'unsupported',
  ],
];

test('a fault in a schema has its file and its line', async () => {
  for (const [name, text, message, code] of FAULTS) {
    const at = folder({
      [name]: text,
      'p.pol': '',
      'bad.xsd': xsd('\n\n<xs:element name="r" minOccurs="x"/>'),
    });
    const { code: status, err, out } = await run('compile', [at('p.pol')]);
    assert.match(err.replace(`error[${code}]: `, ''), message, `${text}\n${err}`);
    assert.ok(err.includes(code) && status > 0 && out === '', `${text}\n${err}`);
  }
});

test('a misspelt name is an error where no wildcard could let it in', () => {
  assert.throws(
    () => load({ 'p.xsd': xsd('<xs:element name="r" type="xs:string"/>') }, 'hide s'),
    /declares no element s/,
  );
});

test('with no statement, the schema is the first beside the policy', () => {
  const files = {
    'p.rnc': 'element d { empty }',
    'p.rng': rng('<start><element name="c"><empty/></element></start>'),
    'p.xsd': xsd('<xs:element name="b" type="xs:string"/>'),
    'p.dtd': '<!ELEMENT a EMPTY>',
  };
  const roots = [4, 3, 2, 1].map((count) =>
    namesIn(Object.fromEntries(Object.entries(files).slice(0, count))),
  );
  assert.equal(roots.flat(), ['a', 'b', 'c', 'd']);
  assert.equal(namesIn({ 'b.schema': files['p.xsd'] }, 'schema "b.schema"'), ['b']);
});

test('includes and imports go through catalogs, and the xml namespace needs no file', () => {
  const at = folder({
    'p.xsd': xsd(
      `<xs:import namespace="urn:o" schemaLocation="https://example.org/o.xsd"/><xs:import namespace="urn:n"/>
       <xs:import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="http://www.w3.org/2001/xml.xsd"/>
       <xs:include schemaLocation="sub dir/plain.xsd"/>
       <xs:element name="r"><xs:complexType><xs:sequence><xs:element ref="o:a"/><xs:element ref="n:b"/><xs:element ref="c"/></xs:sequence>
       <xs:attribute ref="xml:lang"/></xs:complexType></xs:element>`,
      'targetNamespace="urn:t" xmlns="urn:t" xmlns:o="urn:o" xmlns:n="urn:n"',
    ),
    'o.xsd': xsd('<xs:element name="a" type="xs:int"/>', 'targetNamespace="urn:o"'),
    'n.xsd': xsd('<xs:element name="b" type="xs:int"/>', 'targetNamespace="urn:n"'),
    'sub dir/plain.xsd': xsd(
      '<xs:element name="c" type="C"/><xs:complexType name="C"><xs:all><xs:element name="local" type="xs:int"/></xs:all></xs:complexType>',
    ),
    'catalog.xml': `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><system systemId="https://example.org/o.xsd" uri="o.xsd"/><uri name="urn:n" uri="n.xsd"/></catalog>`,
  });
  const { policy, warnings } = loadPolicy(at('p.pol'), {
    source: 'hide o:a, n:b, c/local, @xml:lang',
    catalogs: [at('catalog.xml')],
  });
  assert.equal(warnings, []);
  assert.equal(
    [...policy.scope.mentioned.values()].map(({ uri }) => uri.slice(0, 5)),
    ['urn:o', 'urn:n', 'urn:t', '', 'http:'],
  );
});

test('the compact syntax is read whole', () => {
  const files = {
    'p.rnc': `## Documentation
      default namespace = "urn:" ~ 't' namespace s = "http://purl.oclc.org/dsdl/schematron" datatypes d = "http://www.w3.org/2001/XMLSchema-datatypes"
      s:ns [ prefix = "x" s:rule [ "]" ] ]
      include "base.rnc" inherit = s { div { \\element = element \\x{61} { d:int >> s:note [ ] } } }
      [ s:k = """v""" ] start |= element r { \\element, external "one.rnc", grammar { start = element (b | c) { parent \\element }* } }`,
    'base.rnc': 'start = notAllowed \\element = element replaced { empty }',
    'one.rnc': "element div { string '#' | token } # comment",
  };
  assert.equal(namesIn(files), ['r', 'a', 'div', 'b', 'c']);
});

test('check says once that Schematron is not enforced, and that a name needs a wildcard', async () => {
  const rule = (name) => `<element name="${name}"><rule xmlns="http://purl.oclc.org/dsdl/schematron"/>`;
  const at = folder({
    'p.rng': rng(
      `<start>${rule('r')}${rule('name')}<element><anyName/><text/></element></element></element></start>`,
    ),
  });
  const found = await check(at('p.pol'), { source: 'schema "p.rng"\nhide nane' });
  assert.equal(
    found.map(({ code }) => code),
    ['schematron-not-enforced', 'undeclared-name'],
  );
  assert.match(found[0].message, /p\.rng:2/);
  assert.match(found[1].hint, /Did you mean name/);
  assert.equal(
    await check(at('p.pol'), { source: '# polc-ignore schematron-not-enforced\nschema "p.rng"' }),
    [],
  );
});

test('diff finds what differs only under a wildcard, or only in a derived type', async () => {
  const files = {
    'p.xsd':
      xsd(`<xs:element name="r"><xs:complexType><xs:sequence><xs:element name="v" type="A"/><xs:any processContents="skip" minOccurs="0"/></xs:sequence></xs:complexType></xs:element>
      <xs:complexType name="A"/><xs:complexType name="B"><xs:complexContent><xs:extension base="A"><xs:sequence>
      <xs:element name="code"><xs:simpleType><xs:restriction base="xs:string"><xs:pattern value="[A-Z]{2}\\d"/></xs:restriction></xs:simpleType></xs:element>
      </xs:sequence></xs:extension></xs:complexContent></xs:complexType>`),
  };
  for (const [pattern, document] of [
    ['password', /<password\/>/],
    ['/r/v/code', /xsi:type="B"><code>[A-Z]{2}\d</],
  ]) {
    const [older, newer] = [`hide ${pattern}, @xsi:nil`, 'hide @xsi:nil'].map(
      (source) => load(files, source).policy,
    );
    const { roles, general } = await comparePolicies(older, newer);
    assert.equal([...general.undecided, ...roles[0].undecided], []);
    assert.match(
      roles[0].differences.find(({ what }) => what.includes(pattern.replace(/.*\//, ''))).witness.document,
      document,
    );
  }
  const wider = load({ 'p.xsd': files['p.xsd'].replace('{2}', '{3}') }).policy;
  const { general } = await comparePolicies(load(files).policy, wider);
  assert.match(general.undecided.map(({ what }) => what).join(), /schemas .*differ/);
});

test('a file keeps its bytes, its own entities and its prefixes', async () => {
  const document = '<!DOCTYPE p:r [<!ENTITY e "one">]>\n<p:r xmlns:p="urn:t">\n  <p:a>&e;</p:a>\n</p:r>\n';
  const at = folder({
    'p.rnc': 'default namespace = "urn:t"\nelement r { element a { text }* }',
    'p.pol': 'annotate r update[a] = Y',
    'd.xml': document,
  });
  const { out } = await run('apply', [at('p.pol'), at('d.xml'), "insert <a>two</a> after //a[. = 'one']"], {
    indent: true,
  });
  assert.is(out, document.replace('</p:r>', '  <a xmlns="urn:t">two</a>\n</p:r>'));
});

test.run();
