/** The definitions of one grammar, with its includes taken in and those of one name combined. */
import { groupBy, present } from '../../base/collections.js';
import { fail } from '../../base/diagnostic.js';
import { type Component, type Pattern, START } from './pattern.js';

type Definition = Extract<Component, { kind: 'define' }>;

export const describe = (name: string): string => (name === START ? 'start' : `the pattern ${name}`);

function flattened(components: Component[]): Definition[] {
  return components.flatMap((component) => {
    if (component.kind === 'define') return [component];
    const { included, where } = component;
    if (included.kind !== 'grammar')
      fail('bad-schema', where, 'Only a grammar can be included.', 'Refer to a pattern as external instead.');
    const [theirs, overrides] = [flattened(included.components), flattened(component.overrides)];
    const stray = overrides.find(({ name }) => !theirs.some((each) => each.name === name));
    if (stray) {
      const message = `The included grammar does not define ${describe(stray.name)}, so it can't be replaced.`;
      fail('bad-schema', stray.where, message, 'Define it outside the include.');
    }
    return [...theirs.filter(({ name }) => !overrides.some((each) => each.name === name)), ...overrides];
  });
}

function combined(name: string, all: Definition[]): Pattern {
  const [, twin] = all.filter(({ combine }) => combine === undefined);
  if (twin)
    fail('bad-schema', twin.where, `The schema defines ${describe(name)} twice.`, 'Say how the two combine.');
  const kind = all.find(({ combine }) => combine)?.combine;
  const stray = all.find(({ combine }) => (combine ?? kind) !== kind);
  if (stray)
    fail('bad-schema', stray.where, `The parts of ${describe(name)} combine in two ways.`, 'Use one.');
  const { pattern, where } = present(all[0]);
  return kind && all.length > 1 ? { kind, where, items: all.map((each) => each.pattern) } : pattern;
}

export function definitionsOf(components: Component[]): Map<string, Pattern> {
  const groups = groupBy(flattened(components), ({ name }) => name);
  return new Map([...groups].map(([name, all]) => [name, combined(name, all)]));
}
