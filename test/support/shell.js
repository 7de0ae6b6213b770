import { spawnSync } from 'node:child_process';
import { BIN } from './files.js';

/** Runs a script in which `polc` is the command line. */
export function withPolc(script, cwd) {
  const args = ['-o', 'pipefail', '-c', `polc() { "${process.execPath}" "${BIN}" "$@"; }\n${script}`];
  const { status, stdout, stderr } = spawnSync('bash', args, { cwd, encoding: 'utf8', maxBuffer: 1 << 28 });
  return { code: status, out: stdout, err: stderr };
}

/** Files on which `apply`, `query`, `view` and `compile` print more than a pipe holds, or at least a kilobyte. */
export const WORDY = {
  'p.dtd': '<!ELEMENT r (a*)><!ELEMENT a (#PCDATA)>',
  'p.pol': 'annotate r update[a] = Y\n',
  'd.xml': `<r><a/><a>${'x'.repeat(300_000)}</a></r>`,
};
