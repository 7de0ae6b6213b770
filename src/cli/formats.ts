/** Diagnostics for other programs. */
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { unique } from '../base/collections.js';
import type { Diagnostic, Location } from '../base/diagnostic.js';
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

function physicalLocation({ file = '', line, column, endLine, endColumn }: Partial<Location>): object {
  const uri = path.isAbsolute(file)
    ? pathToFileURL(file).href
    : file.split(path.sep).map(encodeURIComponent).join('/');
  return {
    artifactLocation: { uri },
    region: line ? { startLine: line, startColumn: column || undefined, endLine, endColumn } : undefined,
  };
}

function sarif(diagnostics: Diagnostic[]): string {
  const results = diagnostics.map((diagnostic) => ({
    ruleId: diagnostic.code,
    level: diagnostic.severity,
    message: { text: fullText(diagnostic) },
    locations: diagnostic.file === undefined ? [] : [{ physicalLocation: physicalLocation(diagnostic) }],
    relatedLocations: diagnostic.related?.map((each, id) => ({
      id,
      physicalLocation: physicalLocation(each),
      message: { text: each.message },
    })),
  }));
  const rules = unique(diagnostics.map(({ code }) => code)).map((id) => ({ id }));
  const run = { tool: { driver: { name: 'polc', version, rules } }, columnKind: 'utf16CodeUnits', results };
  return json({ $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] });
}

function json(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

export const FORMATS = { json, github, sarif };
