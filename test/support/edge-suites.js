/** Suites for what the conformance cases leave out. Every engine runs them. */
import { folder } from './files.js';

const suite = (name, dtd, policy, cases) => ({
  name,
  file: folder({ 'p.dtd': dtd })('p.pol'),
  policy,
  cases: cases.map(([document, request, expect]) => ({
    document,
    ...(typeof request === 'string' ? { operation: request } : { operation: '', ...request }),
    expect,
  })),
});

const R = '<!ELEMENT r (a*)> <!ELEMENT a (#PCDATA)>';
const ANYTHING = 'annotate r update[*], update[@*] = Y';
const INVALID = { error: 'invalid' };
const UNCHANGED = { unchanged: true };
const INCLUDE = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="x.xml"/>';

const tokens = () =>
  suite(
    'token attributes that the parser left padded',
    `${R} <!ATTLIST a level (open | secret) #IMPLIED kinds NMTOKENS #IMPLIED id ID #IMPLIED note CDATA #IMPLIED>`,
    `annotate r read[a] = [not(@level = 'secret' or @kinds = 'x y' or @note = 'n')] ${ANYTHING}`,
    [
      ['<r><a level="secret ">1</a><a kinds=" x  y">2</a><a>3</a></r>', '//a', { nodes: ['<a>3</a>'] }],
      ['<r><a note=" n">1</a></r>', '//a', { nodes: ['<a note=" n">1</a>'] }],
      ['<r><a id=" k ">1</a></r>', "delete //a[@id = 'k']", { document: '<r/>' }],
      ['<r><a id=" k ">1</a></r>', 'insert <a id="k"/> into /r', INVALID],
    ],
  );

const references = () =>
  suite(
    'a reference that is a default',
    `<!ELEMENT r (a | ref)*> <!ELEMENT a EMPTY> <!ELEMENT ref EMPTY>
     <!ATTLIST a id ID #IMPLIED> <!ATTLIST ref to IDREF "main">`,
    ANYTHING,
    [
      ['<r><a id="main"/><ref/></r>', 'delete //a', INVALID],
      ['<r><a id="main"/><ref/></r>', "replace value of //a/@id with 'other'", INVALID],
      ['<r><a id="main"/><ref/></r>', 'delete //a | //ref', { document: '<r/>' }],
      ['<r><a id="b"/></r>', 'insert <ref/> into /r', INVALID],
      ['<r><a id="b"/><ref to="b"/></r>', 'delete //ref/@to', INVALID],
      ['<r><a id="b"/></r>', 'rename //a as "ref"', INVALID],
      [
        '<r><a id="b"/></r>',
        "(insert <ref/> into /r, replace value of //a/@id with 'main')",
        { document: '<r><a id="main"/><ref/></r>' },
      ],
    ],
  );

const inclusions = () =>
  suite(
    'an XInclude that the DTD does not declare',
    '<!ELEMENT r (h, a+)> <!ELEMENT h EMPTY> <!ELEMENT a (#PCDATA)>',
    ANYTHING,
    [
      [`<r>${INCLUDE}<a>1</a></r>`, 'replace //a with <a>2</a>', { document: `<r>${INCLUDE}<a>2</a></r>` }],
      [`<r><h/>${INCLUDE}<a/></r>`, 'delete //a', { document: `<r><h/>${INCLUDE}</r>` }],
      [`<r>${INCLUDE}<a/></r>`, 'insert <h/> after //a', INVALID],
      ['<r><h/><a/></r>', { call: `guard:insert-last($doc/r, ${INCLUDE})`, updates: true }, INVALID],
      ['<r><h/><other/><a/></r>', 'replace //a with <a>2</a>', INVALID],
    ],
  );

const OTHERS = ['<other><a>2</a></other>', '<s><a>3</a><a secret="">5</a></s>'];
const COLLECTION = `($doc, ${OTHERS.join(', ')})`;
/** `built` lets an engine that takes only stored documents store the others first. */
const query = (call) => ({ call, updates: false, built: OTHERS.map((xml) => [xml, xml]) });

const collections = () =>
  suite(
    'several roots, and several documents',
    `${R} <!ELEMENT s (a*)> <!ELEMENT other (a*)> <!ATTLIST a secret CDATA #IMPLIED>`,
    `dtd "p.dtd" root r, s hide a[@secret] annotate r, s delete[a] = Y
     query all() = //a query last() = (//a)[last()] query firsts() = //a[1]`,
    [
      ['<s><a/></s>', 'delete /s/a', { document: '<s/>' }],
      ['<s><a/></s>', 'delete /r/a', UNCHANGED],
      ['<s><a/></s>', '//r[1] | //r[last()]/..', { nodes: [] }],
      ['<s><a/></s>', '//s[1]/a', { nodes: ['<a/>'] }],
      ['<other><a/></other>', '//a', { error: 'document' }],
      ['<r><a>1</a></r>', query(`sum(guard:all(${COLLECTION}))`), { nodes: ['<_>4</_>'] }],
      ['<r><a>1</a></r>', query(`count(guard:last(${COLLECTION}))`), { nodes: ['<_>1</_>'] }],
      ['<r><a>1</a></r>', query(`count(guard:firsts(${COLLECTION}))`), { nodes: ['<_>2</_>'] }],
      ['<r><a>1</a></r>', query('count(guard:all(()))'), { nodes: ['<_>0</_>'] }],
      ['<r><a>1</a></r>', query('guard:all(<other/>)'), { error: 'document' }],
    ],
  );

const hiddenRoot = () =>
  suite(
    'a root that is hidden or locked',
    `${R} <!ATTLIST r state CDATA "open">`,
    `hide r[@state = 'secret'] lock /r[@state = 'final'] ${ANYTHING}`,
    [
      ['<r state="secret"><a/></r>', query('guard:view($doc)'), { nodes: [] }],
      ['<r state="secret"><a/></r>', '/ | //*', { nodes: [] }],
      ['<r state="secret"><a/></r>', 'insert <a/> into /r', UNCHANGED],
      ['<r state="final"><a/></r>', 'delete //a | /r/@state', UNCHANGED],
      ['<r><a/></r>', 'delete //a', { document: '<r/>' }],
    ],
  );

const numbers = () =>
  suite(
    'an attribute that is absent, or no number',
    `${R} <!ATTLIST a n NMTOKEN #IMPLIED>`,
    'annotate r read[a] = [@n[../text()] != 1]',
    [['<r><a>1</a><a n="x"/><a n="1">2</a><a n="x">3</a></r>', '//a', { nodes: ['<a n="x">3</a>'] }]],
  );

const renames = () =>
  suite(
    'a list that renames an element and edits it',
    '<!ELEMENT r (a | b)*> <!ELEMENT a (a*)> <!ELEMENT b (a*)> <!ATTLIST a x CDATA #IMPLIED>',
    ANYTHING,
    [
      [
        '<r><a x="1"/></r>',
        "(rename /r/a as 'b', delete //@x, insert <a/> as first into /r/a, insert <a/> after /r/a)",
        { document: '<r><b><a/></b><a/></r>' },
      ],
      ['<r><a x="1"/></r>', "(rename /r/a as 'b', insert <a/> after /r/a)", INVALID],
    ],
  );

export const edgeSuites = () => [
  numbers(),
  renames(),
  tokens(),
  references(),
  inclusions(),
  collections(),
  hiddenRoot(),
];
