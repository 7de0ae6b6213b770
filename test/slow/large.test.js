import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { BASEX_9, runSuites } from '../engines/java.js';
import { folder, polc, testWith } from '../support/files.js';
import { deep, FILES, TYPED_FILES } from '../support/large.js';
import { compileSuite } from '../support/suites.js';

const WIDE = `<r>${'<a/><b/>'.repeat(50_000)}</r>`;
const BIG = [
  { operation: '/r', document: deep(500, 'x'), wanted: deep(499).replace('<a></a>', '<a/>') },
  { operation: 'delete //a[not(a)]', document: deep(500), wanted: deep(499) },
  { operation: 'delete //b', document: WIDE, wanted: WIDE.replaceAll('<b/>', '') },
  { operation: 'insert <b/> into /r', document: WIDE, wanted: WIDE.replace('</r>', '<b/></r>') },
];

for (const [language, files] of [
  ['a DTD', FILES],
  ['RELAX NG', TYPED_FILES],
]) {
  test(`100,000 siblings and a depth of 500 work under ${language} in the embedded engine`, () => {
    for (const { operation, document, wanted } of BIG) {
      const at = folder({ ...files, 'd.xml': document });
      const { out, err } = polc([
        operation === '/r' ? 'query' : 'apply',
        at('p.pol'),
        at('d.xml'),
        operation,
      ]);
      assert.ok(out.trim() === wanted, `${operation}: ${err}`);
    }
  });

  testWith(test, BASEX_9, `100,000 siblings and a depth of 500 work under ${language} in BaseX`, async () => {
    const cases = [
      ...BIG,
      { operation: 'insert <h/> into /r', document: WIDE, wanted: WIDE.replace('<r>', '<r><h/>') },
    ];
    const suite = await compileSuite({ file: folder(files)('p.pol'), policy: files['p.pol'], cases });
    const [results] = await runSuites(BASEX_9, [suite]);
    cases.forEach(({ operation, wanted }, i) => {
      assert.ok(
        (results[i].document ?? results[i].nodes?.[0]) === wanted.replace('<a></a>', '<a/>'),
        `${operation}: ${results[i].error}`,
      );
    });
  });
}

test.run();
