/** Everything that is decided for one role, as expressions. */
import { present, unique } from '../base/collections.js';
import type { Change, Expression, Role } from '../policy/model.js';
import type { Loop } from '../policy/requests.js';
import { covers, usesSubject } from '../policy/rules.js';
import {
  and,
  ATTRIBUTE,
  call,
  DOCUMENT,
  DOT,
  ELEMENT,
  EMPTY,
  exists,
  FALSE,
  filterAll,
  forEach,
  ifElse,
  isKind,
  literal,
  map,
  named,
  not,
  step,
  TEXT,
  TRUE,
} from '../xquery/build.js';
import { byKind } from '../xquery/choose.js';
import type { Expr, Variable } from '../xquery/tree.js';
import { $, COLLECTION, userVariable } from '../xquery/variables.js';
import { type Environment, type Mode, PathRewriter } from './paths.js';
import { Patterns } from './patterns.js';
import { Permissions } from './permissions.js';
import { ReadRules } from './read-rules.js';
import { ruleConditions } from './rule-conditions.js';
import { withRuleSearch } from './rule-search.js';
import { focusOn, type Nodes, topOf } from './shape.js';
import type { Toolkit } from './toolkit.js';
import { UpdateRules } from './update-rules.js';
import { ViewCopies } from './view-copies.js';
import { ViewText } from './view-text.js';
import { walk } from './walk.js';

export interface Targets {
  /** What the path selects in the view. */
  seen: Nodes;
  /** Whether the operation is permitted on the context node, which is one of those. */
  permitted: Expr;
}

export interface PathOptions extends Pick<Environment, 'parameter' | 'hoist' | 'needsDocumentNode'> {
  /** The trees that paths start from, where `$doc` is a collection and not one of them. */
  documents?: Expr;
  /** The `for`s around the path, outermost first. Their variables must be bound. */
  loops?: Loop[];
}

export interface TargetOptions extends PathOptions {
  /** Keep targets that are denied among those seen, so that they can be counted or refused. */
  counts?: boolean;
}

export const loopVariable = ({ variable }: Loop): Variable => userVariable(variable.text, 'node()');

/** The keys of what an operation brings in, unless a parameter holds some of it. */
export function typesGivenBy(change: Change): string[] | undefined {
  if (!('source' in change)) return change.kind === 'rename' ? [change.name.key] : [];
  const keys = change.source.flatMap((item) =>
    item.kind === 'element' || item.kind === 'attribute' ? [item.name.key] : [],
  );
  return keys.length === change.source.length ? unique(keys) : undefined;
}

export class RoleRewriter {
  readonly read: ReadRules;
  readonly permissions: Permissions;
  readonly copies: ViewCopies;
  readonly text: ViewText;
  private readonly rules: UpdateRules;

  constructor(
    private readonly kit: Toolkit,
    readonly role: Role,
  ) {
    const condition = ruleConditions(kit);
    this.read = new ReadRules(kit, role, condition);
    this.rules = new UpdateRules(kit, role, condition);
    this.permissions = new Permissions(this.read, this.rules, new Patterns(kit, role, 'lock', condition));
    this.text = new ViewText(this.read);
    this.copies = new ViewCopies(this.read, this.text);
  }

  /** What a path from `$doc` selects in the view. */
  select(path: Expression, options: PathOptions, finish?: Mode['finish']): Nodes {
    const { documents, hoist, loops = [] } = options;
    const variables = new Map<string, Nodes>();
    const paths = new PathRewriter(this.read, {
      ...options,
      ...(documents ? { collection: COLLECTION } : { top: $.doc }),
      node: (name) => present(variables.get(name)),
    });
    const top = topOf(filterAll(documents ?? $.doc, this.read.rootVisible(DOT)), !documents);
    for (const loop of loops) {
      const { shape } = paths.select(loop.target, top, { lossy: true });
      variables.set(`$${loop.variable.text}`, focusOn(loopVariable(loop), shape));
    }
    const found = paths.select(path, top, { lossy: true, finish });
    if (!hoist || this.kit.engine.joinsTexts) return found;
    const isOurs = (tree: Expr): Expr =>
      and(documents ? call('_is-whole', tree) : TRUE, this.read.rootVisible(tree));
    const start = { given: documents ? COLLECTION : $.doc, tops: top.expr, isOurs, hoist };
    return { ...found, expr: withRuleSearch(this.read, start, found.expr) };
  }

