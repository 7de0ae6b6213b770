/** Seeded policies of any size over a large schema. */
import { loadPolicy } from '../dist/src/policy/load.js';
import { generator } from './data.js';

/** One rule in five is a read rule, one in three has a condition, and each has one right. */
export function largePolicy(file, root, count, seed = 1) {
  const head = `schema "${file}" root ${root}`;
  const { schema } = loadPolicy('large.pol', { source: head }).policy;
  const { below } = generator(seed);
  const pick = (items) => items[below(items.length)];
  const plain = (keys) => [...keys].filter((key) => !/[:*]/.test(schema.spell(key)));
  const parents = plain(schema.reachable).filter((key) => plain(schema.children(key)).length > 0);
  const rules = new Map([['', `annotate ${root} update[*] = Y`]]);
  while (rules.size < count) {
    const on = pick(parents);
    const child = pick(plain(schema.children(on)));
    const right = pick(['read', 'insertInto', 'delete', 'replaceValue', 'insertBefore']);
    const at = right === 'read' ? child : on;
    const tests = [
      ...plain(schema.children(at)).map((key) => schema.spell(key)),
      ...[...schema.type(at).attributes]
        .filter(([, uses]) => uses.every(({ value }) => !value.among))
        .map(([key]) => `${schema.spell(key)} = 'open'`),
    ].filter((test) => !/[:*]/.test(test));
    const value =
      below(3) === 0 && tests.length > 0
        ? `[${pick(tests)}]${below(3) === 0 ? '_h' : ''}`
        : pick(['Y', 'N', 'N', 'N_h']);
    rules.set(
      `${on} ${right} ${child}`,
      `annotate ${schema.spell(on)} ${right}[${schema.spell(child)}] = ${value}`,
    );
  }
  return [head, ...rules.values(), ''].join('\n');
}
