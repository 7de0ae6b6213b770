import { FILE_HEADERS_ONLY, formatPatch, structuredPatch, type StructuredPatch } from 'diff';

/** The search for a shortest diff is quadratic in the number of changed lines. */
const MOST_EDITS = 5000;

function linesOf(text: string, sign: string): string[] {
  const lines = text
    .replace(/\n$/, '')
    .split('\n')
    .map((line) => sign + line);
  return text.endsWith('\n') ? lines : [...lines, '\\ No newline at end of file'];
}

function wholeFile(file: string, before: string, after: string): StructuredPatch {
  const [removed, added] = [linesOf(before, '-'), linesOf(after, '+')];
  const count = (lines: string[]): number => lines.filter((line) => !line.startsWith('\\')).length;
  const hunk = {
    oldStart: 1,
    oldLines: count(removed),
    newStart: 1,
    newLines: count(added),
    lines: removed.concat(added),
  };
  return { oldFileName: file, newFileName: file, oldHeader: undefined, newHeader: undefined, hunks: [hunk] };
}

export function unifiedDiff(file: string, before: string, after: string): string {
  if (before === after) return '';
  const patch = structuredPatch(file, file, before, after, undefined, undefined, {
    context: 3,
    maxEditLength: MOST_EDITS,
  });
  return formatPatch(patch ?? wholeFile(file, before, after), FILE_HEADERS_ONLY);
}
