/** The bodies of a module's public functions, and of standalone queries: checks first, then the work. */
import { remember } from '../base/collections.js';
import type { Change, Request, Role } from '../policy/model.js';
import { kindsOf, type ParameterUse, usesInRequest, usesInRole } from '../policy/parameters.js';
import { editsText } from '../policy/rules.js';
import { ANY_NODE } from '../rewrite/shape.js';
import type { Toolkit } from '../rewrite/toolkit.js';
import {
  and,
  bind,
  call,
  DOT,
  EMPTY,
  exists,
  FALSE,
  filter,
  ifElse,
  isEmpty,
  literal,
  map,
  sequence,
  strings,
} from '../xquery/build.js';
import { type Expr, fingerprint, type Variable } from '../xquery/tree.js';
import { $, COLLECTION } from '../xquery/variables.js';
import { Roles } from './by-role.js';
import { type EditOptions, Edits } from './edits.js';
import type { Target } from './library.js';
import { checkedSave } from './save.js';

/** The value that an operation on given nodes takes besides its targets. */
export const ARGUMENTS: Partial<Record<Change['kind'], Variable>> = {
  'replace-value': { kind: 'variable', name: 'value', type: 'xs:string' },
  rename: { kind: 'variable', name: 'name', type: 'xs:QName' },
};

export function argumentsOf(kind: Change['kind']): Variable[] {
  return kind === 'delete' ? [] : [ARGUMENTS[kind] ?? $.source];
}

export interface RequestOptions extends Omit<EditOptions, 'needsDocumentNode'> {
  /** The parameters that come from the context, and so must be checked. */
  fromContext: (name: string) => boolean;
}

export class Entries {
  private readonly roles: Roles;
  private readonly edits: Edits;

  /** @param checksContext false where the caller has checked the role and its parameters already */
  constructor(
    readonly kit: Toolkit,
    roles: Role[],
    private readonly target: Target,
    private readonly checksContext: boolean,
  ) {
    this.roles = new Roles(kit, roles);
    this.edits = new Edits(this.roles);
  }

  private parameterFaults(uses: ParameterUse[]): Expr {
    return sequence(
      ...[...kindsOf(uses)].map(([name, kind]) =>
        call('_parameter-fault', $.context, literal(name), literal(kind === 'strings')),
      ),
    );
  }

  private contextFault(): Expr {
    if (!this.checksContext) return EMPTY;
    const summary =
      "Faults a context without a known role, or without a parameter that the role's rules use.";
    return this.kit.shared({ stem: 'context-fault', summary, parameters: [], returns: 'xs:string*' }, () => {
      const role = call(
        '_role-fault',
        $.context,
        strings(this.roles.rewriters.flatMap((each) => each.role.name ?? [])),
      );
      const parameters = this.roles.choose(EMPTY, (each) => this.parameterFaults(usesInRole(each.role)));
      return isEmpty(parameters) ? role : bind($.fault, role, ifElse(exists($.fault), $.fault, parameters));
    })();
  }

  /** Raises the first of the faults, if there is one. They are values, so that no engine can reorder them. */
  private checked(tree: Expr, others: Expr[], body: Expr): Expr {
    const faults = call('head', sequence(tree, this.contextFault(), ...others));
    return bind($.fault, faults, {
      kind: 'if',
      condition: exists($.fault),
      then: call('_raise', $.fault),
      otherwise: body,
    });
  }

  private applied(edit: Expr, nodes: Expr): Expr {
    return call('_apply', edit, ...(this.target === 'copy' ? [nodes] : []));
  }

  private visible(node: Expr): Expr {
    return this.roles.choose(FALSE, (each) => each.canRead(node));
  }

  private permitted(kind: Change['kind'], node: Expr): Expr {
    const [argument = EMPTY] = argumentsOf(kind);
    return this.roles.choose(FALSE, (each) => each.permissions.permits(kind, node, ANY_NODE, { argument }));
  }

  private sourceFaults(kind: Change['kind']): Expr[] {
    return argumentsOf(kind).includes($.source) ? [call('_source-fault', $.source)] : [];
  }

