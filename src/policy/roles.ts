/** Flattens roles: each gets the top-level rules, its parent's, then its own. */
import { fail, type Report } from '../base/diagnostic.js';
import { didYouMean, listOf } from '../base/suggest.js';
import type { Word } from '../syntax/ast.js';
import type { Policy, Role, Rule } from './model.js';
import { identityOf } from './rules.js';

type Block = Pick<Role, 'rules' | 'restrictions'>;

export interface RoleBlock extends Block {
  name: Word;
  parent?: Word;
}

/** Sees the real document and may change nothing. */
export const withoutRules = (name?: string): Role => ({ name, rules: [], restrictions: [] });

export function reportUnknownRole({ text, span }: Word, names: string[], report: Report): void {
  report.add(
    'unknown-role',
    span,
    `There is no role ${text}.`,
    didYouMean(text, names) ?? `Declare role ${text} { … }.`,
  );
}

/** @param complete false if a statement could not be read, which may have been a missing parent */
export function flattenRoles(common: Block, blocks: RoleBlock[], complete: boolean, report: Report): Role[] {
  if (blocks.length === 0) return [common];
  const byName = new Map(blocks.map((block) => [block.name.text, block]));
  const inCycles = new Set<RoleBlock>();
  return blocks.map((block) => {
    const line = new Set([block]);
    for (const { parent } of line) {
      const next = parent && byName.get(parent.text);
      if (parent && !next && complete) reportUnknownRole(parent, [...byName.keys()], report);
      if (next === block && !inCycles.has(block)) {
        const cycle = [...line, block].map((each) => each.name.text).join(' extends ');
        report.add(
          'role-cycle',
          block.parent?.span,
          `Roles extend each other: ${cycle}.`,
          'Remove one extends.',
        );
        for (const each of line) inCycles.add(each);
      }
      if (next) line.add(next);
    }
    const all = [common, ...[...line].reverse()];
    const [rules, restrictions] = [
      all.flatMap((each) => each.rules),
      all.flatMap((each) => each.restrictions),
    ];
    const [latest, replaced] = [new Map<string, Rule>(), new Map<Rule, Rule>()];
    for (const rule of rules) {
      const earlier = latest.get(identityOf(rule));
      if (earlier) replaced.set(rule, earlier);
      latest.set(identityOf(rule), rule);
    }
    return { name: block.name.text, rules: [...latest.values()], restrictions, replaced };
  });
}

/** The role that a call names. There is no fallback. */
export function roleNamed({ roles }: Policy, name: string | undefined): Role {
  const names = roles.flatMap((role) => role.name ?? []);
  return (
    roles.find((role) => role.name === name) ??
    fail(
      'polc:context',
      undefined,
      name === undefined
        ? 'The policy declares roles, and the call names none.'
        : `There is no role ${name}.`,
      names.length > 0 ? `Name the role: ${listOf(names)}.` : 'The policy declares no roles, so name none.',
    )
  );
}
