/**
 * Long random runs: npm run random -- [PROPERTY] [CASES] [SEED]
 * fontoxpath never forgets a module, so the work is split among short-lived processes, each with its own seed.
 */
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { BASEX_11, BASEX_9, SAXON } from '../engines/java.js';
import { forAll } from './dice.js';
import { agreesIn, agreesInProcess, revealsNothing, selectsNoMore, viewsAreValid } from './properties.js';

const PROPERTIES = {
  compare: [20, (roll) => agreesInProcess(roll, { documents: 10, requests: 12 })],
  targets: [60, selectsNoMore],
  secrecy: [40, revealsNothing],
  views: [200, viewsAreValid],
  basex9: [1, (roll) => agreesIn(BASEX_9, roll, 15, { documents: 3, requests: 15 })],
  basex11: [1, (roll) => agreesIn(BASEX_11, roll, 15, { documents: 3, requests: 15 })],
  saxon: [1, (roll) => agreesIn(SAXON, roll, 15, { documents: 3, requests: 15 })],
};

const [name = 'compare', wanted = '100000', firstSeed = '1'] = process.argv.slice(2);
if (!Object.hasOwn(PROPERTIES, name)) {
  console.error(`Choose one of: ${Object.keys(PROPERTIES).join(', ')}`);
  process.exit(2);
}

function outcomeOf({ expect = {} }) {
  return (
    expect.error ??
    (expect.document
      ? 'changed'
      : expect.unchanged
        ? 'unchanged'
        : expect.nodes?.length === 0
          ? 'nothing selected'
          : 'answered')
  );
}

if (wanted === 'batch') {
  const [runs, property] = PROPERTIES[name];
  const outcomes = [];
  await forAll(Number(firstSeed), runs, async (roll) =>
    outcomes.push(...(await property(roll)).map(outcomeOf)),
  );
  console.log(JSON.stringify(outcomes));
} else {
  const totals = {};
  for (let seed = Number(firstSeed), done = 0; done < Number(wanted); seed++) {
    const batch = spawnSync(
      process.execPath,
      ['--max-semi-space-size=64', fileURLToPath(import.meta.url), name, 'batch', seed],
      {
        stdio: ['ignore', 'pipe', 'inherit'],
      },
    );
    if (batch.status !== 0) {
      console.error(`Failed. To repeat: npm run random -- ${name} 1 ${seed}`);
      process.exit(1);
    }
    const outcomes = JSON.parse(batch.stdout);
    for (const outcome of outcomes) totals[outcome] = (totals[outcome] ?? 0) + 1;
    console.log(`${name}, seed ${seed}: ${(done += outcomes.length)} cases so far`, JSON.stringify(totals));
  }
}
