/** Conditions in rules and patterns. They read the real document, and take their parameters from the context. */
import { present } from '../base/collections.js';
import type { Expression } from '../policy/model.js';
import { withoutRules } from '../policy/roles.js';
import { isWildcard, subjectsOf } from '../policy/rules.js';
import { isAttributeKey } from '../schema/names.js';
import { subjectsIn } from '../syntax/expressions.js';
import { and, bind, call, FALSE, literal, lookup, not, or } from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { PathRewriter } from './paths.js';
import { ReadRules } from './read-rules.js';
import type { ConditionRewriter } from './rule-table.js';
import { elements, focusOn, NO_NODES, type Nodes } from './shape.js';
import { evaluatedOnce } from './shared-conditions.js';
import type { Toolkit } from './toolkit.js';

/** Sees the real document. No role can have this name. */
const TRUSTED = withoutRules('#');

/** The node that changes is in `$old` and `$new`, which whoever asks for a right must bind. */
function subject(side: 'old' | 'new', type: string): Nodes {
  const names = isWildcard(type) ? 'any' : [type];
  return focusOn($[side], isAttributeKey(type) ? { ...NO_NODES, attributes: names } : elements(names));
}

export function ruleConditions(kit: Toolkit): ConditionRewriter {
  const [plain, withNew] = [false, true].map(
    (reachesNew) => new ReadRules(kit, TRUSTED, () => FALSE, reachesNew),
  );
  return ({ value, right, type = '', into = type }, at, name) => {
    if (typeof value === 'boolean') return literal(value);
    const used = subjectsIn(value).map((each) => each.name);
    const sides = used.includes('changed') ? subjectsOf({ right: present(right), type }) : (['old'] as const);
    const tests = sides.map((changed) => {
      const read = present(used.includes('new') || changed === 'new' ? withNew : plain);
      const { conditions } = new PathRewriter(read, {
        parameter: (each) => lookup($.context, each),
        node: (each) =>
          (each === 'changed' ? changed : each) === 'old' ? subject('old', type) : subject('new', into),
        // The new node is in no document, and `/` means the real one even there.
        top: used.length > 0 ? $.top : undefined,
        needsDocumentNode: () => (kit.needsDocumentNode = true),
      });
      const focus = focusOn(at, elements(name === undefined ? 'any' : [name]));
      const inParts = (part: Expression): Expr => {
        if (part.kind === 'and' || part.kind === 'or')
          return { and, or }[part.kind](...part.operands.map(inParts));
        if (part.kind === 'call' && part.name === 'not') return not(inParts(present(part.operands[0])));
        return evaluatedOnce(kit, part, at, conditions.boolean(part, focus));
      };
      return kit.engine.embedded ? inParts(value) : conditions.boolean(value, focus);
    });
    return bind($.top, call('root', at), and(...tests));
  };
}