  /** An operation on `$targets`. */
  update(kind: Change['kind']): Expr {
    const visible = filter($.targets, this.visible(DOT));
    // Any piece of a text node of the view stands for all of it.
    const takesText = editsText(this.kit.policy) && (kind === 'delete' || kind === 'replace-value');
    const seen = takesText
      ? map(
          visible,
          this.roles.choose(EMPTY, ({ copies }) => copies.representative(DOT)),
        )
      : visible;
    const [argument = EMPTY] = argumentsOf(kind);
    const edits = this.edits.ofTargets(kind, filter($.seen, this.permitted(kind, DOT)), argument, true);
    const body = this.edits.checkedAlone(kind, bind($.seen, call('_ordered', seen), edits));
    return this.applied(
      this.checked(call('_tree-fault', $.targets), this.sourceFaults(kind), body),
      $.targets,
    );
  }

  /** Whether `$target` is visible, and the operation permitted on it. */
  can(kind: Change['kind']): Expr {
    const body = exists(filter($.target, and(this.visible(DOT), this.permitted(kind, DOT))));
    return this.checked(call('_tree-fault', $.target), this.sourceFaults(kind), body);
  }

  canRead(): Expr {
    return this.checked(call('_tree-fault', $.target), [], exists(filter($.target, this.visible(DOT))));
  }

  view(): Expr {
    const copy = this.roles.choose(EMPTY, ({ copies }) =>
      copies.of(copies.representative($.target), ANY_NODE),
    );
    return this.checked(
      call('_tree-fault', $.target),
      [],
      ifElse(exists(filter($.target, this.visible(DOT))), copy, EMPTY),
    );
  }

  /**
   * A named operation. BaseX answers a search by value from its index only if it sees which database `$doc`
   * is, and so only in a function small enough to inline. The searches are therefore made here, and all the
   * rest in a function of its own. Inlining that one would undo this, and a recursive function is never inlined.
   */
  named(name: string, request: Request, options: RequestOptions): Expr {
    const searches = new Map<string, [Variable, Expr]>();
    const hoist = (search: Expr): Expr =>
      remember(searches, fingerprint(search), (): [Variable, Expr] => [
        { ...$.found, name: `found${searches.size > 0 ? `.${searches.size + 1}` : ''}` },
        search,
      ])[0];
    const body = this.request(request, { ...options, hoist, documents: $.documents });
    if (searches.size === 0) return body;
    const summary = `The rest of ${name}, given what it searched for. It can call itself only so that no engine inlines it.`;
    const returns = request.kind === 'query' || this.target === 'copy' ? 'node()*' : undefined;
    const spec = {
      stem: `finish-${name}`,
      summary,
      parameters: [...searches.values()].map(([variable]) => variable),
      returns,
    };
    const unused = [$.context, literal('')];
    const finish = this.kit.helpers.define(spec, (self) =>
      ifElse(
        call('map:contains', ...unused),
        bind($.context, call('map:remove', ...unused), self(...spec.parameters)),
        body,
      ),
    );
    return finish(...[...searches.values()].map(([, search]) => search));
  }

  /** A query or an operation on a path from `$doc`. */
  request(request: Request, { fromContext, ...rest }: RequestOptions): Expr {
    let needsDocument = false;
    const options = { ...rest, needsDocumentNode: () => (needsDocument = true) };
    const doc = options.documents ? COLLECTION : $.doc;
    const work =
      request.kind === 'query'
        ? this.roles.choose(EMPTY, (each) => {
            const seen = each.select(request.target, options);
            return map(seen.expr, each.copies.of(DOT, seen.shape));
          })
        : request.kind === 'save'
          ? checkedSave(this.roles, request, options)
          : this.edits.checked(request, options);
    const faults = this.checksContext
      ? [this.parameterFaults(usesInRequest(request).filter((use) => fromContext(use.name)))]
      : [];
    const body = this.checked(
      call('_start-fault', doc, literal(needsDocument)),
      faults,
      bind($.documents, call('_documents', doc), work),
    );
    return request.kind === 'query' ? body : this.applied(body, doc);
  }
}
