/** Finds the rule behind a verdict. Conditions are evaluated by the code that is generated for them. */
import { closure, present, remember } from '../base/collections.js';
import { checkContext, emitMain } from '../emit/standalone.js';
import type { Context, Operation, Policy, Right, Role, Rule } from '../policy/model.js';
import { RuleIndex } from '../policy/rule-index.js';
import { ruleConditions } from '../rewrite/role.js';
import { Toolkit } from '../rewrite/toolkit.js';
import { evaluate } from '../runtime/engine.js';
import { ATTRIBUTE, ELEMENT, type XmlNode } from '../runtime/node.js';
import { FOR_ENGINE } from '../runtime/run.js';
import { isAttributeKey } from '../schema/names.js';
import { bind, DOT } from '../xquery/build.js';
import { $ } from '../xquery/variables.js';

/** A rule, as it came out at an element. */
export interface Evaluation {
  rule: Rule;
  at: XmlNode;
  holds: boolean;
}

/** How one right stands at a node. */
export interface Standing {
  right: Right;
  type: string;
  into?: string;
  /** The topmost seal that fails, else the nearest rule; absent if there is no rule. */
  decisive?: Evaluation;
  /** The nearest rule and every seal. */
  consulted: Rule[];
}

export interface Judgement {
  allowed: boolean;
  /** The rights that settled it. */
  reasons: Standing[];
  /** Why it is not allowed, where no rule says so. */
  remark?: string;
}

const POSITION_RIGHTS: Partial<Record<Operation['kind'], Right>> = {
  'insert-first': 'insertAsFirst',
  'insert-last': 'insertAsLast',
  'insert-before': 'insertBefore',
  'insert-after': 'insertAfter',
};

const isGranted = ({ decisive }: Standing): boolean => decisive?.holds === true;
const isForbidden = ({ decisive }: Standing): boolean => decisive?.holds === false;
const judge = (standing: Standing): Judgement => ({ allowed: isGranted(standing), reasons: [standing] });
const refuse = (remark: string): Judgement => ({ allowed: false, reasons: [], remark });

export class Tracer {
  private readonly index: RuleIndex;
  private readonly values = new Map<string, boolean>();

  private constructor(
    private readonly policy: Policy,
    readonly role: Role,
    private readonly conditions: Map<Rule['statement'], string>,
  ) {
    this.index = RuleIndex.of(role);
  }

  static async of(policy: Policy, context: Context): Promise<Tracer> {
    const { role, values } = checkContext(policy, context);
    const conditions = new Map<Rule['statement'], string>();
    for (const rule of role.rules.filter(({ value }) => typeof value === 'object')) {
      const kit = new Toolkit(policy);
      if (conditions.has(rule.statement)) continue;
      conditions.set(
        rule.statement,
        await emitMain(kit, bind($.context, values, ruleConditions(kit)(rule, DOT, undefined)), FOR_ENGINE),
      );
    }
    return new Tracer(policy, role, conditions);
  }

  keyOf({ namespaceURI, nodeName, nodeType }: XmlNode): string {
    return this.policy.schema.namespaces.name(namespaceURI ?? '', nodeName, nodeType === ATTRIBUTE).key;
  }

  private holds({ value, statement }: Rule, at: XmlNode): boolean {
    if (typeof value === 'boolean') return value;
    return remember(
      this.values,
      `${statement.span.start} ${at.order}`,
      () => evaluate<boolean>(present(this.conditions.get(statement)), at)[0] === true,
    );
  }

  private follow(
    asked: Omit<Standing, 'consulted'>,
    from: XmlNode | null,
    ruleAt: (element: XmlNode) => Rule | undefined,
  ): Standing {
    const found: Evaluation[] = [];
    for (let at = from; at?.nodeType === ELEMENT; at = at.parent) {
      const rule = ruleAt(at);
      if (rule && (found.length === 0 || rule.seals)) found.push({ rule, at, holds: this.holds(rule, at) });
    }
    const decisive = found.findLast(({ rule, holds }) => rule.seals && !holds) ?? found[0];
    return { ...asked, decisive, consulted: found.map(({ rule }) => rule) };
  }

