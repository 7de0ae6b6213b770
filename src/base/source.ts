/** A text that diagnostics can point into. */
export class Source {
  private starts?: number[];

  constructor(
    readonly name: string,
    readonly text: string,
  ) {}

  /** The line and column of an offset, both counted from 1. */
  locate(offset: number): { line: number; column: number } {
    const starts = this.lineStarts();
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
  }

  line(number: number): string {
    const starts = this.lineStarts();
    return this.text.slice(starts[number - 1] ?? this.text.length, starts[number]).replace(/[\r\n]+$/, '');
  }

  span(start: number, end = start + 1): Span {
    return { source: this, start, end };
  }

  private lineStarts(): number[] {
    return (this.starts ??= [
      0,
      ...Array.from(this.text.matchAll(/\r\n?|\n/g), (m) => m.index + m[0].length),
    ]);
  }
}

export interface Span {
  source: Source;
  start: number;
  end: number;
}

/** A text that is equal for spans that start at the same place. */
export function startKey({ source, start }: Span): string {
  return `${start} ${source.name}`;
}

/** `file:line` of a span. */
export function placeOf(span: Span): string {
  return `${span.source.name}:${span.source.locate(span.start).line}`;
}
