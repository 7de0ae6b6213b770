/** A condition reads an omitted attribute without validating its element, so a default must not depend on that. */
import { unique } from '../base/collections.js';
import { fail } from '../base/diagnostic.js';
import { childrenOf, type Grammar, type Type, typesOf, usesOf } from './grammar.js';
import { listedIn, tabulate } from './name-class.js';

function checkAgreement(types: Type[]): void {
  const defaults = new Map<string, string>();
  for (const { attributes, where } of types) {
    for (const { names, default: value } of usesOf(attributes)) {
      for (const key of value === undefined ? [] : listedIn(names)) {
        if ((defaults.get(key) ?? value) !== value) {
          const message = `In one place, an element can have two different defaults for the attribute ${key}.`;
          fail('unsupported', where, message, 'Give it one default, or none.');
        }
        defaults.set(key, value ?? '');
      }
    }
  }
}

export function checkDefaults({ declarations }: Grammar): void {
  const giving = new Set(
    declarations.filter(({ types }) =>
      types.some(({ attributes }) => usesOf(attributes).some((use) => use.default !== undefined)),
    ),
  );
  for (const { types } of giving) checkAgreement(types);
  const parents = [
    ...unique(declarations.flatMap(typesOf)).map((type) => [type]),
    ...declarations.map(({ types }) => types).filter(({ length }) => length > 1),
  ];
  for (const types of giving.size > 1 ? parents : []) {
    const children = unique(types.flatMap(childrenOf)).filter((child) => giving.has(child));
    for (const rivals of tabulate(children, ({ names }) => names).values())
      if (rivals.length > 1) checkAgreement(rivals.flatMap((rival) => rival.types));
  }
}
