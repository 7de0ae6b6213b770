import { type Code, isWarningCode } from './codes.js';
import { unique } from './collections.js';
import type { Span } from './source.js';

export interface Location {
  file: string;
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

/** A document and the operations on it that show what a warning is about. */
export interface Witness {
  role?: string;
  params: Record<string, string>;
  document: string;
  steps: { operation: string; outcome: string }[];
}

export interface Diagnostic extends Partial<Location> {
  code: string;
  severity: 'error' | 'warning';
  message: string;
  hint?: string;
  /** The source line, with the place marked under it. */
  frame?: string;
  /** Other rules that are involved. */
  related?: (Location & { message: string })[];
  witness?: Witness;
}

/** Thrown for every fault in what polc was given. Any other exception is a bug in polc. */
export class PolcError extends Error {
  override readonly name = 'PolcError';
  /** The code of the first error. */
  readonly code: string;

  constructor(readonly diagnostics: Diagnostic[]) {
    const errors = diagnostics.filter((d) => d.severity === 'error');
    super(errors.map((d) => `${prefixOf(d)}${d.message}`).join('\n'));
    this.code = errors[0]?.code ?? '';
  }
}

/** `file:line:column: `, as far as it is known. */
export function prefixOf({ file, line, column }: Partial<Location>): string {
  return file === undefined ? '' : `${[file, line, column].filter((part) => part !== undefined).join(':')}: `;
}

export function locationOf({ source, start, end }: Span): Location {
  const last = source.locate(end);
  return { file: source.name, ...source.locate(start), endLine: last.line, endColumn: last.column };
}

const FRAME_WIDTH = 120;

function frameOf(span: Span): string {
  const { line, column } = span.source.locate(span.start);
  const whole = span.source.line(line);
  const from = whole.length > FRAME_WIDTH ? Math.max(0, column - FRAME_WIDTH / 2) : 0;
  // Control characters would shift the marker, or drive the reader's terminal.
  const text = whole.slice(from, from + FRAME_WIDTH).replace(/\p{Cc}/gu, ' ');
  const indent = column - 1 - from;
  const width = Math.max(1, Math.min(span.end - span.start, text.length - indent));
  const gutter = ' '.repeat(String(line).length);
  return `${line} | ${text}\n${gutter} | ${' '.repeat(indent)}${'^'.repeat(width)}`;
}

/** A place in a text, a place in a file whose text is not at hand, or no place. */
export type Where = Span | Partial<Location> | undefined;

export function diagnostic(code: Code, where: Where, message: string, hint?: string): Diagnostic {
  return {
    code,
    severity: isWarningCode(code) ? 'warning' : 'error',
    message,
    ...(hint === undefined ? {} : { hint }),
    ...(where && 'source' in where ? { ...locationOf(where), frame: frameOf(where) } : where),
  };
}

export function fail(code: Code, where: Where, message: string, hint?: string): never {
  throw new PolcError([diagnostic(code, where, message, hint)]);
}

/** Collects diagnostics, so that one run reports every mistake. */
export class Report {
  private readonly found = new Map<string, Diagnostic>();

  add(code: Code, where: Where, message: string, hint?: string): void {
    this.include([diagnostic(code, where, message, hint)]);
  }

  include(diagnostics: Diagnostic[]): void {
    for (const d of diagnostics) {
      const key = `${prefixOf(d)}${d.message}`;
      if (!this.found.has(key)) this.found.set(key, d);
    }
  }

  get diagnostics(): Diagnostic[] {
    const all = [...this.found.values()];
    const files = unique(all.flatMap(({ file, line }) => (line === undefined ? [] : [file])));
    const rank = ({ file, line }: Diagnostic): number =>
      line === undefined ? files.length : files.indexOf(file);
    return all.sort(
      (a, b) => rank(a) - rank(b) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
    );
  }

  throwIfFailed(): void {
    if (this.diagnostics.some((d) => d.severity === 'error')) throw new PolcError(this.diagnostics);
  }
}
