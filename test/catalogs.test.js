import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { catalog, CATALOG_CASES, CATALOG_FILES, referringTo } from './support/catalogs.js';
import { folder, run } from './support/files.js';

function view(text, id) {
  const policy = id.systemId ? '' : `dtd "${id.publicId}"`;
  const at = folder({ ...CATALOG_FILES, 'c.xml': text, 'p.pol': policy, 'p.dtd': referringTo(id) });
  return run('view', [at('p.pol')], { catalog: [at('c.xml')] });
}

for (const each of CATALOG_CASES) {
  test(`${each.entries} for ${each.publicId} and ${each.systemId}`, async () => {
    const { out, err } = await view(catalog(each.entries), each);
    if (each.resolves) assert.is(out, '<!ELEMENT right EMPTY>\n', err);
    else assert.match(err, 'error[unresolved-url]');
  });
}

test('an entry that leads to no local file is not passed over', async () => {
  const entries = '<system systemId="right/m.dtd" uri="jar:file:/x.jar!/m.dtd"/>';
  assert.match((await view(catalog(entries), { systemId: 'right/m.dtd' })).err, 'error[unresolved-url]');
});

test('a catalog that the user names must be one', async () => {
  for (const name of ['malformed.xml', 'foreign.xml'])
    assert.match((await view(CATALOG_FILES[name], { systemId: 'right/m.dtd' })).err, /c\.xml.*bad-catalog/);
  assert.match((await view('', { systemId: 'right/m.dtd' })).err, 'It is empty.');
});

test.run();
