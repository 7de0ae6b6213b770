/** One expression for all the roles of a module. */
import type { Role } from '../policy/model.js';
import { RoleRewriter } from '../rewrite/role.js';
import type { Toolkit } from '../rewrite/toolkit.js';
import { lookup, same } from '../xquery/build.js';
import { byValue } from '../xquery/choose.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';

export class Roles {
  readonly rewriters: RoleRewriter[];

  constructor(
    readonly kit: Toolkit,
    roles: Role[],
  ) {
    this.rewriters = roles.map((role) => new RoleRewriter(kit, role));
  }

  /** The context has been checked by the time this runs; `refusal` is there in case it has not. */
  choose(refusal: Expr, build: (rewriter: RoleRewriter, index: number) => Expr): Expr {
    const cases = this.rewriters.map((each, i): [string, Expr] => [each.role.name ?? '', build(each, i)]);
    const [, first = refusal] = cases[0] ?? [];
    return cases.every(([, body]) => same(body, first))
      ? first
      : byValue(lookup($.context, 'role'), cases, refusal);
  }
}
