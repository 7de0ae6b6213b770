/** Reads a policy and the files that it imports into one list of statements. */
import fs from 'node:fs';
import path from 'node:path';
import { fail, PolcError, type Report, type Where } from '../base/diagnostic.js';
import { decode, type Decoded, POLICY_DECLARATION } from '../base/encoding.js';
import { readBytes } from '../base/files.js';
import { LIMITS, megabytes } from '../base/limits.js';
import { Source } from '../base/source.js';
import type { PolicySyntax, Word } from '../syntax/ast.js';
import { parsePolicy } from '../syntax/parse.js';

export function readPolicy(file: string, where?: Where): Decoded {
  const hint = where && 'An import is a path from the file that it stands in.';
  return decode(readBytes(file, 'the policy', LIMITS.policyBytes, where, hint), file, POLICY_DECLARATION);
}

/** A file that a statement names, by a path from the file that the statement stands in. */
export function fileNamedBy({ text, span }: Word): string {
  return path.isAbsolute(text) ? text : path.join(path.dirname(span.source.name), text.replaceAll('\\', '/'));
}

export const identityOfFile = (file: string): string =>
  fs.existsSync(file) ? fs.realpathSync(file) : path.resolve(file);

/** Each import gives way to the statements of its file, the first time that the file is named. */
export function parseWithImports(main: Source, report: Report): PolicySyntax & { sources: Source[] } {
  const all: PolicySyntax = { statements: [], comments: [], complete: true };
  const sources = new Map<string, Source>();
  let size = 0;

  const follow = (name: Word, chain: Source[]): void => {
    const file = fileNamedBy(name);
    const known = sources.get(identityOfFile(file));
    if (known && chain.includes(known)) {
      const cycle = [...chain.slice(chain.indexOf(known)), known].map((each) => path.basename(each.name));
      const hint = 'Move what they share to a third file, and import that.';
      fail('import-cycle', name.span, `Policies import each other: ${cycle.join(' imports ')}.`, hint);
    }
    if (known) return;
    if (sources.size >= LIMITS.policyFiles)
      fail('limit', name.span, `The policy has more than ${LIMITS.policyFiles} files.`);
    const { text } = readPolicy(file, name.span);
    if (size + text.length > LIMITS.policyBytes)
      fail('limit', name.span, `With its imports, the policy is over ${megabytes(LIMITS.policyBytes)}.`);
    read(new Source(file, text), chain);
  };

  const read = (source: Source, chain: Source[]): void => {
    sources.set(identityOfFile(source.name), source);
    size += source.text.length;
    const { statements, comments, complete } = parsePolicy(source, report);
    all.comments = all.comments.concat(comments);
    all.complete &&= complete;
    for (const statement of statements) {
      try {
        if (statement.kind === 'import') follow(statement.file, [...chain, source]);
        else all.statements.push(statement);
      } catch (error) {
        if (!(error instanceof PolcError)) throw error;
        report.include(error.diagnostics);
        all.complete = false;
      }
    }
  };

  read(main, []);
  return { ...all, sources: [...sources.values()] };
}
