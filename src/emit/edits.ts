/** An update as an expression for its edits, checked together and ready to apply. xquery/edits.xq says what an edit is. */
import { present } from '../base/collections.js';
import { isAlwaysValid } from '../policy/literal-validity.js';
import type { Change, Content, Part, Policy, Right } from '../policy/model.js';
import { leavesOf } from '../policy/requests.js';
import { canHold, editsText } from '../policy/rules.js';
import type { Action } from '../rewrite/needs.js';
import { loopVariable, type TargetOptions } from '../rewrite/role.js';
import { type Names, NO_NODES, onlyElements, type Shape, some } from '../rewrite/shape.js';
import type { Toolkit } from '../rewrite/toolkit.js';
import { isAttributeKey } from '../schema/names.js';
import {
  bind,
  call,
  EMPTY,
  exists,
  FALSE,
  filterAll,
  forEach,
  isFalse,
  literal,
  lookup,
  record,
  sequence,
} from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { alwaysAppends } from './appending.js';
import type { Roles } from './by-role.js';
import { buildContent } from './content.js';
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

export interface EditOptions extends TargetOptions {
  /** Passes the permitted targets through a function that counts them and those seen. */
  counter?: string;
}

/** The source, the value or the name that an operation gives. */
export function argumentOf(change: Change, parameter: (name: string) => Expr): Expr {
  if (change.kind === 'delete') return EMPTY;
  if (change.kind === 'rename')
    return call('node-name', { kind: 'construct', node: 'element', name: change.name, items: [] });
  if (change.kind !== 'replace-value')
    return sequence(...change.source.map((each) => buildContent(each, parameter)));
  return change.value.kind === 'string' ? literal(change.value.value) : parameter(change.value.name);
}

/** Whether a source is certain to be all elements or all attributes. */
export function isSound(source: Content[]): boolean {
  return ['element', 'attribute'].some(
    (kind) => source.length > 0 && source.every((item) => item.kind === kind),
  );
}

/** `$fault` in the form of an edit if there is one, or else these edits. */
export function faultOr(edits: Expr): Expr {
  return { kind: 'if', condition: exists($.fault), then: record([['fault', $.fault]]), otherwise: edits };
}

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

/** The types that a valid result of an operation can be checked against. Against any other it is invalid. */
function typesChecked({ schema }: Policy, kind: Change['kind'], targets: Shape, source?: Content[]): Names {
  const names = targets.elements;
  if (names === 'any' || !onlyElements(targets) || !schema.grammar.dtd) return 'any';
  if (kind === 'replace-value') return names;
  if (!isInsertion(kind) || !source || !isAlwaysValid(source, schema)) return 'any';
  const isBeside = kind === 'insert-before' || kind === 'insert-after';
  return isBeside ? names.flatMap((name) => [...schema.parents(name)]) : names;
}

/** Records what the library must be able to check and to apply, for an operation that may be permitted. */
export function noteEdit(
  { policy, needs }: Toolkit,
  kind: Change['kind'],
  targets: Shape,
  source?: Content[],
): void {
  needs.actions.add(ACTION_OF[kind]);
  if (editsAttributes(policy, kind, targets, source)) needs.actions.add('attributes');
  needs.addTypes(typesChecked(policy, kind, targets, source));
}

/** The check in xquery/dtd/alone.xq that suffices for `$edit`, if there is one. */
function ownCheck(policy: Policy, change: Change, targets: Shape[]): Expr | undefined {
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

export class Edits {
  constructor(private readonly roles: Roles) {}

  /** The edits of one operation on the visible nodes in `$seen`. */
  private ofTargets(
    kind: Change['kind'],
    permitted: Expr,
    argument: Expr,
    canBeText: boolean,
    inList: boolean,
  ): Expr {
    const edit = call('_edit', literal(ACTION_OF[kind]), $.seen, permitted, argument, literal(inList));
    if (!canBeText || !editsText(this.roles.kit.policy) || (kind !== 'delete' && kind !== 'replace-value'))
      return edit;
    const at = lookup($.edit, 'at');
    const pieces = this.roles.choose(EMPTY, (each) => each.piecesOf(at));
    return pieces === at ? edit : forEach($.edit, edit, call('_on-pieces', $.edit, pieces));
  }

  /** The edits of one operation that stands alone, once they are found valid. */
  private checkedAlone(change: Change, options: EditOptions): Expr {
    const { edits, shapes } = this.ofChange(change, options, false);
    const own = ownCheck(this.roles.kit.policy, change, shapes);
    if (own) return forEach($.edit, call('_faultless', edits), own);
    const checked = call('_checked', change.kind === 'delete' ? call('_outermost', edits) : edits);
    return change.kind === 'insert-into' ? call('_placed', checked) : checked;
  }

  /** The edits of an operation on paths from `$doc`, once they are found valid. */
  checked(part: Part, options: EditOptions): Expr {
    if (part.kind !== 'list' && part.kind !== 'for') return this.checkedAlone(part, options);
    const edits = this.ofPart(part, options, false);
    this.roles.kit.needs.lists = true;
    this.roles.kit.needs.addTypes('any');
    const checked = call('_checked', call('_merged', edits));
    return leavesOf(part).some(({ request }) => request.kind === 'insert-into')
      ? call('_placed-jointly', checked)
      : checked;
  }

  private ofPart(part: Part, options: EditOptions, inList: boolean): Expr {
    if (part.kind === 'list') return sequence(...part.parts.map((each) => this.ofPart(each, options, true)));
    if (part.kind !== 'for') return this.ofChange(part, options, inList).edits;
    const nodes = this.roles.choose(EMPTY, (each) => each.select(part.target, options).expr);
    const inner = { ...options, loops: [...(options.loops ?? []), part] };
    return forEach(loopVariable(part), nodes, this.ofPart(part.body, inner, inList));
  }

  /** The edits of one operation, and what its targets can be for each role. */
  private ofChange(change: Change, options: EditOptions, inList: boolean): { edits: Expr; shapes: Shape[] } {
    const { roles } = this;
    const { counter, parameter } = options;
    const given = argumentOf(change, parameter);
    const argument = 'source' in change ? $.source : given;
    const counts = inList || counter !== undefined;
    const targets = roles.rewriters.map((each) => each.targets(change, argument, { ...options, counts }));
    const permitted = filterAll(
      $.seen,
      roles.choose(FALSE, (_, i) => present(targets[i]).permitted),
    );
    for (const each of targets.filter(({ permitted }) => !isFalse(permitted)))
      noteEdit(roles.kit, change.kind, each.seen.shape, 'source' in change ? change.source : []);
    const shapes = targets.map(({ seen }) => seen.shape);
    const canBeText = shapes.some(({ text }) => text);
    const edits = bind(
      $.seen,
      roles.choose(EMPTY, (_, i) => present(targets[i]).seen.expr),
      this.ofTargets(
        change.kind,
        counter ? call(counter, $.seen, permitted) : permitted,
        argument,
        canBeText,
        inList,
      ),
    );
    if (!('source' in change)) return { edits, shapes };
    const sound = isSound(change.source)
      ? edits
      : bind($.fault, call('_source-fault', $.source), faultOr(edits));
    return { edits: bind($.source, given, sound), shapes };
  }
}
