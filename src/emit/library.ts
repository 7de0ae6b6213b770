/** The hand-written XQuery in xquery/: the parts of a module that are the same for every policy. */
import { remember } from '../base/collections.js';
import { xquery } from '../base/embedded.js';

export type Target = 'xquf' | 'copy';

/** A DTD has one type for each name, and so needs far less code than a schema whose types depend on their place. */
export type Validator = 'dtd' | 'typed';

const libraries = new Map<string, Map<string, string>>();

/** In a module these files come first, in the order in which an update meets them. The others follow by name. */
const LEADING = ['faults', 'edits', 'apply-'];

function rank(file: string): number {
  const index = LEADING.findIndex((start) => file.startsWith(start));
  return index < 0 ? LEADING.length : index;
}

function read(target: Target, validator: Validator): Map<string, string> {
  const declarations = Object.entries(xquery)
    .filter(([file]) => !file.startsWith('apply-') || file === `apply-${target}`)
    .filter(([file]) => !file.includes('/') || file.startsWith(`${validator}/`))
    .sort(([a], [b]) => rank(a) - rank(b))
    .flatMap(([, text]) =>
      text
        .trim()
        .split(/(?<=^\};|^module .*)\s+/m)
        .slice(1),
    );
  return new Map(declarations.map((text) => [/function\s+guard:(_[\w-]+)/.exec(text)?.[1] ?? '', text]));
}

/** Each function's declaration by its name, already formatted, with the prefix `guard`. */
export function library(target: Target, validator: Validator): Map<string, string> {
  return remember(libraries, `${target} ${validator}`, () => read(target, validator));
}

/** The private names that a declaration refers to, with `$` before a variable's. */
export function referencesIn(declaration: string): string[] {
  return Array.from(
    declaration.matchAll(/(\$?)guard:(_[\w-]+)/g),
    ([, sigil = '', name = '']) => sigil + name,
  );
}
