/** An update as an expression for its edits, checked together and ready to apply. xquery/edits.xq says what an edit is. */
import { present } from '../base/collections.js';
import type { Change, Content, Part } from '../policy/model.js';
import { leavesOf } from '../policy/requests.js';
import { editsText } from '../policy/rules.js';
import { loopVariable, type TargetOptions } from '../rewrite/role.js';
import {
  bind,
  call,
  EMPTY,
  exists,
  FALSE,
  filterAll,
  forEach,
  literal,
  lookup,
  record,
  sequence,
} from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import type { Roles } from './by-role.js';
import { buildContent } from './content.js';

/** What each kind of operation is called in an edit. */
const ACTIONS: Record<Change['kind'], string> = {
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

export class Edits {
  constructor(private readonly roles: Roles) {}

  /**
   * The edits of one operation on the visible nodes in `$seen`.
   * @param canBeText whether there may be text among them
   */
  ofTargets(kind: Change['kind'], permitted: Expr, argument: Expr, canBeText: boolean, inList = false): Expr {
    const edit = call('_edit', literal(ACTIONS[kind]), $.seen, permitted, argument, literal(inList));
    if (!canBeText || !editsText(this.roles.kit.policy) || (kind !== 'delete' && kind !== 'replace-value'))
      return edit;
    const at = lookup($.edit, 'at');
    const pieces = this.roles.choose(EMPTY, (each) => each.piecesOf(at));
    return pieces === at ? edit : forEach($.edit, edit, call('_on-pieces', $.edit, pieces));
  }

  /** The edits of one operation that stands alone, once they are found valid. */
  checkedAlone(kind: Change['kind'], edits: Expr): Expr {
    const checked = call('_checked', kind === 'delete' ? call('_outermost', edits) : edits);
    return kind === 'insert-into' ? call('_placed', checked) : checked;
  }

  /** The edits of an operation on paths from `$doc`, once they are found valid. */
  checked(part: Part, options: EditOptions): Expr {
    const edits = this.ofPart(part, options, false);
    if (part.kind !== 'list' && part.kind !== 'for') return this.checkedAlone(part.kind, edits);
    const checked = call('_checked', call('_merged', edits));
    return leavesOf(part).some(({ request }) => request.kind === 'insert-into')
      ? call('_placed-jointly', checked)
      : checked;
  }

  private ofPart(part: Part, options: EditOptions, inList: boolean): Expr {
    if (part.kind === 'list') return sequence(...part.parts.map((each) => this.ofPart(each, options, true)));
    if (part.kind !== 'for') return this.ofChange(part, options, inList);
    const nodes = this.roles.choose(EMPTY, (each) => each.select(part.target, options).expr);
    const inner = { ...options, loops: [...(options.loops ?? []), part] };
    return forEach(loopVariable(part), nodes, this.ofPart(part.body, inner, inList));
  }

  private ofChange(change: Change, options: EditOptions, inList: boolean): Expr {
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
    const canBeText = targets.some(({ seen }) => seen.shape.text);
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
    if (!('source' in change)) return edits;
    return bind(
      $.source,
      given,
      isSound(change.source) ? edits : bind($.fault, call('_source-fault', $.source), faultOr(edits)),
    );
  }
}
