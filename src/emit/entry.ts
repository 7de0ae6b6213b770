/** The bodies of a module's public functions, and of standalone queries: checks first, then the work. */
import { remember } from '../base/collections.js';
import type { Operation, Request, Role } from '../policy/model.js';
import { kindsOf, type ParameterUse, usesInRequest, usesInRole } from '../policy/parameters.js';
import { RoleRewriter, type TargetOptions } from '../rewrite/role.js';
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
  filterAll,
  ifElse,
  isEmpty,
  literal,
  lookup,
  map,
  same,
  sequence,
  strings,
} from '../xquery/build.js';
import { byValue } from '../xquery/choose.js';
import { type Expr, fingerprint, type Variable } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { buildContent } from './content.js';
import type { Target } from './library.js';

/** The value that an operation on given nodes takes besides its targets. */
export const ARGUMENTS: Partial<Record<Operation['kind'], Variable>> = {
  'replace-value': { kind: 'variable', name: 'value', type: 'xs:string' },
  rename: { kind: 'variable', name: 'name', type: 'xs:QName' },
};

export function argumentsOf(kind: Operation['kind']): Variable[] {
  return kind === 'delete' ? [] : [ARGUMENTS[kind] ?? $.source];
}

export interface RequestOptions extends Pick<TargetOptions, 'parameter' | 'hoist'> {
  /** The parameters that come from the context, and so must be checked. */
  fromContext: (name: string) => boolean;
  /** Passes the permitted targets through a function that counts them and those seen. */
  counter?: string;
}

export class Entries {
  private readonly rewriters: RoleRewriter[];

  /** @param checksContext false where the caller has checked the role and its parameters already */
  constructor(
    readonly kit: Toolkit,
    roles: Role[],
    private readonly target: Target,
    private readonly checksContext: boolean,
  ) {
    this.rewriters = roles.map((role) => new RoleRewriter(kit, role));
  }

  /** The context has been checked by the time this runs; `refusal` is there in case it has not. */
  private byRole(refusal: Expr, build: (rewriter: RoleRewriter, index: number) => Expr): Expr {
    const cases = this.rewriters.map((each, i): [string, Expr] => [each.role.name ?? '', build(each, i)]);
    const [, first = refusal] = cases[0] ?? [];
    return cases.every(([, body]) => same(body, first))
      ? first
      : byValue(lookup($.context, 'role'), cases, refusal);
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
        strings(this.rewriters.flatMap((each) => each.role.name ?? [])),
      );
      const parameters = this.byRole(EMPTY, (each) => this.parameterFaults(usesInRole(each.role)));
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
    return this.byRole(FALSE, (each) => each.canRead(node));
  }

  private permitted(kind: Operation['kind'], node: Expr): Expr {
    const [name = EMPTY] = argumentsOf(kind);
    const added =
      kind === 'rename'
        ? this.kit.key(
            call('string', call('namespace-uri-from-QName', name)),
            call('local-name-from-QName', name),
          )
        : map($.source, this.kit.type(DOT));
    return this.byRole(FALSE, (each) => each.permissions.permits(kind, node, ANY_NODE, added));
  }

  private sourceFaults(kind: Operation['kind']): Expr[] {
    return argumentsOf(kind).includes($.source) ? [call('_source-fault', $.source)] : [];
  }

  /** An operation on `$targets`. */
  update(kind: Operation['kind']): Expr {
    const edit = call(`_${kind}`, $.seen, filter($.seen, this.permitted(kind, DOT)), ...argumentsOf(kind));
    const body = bind($.seen, filter(call('_ordered', $.targets), this.visible(DOT)), edit);
    return this.applied(
      this.checked(call('_tree-fault', $.targets), this.sourceFaults(kind), body),
      $.targets,
    );
  }

  /** Whether `$target` is visible, and the operation permitted on it. */
  can(kind: Operation['kind']): Expr {
    const body = exists(filter($.target, and(this.visible(DOT), this.permitted(kind, DOT))));
    return this.checked(call('_tree-fault', $.target), this.sourceFaults(kind), body);
  }

  canRead(): Expr {
    return this.checked(call('_tree-fault', $.target), [], exists(filter($.target, this.visible(DOT))));
  }

  view(): Expr {
    const copy = this.byRole(EMPTY, ({ copies }) => copies.of(copies.representative($.target), ANY_NODE));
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
    const body = this.request(request, { ...options, hoist });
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
  request(request: Request, { parameter, hoist, fromContext, counter }: RequestOptions): Expr {
    let needsDocument = false;
    const options = {
      parameter,
      hoist,
      counts: counter !== undefined,
      needsDocumentNode: () => (needsDocument = true),
    };
    const targets = this.rewriters.map((each) => each.targets(request, options));
    const tree = call('_start-fault', $.doc, literal(needsDocument));
    const faults = this.checksContext
      ? [this.parameterFaults(usesInRequest(request).filter((use) => fromContext(use.name)))]
      : [];
    if (request.kind === 'query') {
      const views = this.byRole(EMPTY, ({ copies }, i) => {
        const seen = targets[i]?.seen;
        return seen ? map(seen.expr, copies.of(DOT, seen.shape)) : EMPTY;
      });
      return this.checked(tree, faults, views);
    }

    const permitted = filterAll(
      $.seen,
      this.byRole(FALSE, (_, i) => targets[i]?.permitted ?? FALSE),
    );
    const values =
      request.kind === 'rename'
        ? [call('node-name', { kind: 'construct', node: 'element', name: request.name, items: [] })]
        : request.kind === 'replace-value'
          ? [request.value.kind === 'string' ? literal(request.value.value) : parameter(request.value.name)]
          : argumentsOf(request.kind);
    const edit = call(
      `_${request.kind}`,
      $.seen,
      counter ? call(counter, $.seen, permitted) : permitted,
      ...values,
    );
    const seen = this.byRole(EMPTY, (_, i) => targets[i]?.seen.expr ?? EMPTY);
    const body = this.checked(
      tree,
      [...faults, ...this.sourceFaults(request.kind)],
      bind($.seen, seen, edit),
    );
    const source = 'source' in request ? request.source.map((each) => buildContent(each, parameter)) : [];
    return this.applied(bind($.source, sequence(...source), body), $.doc);
  }
}
