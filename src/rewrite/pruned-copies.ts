/**
 * The view of an element for the embedded engine, which takes far longer to build a node than to test one.
 * Generated code judges only the nodes that some rule names, and the host makes the copy without those that fail.
 */
import { unique } from '../base/collections.js';
import { splitName } from '../base/xml.js';
import { ANY, ANY_ATTRIBUTE } from '../policy/model.js';
import { isAttributeKey } from '../schema/names.js';
import { call, DOT, EMPTY, FALSE, filterAll, literal, not, or, strings, TRUE } from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import type { ReadRules } from './read-rules.js';
import { hasElementContent } from './type-facts.js';

export function prunedCopy(read: ReadRules, element: Expr): Expr {
  const { kit, role, elements, hides } = read;
  const keys = [
    ...role.rules.flatMap(({ right, type }) => (right === 'read' ? [type] : [])),
    ...hides.all.map((each) => each.attribute ?? each.element),
  ];
  const candidates = (finder: string, wanted: string[]): Expr => {
    const locals = wanted.map((key) =>
      key === ANY || key === ANY_ATTRIBUTE ? '*' : splitName(key.replace(/^@/, '')).local,
    );
    return wanted.length > 0 ? call(finder, element, strings(unique(locals))) : EMPTY;
  };
  const [named, attributes] = [
    candidates(
      '_elements-named',
      keys.filter((key) => !isAttributeKey(key)),
    ),
    candidates('_attributes-named', keys.filter(isAttributeKey)),
  ];
  const opens = (inherited: Expr): Expr =>
    elements.forAnyName(DOT, (name) => elements.opensAt(name, DOT, inherited));
  const sealed = or(
    hides.matches(DOT),
    elements.forAnyName(DOT, (name) => elements.sealsAt(name, DOT)),
  );
  const withBlanks = call('_with-blanks', element, literal(kit.policy.schema.grammar.dtd !== undefined));
  return call(
    '_pruned',
    element,
    filterAll(named, sealed),
    read.lifts ? filterAll(named, not(opens(TRUE))) : EMPTY,
    read.lifts ? filterAll(named, opens(FALSE)) : EMPTY,
    filterAll(attributes, not(read.attributeVisible(DOT))),
    filterAll(withBlanks, hasElementContent(kit, DOT)),
    literal(kit.policy.schema.grammar.dtd !== undefined),
  );
}
