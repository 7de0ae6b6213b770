/** Times whole requests to a stored BaseX database. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { fromRoot } from '../test/support/files.js';

export const CLASS_PATHS = { 9: '/usr/share/java/basex.jar', 11: fromRoot('.engines/basex/*') };

export const database = (version) => `db:${version < 10 ? 'open' : 'get'}("bench")`;

/** Runs the queries in turns, on the documents in the folder `data`. */
export function time(version, at, queries, warmUps, runs) {
  const files = queries.map((query, i) => (fs.writeFileSync(at(`${i}.xq`), query), at(`${i}.xq`)));
  const args = [
    ...[`-Dorg.basex.path=${at()}/`, '-cp', CLASS_PATHS[version], fromRoot('bench/Timer.java')],
    ...[at('data'), warmUps, runs, ...files],
  ];
  return execFileSync('java', args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] })
    .trim()
    .split('\n')
    .map((line) => line.split('\t'))
    .map(([ms, bytes, hash]) => ({ ms: Number(ms), bytes: Number(bytes), hash }));
}
