import { runExpectations, type TestResult } from '../../author/expectations.js';
import { placeOf } from '../../base/source.js';
import { loadPolicy } from '../../policy/load.js';
import type { Policy } from '../../policy/model.js';
import { type Command, DONE, FAULT, loadOptions } from '../command.js';
import { renderExplanation } from '../explanations.js';
import { forEachFile, paint } from '../render.js';

const MOST_EXPLAINED = 5;

function failureLines(
  { expectation, actual, explanations }: TestResult,
  policy: Policy,
  colour: boolean,
): string[] {
  const { span, test, text, outcome } = expectation;
  const surprising = explanations.filter(({ verdict }) => verdict !== outcome).slice(0, MOST_EXPLAINED);
  return [
    `${paint('red', 'FAIL', colour)} ${placeOf(span)}: ${test}`,
    `  ${text}`,
    `  expected ${outcome}, but got: ${actual}`,
    ...surprising.flatMap((each) => renderExplanation(each, policy, colour)).map((line) => `  ${line}`),
  ];
}

export const run: Command = (files, flags, io) =>
  forEachFile(files, io, async (file) => {
    const { policy } = loadPolicy(file, loadOptions(flags));
    const { results, unexercised } = await runExpectations(policy);
    const failures = results.filter(({ expectation, actual }) => actual !== expectation.outcome);
    const untested = unexercised.map((each) => {
      if ('verb' in each) return `not exercised: ${placeOf(each.span)}: ${each.text}`;
      const {
        written: { span },
        statement,
      } = each;
      const right = statement.rights.length > 1 ? ` (${span.source.text.slice(span.start, span.end)})` : '';
      return `not exercised: ${placeOf(span)}: ${statement.text}${right}`;
    });
    const summary = `${file}: ${results.length > 0 ? `${results.length - failures.length} passed, ${failures.length} failed` : 'no tests'}`;
    io.out(
      [
        ...failures.flatMap((each) => failureLines(each, policy, io.colour.out)),
        ...untested,
        summary,
        '',
      ].join('\n'),
    );
    return failures.length > 0 ? FAULT : DONE;
  });
