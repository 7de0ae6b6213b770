/** The text of a policy and of the files that it imports, with an anchor on each line. */
import path from 'node:path';
import type { Source, Span } from '../base/source.js';
import type { Policy } from '../policy/model.js';
import { type Html, markup } from './html.js';

function lineAnchor({ sources }: Policy, source: Source, line: number): string {
  const index = sources.indexOf(source);
  return index > 0 ? `file-${index}-line-${line}` : `line-${line}`;
}

export function anchorOf(policy: Policy, { source, start }: Span): string {
  return lineAnchor(policy, source, source.locate(start).line);
}

export function listSources(policy: Policy): Html[] {
  return policy.sources.map((source) => {
    const lines = source.text
      .trimEnd()
      .split(/\r\n?|\n/)
      .map((line, i) => markup`<span id="${lineAnchor(policy, source, i + 1)}">${line}</span>`);
    const name = path.relative(path.dirname(policy.source.name), source.name);
    return markup`${source !== policy.source && markup`<h3>Imported: ${name}</h3>`}<pre>${lines}</pre>`;
  });
}
