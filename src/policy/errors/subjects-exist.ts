/** `old()`, `new()` and `changed()` stand only where there is such a node. */
import type { Report } from '../../base/diagnostic.js';
import { type Expression, type Policy, type Request, type Rule, TEXT_TYPE } from '../model.js';
import { pathsOf } from '../requests.js';
import { subjectsOf } from '../rules.js';
import { operandsOf, partsOf, subjectsIn } from '../../syntax/expressions.js';

function refuseAll(expression: Expression, place: string, hint: string, report: Report): void {
  for (const { name, span } of subjectsIn(expression))
    report.add('bad-rule', span, `${name}() can't stand in ${place}.`, hint);
}

export function reportMisplacedSubjects(request: Request, report: Report): void {
  const hint = "It is the node that changes, in an update rule's condition.";
  for (const path of pathsOf(request)) refuseAll(path, 'a path', hint, report);
}

/** The first steps that are taken from `new()`: after it, or in a predicate on it. */
function stepsFromNew(condition: Expression): Extract<Expression, { kind: 'path' }>['steps'] {
  const isNew = (each: Expression | string): boolean =>
    typeof each === 'object' &&
    (each.kind === 'filter' ? isNew(each.base) : each.kind === 'call' && each.name === 'new');
  const inContext = (each: Expression): Expression[] => [each, ...operandsOf(each).flatMap(inContext)];
  return partsOf(condition).flatMap((part) => {
    if (part.kind === 'path') return isNew(part.start) ? part.steps.slice(0, 1) : [];
    const inner = part.kind === 'filter' && isNew(part.base) ? part.predicates.flatMap(inContext) : [];
    return inner.flatMap((each) =>
      each.kind === 'path' && each.start === 'context' ? each.steps.slice(0, 1) : [],
    );
  });
}

function checkRule(rule: Rule, condition: Expression, report: Report): void {
  if (rule.right === 'read')
    return refuseAll(
      condition,
      'a read rule',
      'The condition is evaluated at the node itself, so write "." for it.',
      report,
    );
  if (rule.type === TEXT_TYPE)
    return refuseAll(
      condition,
      'a rule on text',
      "The condition is evaluated at the rule's own element.",
      report,
    );
  const { span: at } = rule.written;
  const written = at.source.text.slice(at.start, at.end);
  for (const { name, span } of subjectsIn(condition)) {
    if (name === 'changed' || subjectsOf(rule).some((each) => each === name)) continue;
    const [action, other] = name === 'old' ? ['inserting', 'new'] : ['deleting', 'old'];
    const hint =
      rule.written.name.text === 'update' || rule.statement.rights.length > 1
        ? 'Write changed(), which is the old node and the new as far as each exists, or give each right its own rule.'
        : `Write ${other}().`;
    report.add('bad-rule', span, `${written} covers ${action}, where there is no ${name}().`, hint);
  }
  for (const { span } of stepsFromNew(condition).filter(({ axis }) =>
    /^(parent|ancestor|.*-sibling)$/.test(axis),
  )) {
    const hint = "Leave out new() to start from the rule's own element.";
    report.add('empty-path', span, 'new() has no parent and no siblings, so this step never matches.', hint);
  }
}

export function subjectsExist(
  { rules, restrictions, operations, expectations }: Policy,
  report: Report,
): void {
  for (const rule of rules) if (typeof rule.value === 'object') checkRule(rule, rule.value, report);
  for (const { path } of restrictions)
    refuseAll(
      path,
      'a pattern',
      'A predicate is evaluated at the element itself, so write "." for it.',
      report,
    );
  for (const { request } of [...operations, ...expectations]) reportMisplacedSubjects(request, report);
}
