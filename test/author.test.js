/** `explain` and `test`. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { explain } from '../dist/src/author/explain.js';
import { loadPolicy } from '../dist/src/policy/load.js';
import { loadRequest } from '../dist/src/policy/request.js';
import { parseDocument } from '../dist/src/runtime/document.js';
import { forAll } from './random/dice.js';
import { randomDocument } from './random/schemas.js';
import { randomWorld } from './random/suites.js';
import { folder, fromRoot, run } from './support/files.js';
import { HOSPITAL } from './support/policies.js';

const EXAMPLE = ['hospital.pol', 'hospital.xml'].map((name) => fromRoot('dsl-examples/hospital', name));

test('explain gives the verdict, the rule, where it was evaluated and its value', async () => {
  const { out } = await run('explain', [...EXAMPLE, 'delete //result'], {
    role: 'intern',
    param: [['ward', 'cardiology']],
  });
  assert.equal(out.match(/(?<=result: )\w+/g), ['permitted', 'denied', 'hidden']);
  assert.match(
    out,
    /hospital\.pol:14: annotate analysis update\[result\] = N\n {2}evaluated at \S+\/analysis, where it fails/,
  );
  assert.match(out, /evaluated at \/hospital\/dept\[1\]\/patients\/patient, where its condition is false/);
});

test("explain's reasons always agree with the generated code's verdict", async () => {
  const verdicts = new Set();
  await forAll(7, 15, async (roll) => {
    const world = randomWorld(roll);
    const { policy } = loadPolicy(world.file, { source: world.policy });
    const { tree } = parseDocument(Buffer.from(randomDocument(roll, world.schema)), 'd.xml', policy.schema);
    const { role, ...params } = world.context();
    for (const text of [
      '//* | //@*',
      'delete //* | //@*',
      ...roll.times(4, 4, () => world.paths.operation()),
    ]) {
      for (const { verdict, allowed } of await explain(policy, tree, loadRequest(policy, text), {
        role,
        params,
      })) {
        assert.is(
          allowed ?? false,
          verdict === 'visible' || verdict === 'permitted',
          `${world.policy}\n${text}`,
        );
        verdicts.add(verdict);
      }
    }
  });
  assert.is(verdicts.size, 4);
});

test('test reports each expectation that is not met, and each rule that none exercised', async () => {
  const at = folder({
    'p.pol': `${HOSPITAL}annotate treatment delete[result] = [descp = 'a']
      annotate treatment read[descp] = [. = 'a']
      annotate dept delete[patient] = Y
      test "results" {
        document <hospital><dept><dname/><patients><patient><pname/><categ/><medicalFolder>
          <treatment><descp>a</descp><result/></treatment><treatment><descp>b</descp><result/></treatment>
        </medicalFolder></patient></patients></dept></hospital>
        permitted delete //treatment[1]/result
        denied delete //treatment[2]/result
        hidden //descp[. = 'b']
        permitted delete //result
        denied delete //treatment[1]/result
        denied delete //treatment[3]/result
        invalid delete //treatment[1]/result
        hidden //descp[. = 'c']
        visible //descp
      }`,
  });
  const { code, out } = await run('test', [at('p.pol')]);
  assert.is(code, 1);
  assert.equal(out.match(/(?<=but got: ).*/g), [
    'partly denied',
    'permitted',
    'nothing selected',
    'permitted',
    'nothing selected',
    'partly hidden',
  ]);
  assert.equal(out.match(/(?<=not exercised: .*p\.pol:).*/g), ['4: annotate dept delete[patient] = Y']);
  assert.match(out, '3 passed, 6 failed');
});

test.run();
