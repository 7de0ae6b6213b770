/** `hide` and `lock` statements to restrictions. */
import type { Report } from '../base/diagnostic.js';
import type { Span } from '../base/source.js';
import type * as ast from '../syntax/ast.js';
import { ANY, ANY_ATTRIBUTE, type Expression, type Restriction, type Role, type Step } from './model.js';
import type { NameResolver } from './resolve.js';

type Path = Restriction['path'];

/** A step of a pattern, and whether `//` comes before it. */
export interface PatternStep {
  step: Step;
  deep: boolean;
}

const isAnyDepth = ({ axis, test }: Step): boolean => axis === 'descendant-or-self' && test.kind === 'node';

export function stepsOfPattern({ steps }: Path): PatternStep[] {
  return steps.flatMap((step, i) =>
    isAnyDepth(step) ? [] : [{ step, deep: steps.slice(Math.max(i - 1, 0), i).some(isAnyDepth) }],
  );
}

export function restrictionsOf(role: Pick<Role, 'restrictions'>, verb: Restriction['verb']): Restriction[] {
  return role.restrictions.filter((each) => each.verb === verb);
}

/** Without a read rule or a `hide`, the view is the document, with its comments and indentation. */
export const filtersView = (role: Role): boolean =>
  role.rules.some(({ right }) => right === 'read') || restrictionsOf(role, 'hide').length > 0;

/** What keeps an expression from being a pattern: the place, a message and a hint. */
function faultOf(pattern: Expression): [Span, string, string] | undefined {
  if (pattern.kind === 'union')
    return [pattern.span, 'A pattern is one path.', 'Put commas between patterns, in place of |.'];
  const form = "Write steps such as sec[@status = 'draft']//note, or sec/@id.";
  if (pattern.kind !== 'path' || typeof pattern.start === 'object' || pattern.steps.length === 0)
    return [pattern.span, 'A pattern starts with a name, *, @ or /, and has at least one step.', form];
  for (const step of pattern.steps.filter((each) => !isAnyDepth(each))) {
    const { axis, test, predicates, span } = step;
    if (axis !== 'child' && axis !== 'attribute') {
      const hint = 'Put other axes in a condition, as in note[ancestor::appendix].';
      return [span, 'A pattern has only child, // and attribute steps.', hint];
    }
    if (test.kind === 'text') {
      const hint = 'Name the element. To freeze only its text, write annotate NAME update[text()] = N_h.';
      return [span, "A pattern can't end at text.", hint];
    }
    if (axis === 'attribute' && (predicates.length > 0 || step !== pattern.steps.at(-1))) {
      const hint = "Put the condition on its element, as in sec[@status = 'draft']/@status.";
      return [span, 'Nothing can follow an attribute in a pattern.', hint];
    }
  }
  return undefined;
}

/** What must be so at an element that has the name of the last of these steps, for it to match them all. */
function conditionsOf(steps: PatternStep[]): Expression[] {
  const [previous, last] = [steps.at(-2), steps.at(-1)];
  if (!last) return [];
  const { span, predicates } = last.step;
  const upward = (axis: Step['axis'], test: Step['test'], conditions: Expression[]): Expression => ({
    kind: 'path',
    start: 'context',
    steps: [{ axis, test, predicates: conditions, span }],
    span,
  });
  const earlier = conditionsOf(steps.slice(0, -1));
  if (last.step.axis === 'attribute')
    return previous && last.deep ? [upward('ancestor-or-self', previous.step.test, earlier)] : earlier;
  if (previous)
    return [...predicates, upward(last.deep ? 'ancestor' : 'parent', previous.step.test, earlier)];
  const isRoot: Expression = {
    kind: 'call',
    name: 'not',
    operands: [upward('parent', { kind: 'any' }, [])],
    span,
  };
  return last.deep ? predicates : [...predicates, isRoot];
}

/** What follows from a pattern's path. */
export function patternOf(pattern: Path): Pick<Restriction, 'path' | 'element' | 'attribute' | 'condition'> {
  const { span } = pattern;
  const anywhere: Step = { axis: 'descendant-or-self', test: { kind: 'node' }, predicates: [], span };
  const path: Path =
    pattern.start === 'root' ? pattern : { ...pattern, start: 'root', steps: [anywhere, ...pattern.steps] };
  const steps = stepsOfPattern(path);
  const keyAt = (index: number): string | undefined => {
    const test = steps.at(index)?.step.test;
    return test?.kind === 'name' ? test.name.key : undefined;
  };
  const operands = conditionsOf(steps);
  const condition = operands.length === 0 || ({ kind: 'and', operands, span } as const);
  const last = steps.at(-1);
  return last?.step.axis === 'attribute'
    ? {
        path,
        condition,
        element: (last.deep ? ANY : keyAt(-2)) ?? ANY,
        attribute: keyAt(-1) ?? ANY_ATTRIBUTE,
      }
    : { path, condition, element: keyAt(-1) ?? ANY };
}

export function buildRestrictions(
  statements: ast.RestrictionStatement[],
  names: NameResolver,
  report: Report,
): Restriction[] {
  return statements.flatMap(({ verb, patterns }) =>
    patterns.flatMap(({ path, text }) => {
      const pattern = names.expression(path);
      const fault = faultOf(pattern);
      if (fault) report.add('bad-pattern', ...fault);
      return fault ? [] : [{ verb, ...patternOf(pattern as Path), text: `${verb} ${text}`, span: path.span }];
    }),
  );
}
