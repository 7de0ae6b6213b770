/** Diagnostics for other programs. */
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { unique } from '../base/collections.js';
import type { Diagnostic, Location } from '../base/diagnostic.js';
import { displayPath } from '../base/files.js';
import { version } from '../base/version.js';
import { witnessLines } from './render.js';

function fullText({ message, witness, hint }: Diagnostic): string {
  return [message, ...(witness ? witnessLines(witness) : []), ...(hint === undefined ? [] : [hint])].join(
    '\n',
  );
}

/** GitHub Actions' workflow commands. */
function github(diagnostics: Diagnostic[]): string {
  const lines = diagnostics.map((diagnostic) => {
    const { severity, code, file, line, column, endLine, endColumn } = diagnostic;
    const properties = Object.entries({ file, line, col: column, endLine, endColumn, title: code })
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => `${name}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
    return `::${severity} ${properties.join(',')}::${fullText(diagnostic).replace(/[%\r\n]/g, encodeURIComponent)}\n`;
  });
  return lines.join('');
}

/** Code scanning wants a path from the checkout and a line, and counts lines and columns from 1. */
function physicalLocation({ file = '', line, column, endLine, endColumn }: Partial<Location>): object {
  const shown = path.normalize(displayPath(file));
  const uri = path.isAbsolute(shown)
    ? pathToFileURL(shown).href
    : shown.split(path.sep).map(encodeURIComponent).join('/');
  return {
    artifactLocation: { uri },
    region: line
      ? { startLine: line, startColumn: column || undefined, endLine, endColumn }
      : { startLine: 1 },
  };
}

/** In SARIF, single braces mark a placeholder, and `[text](1)` is a link. */
function messageOf(text: string): object {
  return { text: text.replace(/[{}]/g, '$&$&').replace(/\[([^[\]]*)\](?=\()/g, '\\[$1\\]') };
}

function sarif(diagnostics: Diagnostic[]): string {
  const results = diagnostics.map((diagnostic) => ({
    ruleId: diagnostic.code,
    level: diagnostic.severity,
    message: messageOf(fullText(diagnostic)),
    locations: [{ physicalLocation: physicalLocation(diagnostic) }],
    relatedLocations: diagnostic.related?.map((each, id) => ({
      id,
      physicalLocation: physicalLocation(each),
      message: messageOf(each.message),
    })),
  }));
  const rules = unique(diagnostics.map(({ code }) => code)).map((id) => {
    const text = `polc's diagnostic ${id}`;
    const help = { text: `See ${id} in docs/diagnostics.md of the polc package.` };
    return { id, shortDescription: { text }, fullDescription: { text }, help };
  });
  const run = { tool: { driver: { name: 'polc', version, rules } }, columnKind: 'utf16CodeUnits', results };
  return json({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] });
}

function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export const FORMATS = { json, github, sarif };
