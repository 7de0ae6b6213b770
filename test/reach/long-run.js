/** `npm run reach -- WORLDS SEED POLICIES MUTANTS` prints how far `diff` and `check` reach, and what they miss. */
import { measure } from './measure.js';

const [worlds = 20, seed = 1, policies = 6, mutants = 4] = process.argv.slice(2).map(Number);
const counts = await measure({ seed, worlds, policies, mutants, onMiss: console.log });
console.table(counts);
process.exitCode = counts.differences.proved > 0 ? 1 : 0;
