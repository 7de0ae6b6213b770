/** A role's update rules as tests on real nodes: granted, forbidden and sealed. */
import { remember } from '../base/collections.js';
import { type Right, type Role, type Rule, TEXT_TYPE } from '../policy/model.js';
import { isWildcard } from '../policy/rules.js';
import { isAttributeKey } from '../schema/names.js';
import { and, binary, FALSE, isFalse, literal, not, or, TRUE } from '../xquery/build.js';
import type { Expr, Variable } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { type ConditionRewriter, RuleTable } from './rule-table.js';
import type { Toolkit } from './toolkit.js';

/**
 * A right such as `delete[result]`. Each type is an expression for a key. Where that is a constant, only the
 * rules for it are kept; else the rules test it when they run.
 */
export interface Asked {
  right: Right;
  attribute: boolean;
  types: Expr[];
}

const constantOf = (type: Expr): string | undefined =>
  type.kind === 'literal' ? String(type.value) : undefined;
const MOST_RULES_IN_ONE = 2;
const VARIABLES = [$.type, $.into];

export class UpdateRules {
  private readonly tables = new Map<string, RuleTable>();

  constructor(
    private readonly kit: Toolkit,
    private readonly role: Role,
    private readonly condition: ConditionRewriter,
  ) {}

  table({ right, attribute, types }: Asked): RuleTable {
    const constants = types.map(constantOf);
    return remember(this.tables, `${right} ${attribute} ${constants.join()}`, () => {
      const matches = (pattern: string | undefined, i: number): Expr => {
        const [constant, variable] = [constants[i], VARIABLES[i]];
        if (pattern === undefined || isWildcard(pattern) || !variable) return TRUE;
        return constant === undefined
          ? binary(variable, '=', literal(pattern))
          : literal(constant === pattern);
      };
      const guardOf = (rule: Rule): Expr =>
        rule.right === right &&
        isAttributeKey(rule.type) === attribute &&
        (rule.type === TEXT_TYPE) === (constants[0] === TEXT_TYPE)
          ? and(...[rule.type, rule.into].map(matches))
          : FALSE;
      const entries = this.role.rules.flatMap((rule) => {
        const guard = guardOf(rule);
        return isFalse(guard) ? [] : [{ rule, row: rule.on, guard: () => guard }];
      });
      return new RuleTable(this.kit, entries, this.condition);
    });
  }

  sealed(asked: Asked, node: Expr): Expr {
    const meaning = 'is sealed: a _h rule fails here or above';
    return this.test(
      asked,
      node,
      'sealed',
      meaning,
      (table) => table.sealed($.node),
      (rule) => rule.seals,
    );
  }

  granted(asked: Asked, node: Expr): Expr {
    return this.test(
      asked,
      node,
      'granted',
      'is granted: it is not sealed, and the nearest rule holds',
      (table, own) => and(not(this.sealedIn(table, own)), table.nearest($.node, true)),
    );
  }

  forbidden(asked: Asked, node: Expr): Expr {
    return this.test(
      asked,
      node,
      'forbidden',
      'is forbidden: it is sealed, or the nearest rule fails',
      (table, own) => or(this.sealedIn(table, own), table.nearest($.node, false)),
    );
  }

  /** With few rules, a reader is better served by one function than by two. */
  private sealedIn(table: RuleTable, asked: Asked): Expr {
    return table.rules.length > MOST_RULES_IN_ONE ? this.sealed(asked, $.node) : table.sealed($.node);
  }

  private test(
    asked: Asked,
    node: Expr,
    verdict: string,
    meaning: string,
    build: (table: RuleTable, own: Asked) => Expr,
    quoted: (rule: Rule) => boolean = () => true,
  ): Expr {
    const table = this.table(asked);
    const constants = asked.types.map(constantOf);
    const isOpen = (_: unknown, i: number): boolean => constants[i] === undefined;
    const parameters: Variable[] = VARIABLES.slice(0, constants.length).filter(isOpen);
    const own = {
      ...asked,
      types: asked.types.map((type, i) => (isOpen(type, i) ? (VARIABLES[i] ?? type) : type)),
    };
    const shown = constants.map((constant, i) => constant ?? `$${VARIABLES[i]?.name}`);
    const words = [
      asked.right.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`),
      asked.attribute && 'attribute',
      ...constants,
    ];
    const spec = {
      stem: [...words.filter(Boolean), verdict].join('-'),
      summary: `Whether ${asked.right}[${shown.join(',')}] ${meaning}.`,
      parameters: [$.node, ...parameters],
      returns: 'xs:boolean',
      role: this.role.name,
      quotes: table.rules.filter(quoted).map((rule) => rule.statement.text),
    };
    return this.kit.shared(spec, () => build(table, own), shown.join())(node, ...asked.types.filter(isOpen));
  }
}
