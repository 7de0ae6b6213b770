/** `save`. The work is done in xquery/save*.xq, which calls the functions here for all that depends on the policy. */
import type { Policy, Save } from '../policy/model.js';
import { OPERATION_KINDS } from '../policy/operations.js';
import { canHold, covers } from '../policy/rules.js';
import { REAL_DOCUMENT } from '../rewrite/by-type.js';
import type { RoleRewriter } from '../rewrite/role.js';
import { elements } from '../rewrite/shape.js';
import { defaultsFor, hasElementContent } from '../rewrite/type-facts.js';
import { WILD } from '../schema/schema.js';
import {
  bind,
  call,
  DOT,
  EMPTY,
  exists,
  FALSE,
  filter,
  from,
  literal,
  lookup,
  NODE,
  sequence,
  step,
} from '../xquery/build.js';
import { byValue } from '../xquery/choose.js';
import type { Expr, Variable } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import type { Roles } from './by-role.js';
import { buildContent } from './content.js';
import { type EditOptions, faultOr } from './edits.js';

/** Whether one way to make a change is permitted. Besides the operations, there are `move` and `text`. */
function permitsWay({ permissions }: RoleRewriter): Expr {
  const cases = OPERATION_KINDS.filter((kind) => kind !== 'rename').map((kind): [string, Expr] => [
    kind,
    permissions.decision(kind)($.node, $.items),
  ]);
  return byValue(
    $.key,
    [...cases, ['move', permissions.movable($.node)], ['text', permissions.onText($.node)]],
    FALSE,
  );
}

/** The types that a lock names, or that no rule lets go. Where two elements swap, it is rather the other that moved. */
function pinnedTypes({ schema, rules, restrictions }: Policy): string[] {
  const goes = (key: string): boolean =>
    rules.some((rule) => rule.right === 'delete' && canHold(rule) && covers(rule.type, key));
  const isLocked = (key: string): boolean =>
    restrictions.some(({ verb, element, attribute }) => verb === 'lock' && !attribute && element === key);
  return [...schema.reachable].filter((key) => key !== WILD && (isLocked(key) || !goes(key)));
}

function provideForSaving(roles: Roles): void {
  const { kit } = roles;
  const provide = (
    stem: string,
    summary: string,
    parameters: Variable[],
    returns: string,
    build: () => Expr,
  ): void => kit.provide({ stem, summary, parameters, returns }, build);
  const forCaller = [$.node, $.context];
  provide(
    'view-copy',
    "A copy of a visible element as the caller's view has it.",
    forCaller,
    'element()',
    () => roles.choose(EMPTY, ({ copies }) => copies.of($.node, elements('any'))),
  );
  provide(
    'view-content',
    "The real nodes that are a visible element's content in the caller's view.",
    forCaller,
    'node()*',
    () => roles.choose(EMPTY, ({ text }) => text.content($.node)),
  );
  provide('is-visible', 'Whether the caller can see an element.', forCaller, 'xs:boolean', () =>
    roles.choose(FALSE, ({ read }) => read.visible($.node)),
  );
  provide(
    'permits',
    'Whether the caller may make a change of a save in this way.',
    [$.edit, $.context],
    'xs:boolean',
    () =>
      bind(
        $.key,
        lookup($.edit, 'kind'),
        bind(
          $.node,
          lookup($.edit, 'at'),
          bind($.items, lookup($.edit, 'with'), roles.choose(FALSE, permitsWay)),
        ),
      ),
  );
  provide('is-element-content', 'Whether blanks in an element are indentation.', [$.node], 'xs:boolean', () =>
    hasElementContent(kit, $.node),
  );
  provide(
    'seldom-moves',
    "Whether an element's type is one that can seldom be moved.",
    [$.node],
    'xs:boolean',
    () => kit.isAmong($.node, pinnedTypes(kit.policy)),
  );
  provide(
    'is-default',
    'Whether an attribute has the value that the schema gives it by default.',
    [$.node],
    'xs:boolean',
    () => {
      const owner = from($.node, step('parent', NODE));
      const cases = defaultsFor(kit, REAL_DOCUMENT, 'any').map((each): [string, Expr] => [
        `${each.key}=${each.value}`,
        exists(filter(owner, each.appliesTo(DOT))),
      ]);
      return bind(
        $.key,
        call('concat', kit.type($.node), literal('='), call('string', $.node)),
        byValue($.key, cases, FALSE),
      );
    },
  );
}

/**
 * Works out a save's changes and edits, or its fault.
 * @param use is given those, with the target in `$seen`
 */
export function withSaved(
  roles: Roles,
  { source, from: fetched, target }: Save,
  options: EditOptions,
  use: (found: Expr) => Expr,
): Expr {
  provideForSaving(roles);
  roles.kit.needs.save = true;
  roles.kit.needs.addTypes('any');
  const given = (items: Save['source']): Expr =>
    sequence(...items.map((each) => buildContent(each, options.parameter)));
  const faults = [$.source, ...(fetched ? [$.fetched] : [])].map((each) => call('_edited-fault', each));
  const found = faultOr(
    call('_save', $.seen, call('_built', $.source), fetched ? $.fetched : EMPTY, $.context),
  );
  const seen = roles.choose(EMPTY, (each) => each.select(target, options).expr);
  const body = bind($.fault, call('head', sequence(...faults)), bind($.seen, seen, use(found)));
  return bind($.source, given(source), bind($.fetched, given(fetched ?? []), body));
}

/** The edits of a save, once they are found permitted and valid. */
export function checkedSave(roles: Roles, save: Save, options: EditOptions): Expr {
  return withSaved(roles, save, options, (found) => {
    const counted = options.counter === undefined ? found : call(`${options.counter}-changes`, found);
    return call('_with-copies', call('_checked', call('_permitted-edits', counted, $.seen, $.context)));
  });
}
