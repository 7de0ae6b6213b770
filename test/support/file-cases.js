/**
 * Edits of valid files in which the spelling decides validity. A case is a root element, an operation, and the
 * root element afterwards or the code of the refusal.
 */
import { loadPolicy } from '../../dist/src/policy/load.js';
import { loadRequest } from '../../dist/src/policy/request.js';
import { parseDocument } from '../../dist/src/runtime/document.js';
import { runUpdate } from '../../dist/src/runtime/run.js';
import { folder } from './files.js';

const DOCTYPE = '<!DOCTYPE r SYSTEM "p.dtd">';
const STANDALONE = '<?xml version="1.0" standalone="yes"?>';
const subset = (text) => `<!DOCTYPE r SYSTEM "p.dtd" [${text}]>`;
const any = (...names) => names.map((name) => `<!ELEMENT ${name} ANY>`).join('');
const INVALID = 'polc:invalid';
const CONFLICT = 'conflicting-subset';

const DEFAULTS = `${any('r', 'b')}<!ELEMENT a (#PCDATA)><!ELEMENT l (b*)><!ELEMENT e EMPTY><!ENTITY dash "&#8212;">
  <!ATTLIST a d CDATA "1" t NMTOKENS #IMPLIED><!ATTLIST b t CDATA #IMPLIED>`;

