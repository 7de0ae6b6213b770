/** Suites for what only XML Schema and RELAX NG can say. Every engine runs them. */
import { folder } from './files.js';

export const xsd = (content, attributes = '') =>
  `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${attributes}>${content}</xs:schema>`;

const suite = (name, schema, policy, cases) => ({
  name,
  file: folder({ [schema.startsWith('<') ? 'p.xsd' : 'p.rnc']: schema })('p.pol'),
  policy,
  cases: cases.map(([document, request, expect]) => ({
    document,
    ...(typeof request === 'string' ? { operation: request } : { operation: '', ...request }),
    expect,
  })),
});

const ANYTHING = 'annotate r update[*], update[@*] = Y';
const INVALID = { error: 'invalid' };
const UNCHANGED = { unchanged: true };
const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const nodes = (...all) => ({ nodes: all });
const many = (content) => `<xs:choice minOccurs="0" maxOccurs="unbounded">${content}</xs:choice>`;
const element = (name, content, rest = '') =>
  `<xs:element name="${name}"><xs:complexType>${content}</xs:complexType>${rest}</xs:element>`;
const level = (value) => `<xs:attribute name="level" type="xs:token" default="${value}"/>`;

const BY_PLACE = xsd(
  element(
    'r',
    many(
      element('a', many('<xs:element name="n" type="Open"/>')) +
        element('b', many('<xs:element name="n" type="Secret"/>')),
    ),
  ) +
    `<xs:complexType name="Open" mixed="true">${many('<xs:element name="i" type="xs:string"/>')}${level('open')}</xs:complexType>
     <xs:complexType name="Secret">${many('<xs:element name="i" type="xs:string"/>')}${level('secret')}</xs:complexType>
     <xs:complexType name="Raised" mixed="true"><xs:complexContent><xs:restriction base="Open">${level('secret')}</xs:restriction></xs:complexContent></xs:complexType>`,
);

const byPlace = () => [
  suite(
    'defaults and blanks that depend on the parent, or on xsi:type',
    BY_PLACE,
    "hide n[@level = 'secret']/i, a/n[@level = 'secret']",
    [
      ['<r><a><n> <i>1</i> </n></a><b><n> <i>2</i> </n></b></r>', '//n', nodes('<n> <i>1</i> </n>', '<n/>')],
      ['<r><b><n level=" open&#9;"> <i>2</i> </n></b></r>', '//n/i', nodes('<i>2</i>')],
      ['<r><a><n>1</n></a><b><n/></b></r>', "//n[@level = 'open']", nodes('<n>1</n>')],
      [`<r ${XSI}><a><n xsi:type="Raised">1</n><n>2</n></a></r>`, '//n', nodes('<n>2</n>')],
    ],
  ),
  suite(
    'a default tells nothing of a hidden parent or a hidden xsi:type',
    BY_PLACE,
    'annotate r read[*] = N annotate * read[n] = Y hide @xsi:type',
    [
      ['<r><a><n/></a></r>', "//n[@level = 'open'] | //n[@level = 'secret']", nodes()],
      ['<r><b><n/></b></r>', "//n[@level = 'open'] | //n[@level = 'secret']", nodes()],
    ],
  ),
  suite('a hidden xsi:type changes no default in the view', BY_PLACE, 'hide @xsi:type', [
    [`<r ${XSI}><a><n xsi:type="Raised">1</n></a></r>`, "//n[@level = 'open']", nodes('<n>1</n>')],
  ]),
  suite(
    'new() has the defaults of the place that it comes to',
    BY_PLACE,
    "annotate r update[n] = [changed()/@level != 'secret']",
    [
      ['<r><a/><b/></r>', 'insert <n/> into //a', { document: '<r><a><n/></a><b/></r>' }],
      ['<r><a/><b/></r>', 'insert <n/> into //b', UNCHANGED],
      ['<r><b><n level="x"/></b></r>', 'insert <n/> after //n', UNCHANGED],
      ['<r><b><n level="x"/></b></r>', 'replace //n with <n/>', UNCHANGED],
      ['<r><a/></r>', 'insert <n xsi:type="Raised"/> into //a', UNCHANGED],
    ],
  ),
  suite('a change of type checks an element anew', BY_PLACE, ANYTHING, [
    ['<r><a><n>text</n></a></r>', 'rename //a as "b"', INVALID],
    ['<r><a><n><i/></n></a></r>', 'rename //a as "b"', { document: '<r><b><n><i/></n></b></r>' }],
    ['<r><a><n><i/></n></a></r>', "insert attribute xsi:type {'Raised'} into //n", INVALID],
    [
      '<r><b><n>wrong</n></b><a/></r>',
      'insert <n/> into //a',
      { document: '<r><b><n>wrong</n></b><a><n/></a></r>' },
    ],
    [
      '<r><b><n>wrong</n></b></r>',
      { call: 'guard:validate($doc)', updates: false },
      nodes('<_>/r[1]/b[1]/n[1] has text that its declaration does not allow</_>'),
    ],
  ]),
];

