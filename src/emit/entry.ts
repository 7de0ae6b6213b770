/** The bodies of named operations and of standalone queries: checks first, then the work. */
import { remember } from '../base/collections.js';
import type { Request, Role } from '../policy/model.js';
import { kindsOf, type ParameterUse, usesInRequest, usesInRole } from '../policy/parameters.js';
import type { Toolkit } from '../rewrite/toolkit.js';
import { bind, call, DOT, EMPTY, exists, ifElse, literal, map, sequence } from '../xquery/build.js';
import { type Expr, fingerprint, type Variable } from '../xquery/tree.js';
import { $, COLLECTION } from '../xquery/variables.js';
import { Roles } from './by-role.js';
import { type EditOptions, Edits } from './edits.js';
import type { Target } from './library.js';
import { checkedSave } from './save.js';
import { TARGET_RULES } from './target-rules.js';

export interface RequestOptions extends Omit<EditOptions, 'needsDocumentNode'> {
  /** The parameters that come from the context, and so must be checked. */
  fromContext: (name: string) => boolean;
}

export class Entries {
  readonly roles: Roles;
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
    const summary = "Faults a context without a parameter that its role's rules use.";
    kit.provide({ stem: 'parameters-fault', summary, parameters: [$.context], returns: 'xs:string*' }, () =>
      this.roles.choose(EMPTY, (each) => this.parameterFaults(usesInRole(each.role))),
    );
  }

  private parameterFaults(uses: ParameterUse[]): Expr {
    return sequence(
      ...[...kindsOf(uses)].map(([name, kind]) =>
        call('_parameter-fault', $.context, literal(name), literal(kind === 'strings')),
      ),
    );
  }

  /** Raises the first of the faults, if there is one. They are values, so that no engine can reorder them. */
  private checked(tree: Expr, others: Expr[], body: Expr): Expr {
    const faults = call(
      'head',
      sequence(tree, this.checksContext ? call('_context-fault', $.context) : EMPTY, ...others),
    );
    return bind($.fault, faults, {
      kind: 'if',
      condition: exists($.fault),
      then: call('_raise', $.fault),
      otherwise: body,
    });
  }

  private applied(edit: Expr, nodes: Expr, asGiven: boolean): Expr {
    if (asGiven && this.target === 'xquf') return call('_apply-as-given', edit);
    return call('_apply', edit, ...(this.target === 'copy' ? [nodes] : []));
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
    const body = this.request(request, {
      ...options,
      hoist: this.kit.engine.embedded ? undefined : hoist,
      documents: $.documents,
    });
    if (searches.size === 0) return body;
    const summary = `The rest of ${name}, given what it searched for. It can call itself only so that no engine inlines it.`;
    const returns = request.kind === 'query' ? 'node()*' : TARGET_RULES[this.target].updateType;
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
        {
          kind: 'let',
          variable: $.context,
          value: call('map:remove', ...unused),
          body: self(...spec.parameters),
        },
        body,
      ),
    );
    return finish(...[...searches.values()].map(([, search]) => search));
  }

  /** A query or an operation on a path from `$doc`. */
  request(request: Request, { fromContext, ...rest }: RequestOptions): Expr {
    let needsDocument = false;
    let asGiven = request.kind !== 'save';
    const options = {
      ...rest,
      needsDocumentNode: () => (needsDocument = true),
      entersNamespace: () => (asGiven = false),
    };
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
    return request.kind === 'query' ? body : this.applied(body, doc, asGiven);
  }
}
