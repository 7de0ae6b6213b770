/** The cases that test/catalogs.test.js holds polc to, judged by xmlcatalog. */
import { spawnSync } from 'node:child_process';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { catalog, CATALOG_CASES, CATALOG_FILES } from '../support/catalogs.js';
import { folder, program, testWith } from '../support/files.js';

for (const { entries, publicId, systemId, resolves } of CATALOG_CASES.filter(({ departs }) => !departs)) {
  testWith(test, program('xmlcatalog'), `${entries} for ${publicId} and ${systemId}`, () => {
    const at = folder({ ...CATALOG_FILES, 'c.xml': catalog(entries) });
    const spaced = publicId?.replaceAll('\n', ' ');
    const input = publicId && systemId ? `resolve "${spaced}" "${systemId}"\n` : `public "${spaced}"\n`;
    const args = publicId ? ['--shell', at('c.xml')] : [at('c.xml'), systemId];
    const { stdout } = spawnSync('xmlcatalog', args, { input, encoding: 'utf8' });
    assert.match(stdout, resolves ? at('right/m.dtd') : 'Resolver failed');
  });
}

test.run();
