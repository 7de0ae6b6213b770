/** Finds the rule that counts at one element, given only types. */
import { groupBy, remember } from '../base/collections.js';
import { ANY, type Right, type Role, type Rule } from './model.js';
import { covers, mostSpecific } from './rules.js';

export class RuleIndex {
  private static readonly indexes = new WeakMap<Role, RuleIndex>();
  private readonly groups: Map<string, Rule[]>;
  private readonly byRight: Map<Right, Rule[]>;
  private readonly found = new Map<string, Rule | undefined>();

  private constructor(role: Role) {
    this.byRight = groupBy(role.rules, (rule) => rule.right);
    this.groups = groupBy(role.rules, (rule) => `${rule.right} ${rule.on}`);
  }

  static of(role: Role): RuleIndex {
    const index = RuleIndex.indexes.get(role) ?? new RuleIndex(role);
    RuleIndex.indexes.set(role, index);
    return index;
  }

  withRight(right: Right): Rule[] {
    return this.byRight.get(right) ?? [];
  }

  /** The rule for `right[type,into]` on elements of type `on`. For `read`, `on` is the parent or owner. */
  at(on: string, right: Right, type: string, into?: string): Rule | undefined {
    const [own, general] = [this.groups.get(`${right} ${on}`), this.groups.get(`${right} ${ANY}`)];
    if (!own && !general) return undefined;
    return remember(this.found, `${own ? on : ANY} ${right} ${type} ${into}`, () =>
      mostSpecific(
        [...(own ?? []), ...(general ?? [])].filter(
          (rule) => covers(rule.type, type) && (rule.into === undefined || covers(rule.into, into ?? type)),
        ),
      ),
    );
  }
}
