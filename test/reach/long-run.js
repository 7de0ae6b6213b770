/** `node test/reach/long-run.js WORLDS SEED` prints how far `diff` and `check` reach, and what they miss. */
import { measure } from './measure.js';

const [worlds = 20, seed = 1] = process.argv.slice(2).map(Number);
const { counts, misses } = await measure({ seed, worlds, policies: 6, mutants: 4 });
for (const { kind, answer, about } of misses) console.log(`One of the ${kind} was ${answer}:\n${about}\n`);
console.table(counts);
process.exitCode = counts.differences.proved > 0 ? 1 : 0;
