/** Everything that is decided for one role, as expressions. */
import { unique } from '../base/collections.js';
import type { Content, Request, Role } from '../policy/model.js';
import {
  and,
  ATTRIBUTE,
  DOCUMENT,
  DOT,
  ELEMENT,
  EMPTY,
  exists,
  named,
  step,
  FALSE,
  ifElse,
  literal,
  lookup,
  map,
  not,
  TEXT,
  TRUE,
} from '../xquery/build.js';
import { byKind } from '../xquery/choose.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { type Environment, focusOn, PathRewriter, topOf } from './paths.js';
import { type NewTypes, Permissions } from './permissions.js';
import { ReadRules } from './read-rules.js';
import type { ConditionRewriter } from './rule-table.js';
import { elements, type Nodes } from './shape.js';
import type { Toolkit } from './toolkit.js';
import { UpdateRules } from './update-rules.js';
import { ViewCopies } from './view-copies.js';
import { ViewText } from './view-text.js';
import { walk } from './walk.js';

/** Sees the real document. No role can have this name. */
const TRUSTED: Role = { name: '#', rules: [] };

/** Conditions in rules read the real document, with their parameters taken from the context. */
export function ruleConditions(kit: Toolkit): ConditionRewriter {
  const { conditions } = new PathRewriter(new ReadRules(kit, TRUSTED, () => FALSE), {
    parameter: (name) => lookup($.context, name),
    needsDocumentNode: () => (kit.needsDocumentNode = true),
  });
  return ({ value }, at, name) =>
    typeof value === 'boolean'
      ? literal(value)
      : conditions.boolean(value, focusOn(at, elements(name === undefined ? 'any' : [name])));
}

export interface Targets {
  /** What the path selects in the view. */
  seen: Nodes;
  /** Whether the operation is permitted on the context node, which is one of those. */
  permitted: Expr;
}

export interface TargetOptions extends Omit<Environment, 'top'> {
  /** Keep targets that are denied among those seen, so that they can be counted. */
  counts?: boolean;
}

export class RoleRewriter {
  readonly read: ReadRules;
  readonly permissions: Permissions;
  readonly copies: ViewCopies;
  private readonly rules: UpdateRules;
  private readonly text: ViewText;

  constructor(
    private readonly kit: Toolkit,
    readonly role: Role,
  ) {
    const condition = ruleConditions(kit);
    this.read = new ReadRules(kit, role, condition);
    this.rules = new UpdateRules(kit, role, condition);
    this.permissions = new Permissions(this.read, this.rules);
    this.text = new ViewText(this.read);
    this.copies = new ViewCopies(this.read, this.text);
  }

  /** Rewrites a request's path by the read rules, and then by the update rules. It starts from `$doc`. */
  targets(request: Request, options: TargetOptions): Targets {
    let guarded = false;
    const finish = (name: string, type?: string): Expr => {
      guarded = true;
      return this.deletable(name, type);
    };
    const skips = request.kind === 'delete' && this.kit.policy.onDeny === 'skip' && !options.counts;
    const paths = new PathRewriter(this.read, { ...options, top: $.doc });
    const seen = paths.select(request.target, topOf($.doc), {
      lossy: true,
      finish: skips ? finish : undefined,
    });
    if (request.kind === 'query') return { seen, permitted: TRUE };
    if (guarded) return { seen, permitted: this.permissions.removable(DOT) };
    const added =
      'source' in request
        ? this.typesOf(request.source)
        : request.kind === 'rename'
          ? [request.name.key]
          : [];
    return { seen, permitted: this.permissions.permits(request.kind, DOT, seen.shape, added) };
  }

  private typesOf(source: Content[]): NewTypes {
    const keys = source.flatMap((item) =>
      item.kind === 'element' || item.kind === 'attribute' ? [item.name.key] : [],
    );
    return keys.length === source.length ? unique(keys) : map($.source, this.kit.type(DOT));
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
    const { root } = this.kit.policy.schema;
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
    };
    return this.kit.shared(spec, () => {
      const inVisible = read.visible($.node);
      return byKind(
        $.node,
        [
          [ELEMENT, read.visible($.node)],
          [ATTRIBUTE, and(inVisible, read.attributeVisible($.node))],
          [TEXT, and(inVisible, this.text.isKept($.node))],
          [DOCUMENT, TRUE],
        ],
        FALSE,
      );
    })(node);
  }
}
