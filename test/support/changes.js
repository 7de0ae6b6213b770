import * as assert from 'uvu/assert';
import { comparePolicies } from '../../dist/src/analysis/diff/compare.js';
import { loadPolicy } from '../../dist/src/policy/load.js';
import { read } from './files.js';
import { replay } from './witness.js';
import { validityErrors } from './xml.js';

/** A test for each change: how both policies start, the rest of each, and the differences that `diff` must show. */
export function testChanges(test, changes) {
  for (const [head, old, current, expected] of changes) {
    test(`${expected}, each with an example that runs`, async () => {
      const sources = [head + old, head + current];
      const { roles } = await comparePolicies(
        ...sources.map((source) => loadPolicy('p.pol', { source }).policy),
      );
      const differences = roles.flatMap((role) => role.differences);
      assert.equal(
        differences.map(({ change, what }) => `${change} ${what}`),
        expected,
      );
      for (const { witness } of differences) {
        assert.equal(validityErrors(witness.document, read(/"(.*)"/.exec(head)[1])), []);
        assert.is(
          [await replay(sources[0], witness), await replay(sources[1], witness)].join(', now '),
          witness.steps[0].outcome,
        );
      }
    });
  }
}