const wildcards = () =>
  suite(
    'any name can occur under a wildcard',
    xsd(
      element(
        'r',
        many(
          `${element('free', many('<xs:any processContents="skip"/>'))}<xs:element name="name" type="xs:string"/>`,
        ),
      ),
    ),
    `hide password, name[. = 'hidden'] ${ANYTHING}`,
    [
      [
        '<r><free><x><password/><name>1</name></x></free><name>2</name></r>',
        '//name',
        nodes('<name>1</name>', '<name>2</name>'),
      ],
      [
        '<r><free><name>a<password>b</password></name></free></r>',
        "//*[name = 'a']",
        nodes('<free><name>a</name></free>'),
      ],
      [
        '<r><free><name>a<password>b</password></name></free></r>',
        "//free[name = 'a']",
        nodes('<free><name>a</name></free>'),
      ],
      ['<r><free><name><x><y/></x></name></free></r>', '//name//y', nodes('<y/>')],
      [
        '<r><free><free><password/><y/></free></free></r>',
        'delete //y | //password',
        { document: '<r><free><free><password/></free></free></r>' },
      ],
      [
        '<r><free/></r>',
        'insert <y z="1">t</y> into //free',
        { document: '<r><free><y z="1">t</y></free></r>' },
      ],
      ['<r><free/></r>', 'insert <y/> into /r', INVALID],
    ],
  );

const counts = () =>
  suite(
    'a large count',
    xsd(
      element(
        'r',
        '<xs:sequence><xs:element name="a" minOccurs="20" maxOccurs="99999"/><xs:element name="b" minOccurs="0" maxOccurs="30"/></xs:sequence>',
      ),
    ),
    ANYTHING,
    [
      [`<r>${'<a/>'.repeat(20)}</r>`, 'delete //a[1]', INVALID],
      [
        `<r>${'<a/>'.repeat(20)}<b/></r>`,
        'insert <a/> into /r',
        { document: `<r>${'<a/>'.repeat(21)}<b/></r>` },
      ],
      [`<r>${'<a/>'.repeat(20)}${'<b/>'.repeat(30)}</r>`, 'insert <b/> into /r', INVALID],
    ],
  );

const unqualified = () =>
  suite(
    'elements in no namespace under a default one',
    xsd(
      element('r', many(element('a', many('<xs:element name="b" type="xs:int"/>')))),
      'targetNamespace="urn:t"',
    ),
    `hide b[. = '0'] ${ANYTHING}`,
    [
      [
        '<r xmlns="urn:t"/>',
        'insert <a><b>1</b></a> into /r',
        { document: '<r xmlns="urn:t"><a xmlns=""><b>1</b></a></r>' },
      ],
      ['<r xmlns="urn:t"><a xmlns=""><b>0</b></a></r>', '/r', nodes('<r xmlns="urn:t"><a xmlns=""/></r>')],
      [
        '<r xmlns="urn:t"><a xmlns=""/></r>',
        'save <r><a/><a><b>1</b></a></r> over /r',
        { document: '<r xmlns="urn:t"><a xmlns=""/><a xmlns=""><b>1</b></a></r>' },
      ],
    ],
  );

const keys = () =>
  suite(
    'keys, and IDs in text',
    xsd(
      element(
        'r',
        many(
          `${element('item', '<xs:attribute name="k" type="xs:int"/>')}<xs:element name="use" type="xs:int"/><xs:element name="id" type="xs:ID"/><xs:element name="to" type="xs:IDREF"/>`,
        ),
        `<xs:key name="k"><xs:selector xpath="item"/><xs:field xpath="@k"/></xs:key>
         <xs:keyref name="u" refer="k"><xs:selector xpath="use"/><xs:field xpath="."/></xs:keyref>`,
      ),
    ),
    `${ANYTHING} annotate r update[text()] = Y`,
    [
      ['<r><item k="1"/></r>', 'insert <item k="01"/> into /r', INVALID],
      ['<r><item k="1"/><use>1</use></r>', "replace value of //use/text() with '2'", INVALID],
      [
        '<r><item k="1"/><use>1</use></r>',
        "(replace value of //use with '2', replace value of //@k with '2')",
        { document: '<r><item k="2"/><use>2</use></r>' },
      ],
      [
        '<r><item k="1"/><item k="1"/></r>',
        'insert <item k="2"/> into /r',
        { document: '<r><item k="1"/><item k="1"/><item k="2"/></r>' },
      ],
      ['<r><item k="1"/><item k="1"/></r>', 'insert <item k="1"/> into /r', INVALID],
      ['<r><item k="1"/></r>', { call: 'guard:insert-last($doc/r, $doc//item)', updates: true }, INVALID],
      ['<r><id>a</id><to>a</to></r>', "replace value of //id/text() with 'b'", INVALID],
      ['<r><id>a</id><to>a</to></r>', 'rename //id as "to"', INVALID],
      ['<r><id>a</id></r>', 'insert <id>a</id> into /r', INVALID],
      ['<r><id>a</id></r>', 'insert <to>a</to> into /r', { document: '<r><id>a</id><to>a</to></r>' }],
    ],
  );

