/**
 * Long random runs: npm run random -- [PROPERTY] [CASES] [SEED]
 * fontoxpath never forgets a module, so the work is split among short-lived processes, each with its own seed.
 */
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { EXIST } from '../engines/exist.js';
import { BASEX_11, BASEX_9, SAXON } from '../engines/java.js';
import { forAll } from './dice.js';
import { EMBEDDED, FONTOXPATH, inJava } from './engines.js';
import { constructsOf, isFruitful, outcomeOf } from './outcomes.js';
import {
  agreesAlone,
  agreesIn,
  agreesInProcess,
  revealsNothing,
  selectsNoMore,
  viewsAreValid,
} from './properties.js';
import { keepsSiblingsApart, listsByViewAlone, obeysLaws } from './saves.js';
import { editsOnRandomSchemas, randomSchemas } from './schema-edits.js';
import { viewsFitTheirSchema, witnessesAreValid } from './schema-policies.js';
import { agreesTranslated } from './translated.js';
import { ignoresSpelling } from './writing.js';

async function savesInProcess(roll) {
  const engine = roll.pick([FONTOXPATH, EMBEDDED]);
  return [
    ...(await obeysLaws(engine, roll, { documents: 6, saves: 10 })),
    ...(await listsByViewAlone(roll)),
    ...(roll.chance(25) ? await keepsSiblingsApart(engine, roll, [3, 5, 30], 3) : []),
  ];
}

const savesIn = (engine) => async (roll) => [
  ...(await obeysLaws(inJava(engine), roll, { worlds: 20, documents: 6, saves: 12 })),
  ...(await keepsSiblingsApart(inJava(engine), roll, [2, 3, 5, 30, 100, 1000], 4)),
];

const SIZE = { documents: 8, requests: 30 };

const PROPERTIES = {
  writing: [20, ignoresSpelling],
  compare: [15, (roll) => agreesInProcess(roll, { documents: 20, requests: 30 })],
  targets: [60, selectsNoMore],
  secrecy: [40, revealsNothing],
  views: [200, viewsAreValid],
  basex9: [1, (roll) => agreesIn(BASEX_9, roll, 10, SIZE)],
  basex11: [1, (roll) => agreesIn(BASEX_11, roll, 10, SIZE)],
  saxon: [1, (roll) => agreesIn(SAXON, roll, 10, SIZE)],
  exist: [1, (roll) => agreesIn(EXIST, roll, 10, SIZE)],
  only: [1, (roll) => agreesAlone(roll.pick([FONTOXPATH, EMBEDDED]), roll, 10, 20)],
  'only-basex9': [1, (roll) => agreesAlone(inJava(BASEX_9), roll, 20, 25)],
  'only-basex11': [1, (roll) => agreesAlone(inJava(BASEX_11), roll, 20, 25)],
  owners: [15, (roll) => agreesInProcess(roll, { ...SIZE, owned: true })],
  'owners-basex9': [1, (roll) => agreesIn(BASEX_9, roll, 10, { ...SIZE, owned: true })],
  'owners-basex11': [1, (roll) => agreesIn(BASEX_11, roll, 10, { ...SIZE, owned: true })],
  saves: [6, savesInProcess],
  'saves-basex9': [1, savesIn(BASEX_9)],
  'saves-basex11': [1, savesIn(BASEX_11)],
  'saves-saxon': [1, savesIn(SAXON)],
  'saves-exist': [1, savesIn(EXIST)],
  translated: [1, (roll) => agreesTranslated(roll.pick([FONTOXPATH, EMBEDDED]), roll, 8, SIZE)],
  'translated-basex9': [1, (roll) => agreesTranslated(inJava(BASEX_9), roll, 10, SIZE)],
  'translated-basex11': [1, (roll) => agreesTranslated(inJava(BASEX_11), roll, 10, SIZE)],
  'translated-exist': [1, (roll) => agreesTranslated(inJava(EXIST), roll, 10, SIZE)],
  'translated-saves': [
    1,
    (roll) =>
      obeysLaws(roll.pick([EMBEDDED, inJava(BASEX_9), inJava(BASEX_11)]), roll, {
        worlds: 6,
        documents: 5,
        saves: 10,
        translates: true,
      }),
  ],
  schemas: [1, (roll) => editsOnRandomSchemas(EMBEDDED, roll)],
  'schemas-basex9': [1, (roll) => editsOnRandomSchemas(inJava(BASEX_9), roll)],
  'schemas-basex11': [1, (roll) => editsOnRandomSchemas(inJava(BASEX_11), roll)],
  'schemas-saxon': [1, (roll) => editsOnRandomSchemas(inJava(SAXON), roll)],
  'schemas-exist': [1, (roll) => editsOnRandomSchemas(inJava(EXIST), roll)],
  'schema-views': [1, async (roll) => viewsFitTheirSchema(roll, await randomSchemas(roll, 30))],
  'schema-witnesses': [1, async (roll) => witnessesAreValid(roll, await randomSchemas(roll, 20))],
};

const [name = 'compare', wanted = '100000', firstSeed = '1'] = process.argv.slice(2);
if (!Object.hasOwn(PROPERTIES, name)) {
  console.error(`Choose one of: ${Object.keys(PROPERTIES).join(', ')}`);
  process.exit(2);
}

if (wanted === 'batch') {
  const [runs, property] = PROPERTIES[name];
  const cases = [];
  await forAll(Number(firstSeed), runs, async (roll) => cases.push(...(await property(roll))));
  const summaryOf = (each) => ({
    outcome: outcomeOf(each),
    fruitful: isFruitful(each),
    uses: constructsOf(each),
  });
  console.log(JSON.stringify(cases.map(summaryOf)));
} else {
  const [outcomes, constructs] = [{}, {}];
  const count = (totals, key) => (totals[key] = (totals[key] ?? 0) + 1);
  let [done, fruitful] = [0, 0];
  for (let seed = Number(firstSeed); done < Number(wanted); seed++) {
    const batch = spawnSync(
      process.execPath,
      ['--max-semi-space-size=64', fileURLToPath(import.meta.url), name, 'batch', seed],
      {
        stdio: ['ignore', 'pipe', 'inherit'],
        maxBuffer: 1 << 28,
      },
    );
    if (batch.status !== 0) {
      console.error(`Failed. To repeat: npm run random -- ${name} 1 ${seed}`);
      process.exit(1);
    }
    for (const each of JSON.parse(batch.stdout)) {
      done++;
      if (each.fruitful) fruitful++;
      count(outcomes, each.outcome);
      for (const construct of each.uses) count(constructs, construct);
    }
    console.log(`${name}, seed ${seed}: ${done} cases so far`, JSON.stringify(outcomes));
  }
  console.log(`${((100 * fruitful) / done).toFixed(1)}% changed or selected something. Cases that use:`);
  console.table(constructs);
}
