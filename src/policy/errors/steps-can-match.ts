import { groupBy, unique } from '../../base/collections.js';
import type { Report } from '../../base/diagnostic.js';
import { didYouMean, listOf } from '../../base/suggest.js';
import { ANY, type Policy, type Rule, type Step } from '../model.js';
import { conditionTypes, typesCovered } from '../reach.js';
import { covers, subjectsOf, usesSubject } from '../rules.js';
import { documentGraph } from '../type-graph.js';
import { DOCUMENT, type NodeType, splitType, Typing } from '../typing.js';
import { isAttributeKey } from '../../schema/names.js';
import type { Schema } from '../../schema/schema.js';

/** The types that `old()` or `new()` can have in these rules. */
function subjectTypes(rules: Rule[], side: 'old' | 'new', schema: Schema): NodeType[] {
  const typesIn = (rule: Rule): NodeType[] => {
    if (isAttributeKey(rule.type)) {
      return schema
        .subtree(rule.on)
        .flatMap((owner) =>
          [...schema.type(owner).attributes.keys()]
            .filter((key) => covers(rule.type, key) || schema.standsFor(key, rule.type))
            .map((key) => `${owner} ${key}`),
        );
    }
    if (side === 'old' || rule.into === undefined) return typesCovered(rule, schema);
    return rule.into === ANY ? [...schema.reachable] : [rule.into];
  };
  return unique(rules.filter((rule) => subjectsOf(rule).includes(side)).flatMap(typesIn));
}

/** Every step of a pattern or a rule's condition must be able to match. Inside `not()`, a slip would grant everything. */
export function stepsCanMatch({ rules, restrictions, schema, scope }: Policy, report: Report): void {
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
  const graph = documentGraph(schema);
  for (const { path } of restrictions) new Typing(graph, complain).of(path, [DOCUMENT]);
  for (const [{ rights }, own] of groupBy(rules, (rule) => rule.statement)) {
    const [rule] = own;
    if (typeof rule?.value !== 'object') continue;
    const [old, added] = (['old', 'new'] as const).map((side) =>
      usesSubject(rule) ? subjectTypes(own, side, schema) : [],
    ) as [NodeType[], NodeType[]];
    const typing = new Typing(
      graph,
      complain,
      new Map(Object.entries({ old, new: added, changed: unique([...old, ...added]) })),
    );
    const contexts = rights.map((written) =>
      unique(own.filter((each) => each.written === written).flatMap((each) => conditionTypes(each, schema))),
    );
    for (const context of new Map(contexts.map((each) => [each.join(), each])).values())
      typing.of(rule.value, context);
  }
}
