/** Sorts cases by what they come to, and by what they use. */
import { canonical } from '../support/xml.js';

const NEGATIVE = ['<_>false</_>', '<_>0</_>'];

/** A case has an `expect`, the `wanted` addresses of its targets, a `view`, or its `outcome`. */
export function outcomeOf({ outcome, expect, wanted, view, document, call }) {
  if (outcome) return outcome;
  if (!expect) return view || wanted.length > 0 ? 'selected' : 'nothing selected';
  if (expect.error) return expect.error;
  if (!expect.nodes)
    return expect.document && canonical(expect.document) !== canonical(document) ? 'changed' : 'unchanged';
  if (call && NEGATIVE.includes(expect.nodes[0])) return 'answered no';
  return expect.nodes.length > 0 ? 'selected' : 'nothing selected';
}

export const isFruitful = (each) =>
  ['changed', 'selected', 'valid', 'view', 'witness'].includes(outcomeOf(each));

const IN_BOTH = {
  'sibling axes': /-sibling::/,
  'contains-token': /contains-token\(/,
  'ends-with': /ends-with\(/,
  concat: /concat\(/,
  'string-length': /string-length\(/,
};
const IN_POLICY = {
  hide: /^hide /m,
  lock: /^lock /m,
  'old()': /old\(\)/,
  'new()': /new\(\)/,
  'changed()': /changed\(\)/,
  'a rule on text': /^annotate [^=]*\[text\(\)\] =/m,
  'several types': /^annotate \S+, /m,
  'several roots': /^dtd .*, /,
  ...IN_BOTH,
};
const IN_REQUEST = {
  list: /\((insert|delete|replace|rename|for) /,
  for: /for \$/,
  'text target': /(delete nodes|value of node) \S*text\(\)/,
  ...IN_BOTH,
};

const matching = (patterns, text) => Object.keys(patterns).filter((name) => patterns[name].test(text));

/** What a case's policy and request use beyond plain rules and single operations. */
export function constructsOf({ policy = '', operation = '', call, collection }) {
  const inPolicy = matching(IN_POLICY, policy.replace(/^(update|query) .*/gm, ''));
  const inRequest = collection || !call ? matching(IN_REQUEST, operation) : [];
  return [
    ...(inPolicy.length > 0 ? inPolicy : ['plain']).map((name) => `policy: ${name}`),
    ...[...inRequest, ...(collection ? ['collection'] : [])].map((name) => `request: ${name}`),
  ];
}
