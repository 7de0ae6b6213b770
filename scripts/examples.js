/** Finds the policies in dsl-examples/. */
import fs from 'node:fs';
import path from 'node:path';

export const policyFiles = (folder = 'dsl-examples') =>
  fs
    .readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.pol'))
    .sort()
    .map((name) => path.join(folder, name));

const importsOf = (file) =>
  [...fs.readFileSync(file, 'utf8').matchAll(/^import "(.*)"/gm)].map(([, name]) =>
    path.join(path.dirname(file), name),
  );

/** Leaves out a file that another imports, which need not compile alone. */
export function examplePolicies(folder) {
  const files = policyFiles(folder);
  const imported = files.flatMap(importsOf);
  return files.filter((file) => !imported.includes(file));
}
