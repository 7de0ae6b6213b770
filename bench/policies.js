/** Seeded policies of any size over a large DTD. */
import { loadPolicy } from '../dist/src/policy/load.js';
import { generator } from './data.js';

/** One rule in five is a read rule, one in three has a condition, and each has one right. */
export function largePolicy(dtd, root, count, seed = 1) {
  const head = `dtd "${dtd}" root ${root}`;
  const { schema } = loadPolicy('large.pol', { source: head }).policy;
  const { below } = generator(seed);
  const pick = (items) => items[below(items.length)];
  const parents = [...schema.reachable].filter((key) => !key.includes(':') && schema.children(key).size > 0);
  const rules = new Map([['', `annotate ${root} update[*] = Y`]]);
  while (rules.size < count) {
    const on = pick(parents);
    const child = pick([...schema.children(on)]);
    const right = pick(['read', 'insertInto', 'delete', 'replaceValue', 'insertBefore']);
    const at = right === 'read' ? child : on;
    const tests = [
      ...schema.children(at),
      ...[...schema.type(at).attributes.values()]
        .filter(({ type }) => type === 'CDATA')
        .map(({ key }) => `${key} = 'open'`),
    ];
    const value =
      below(3) === 0 && tests.length > 0
        ? `[${pick(tests)}]${below(3) === 0 ? '_h' : ''}`
        : pick(['Y', 'N', 'N', 'N_h']);
    rules.set(`${on} ${right} ${child}`, `annotate ${on} ${right}[${child}] = ${value}`);
  }
  return [head, ...rules.values(), ''].join('\n');
}