  /** An expression evaluated for each node that the `for`s around it go through. */
  overLoops({ loops = [], ...options }: PathOptions, body: Expr): Expr {
    return loops.reduceRight(
      (inner, loop, i) =>
        forEach(
          loopVariable(loop),
          this.select(loop.target, { ...options, loops: loops.slice(0, i) }).expr,
          inner,
        ),
      body,
    );
  }

  /**
   * Rewrites an operation's path by the read rules, and then by the update rules.
   * @param argument the operation's source, value or name
   */
  targets(change: Change, argument: Expr, options: TargetOptions): Targets {
    let guarded = false;
    const finish = (name: string, type?: string): Expr | undefined => {
      // A search from the top evaluates each condition once for all the targets under it.
      if (
        this.role.rules.some(
          (rule) => rule.right === 'delete' && covers(rule.type, name) && usesSubject(rule),
        )
      )
        return undefined;
      guarded = true;
      return this.deletable(name, type);
    };
    const skips = change.kind === 'delete' && this.kit.policy.onDeny === 'skip' && !options.counts;
    const seen = this.select(change.target, options, skips ? finish : undefined);
    const { permissions } = this;
    const permitted = guarded
      ? and(permissions.removable(DOT), permissions.unlocked(DOT))
      : permissions.permits(change.kind, DOT, seen.shape, { argument, types: typesGivenBy(change) });
    return { seen, permitted };
  }

  /** The real nodes that make up these nodes of the view: each itself, or for text all its pieces. */
  piecesOf(nodes: Expr): Expr {
    return this.read.active ? map(nodes, ifElse(isKind(DOT, TEXT), this.text.pieces(DOT), DOT)) : nodes;
  }

  /** The descendants of this name that are visible and whose deletion is granted, in one pass from the top. */
  private deletable(name: string, type: string | undefined): Expr {
    const { read, rules } = this;
    const asked = { right: 'delete' as const, attribute: false, types: [literal(name)] };
    const permitted = exists(step('parent', ELEMENT, rules.granted(asked, DOT)));
    const search = {
      name,
      axis: 'descendant',
      deletable: true,
      otherwise: () => step('descendant', named(name), read.visible(DOT), permitted),
    } as const;
    const root = present(this.kit.policy.schema.roots[0]);
    // The root element has no ancestors, so its own rule is all that counts there.
    const [sealed, granted] =
      type === undefined
        ? [rules.table(asked).sealsAt(root, DOT), rules.table(asked).opensAt(root, DOT, FALSE)]
        : [rules.sealed(asked, DOT), rules.granted(asked, DOT)];
    return ifElse(not(sealed), walk(read, search, type ?? root, granted).expr, EMPTY);
  }

  /** Whether a node of any kind is in the view. */
  canRead(node: Expr): Expr {
    const { read } = this;
    if (!read.active) return TRUE;
    const summary = 'Whether a node is in the view. Comments and processing instructions never are.';
    const spec = {
      stem: 'in-view',
      summary,
      parameters: [$.node],
      returns: 'xs:boolean',
      role: this.role.name,
      decides: true,
    };
    return this.kit.shared(spec, () => {
      const inVisible = read.visible($.node);
      return byKind(
        $.node,
        [
          [ELEMENT, read.visible($.node)],
          [ATTRIBUTE, and(inVisible, read.attributeVisible($.node))],
          [TEXT, and(inVisible, this.text.isKept($.node))],
          [DOCUMENT, read.rootVisible($.node)],
        ],
        FALSE,
      );
    })(node);
  }
}
