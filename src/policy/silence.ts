/** `# polc-ignore CODE`, above a rule or a named operation or on its lines, silences that warning there. */
import { isWarningCode, WARNING_CODES } from '../base/codes.js';
import type { Diagnostic, Report } from '../base/diagnostic.js';
import type { Span } from '../base/source.js';
import { didYouMean } from '../base/suggest.js';
import type { Policy } from './model.js';

function silencers({ comments }: Policy): { code: string; span: Span }[] {
  return comments.flatMap(({ text, span }) => {
    const code = /^(?:#|\(:)\s*polc-ignore\b\s*([\w-]*)/.exec(text)?.[1];
    return code === undefined ? [] : [{ code, span }];
  });
}

/** The statement that a comment is on: the one around it, else the one that it follows on its line, else the next. */
function subjectOf(policy: Policy, comment: Span): Span | undefined {
  const { source } = comment;
  const statements = policy.statements.filter((each) => each.source === source);
  const lineOf = (offset: number): number => source.locate(offset).line;
  const earlier = statements.findLast(({ start }) => start < comment.start);
  const trails = earlier && (earlier.end > comment.start || lineOf(earlier.end) === lineOf(comment.start));
  return trails ? earlier : statements.find(({ start }) => start > comment.start);
}

/** Gives a test of whether a warning at some place is silenced. */
export function silencing(
  policy: Policy,
): (warning: Pick<Diagnostic, 'code' | 'file' | 'line' | 'column'>) => boolean {
  const silenced = silencers(policy).flatMap(({ code, span }) => {
    const subject = subjectOf(policy, span);
    return subject
      ? [
          {
            code,
            file: span.source.name,
            from: span.source.locate(subject.start),
            to: span.source.locate(subject.end),
          },
        ]
      : [];
  });
  return ({ code, file, line = 0, column = 0 }) => {
    const isAfter = (place: { line: number; column: number }): boolean =>
      line > place.line || (line === place.line && column >= place.column);
    return silenced.some(
      (each) => each.code === code && each.file === file && isAfter(each.from) && !isAfter(each.to),
    );
  };
}

export function silencersNameWarnings(policy: Policy, report: Report): void {
  for (const { code, span } of silencers(policy).filter((each) => !isWarningCode(each.code))) {
    const hint = didYouMean(code, WARNING_CODES) ?? 'Write # polc-ignore CODE, with the code of one warning.';
    report.add('unknown-warning', span, 'This comment names no warning, so it silences nothing.', hint);
  }
}
