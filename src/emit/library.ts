/** The hand-written XQuery in xquery/: the parts of a module that are the same for every policy. */
import { present, remember } from '../base/collections.js';
import { xquery } from '../base/embedded.js';

export type Target = 'xquf' | 'copy' | 'exist';

/** A DTD has one type for each name, and so needs far less code than a schema whose types depend on their place. */
export type Validator = 'dtd' | 'typed';

const libraries = new Map<string, Map<string, string>>();

/** In a module these files come first, in the order in which an update meets them. The others follow by name. */
const LEADING = ['calls', 'faults', 'edits', 'apply-', 'copies'];

/** An engine parses a module for every request, so the comments stay in the library's source. */
const COMMENT = /^\(:[^]*?:\)\n/gm;

const CONDITION = / \(: if ([^:]+) :\)$/;

function rank(file: string): number {
  const index = LEADING.findIndex((start) => file.startsWith(start));
  return index < 0 ? LEADING.length : index;
}

function read(target: Target, validator: Validator): Map<string, string> {
  const files = Object.entries(xquery)
    .filter(([file]) => !file.startsWith('apply-') || file === `apply-${target}`)
    .filter(([file]) => file !== 'copies' || target !== 'xquf')
    .filter(([file]) => !file.includes('/') || file.startsWith(`${validator}/`))
    .sort(([a], [b]) => rank(a) - rank(b));
  const byName = new Map<string, string>();
  const ofTarget = new Set<string>();
  for (const [file, text] of files) {
    for (const declaration of text
      .replace(COMMENT, '')
      .trim()
      .split(/(?<=\};$|^module .*;)\s+/m)
      .slice(1)) {
      const name = /function\s+guard:(_[\w-]+)/.exec(declaration)?.[1] ?? '';
      // A target's own function takes the place of the shared one.
      if (ofTarget.has(name)) continue;
      if (byName.has(name)) throw new Error('two functions of the library have one name');
      if (file.startsWith('apply-')) ofTarget.add(name);
      byName.set(name, declaration);
    }
  }
  return byName;
}

/** Each function's declaration by its name, already formatted, with the prefix `guard`. */
export function library(target: Target, validator: Validator): Map<string, string> {
  return remember(libraries, `${target} ${validator}`, () => read(target, validator));
}

/**
 * A declaration without the lines that nothing needs. A line that ends in `(: if a b+c :)` is kept, with those
 * indented under it, only where there is feature a, or both b and c. `no-a` is the lack of a.
 */
export function trimmed(declaration: string, features: Record<string, boolean>): string {
  const indentOf = (line: string): number => line.search(/\S/);
  const holds = (name: string): boolean =>
    name.startsWith('no-') ? !holds(name.slice('no-'.length)) : present(features[name]);
  const kept: string[] = [];
  let skipped = Infinity;
  for (const line of declaration.split('\n')) {
    if (indentOf(line) > skipped) continue;
    const choices = CONDITION.exec(line)?.[1]?.split(' ');
    const isNeeded = choices?.some((all) => all.split('+').every(holds)) ?? true;
    skipped = isNeeded ? Infinity : indentOf(line);
    if (isNeeded) kept.push(line.replace(CONDITION, ''));
  }
  return kept
    .join('\n')
    .replace(/,(?=\n *[)}])/g, '')
    .replace(/\(\n *\)/g, '()')
    .replace(/\b(return|else)\n +(\(\)|\$[\w-]+)$/gm, '$1 $2')
    .replace(/\n +return\n +(.*)(?=\n\};)/, '\n  return $1');
}

/** The private names that a declaration refers to, with `$` before a variable's. */
export function referencesIn(declaration: string): string[] {
  return Array.from(
    declaration.matchAll(/(\$?)guard:(_[\w-]+)/g),
    ([, sigil = '', name = '']) => sigil + name,
  );
}
