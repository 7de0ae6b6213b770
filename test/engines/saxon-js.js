/** Saxon-JS has no XQuery processor, so it runs the rewritten targets, as XPath. */
import SaxonJS from 'saxon-js';
import { emitXPath } from '../../dist/src/emit/targets.js';
import { loadRequest } from '../../dist/src/policy/request.js';

const ADDRESS = `(if (not(..)) then "/" else string-join(ancestor-or-self::node()[..] ! (
  if (. instance of attribute()) then "/@" || name()
  else if (self::*) then "/*[" || count(preceding-sibling::*) + 1 || "]"
  else "/node()[" || count(preceding-sibling::node()) + 1 || "]")))`;

/** The addresses of the nodes that the rewritten target selects. */
export function rewrittenTargets(policy, { operation, context: { role, ...params } = {}, document }) {
  const xpath = emitXPath(policy, loadRequest(policy, operation), { role, params });
  const options = { params: { xml: document }, resultForm: 'array' };
  return SaxonJS.XPath.evaluate(`parse-xml($xml) ! (${xpath}) ! ${ADDRESS}`, null, options);
}
