import { unique } from '../base/collections.js';
import type { Report } from '../base/diagnostic.js';
import { didYouMean, listOf } from '../base/suggest.js';
import type { Policy, Step } from '../policy/model.js';
import { conditionTypes } from '../policy/reach.js';
import { documentGraph } from '../policy/type-graph.js';
import { DOCUMENT, type NodeType, splitType, Typing } from '../policy/typing.js';

/** Every step of a rule's condition must be able to match. Inside `not()`, a slip would grant everything. */
export function stepsCanMatch({ rules, schema, scope }: Policy, report: Report): void {
  const spell = (types: NodeType[]): string[] =>
    unique(
      types.map((type) => (type === DOCUMENT ? 'the document' : scope.spell(splitType(type).leaf ?? type))),
    );
  const complain = ({ test, span }: Step, from: NodeType[], along: NodeType[], matched: NodeType[]): void => {
    if (matched.length > 0 || (test.kind === 'name' && !scope.isDeclared(test.name.key))) return;
    const typed = span.source.text.slice(span.start, span.end);
    const hint =
      along.length > 0
        ? (didYouMean(typed, spell(along)) ?? `From there, this axis reaches ${listOf(spell(along), 'and')}.`)
        : 'From there, this axis reaches nothing.';
    report.add('impossible-step', span, `${typed} can never match from ${listOf(spell(from))}.`, hint);
  };
  const typing = new Typing(documentGraph(schema), complain);
  const seen = new Set<string>();
  for (const rule of rules) {
    if (typeof rule.value === 'boolean') continue;
    const context = conditionTypes(rule, schema);
    const key = `${rule.statement.span.start} ${context.join()}`;
    if (!seen.has(key)) typing.of(rule.value, context);
    seen.add(key);
  }
}
