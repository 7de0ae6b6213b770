/** Why an update is `invalid`. A guard never tells, since the reason can name what is hidden. */
import { PolcError } from '../base/diagnostic.js';
import { emitQuery } from '../emit/standalone.js';
import type { Context, Operation, Policy } from '../policy/model.js';
import { evaluateUpdate } from '../runtime/engine.js';
import { declare, FOR_ENGINE } from '../runtime/host.js';
import type { XmlNode } from '../runtime/node.js';

const EARLIER_FLAW =
  ', head(guard:_flaws($node, $node/@* ! guard:_as-parsed(guard:_type($node), .))) ! concat(" It is invalid already: it ", ., ".")';

/** In place of the functions of xquery/refusals.xq that keep the reasons back. Each reason follows a tab. */
const telling = (isDtd: boolean): [string, string][] => [
  declare(
    '_if-valid',
    '$edits, $flaws',
    'if (empty($flaws)) then $edits else guard:_raise(concat("invalid: ", string-join($flaws ! concat("&#9;", .), "")))',
  ),
  declare(
    '_flaw',
    '$node, $flaw',
    `if ($node instance of document-node()) then concat("Afterwards, the document ", $flaw, ".")
     else if (root($node) instance of element()) then concat("The new ", name($node), " ", $flaw, ".")
     else concat("Afterwards, ", guard:_address($node), " ", $flaw, "."${isDtd ? EARLIER_FLAW : ''})`,
  ),
];

export async function reasonsWhyInvalid(
  policy: Policy,
  document: XmlNode,
  operation: Operation,
  context: Context,
): Promise<string[]> {
  const replacements = new Map([
    ...FOR_ENGINE.replacements,
    ...telling(policy.schema.grammar.dtd !== undefined),
  ]);
  try {
    evaluateUpdate(await emitQuery(policy, operation, context, { ...FOR_ENGINE, replacements }), document, {
      variables: context.nodes,
    });
    return [];
  } catch (error) {
    if (!(error instanceof PolcError)) throw error;
    return error.message.split('\t').slice(1);
  }
}