const competing = () =>
  suite(
    'types that compete',
    `start = element r { (element s { a*, b* }, element x { empty }) | (element s { b*, a* }, element y { empty }) | element t { a, text, b? } }
     a = element a { empty }
     b = element b { empty }`,
    `${ANYTHING} annotate r update[text()] = Y`,
    [
      ['<r><s><b/></s><x/></r>', 'insert <a/> into //s', { document: '<r><s><a/><b/></s><x/></r>' }],
      ['<r><s><b/></s><y/></r>', 'insert <a/> into //s', { document: '<r><s><b/><a/></s><y/></r>' }],
      ['<r><s><a/><b/></s><x/></r>', 'rename //x as "y"', INVALID],
      [
        '<r><s><a/><b/></s><x/></r>',
        '(rename //x as "y", delete //a)',
        { document: '<r><s><b/></s><y/></r>' },
      ],
      ['<r><t><a/>text</t></r>', 'insert <b/> after //a', INVALID],
      ['<r><t><a/>text</t></r>', 'insert <b/> into //t', { document: '<r><t><a/>text<b/></t></r>' }],
    ],
  );

/** So many names that the tables share sets of them, and name those by numbers that are letters too. */
function sharedSets() {
  const names = Array.from({ length: 30 }, (_, i) => `e${i}`);
  const holding = (name, from) => `element ${name} { (${names.slice(from).join(' | ')})* }`;
  return suite(
    'content models that share sets',
    `start = element r { ${names.slice(0, 6).join('?, ')}?, (${holding('p', 22)} | ${holding('q', 14)} | ${holding('s', 6)})* }
     ${names.map((name) => `${name} = element ${name} { empty }`).join('\n')}`,
    ANYTHING,
    names
      .slice(0, 8)
      .map((name, i) => [
        '<r><s/></r>',
        `insert <${name}/> into //s`,
        i < 6 ? INVALID : { document: `<r><s><${name}/></s></r>` },
      ]),
  );
}

export const typedSuites = () => [
  ...byPlace(),
  wildcards(),
  counts(),
  unqualified(),
  keys(),
  competing(),
  sharedSets(),
];

const TYPED = `<r ${XSI} xmlns:s="http://www.w3.org/2001/XMLSchema" xmlns:q="urn:q"><v xsi:type="s:int">1</v><name>q:a</name><h/></r>`;

/** These need an engine that can tell what a prefix stands for, which plain fontoxpath can't. */
export const prefixSuites = () => [
  suite(
    'qualified names in values',
    xsd(
      element(
        'r',
        many(
          '<xs:element name="v" type="xs:decimal"/><xs:element name="name" type="xs:QName"/><xs:element name="h" type="xs:string"/>',
        ),
      ),
    ),
    `hide h ${ANYTHING} annotate r update[text()] = Y`,
    [
      [
        TYPED,
        '//v | //name',
        nodes(
          `<v ${XSI} xmlns:s="http://www.w3.org/2001/XMLSchema" xsi:type="s:int">1</v>`,
          '<name xmlns:q="urn:q">q:a</name>',
        ),
      ],
      [TYPED, "replace value of //v with '1.5'", INVALID],
      [TYPED, "replace value of //name with 'z:a'", INVALID],
      [
        '<r/>',
        'insert <v xsi:type="xs:byte">1</v> into /r',
        { document: `<r><v ${XSI} xmlns:xs="http://www.w3.org/2001/XMLSchema" xsi:type="xs:byte">1</v></r>` },
      ],
      ['<r/>', 'insert <v xmlns:xs="urn:other" xsi:type="xs:byte">1</v> into /r', INVALID],
      [
        '<r/>',
        'save <r><name xmlns:z="urn:z">z:a</name></r> over /r',
        { document: '<r><name xmlns:z="urn:z">z:a</name></r>' },
      ],
    ],
  ),
];
