/** Evaluates single conditions of a role, with the code that is generated for them. */
import { present, remember } from '../base/collections.js';
import { checkContext, emitMain } from '../emit/standalone.js';
import type { Context, Policy, Restriction, Role, Rule } from '../policy/model.js';
import { usesSubject } from '../policy/rules.js';
import { type ConditionSource, type Subjects, Tracer } from '../policy/tracer.js';
import { ruleConditions } from '../rewrite/rule-conditions.js';
import { Toolkit } from '../rewrite/toolkit.js';
import { evaluate } from '../runtime/engine.js';
import { ATTRIBUTE, type XmlNode } from '../runtime/node.js';
import { FOR_ENGINE } from '../runtime/host.js';
import { bind, DOT } from '../xquery/build.js';
import { freeVariables } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';

interface Query {
  text: string;
  needs: (keyof Subjects<XmlNode>)[];
  answers: Map<string, boolean>;
}

class Conditions implements ConditionSource<XmlNode> {
  private constructor(
    private readonly policy: Policy,
    readonly role: Role,
    private readonly queries: Map<Rule | Restriction, Query>,
  ) {}

  static async of(policy: Policy, context: Context): Promise<Conditions> {
    const { role, values } = checkContext(policy, context);
    const [queries, byCondition] = [new Map<Rule | Restriction, Query>(), new Map<object, Query>()];
    for (const each of [...role.rules, ...role.restrictions]) {
      const rule = 'verb' in each ? { value: each.condition } : each;
      if (typeof rule.value === 'boolean') continue;
      let query = usesSubject(rule) ? undefined : byCondition.get(rule.value);
      if (!query) {
        const kit = new Toolkit(policy);
        const test = bind($.context, values, ruleConditions(kit)(rule, DOT, undefined));
        const needs = (['old', 'new', 'holder'] as const).filter((side) =>
          freeVariables(test).includes($[side]),
        );
        query = { text: await emitMain(kit, test, FOR_ENGINE), needs, answers: new Map() };
        byCondition.set(rule.value, query);
      }
      queries.set(each, query);
    }
    return new Conditions(policy, role, queries);
  }

  keyOf({ namespaceURI, nodeName, nodeType }: XmlNode): string {
    return this.policy.schema.namespaces.name(namespaceURI ?? '', nodeName, nodeType === ATTRIBUTE).key;
  }

  holds(owner: Rule | Restriction, at: XmlNode, subjects: Subjects<XmlNode> = {}): boolean | undefined {
    const value = 'verb' in owner ? owner.condition : owner.value;
    if (typeof value === 'boolean') return value;
    const { text, needs, answers } = present(this.queries.get(owner));
    if (needs.some((side) => !subjects[side])) return undefined;
    const variables = Object.fromEntries(needs.map((side) => [side, subjects[side]]));
    const key = [at, ...Object.values(variables)].map((node) => node?.order).join();
    return remember(answers, key, () => evaluate<boolean>(text, at, { variables })[0] === true);
  }
}

/** Traces a caller's verdicts on real documents. */
export async function tracerFor(policy: Policy, context: Context): Promise<Tracer<XmlNode>> {
  return new Tracer(policy, await Conditions.of(policy, context));
}