export const GROUPS = [
  {
    name: 'a prefix that a default of the root binds',
    dtd: `${any('r', 'a', 'b')}<!ATTLIST r xmlns:x CDATA #FIXED "urn:x">
      <!ATTLIST a x:href CDATA #IMPLIED><!ATTLIST b x:href CDATA #IMPLIED xmlns:x CDATA #IMPLIED>`,
    cases: [
      ['<r/>', 'insert <a x:href="n"/> into /r', '<r><a x:href="n"/></r>'],
      ['<r/>', 'insert <b x:href="n"/> into /r', '<r><b xmlns:x="urn:x" x:href="n"/></r>'],
      ['<r/>', 'insert <a xmlns:y="urn:x" y:href="n"/> into /r', '<r><a x:href="n"/></r>'],
      ['<r><a/></r>', "insert attribute x:href {'n'} into //a", '<r><a x:href="n"/></r>'],
      ['<r><b xmlns:x="urn:x" x:href="n"/></r>', "rename //b as 'a'", '<r><a x:href="n"/></r>'],
      ['<r><b xmlns:x="urn:other"/></r>', 'insert <a x:href="n"/> into //b', INVALID],
    ],
  },
  {
    name: 'required, fixed and optional declarations',
    dtd: `${any('r', 'a', 'b', 'c', 'd', 'f')}<!ATTLIST a xmlns:q CDATA #REQUIRED>
      <!ATTLIST b xmlns:q CDATA #IMPLIED><!ATTLIST c q:k CDATA #IMPLIED><!ATTLIST d q:k CDATA "1">
      <!ATTLIST f xmlns:q CDATA #FIXED "urn:q">`,
    cases: [
      ['<r/>', 'insert <a xmlns:q="urn:q"/> into /r', '<r><a xmlns:q="urn:q"/></r>'],
      ['<r/>', 'insert <b xmlns:q="urn:own"/> into /r', '<r><b xmlns:q="urn:own"/></r>'],
      ['<r/>', 'insert <c xmlns:q="urn:q"/> into /r', '<r><c/></r>'],
      ['<r/>', 'insert <f xmlns:q="urn:own"/> into /r', '<r><f/></r>'],
      ['<r/>', 'insert <a/> into /r', INVALID],
      ['<r><f/></r>', 'insert <a/> into //f', '<r><f><a xmlns:q="urn:q"/></f></r>'],
      ['<r/>', 'insert <c q:k="1"/> into /r', INVALID],
      ['<r/>', 'insert <d/> into /r', INVALID],
      ['<r/>', 'insert <b><d/></b> into /r', '<r><b xmlns:q="urn:q"><d/></b></r>'],
      ['<r/>', 'insert <b><c q:k="1"/></b> into /r', '<r><b xmlns:q="urn:q"><c q:k="1"/></b></r>'],
      ['<r><c/></r>', "insert attribute q:k {'1'} into //c", INVALID],
      ['<r><c/></r>', "rename //c as 'a'", INVALID],
      ['<r><f><c q:k="1"/></f></r>', "rename //f as 'b'", '<r><b xmlns:q="urn:q"><c q:k="1"/></b></r>'],
      ['<r><f><d/></f></r>', "rename //f as 'c'", INVALID],
      ['<r><b xmlns:q="urn:own"/></r>', "rename //b as 'f'", '<r><f/></r>'],
      ['<r><b xmlns:q="urn:own"><d/></b></r>', "rename //b as 'f'", INVALID],
    ],
  },
  {
    name: 'one local name in two namespaces',
    dtd: `${any('r', 't', 'm:t', 'm:u', 's', 'g')}<!ATTLIST r xmlns CDATA #FIXED "urn:r" xmlns:m CDATA #FIXED "urn:m">
      <!ATTLIST s xmlns CDATA #FIXED "urn:s"><!ATTLIST t xmlns:n CDATA #FIXED "urn:m" n:k CDATA #IMPLIED>
      <!ATTLIST g m:k CDATA #IMPLIED>`,
    cases: [
      ['<r/>', 'insert <t xmlns="urn:m"><u/></t> into /r', '<r><m:t><m:u/></m:t></r>'],
      ['<r/>', 'insert <z:t xmlns:z="urn:r"/> into /r', '<r><t/></r>'],
      ['<r/>', 'insert <s/> into /r', '<r><s xmlns="urn:s"/></r>'],
      ['<r><t/></r>', "rename /r/t as 'm:t'", '<r><m:t/></r>'],
      ['<r><t n:k="1"/></r>', "rename /r/t as 'g'", '<r><g m:k="1"/></r>'],
      ['<r><g><m:u/></g></r>', "rename /r/g as 's'", '<r><s xmlns="urn:s"><m:u/></s></r>'],
      ['<r><g><t/></g></r>', "rename /r/g as 's'", INVALID],
      ['<r><s/></r>', 'insert <t/> into //s', INVALID],
    ],
  },
  {
    name: 'a standalone document',
    dtd: DEFAULTS,
    head: STANDALONE + DOCTYPE,
    cases: [
      ['<r><a d="2"/></r>', 'delete //@d', INVALID],
      ['<r/>', 'insert <a>&dash;</a> into /r', '<r><a d="1">—</a></r>'],
      ['<r><b/></r>', "rename //b as 'a'", '<r><a d="1"/></r>'],
      ['<r><b t="x  y"/></r>', "rename //b as 'a'", '<r><a t="x y" d="1"/></r>'],
      ['<r><a d="2" t="x"/></r>', "replace value of //@t with 'x  y'", '<r><a d="2" t="x y"/></r>'],
      ['<r><a d="2"/></r>', "insert attribute t {'x  y'} into //a", '<r><a d="2" t="x y"/></r>'],
      ['<r><l/></r>', "replace value of //l with ' '", INVALID],
      ['<r/>', 'insert <l>&#32;</l> into /r', INVALID],
      ['<r><b> </b></r>', "rename //b as 'l'", INVALID],
      ['<r>\n <l/>\n</r>', 'insert <b/> into //l', '<r>\n <l><b/></l>\n</r>', { indent: true }],
    ],
  },
  {
    name: 'a standalone document that declares the default itself',
    dtd: DEFAULTS,
    head: STANDALONE + subset('<!ATTLIST a t NMTOKENS #IMPLIED\n d CDATA "1">'),
    cases: [
      ['<r><a d="2"/></r>', 'delete //@d', '<r><a/></r>'],
      ['<r/>', 'insert <a/> into /r', '<r><a/></r>'],
    ],
  },
  {
    name: 'sections, references and padding',
    dtd: DEFAULTS,
    head: subset('<!ENTITY none ""><!ENTITY space " ">'),
    cases: [
      ['<r/>', 'insert <l><![CDATA[ ]]>&#10;</l> into /r', '<r><l> \n</l></r>'],
      ['<r/>', 'insert <l>&#13;</l> into /r', INVALID],
      ['<r><b><![CDATA[ ]]>&#32;&space;</b></r>', "rename //b as 'l'", '<r><l>   </l></r>'],
      ['<r><b>&#13;</b></r>', "rename //b as 'l'", INVALID],
      ['<r><b><![CDATA[]]>&none;</b></r>', "rename //b as 'e'", '<r><e></e></r>'],
      ['<r><a t=" x  y "/></r>', "rename //a as 'b'", '<r><b t="x y"/></r>'],
      ['<r><a><![CDATA[x]]></a></r>', "replace value of //a with '<é>'", '<r><a><![CDATA[<é>]]></a></r>'],
      ['<r><a><![CDATA[x]]></a></r>', "replace value of //a with ''", '<r><a><![CDATA[]]></a></r>'],
      ['<r><a>x<![CDATA[y]]></a></r>', "replace value of //a with '<'", '<r><a>&lt;</a></r>'],
      [
        '<r><a>\n<![CDATA[x]]>\n</a></r>',
        'replace value of //a with $p',
        '<r><a><![CDATA[a]]]]><![CDATA[>]]>&#13;<![CDATA[\n]]></a></r>',
      ],
      [
        '<r/>',
        'insert <a>{$p}<![CDATA[{<}]]>&lt;</a> into /r',
        '<r><a>a]]&gt;&#13;\n<![CDATA[{<}]]>&lt;</a></r>',
      ],
    ],
  },
  {
    name: 'a subset that narrows and widens the DTD',
    dtd: `<!ENTITY % in "a | b"><!ELEMENT r (%in; | c)*>${any('a', 'b', 'c')}
      <!ATTLIST a k CDATA #IMPLIED d CDATA "1" n CDATA #IMPLIED id ID #IMPLIED><!ATTLIST c to CDATA #IMPLIED>`,
    head: subset(`<!ENTITY % in "a | new"><!ELEMENT new EMPTY>
      <!ATTLIST a k (x | y) #REQUIRED d CDATA "2"><!ATTLIST c to IDREF #IMPLIED>`),
    cases: [
      ['<r/>', 'insert <a k="x" d="1"/> into /r', '<r><a k="x" d="1"/></r>'],
      ['<r/>', 'insert <b/> into /r', CONFLICT],
      ['<r><c/></r>', "rename //c as 'b'", CONFLICT],
      ['<r><c/></r>', 'insert <b/> into //c', '<r><c><b/></c></r>'],
      ['<r/>', 'insert <a d="1"/> into /r', CONFLICT],
      ['<r/>', 'insert <a k="x"/> into /r', CONFLICT],
      ['<r/>', 'insert <c to="i"/> into /r', CONFLICT],
      ['<r><a k="x" d="1"/></r>', "replace value of //@k with 'y'", '<r><a k="y" d="1"/></r>'],
      ['<r><a k="x" d="1"/></r>', "replace value of //@k with 'z'", CONFLICT],
      ['<r><a k="x" d="1"/></r>', 'delete //@k', CONFLICT],
      ['<r><a k="x" d="1"/></r>', 'delete //@d', CONFLICT],
      ['<r><a k="x" d="1" id="i"/></r>', 'delete //a', '<r></r>'],
      ['<r><a k="x" d="1" id="i"/><c to="i"/></r>', 'delete //a', CONFLICT],
      ['<r><a k="x" d="1" id="i"/><c to="i"/></r>', 'delete //@id', CONFLICT],
    ],
  },
  {
    name: 'a subset that is the whole DTD',
    dtd: DEFAULTS,
    head: `<!DOCTYPE r [${any('r', 'b')}]>`,
    cases: [
      ['<r/>', 'insert <b/> into /r', '<r><b/></r>'],
      ['<r/>', 'insert <e/> into /r', CONFLICT],
      ['<r><b/></r>', "insert attribute t {'1'} into //b", CONFLICT],
    ],
  },
].map((group) => ({ head: DOCTYPE, ...group }));

/** Gives a function that edits a document under this DTD, as `polc apply` does with every right granted. */
export function editorFor(dtd, statements = '') {
  const at = folder({ 'p.dtd': dtd });
  const source = `dtd "p.dtd" root r ${statements} annotate r update[*] = Y ${dtd.includes('ATTLIST') ? 'annotate r update[@*] = Y' : ''}`;
  const { policy } = loadPolicy(at('p.pol'), { source });
  return async (xml, operation, layout) => {
    try {
      const document = parseDocument(Buffer.from(xml), at('d.xml'), policy.schema);
      const context = { params: { p: 'a]]>\r\n' } };
      return (await runUpdate(policy, document, loadRequest(policy, operation), context, layout)).text;
    } catch (error) {
      if (!error.diagnostics) throw error;
      return error.code;
    }
  };
}
