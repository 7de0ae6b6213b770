/** `annotate` statements to rules, and what a rule can do. */
import type { Report } from '../base/diagnostic.js';
import { placeOf } from '../base/source.js';
import { closest, listOf } from '../base/suggest.js';
import { isAttributeKey } from '../schema/names.js';
import type * as ast from '../syntax/ast.js';
import { subjectsIn } from '../syntax/expressions.js';
import { ANY, ANY_ATTRIBUTE, type Right, RIGHTS, type Rule, TEXT_TYPE } from './model.js';
import type { NameResolver } from './resolve.js';
import type { Scope } from './scope.js';

const ON_ATTRIBUTES: readonly string[] = ['insertInto', 'delete', 'replaceValue', 'update', 'read'];
const SPELLINGS = new Map([
  ['insert', 'insertInto'],
  ['insertfirst', 'insertAsFirst'],
  ['insertlast', 'insertAsLast'],
  ['rename', 'replace'],
  ['write', 'update'],
]);

export const canHold = (rule: Rule): boolean => rule.value !== false;
export const canFail = (rule: Rule): boolean => rule.value !== true;
export const isWildcard = (type: string): boolean => type === ANY || type === ANY_ATTRIBUTE;

/** Whether a rule covers giving an element another name. */
export const renames = ({ right, type, into }: Rule): boolean =>
  right === 'replace' && (into !== type || isWildcard(type));

/** Without any rule on text, text is no target. */
export const editsText = ({ rules }: { rules: Rule[] }): boolean =>
  rules.some(({ type }) => type === TEXT_TYPE);

/** Whether the rule's condition looks at the node that changes. */
export const usesSubject = ({ value }: Pick<Rule, 'value'>): boolean =>
  typeof value === 'object' && subjectsIn(value).length > 0;

/** Which of `old()` and `new()` there are, where this right is asked for. */
export function subjectsOf({ right, type }: Pick<Rule, 'right' | 'type'>): ('old' | 'new')[] {
  if (right === 'read' || type === TEXT_TYPE) return [];
  return right === 'delete' ? ['old'] : right.startsWith('insert') ? ['new'] : ['old', 'new'];
}

/** Whether a type in a rule, which may be a wildcard, stands for the given one. */
export function covers(pattern: string, key: string): boolean {
  return pattern === key || (key !== TEXT_TYPE && pattern === (isAttributeKey(key) ? ANY_ATTRIBUTE : ANY));
}

/** Of two rules that both apply at a node, the one with the lower rank counts. */
export function rankOf({ on, type, into }: Rule): number {
  return 2 * Number(isWildcard(type)) + Number(on === ANY || into === ANY);
}

/** Rules with the same identity are duplicates within a block, and replace each other across roles. */
export function identityOf({ on, right, type, into }: Rule): string {
  return `${on} ${right} ${type} ${into}`;
}

export function describeRight(
  { right, type, into }: Pick<Rule, 'right' | 'type' | 'into'>,
  scope: Scope,
): string {
  return `${right}[${[type, ...(into ? [into] : [])].map((key) => scope.spell(key)).join(',')}]`;
}

