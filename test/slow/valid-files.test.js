/** Outside judges of what is written: xmllint for files, and the Java engines for literals. */
import { spawnSync } from 'node:child_process';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BASEX_11, BASEX_9, runSuites, SAXON } from '../engines/java.js';
import { editorFor, GROUPS } from '../support/file-cases.js';
import { folder, testWith } from '../support/files.js';
import { compileSuite, mismatches } from '../support/suites.js';

const XMLLINT = { what: 'xmllint', present: spawnSync('xmllint', ['--version']).status === 0 };

for (const { name, dtd, head, cases } of GROUPS) {
  testWith(test, XMLLINT, `xmllint finds every result valid: ${name}`, async () => {
    const edit = editorFor(dtd);
    for (const [before, operation, , layout] of cases.filter(([, , after]) => after.startsWith('<'))) {
      const at = folder({ 'p.dtd': dtd, 'd.xml': await edit(head + before, operation, layout) });
      const { status, stderr } = spawnSync('xmllint', [
        '--noout',
        '--nonet',
        '--valid',
        '--dtdattr',
        at('d.xml'),
      ]);
      assert.is(status, 0, `${operation}: ${stderr}`);
      assert.not.match(String(stderr), 'error');
    }
  });
}

const DTD = `<!ELEMENT r ANY><!ELEMENT a ANY><!ELEMENT b ANY><!ELEMENT p:c ANY><!ENTITY mdash "&#8212;">
  <!ATTLIST a xmlns:q CDATA #REQUIRED k CDATA #IMPLIED>
  <!ATTLIST p:c xmlns:p CDATA #FIXED "urn:p" xmlns CDATA #IMPLIED>`;

for (const engine of [BASEX_9, BASEX_11, SAXON]) {
  testWith(test, engine, `a literal keeps its declarations in ${engine.what}`, async () => {
    const cases = [
      ['<a xmlns:q="urn:q"/>'],
      ['<a xmlns:q="urn:q?a&amp;b" k="&mdash;"> <b/></a>', '<a xmlns:q="urn:q?a&amp;b" k="—"> <b/></a>'],
      ['<b><a xmlns:q="urn:q"/></b>'],
      ['<p:c xmlns:p="urn:p" xmlns="urn:d"/>'],
      ['<p:c xmlns:p="urn:p" xmlns="urn:d"><b xmlns=""/></p:c>', '<p:c xmlns:p="urn:p"><b/></p:c>'],
      ['<b xmlns:q="urn:q"/>', '<b/>'],
    ].map(([literal, result = literal]) => ({
      operation: `insert ${literal} into /r`,
      document: '<r/>',
      expect: { document: `<r>${result}</r>` },
    }));
    const file = folder({ 'p.dtd': DTD })('p.pol');
    const suite = await compileSuite(
      { file, policy: 'dtd "p.dtd" root r annotate r update[*] = Y', cases },
      { target: engine.target },
    );
    const [results] = await runSuites(engine, [suite]);
    assert.equal(mismatches(suite, results), []);
  });
}

test.run();
