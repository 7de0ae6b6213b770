import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { deep, FILES } from './support/large.js';
import { folder, polc } from './support/files.js';
import { errorsOf, onFiles } from './support/policies.js';

test('a document past a limit is refused', async () => {
  const laughs = Array.from({ length: 12 }, (_, i) => `<!ENTITY e${i + 1} "${`&e${i};`.repeat(10)}">`).join(
    '',
  );
  for (const document of [
    deep(1001),
    deep(100_000),
    `<!DOCTYPE r [<!ENTITY e0 "ha">${laughs}]><r><a>&e12;</a></r>`,
    '<!DOCTYPE r [<!ENTITY e "&e;">]><r>&e;</r>',
  ]) {
    const { code, err } = await onFiles('view', { ...FILES, 'd.xml': document });
    assert.is(code, 1);
    assert.match(err, 'error[limit]');
  }
  const at = folder({ ...FILES, 'd.xml': '' });
  fs.truncateSync(at('d.xml'), 60 << 20);
  assert.match(polc(['view', at('p.pol'), at('d.xml')]).err, 'over the limit of 50 MB');
});

test('a policy past a limit is refused, and one at the limit runs', async () => {
  const nested = (depth) => `${'not(a['.repeat(depth / 2)}a${'])'.repeat(depth / 2)}`;
  const file = folder(FILES)('p.pol');
  for (const condition of [nested(32), nested(100_000), `a${' or a'.repeat(1000)}`, `a${'/a'.repeat(100)}`]) {
    assert.equal(
      errorsOf(`annotate a delete[a] = [${condition}]`, file).map(({ code }) => code),
      ['limit'],
    );
  }
  assert.is(
    errorsOf(`update u() = insert ${'<a>'.repeat(65)}${'</a>'.repeat(65)} into /r`, file)[0].code,
    'limit',
  );
  const at = folder({
    ...FILES,
    'd.xml': deep(3),
    'p.pol': `annotate r read[a] = [${nested(30)} or a${'/a'.repeat(99)}${' or a'.repeat(800)}]`,
  });
  assert.is(polc(['compile', at('p.pol')]).code, 0);
  assert.is(polc(['query', at('p.pol'), at('d.xml'), `/r[${nested(30)} or a]/a/a/a`]).out, '<a/>\n');
});

test.run();
