/** Policies that are large, or full of awkward strings and names. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../dist/src/index.js';
import { runSuite } from '../engines/fontoxpath.js';
import { suiteOfNames, suiteOfStrings } from '../support/awkward.js';
import { folder } from '../support/files.js';
import { moduleOf } from '../support/policies.js';
import { mismatches } from '../support/suites.js';

test('the module grows linearly with the rules and with a path', async () => {
  const sizeOf = async (count) => {
    const names = Array.from({ length: count }, (_, i) => `e${i}`);
    const at = folder({
      'p.dtd': `<!ELEMENT r ANY>${names.map((name) => `<!ELEMENT ${name} ANY>`).join('')}`,
    });
    const rules = names.flatMap((name, i) => [
      `annotate ${name} update[*], read[*] = [${name} = '${i}']`,
      `annotate r read[${name}], replace[${name},*] = [e0 = '${i}']_h`,
    ]);
    const path = names.map((name) => `//${name}[e0 = .//${name}[1]]`).join('');
    return (
      await compile(at('p.pol'), {
        source: [`dtd "p.dtd" root r`, ...rules, `query q() = ${path}`].join('\n'),
      })
    ).module.replace(/\s+/g, ' ').length;
  };
  const [small, medium, large] = [await sizeOf(20), await sizeOf(30), await sizeOf(40)];
  assert.ok(large - medium < 1.15 * (medium - small), `${small}, ${medium}, ${large}`);
});

test('read rules on hundreds of types compile', async () => {
  const names = Array.from({ length: 400 }, (_, i) => `e${i}`);
  const at = folder({
    'p.dtd': `<!ELEMENT r ANY>${names.map((name) => `<!ELEMENT ${name} (#PCDATA)>`).join('')}`,
  });
  const call = await moduleOf(
    `dtd "p.dtd" root r query q() = /r/text() ${names.map((name) => `annotate * read[${name}] = [. = '${name}']`).join(' ')}`,
    at('p.pol'),
  );
  assert.is(call('string-join(guard:q($doc), "|")', '<r>a<e399/>b<e7>e7</e7>c</r>'), 'ab|c');
});

test('any string or name in a policy reaches the module as data', async () => {
  for (const suite of [await suiteOfStrings(), await suiteOfNames()])
    assert.equal(mismatches(suite, runSuite(suite)).slice(0, 1), []);
});

test.run();
