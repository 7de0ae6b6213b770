import type { Explanation } from '../author/explain.js';
import type { Standing } from '../policy/tracer.js';
import { placeOf } from '../base/source.js';
import type { Policy } from '../policy/model.js';
import { describeRight } from '../policy/rules.js';
import { addressOf, type XmlNode } from '../runtime/node.js';
import { paint } from './render.js';

function reasonLines(standing: Standing<XmlNode>, { scope }: Policy): string[] {
  const { decisive, right } = standing;
  if (!decisive)
    return [
      right === 'read'
        ? 'no read rule applies, so it is visible'
        : `no rule grants ${describeRight(standing, scope)} here`,
    ];
  const { rule, at, holds } = decisive;
  const value =
    typeof rule.value === 'boolean'
      ? `where it ${holds ? 'holds' : 'fails'}`
      : `where its condition is ${holds}`;
  const seals = rule.seals && !holds ? ', and seals all under it' : '';
  return [
    `rule ${placeOf(rule.written.span)}: ${rule.statement.text}`,
    `evaluated at ${addressOf(at)}, ${value}${seals}`,
  ];
}

export function renderExplanation(
  { node, verdict, reasons, match, remark, action, change }: Explanation,
  policy: Policy,
  colour: boolean,
): string[] {
  const label = paint(verdict === 'visible' || verdict === 'permitted' ? 'green' : 'red', verdict, colour);
  const details = [
    ...(remark === undefined ? [] : [remark]),
    ...(match
      ? [
          `rule ${placeOf(match.restriction.span)}: ${match.restriction.text}`,
          `matched at ${addressOf(match.at)}`,
        ]
      : []),
    ...reasons.flatMap((reason) => reasonLines(reason, policy)),
  ];
  return [
    `${change ?? addressOf(node)}: ${label}${action === undefined ? '' : ` (${action})`}`,
    ...details.map((line) => `  ${line}`),
  ];
}
