import fs from 'node:fs';
import { folder, run } from './files.js';
import { isUpdate } from './suites.js';

/** Runs a witness's steps as a user would, through `apply` and `query`, and gives their outcomes. */
export async function replay(policy, { document, role, params, steps }) {
  const at = folder({ 'p.pol': policy, 'd.xml': document });
  const outcomes = [];
  for (const { operation } of steps) {
    const isQuery = !isUpdate(operation);
    const { out, err } = await run(isQuery ? 'query' : 'apply', [at('p.pol'), at('d.xml'), operation], {
      role,
      param: Object.entries(params),
    });
    const counted = {
      '1 changed, 0 denied.': 'permitted',
      '2 changed, 0 denied.': 'permitted',
      '3 changed, 0 denied.': 'permitted',
      '0 changed, 1 denied.': 'denied',
      '0 changed, 0 denied.': 'hidden',
    }[err.trim().split('\n').at(-1)];
    outcomes.push(isQuery ? (out ? 'visible' : 'hidden') : (counted ?? /polc:(\w+)/.exec(err)?.[1] ?? err));
    if (counted) fs.writeFileSync(at('d.xml'), out);
  }
  return outcomes;
}
