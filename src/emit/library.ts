/** The hand-written XQuery in xquery/: the parts of a module that are the same for every policy. */
import fs from 'node:fs';
import { remember } from '../base/collections.js';

export type Target = 'xquf' | 'copy';

const libraries = new Map<Target, Map<string, string>>();

function read(target: Target): Map<string, string> {
  const files = fs
    .readdirSync(new URL('../../../xquery', import.meta.url))
    .map((name) => name.slice(0, -3))
    .filter((name) => !name.startsWith('apply-') || name === `apply-${target}`)
    .sort();
  const declarations = files.flatMap((file) => {
    const text = fs.readFileSync(new URL(`../../../xquery/${file}.xq`, import.meta.url), 'utf8');
    return text
      .trim()
      .split(/(?<=^\};|^module .*)\s+/m)
      .slice(1);
  });
  return new Map(declarations.map((text) => [/function\s+guard:(_[\w-]+)/.exec(text)?.[1] ?? '', text]));
}

/** Each function's declaration by its name, already formatted, with the prefix `guard`. */
export function library(target: Target): Map<string, string> {
  return remember(libraries, target, () => read(target));
}

/** The private names that a declaration refers to, with `$` before a variable's. */
export function referencesIn(declaration: string): string[] {
  return Array.from(
    declaration.matchAll(/(\$?)guard:(_[\w-]+)/g),
    ([, sigil = '', name = '']) => sigil + name,
  );
}