  private standing(right: Right, at: XmlNode | null, type: string, into?: string): Standing {
    return this.follow({ right, type, into }, at, (element) =>
      this.index.at(this.keyOf(element), right, type, into),
    );
  }

  visibility(node: XmlNode): Judgement {
    const element = node.nodeType === ELEMENT ? node : node.parent;
    const ruleFor = (parent: XmlNode | null, each: XmlNode): Rule | undefined =>
      parent?.nodeType === ELEMENT ? this.index.at(this.keyOf(parent), 'read', this.keyOf(each)) : undefined;
    const inherited = this.follow({ right: 'read', type: this.keyOf(element ?? node) }, element, (each) =>
      ruleFor(each.parent, each),
    );
    const asked = { right: 'read', type: this.keyOf(node) } as const;
    const own =
      node.nodeType === ATTRIBUTE
        ? this.follow(asked, element, (each) => (each === element ? ruleFor(each, node) : undefined))
        : undefined;
    const reasons = own?.decisive && !isForbidden(inherited) ? [own] : [inherited];
    return { allowed: !reasons.some(isForbidden), reasons };
  }

  /** @param added the keys of what the operation brings in */
  permission(kind: Operation['kind'], node: XmlNode, added: string[]): Judgement {
    const changes = kind === 'delete' || kind === 'replace-value';
    if (node.nodeType !== ELEMENT && !(changes && node.nodeType === ATTRIBUTE))
      return refuse("the operation can't take a node of this kind");
    const within = kind === 'insert-into' || kind === 'insert-first' || kind === 'insert-last';
    if (!within && node.parent?.nodeType !== ELEMENT) return refuse('this is the root element');
    const parts = changes
      ? [judge(this.standing(kind === 'delete' ? 'delete' : 'replaceValue', node.parent, this.keyOf(node)))]
      : added.map((type) => this.addition(kind, node, type, within));
    const all = parts.find((part) => !part.allowed) ?? {
      allowed: true,
      reasons: parts.flatMap((part) => part.reasons),
    };
    return (
      (all.allowed && (kind === 'delete' || kind === 'replace') ? this.protection(node) : undefined) ?? all
    );
  }

  private addition(kind: Operation['kind'], node: XmlNode, type: string, within: boolean): Judgement {
    if (isAttributeKey(type))
      return within
        ? judge(this.standing('insertInto', node, type))
        : refuse('an attribute can only be inserted into an element');
    if (kind === 'replace' || kind === 'rename')
      return judge(this.standing('replace', node.parent, this.keyOf(node), type));
    const into = this.standing('insertInto', within ? node : node.parent, type);
    const right = POSITION_RIGHTS[kind];
    if (right) {
      const own = this.standing(right, node, type);
      return judge(own.decisive && !(isForbidden(into) && into.decisive?.rule.seals) ? own : into);
    }
    if (!isGranted(into)) return judge(into);
    const ends = (['insertAsFirst', 'insertAsLast'] as const).map((each) => this.standing(each, node, type));
    const sides = node.elements.flatMap((child) =>
      (['insertBefore', 'insertAfter'] as const).map((each) => this.standing(each, child, type)),
    );
    return judge([...ends, ...sides].find(isForbidden) ?? into);
  }

  private protection(node: XmlNode): Judgement | undefined {
    if (this.policy.subtrees === 'open') return undefined;
    for (const each of closure(node.elements, (element) => element.elements)) {
      const blocker = [
        ...this.visibility(each).reasons,
        this.standing('delete', each.parent, this.keyOf(each)),
      ].find(isForbidden);
      if (blocker)
        return {
          allowed: false,
          reasons: [blocker],
          remark: 'subtrees are protected, and this one holds what is hidden or may not be deleted',
        };
    }
    return undefined;
  }
}
