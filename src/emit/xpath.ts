/** An expression with its helpers as one XPath 3.1 expression. XPath has no declarations, only function values. */
import { present } from '../base/collections.js';
import type { Namespaces } from '../schema/names.js';
import { stringLiteral } from '../xquery/escape.js';
import { flat } from '../xquery/layout.js';
import { Printer } from '../xquery/print.js';
import { type Expr, type Helper, helpersOf } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { nameHelpers } from './names.js';

export function printXPath(expr: Expr, namespaces: Namespaces): string {
  const helpers = helpersOf([expr]);
  const names = nameHelpers(helpers, []);
  const reach = new Map(helpers.map((helper) => [helper, new Set(helpersOf([helper.body]))]));
  // A function value can't name itself. Helpers that call each other share a map, which each is passed.
  const cycleOf = (helper: Helper): Helper[] =>
    helpers.filter((other) => reach.get(helper)?.has(other) && reach.get(other)?.has(helper));
  const keyOf = (helper: Helper): string => stringLiteral(present(names.get(helper)), 'xpath');

  const printerWithin = (cycle: Helper[], caller?: Helper): Printer =>
    new Printer({ language: 'xpath', prefix: '', namespaces }, (helper, list) => {
      const items = flat(list);
      const last = cycleOf(helper).at(-1);
      const holder = `$${cycle.includes(helper) ? $.self.name : names.get(last ?? helper)}`;
      // BaseX 9.7 inlines a recursive call for ever if it can tell the function, so the key hangs on a node.
      const disguised = `substring(${keyOf(helper)} || name($${caller?.parameters[0]?.name}), 1, ${names.get(helper)?.length})`;
      return last
        ? `${holder}(${cycle.includes(helper) ? disguised : keyOf(helper)})(${holder}, ${items})`
        : `${holder}(${items})`;
    });
  const valueOf = (helper: Helper, cycle: Helper[]): string => {
    const parameters = [...(cycle.length > 0 ? [$.self] : []), ...helper.parameters, ...helper.captured];
    return `function (${parameters.map(({ name }) => `$${name}`).join(', ')}) { ${printerWithin(cycle, helper).print(helper.body)} }`;
  };
  const bindings = helpers.flatMap((helper) => {
    const cycle = cycleOf(helper);
    if (cycle.length > 0 && cycle.at(-1) !== helper) return [];
    const members = cycle.map((each) => `${keyOf(each)}: ${valueOf(each, cycle)}`);
    return [
      `$${names.get(helper)} := ${cycle.length > 0 ? `map { ${members.join(', ')} }` : valueOf(helper, cycle)}`,
    ];
  });
  const main = printerWithin([]).print(expr);
  return bindings.length > 0 ? `let ${bindings.join(',\n    ')}\nreturn ${main}\n` : `${main}\n`;
}
