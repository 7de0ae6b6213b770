/** An update as an expression for its edits, checked together and ready to apply. xquery/edits.xq says what an edit is. */
import { present } from '../base/collections.js';
import type { Change, Content, Part } from '../policy/model.js';
import { leavesOf } from '../policy/requests.js';
import { editsText } from '../policy/rules.js';
import { loopVariable, type TargetOptions } from '../rewrite/role.js';
import { onlyElements, type Shape } from '../rewrite/shape.js';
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
import type { Roles } from './by-role.js';
import { buildContent } from './content.js';
import { ACTION_OF, entersNamespace, noteEdit, ownCheck } from './edit-needs.js';

export interface EditOptions extends TargetOptions {
  /** Passes the permitted targets through a function that counts them and those seen. */
  counter?: string;
  /** Called for an operation that can bring an element into one that is in a namespace. */
  entersNamespace?: () => void;
}

/** Where an operation stands. In a `for`, it runs once for each node. */
type Place = 'alone' | 'for' | 'list';

interface Made {
  edits: Expr;
  /** What the targets can be, for each role. */
  shapes: Shape[];
  /** Whether a fault is raised at once, and so is not among the edits. */
  raises: boolean;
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
    const { edits, shapes, raises } = this.ofChange(change, options, 'alone');
    const own = ownCheck(this.roles.kit.policy, change, shapes);
    if (own) return forEach($.edit, raises ? edits : call('_faultless', edits), own);
    const checked = call('_checked', change.kind === 'delete' ? call('_outermost', edits) : edits);
    return change.kind === 'insert-into' ? call('_placed', checked) : checked;
  }

  /** The edits of an operation on paths from `$doc`, once they are found valid. */
  checked(part: Part, options: EditOptions): Expr {
    if (part.kind !== 'list' && part.kind !== 'for') return this.checkedAlone(part, options);
    const edits = this.ofPart(part, options, 'for');
    this.roles.kit.needs.lists = true;
    this.roles.kit.needs.addTypes('any');
    const checked = call('_checked', call('_merged', edits));
    return leavesOf(part).some(({ request }) => request.kind === 'insert-into')
      ? call('_placed-jointly', checked)
      : checked;
  }

  private ofPart(part: Part, options: EditOptions, place: Place): Expr {
    if (part.kind === 'list')
      return sequence(...part.parts.map((each) => this.ofPart(each, options, 'list')));
    if (part.kind !== 'for') return this.ofChange(part, options, place).edits;
    const nodes = this.roles.choose(EMPTY, (each) => each.select(part.target, options).expr);
    const inner = { ...options, loops: [...(options.loops ?? []), part] };
    return forEach(loopVariable(part), nodes, this.ofPart(part.body, inner, place));
  }

  private ofChange(change: Change, options: EditOptions, place: Place): Made {
    const { roles } = this;
    const [inList, source] = [place === 'list', 'source' in change ? change.source : undefined];
    const { counter, parameter } = options;
    const given = argumentOf(change, parameter);
    const argument = 'source' in change ? $.source : given;
    const counts = inList || counter !== undefined;
    const targets = roles.rewriters.map((each) => each.targets(change, argument, { ...options, counts }));
    const permitted = filterAll(
      $.seen,
      roles.choose(FALSE, (_, i) => present(targets[i]).permitted),
    );
    for (const each of targets.filter(({ permitted }) => !isFalse(permitted))) {
      noteEdit(roles.kit, change.kind, each.seen, source ?? []);
      if (entersNamespace(change.kind, each.seen)) options.entersNamespace?.();
    }
    const shapes = targets.map(({ seen }) => seen.shape);
    const canBeText = shapes.some(({ text }) => text);
    const counted = counter ? call(counter, $.seen, permitted) : permitted;
    const bringsElements = !source || (isSound(source) && source[0]?.kind === 'element');
    const raises = place === 'alone' && shapes.every(onlyElements) && bringsElements;
    const edits = bind(
      $.seen,
      roles.choose(EMPTY, (_, i) => present(targets[i]).seen.expr),
      raises
        ? call('_element-edit', literal(ACTION_OF[change.kind]), $.seen, counted, argument)
        : this.ofTargets(change.kind, counted, argument, canBeText, inList),
    );
    if (!source) return { edits, shapes, raises };
    const sound = isSound(source) ? edits : bind($.fault, call('_source-fault', $.source), faultOr(edits));
    return { edits: bind($.source, given, sound), shapes, raises };
  }
}
