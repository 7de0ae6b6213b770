/** All that differs between two policies. Each question is proved, shown by a witness that was run, or undecided. */
import { unique } from '../../base/collections.js';
import type { Policy } from '../../policy/model.js';
import { type OnProgress, runInTurn } from '../tasks.js';
import { compareOperations } from './operations.js';
import { compareRole, type RoleComparison } from './rights.js';
import { schemaQuestions } from './schemas.js';
import { compareSettings } from './settings.js';
import { type Changes, Sides } from './sides.js';

export interface Comparison {
  roles: RoleComparison[];
  /** What is no right of one role. */
  general: Changes;
}

export async function comparePolicies(
  older: Policy,
  newer: Policy,
  onProgress?: OnProgress,
): Promise<Comparison> {
  const sides = new Sides(older, newer);
  const general: Changes = { differences: [], undecided: schemaQuestions(sides) };
  const roles = unique([...older.roles, ...newer.roles].map(({ name }) => name)).map((name) =>
    compareRole(sides, name),
  );
  await runInTurn(
    [
      ...roles.flatMap(([, tasks]) => tasks),
      ...compareSettings(sides, general),
      ...compareOperations(sides, general),
    ],
    onProgress,
  );
  return { roles: roles.map(([role]) => role), general };
}

export interface Summary {
  shown: number;
  undecided: number;
  /** Whether it is proved that the new policy permits and shows nothing that the old one did not. */
  isNoWider: boolean;
}

export function summaryOf({ roles, general }: Comparison): Summary {
  const all = [...roles, general];
  const [shown, open] = [
    all.flatMap(({ differences }) => differences),
    all.flatMap(({ undecided }) => undecided),
  ];
  return {
    shown: shown.length + roles.filter(({ only }) => only).length,
    undecided: open.length,
    isNoWider:
      [...shown, ...open].every(({ change, isNoRight }) => change === 'lost' || isNoRight) &&
      roles.every(({ only }) => only !== 'new'),
  };
}
