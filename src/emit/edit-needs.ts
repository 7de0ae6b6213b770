/** What an operation needs of the library: which check, and which of its lines and tables. */
import { isAlwaysValid } from '../policy/literal-validity.js';
import type { Change, Content, Policy, Right } from '../policy/model.js';
import { canHold } from '../policy/rules.js';
import type { Action } from '../rewrite/needs.js';
import {
  type Names,
  NO_NODES,
  type Nodes,
  onlyElements,
  parentNameIn,
  type Shape,
  soleElement,
  some,
} from '../rewrite/shape.js';
import type { Toolkit } from '../rewrite/toolkit.js';
import { isAttributeKey } from '../schema/names.js';
import { call, EMPTY } from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { alwaysAppends } from './appending.js';
import { hasPlainDeletion } from './features.js';

/** What each kind of operation is called in an edit. */
export const ACTION_OF: Record<Change['kind'], Action> = {
  'insert-into': 'into',
  'insert-first': 'first',
  'insert-last': 'last',
  'insert-before': 'before',
  'insert-after': 'after',
  delete: 'delete',
  replace: 'instead',
  'replace-value': 'value',
  rename: 'rename',
};

const grantsOnAttributes = ({ roles }: Policy, right?: Right): boolean =>
  roles.some(({ rules }) =>
    rules.some(
      (rule) =>
        (right ? rule.right === right : rule.right !== 'read') && isAttributeKey(rule.type) && canHold(rule),
    ),
  );

const isInsertion = (kind: Change['kind']): boolean => kind.startsWith('insert-');

/** Whether an operation can add an attribute or change one. */
function editsAttributes(policy: Policy, kind: Change['kind'], targets: Shape, source?: Content[]): boolean {
  if (kind === 'delete' || kind === 'replace-value')
    return some(targets.attributes) && grantsOnAttributes(policy);
  const canBeAttributes = source?.some((item) => item.kind !== 'element') ?? true;
  return isInsertion(kind) && canBeAttributes && grantsOnAttributes(policy, 'insertInto');
}

const isBeside = (kind: Change['kind']): boolean =>
  ['insert-before', 'insert-after', 'replace'].includes(kind);

/** Whether an operation can bring an element into one that is in a namespace. */
export function entersNamespace(kind: Change['kind'], { shape, expr }: Nodes): boolean {
  if (!isInsertion(kind) && kind !== 'replace') return false;
  const holder = isBeside(kind) ? parentNameIn(expr) : soleElement(shape);
  return holder?.includes(':') ?? true;
}

/** The types that a valid result of an operation can be checked against. Against any other it is invalid. */
function typesChecked(
  { schema }: Policy,
  kind: Change['kind'],
  { shape, expr }: Nodes,
  source?: Content[],
): Names {
  const names = shape.elements;
  if (names === 'any' || !onlyElements(shape) || !schema.grammar.dtd) return 'any';
  if (kind === 'replace-value') return names;
  if (!isInsertion(kind) || !source || !isAlwaysValid(source, schema)) return 'any';
  if (!isBeside(kind)) return names;
  const parent = parentNameIn(expr);
  return parent === undefined ? names.flatMap((name) => [...schema.parents(name)]) : [parent];
}

/** Records what the library must be able to check and to apply, for an operation that may be permitted. */
export function noteEdit(
  { policy, needs }: Toolkit,
  kind: Change['kind'],
  targets: Nodes,
  source?: Content[],
): void {
  needs.actions.add(ACTION_OF[kind]);
  if (editsAttributes(policy, kind, targets.shape, source)) needs.actions.add('attributes');
  needs.addTypes(typesChecked(policy, kind, targets, source));
}

/** The check in xquery/dtd/alone.xq that suffices for `$edit`, if there is one. */
export function ownCheck(policy: Policy, change: Change, targets: Shape[]): Expr | undefined {
  const { kind } = change;
  const source = 'source' in change ? change.source : [];
  if (!policy.schema.grammar.dtd) return undefined;
  if (isInsertion(kind)) {
    if (editsAttributes(policy, kind, NO_NODES, source)) return undefined;
    const check =
      kind === 'insert-into' && !alwaysAppends(policy, source) ? '_checked-into' : '_checked-insertion';
    return call(check, $.edit, isAlwaysValid(source, policy.schema) ? EMPTY : call('_new-flaws', $.edit));
  }
  if (!targets.every(onlyElements)) return undefined;
  if (kind === 'replace-value') return call('_checked-value', $.edit);
  if (!hasPlainDeletion(policy)) return undefined;
  if (kind === 'delete') return call('_checked-deletion', call('_outermost', $.edit));
  return kind === 'replace' && isAlwaysValid(source, policy.schema)
    ? call('_checked-replacement', $.edit)
    : undefined;
}