/** What is wrong with the form of a right, as a message and a hint. */
function faultOf({ name, types }: ast.Right, on: string): [string, string] | undefined {
  const names = [...RIGHTS, 'update'];
  if (!names.includes(name.text)) {
    const meant = SPELLINGS.get(name.text.toLowerCase().replace(/[-_]/g, '')) ?? closest(name.text, names);
    return [
      `${name.text} is no right.`,
      meant ? `Did you mean ${meant}?` : `Use ${listOf(names, 'or', 10)}.`,
    ];
  }
  const text = types.find((type) => type.text === TEXT_TYPE);
  if (text && (text.attribute || (name.text !== 'update' && name.text !== 'replaceValue'))) {
    const hint =
      name.text === 'read'
        ? 'Text is as visible as its element.'
        : 'Write update[text()], which covers setting and deleting it.';
    return [`${name.text} does not apply to ${text.attribute ? '@' : ''}text().`, hint];
  }
  if (types.some((type) => type.attribute) && !ON_ATTRIBUTES.includes(name.text)) {
    return [`${name.text} does not apply to attributes.`, `For an attribute, use ${listOf(ON_ATTRIBUTES)}.`];
  }
  if (name.text === 'replace' && types.length !== 2) {
    return ['replace takes two types.', 'Write replace[old,new]; * stands for any type.'];
  }
  if (name.text !== 'replace' && types.length !== 1) {
    return [`${name.text} takes one type.`, `Write ${name.text}[a], ${name.text}[b].`];
  }
  if (on === ANY && name.text !== 'read') {
    return [
      'Only a read rule can be on *.',
      'Put the rule on the root element: everything under it inherits it.',
    ];
  }
  return undefined;
}

/** The rules of one block: the top level or a role. */
export function buildRules(
  statements: ast.RuleStatement[],
  scope: Scope,
  names: NameResolver,
  report: Report,
): Rule[] {
  const rules = new Map<string, Rule>();
  const keyOf = (word: ast.Word, attribute: boolean): string =>
    word.text === TEXT_TYPE
      ? TEXT_TYPE
      : word.text === ANY
        ? attribute
          ? ANY_ATTRIBUTE
          : ANY
        : scope.require(word, attribute, report).key;
  const isKnown = (key: string): boolean => isWildcard(key) || key === TEXT_TYPE || scope.isDeclared(key);
  for (const statement of statements) {
    const owners = statement.on.map((word) => keyOf(word, false));
    const value = typeof statement.value === 'boolean' ? statement.value : names.expression(statement.value);
    for (const [written, on] of statement.rights.flatMap((each) =>
      owners.map((key) => [each, key] as const),
    )) {
      const fault = faultOf(written, on);
      const [type = ANY, into] = written.types.map((each) => keyOf(each, each.attribute));
      if (fault) report.add('bad-rule', written.span, ...fault);
      if (fault || ![on, type, into ?? ANY].every(isKnown)) continue;
      for (const right of expand(written.name.text, type, into)) {
        const rule: Rule = { on, type, ...right, value, seals: statement.seals, statement, written };
        const earlier = rules.get(identityOf(rule));
        if (!earlier) rules.set(identityOf(rule), rule);
        else reportDuplicate(rule, earlier, scope, report);
      }
    }
  }
  return [...rules.values()];
}

function expand(name: string, type: string, into: string | undefined): Pick<Rule, 'right' | 'into'>[] {
  if (name !== 'update') return [{ right: name as Right, into }];
  if (type === TEXT_TYPE) return [{ right: 'replaceValue' }];
  const replace = isAttributeKey(type) ? [] : [{ right: 'replace' as const, into: type }];
  return [{ right: 'insertInto' }, { right: 'delete' }, ...replace, { right: 'replaceValue' }];
}

function reportDuplicate(rule: Rule, earlier: Rule, scope: Scope, report: Report): void {
  const [first, second] = [earlier, rule].map((each) => each.written.name.text === 'update');
  const right = first && second ? `update[${scope.spell(rule.type)}]` : describeRight(rule, scope);
  report.add(
    'duplicate-rule',
    rule.written.span,
    `${scope.spell(rule.on)} already has a rule for ${right}, at ${placeOf(earlier.written.span)}.`,
    first === second || rule.type === TEXT_TYPE
      ? 'Keep one, or join their conditions with "and" or "or".'
      : 'update[…] stands for insertInto, delete, replace and replaceValue. List the ones that you mean.',
  );
}

/** The rule that counts among those that apply at one node. */
export function mostSpecific(rules: Rule[]): Rule | undefined {
  return rules.reduce<Rule | undefined>(
    (best, rule) => (best && rankOf(best) <= rankOf(rule) ? best : rule),
    undefined,
  );
}
