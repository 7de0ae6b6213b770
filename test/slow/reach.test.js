/** A short run of the measurement whose long run gives the figures in docs/checking.md. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { measure } from '../reach/measure.js';

const share = ({ shown, undecided, proved }) => shown / (shown + undecided + proved);

test('diff shows the real differences between a policy and its mutants, and proves no false equality', async () => {
  const misses = [];
  const { differences, others } = await measure({
    seed: 3,
    worlds: 2,
    policies: 3,
    mutants: 4,
    onMiss: (text) => misses.push(text),
  });
  assert.ok(differences.shown >= 8 && others.proved > 0, JSON.stringify({ differences, others }));
  assert.ok(differences.proved === 0 && share(differences) >= 0.99, misses.join('\n'));
});

test('check finds the holes, and proves none absent that is there', async () => {
  const misses = [];
  const { holes, denials } = await measure({
    seed: 4,
    worlds: 2,
    policies: 12,
    mutants: 0,
    onMiss: (text) => misses.push(text),
  });
  assert.ok(holes.shown >= 4 && denials.proved > 0, JSON.stringify({ holes, denials }));
  assert.ok(holes.proved === 0 && share(holes) >= 0.95, misses.join('\n'));
});

test.run();
