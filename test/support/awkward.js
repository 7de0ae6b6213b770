/** Suites whose strings and names would break code that was glued together. */
import fc from 'fast-check';
import { folder } from './files.js';
import { MANUAL } from './policies.js';
import { compileSuite } from './suites.js';
import { escapeXml } from './xml.js';

const AWKWARD = fc
  .array(
    fc.constantFrom(...'"\'&{}<>$#\\\n\t`%é😀\u0085\u2028', ':)', '(:', '&amp;', ']]>', 'guard:_x', ' ', 'a'),
    { minLength: 1, maxLength: 8 },
  )
  .map((parts) => parts.join(''));

/** A policy in which each string is a condition's value, a literal's text and a new value. */
export function suiteOfStrings() {
  const texts = [...new Set(fc.sample(AWKWARD, { seed: 1, numRuns: 14 }))];
  const string = (text) => `'${text.replaceAll("'", "''")}'`;
  const document = (text, para = 'p') =>
    `<manual><title>t</title><sec owner="${escapeXml(text)}"><title>t</title><para>${escapeXml(para)}</para></sec></manual>`;
  const roles = texts.map(
    (text, i) => `role r${i} { annotate sec update[para] = [@owner = ${string(text)}] }`,
  );
  const cases = texts.flatMap((text, i) => {
    const context = { role: `r${i}` };
    const literal = `<para>${escapeXml(text).replace(/[{}]/g, '$&$&')}</para>`;
    return [`replace value of //para with ${string(text)}`, `replace //para with ${literal}`].flatMap(
      (operation) => [
        { operation, context, document: document(text), expect: { document: document(text, text) } },
        { operation, context, document: document(`${text}.`), expect: { unchanged: true } },
      ],
    );
  });
  return compileSuite({
    name: 'strings',
    file: 'a (: b :) "c".pol',
    policy: MANUAL + roles.join('\n'),
    cases,
  });
}

/** Names in other scripts, names that are keywords of XQuery, and a namespace with awkward characters. */
export function suiteOfNames() {
  const names = ['名前', 'данные', 'if', 'return', 'element', 'document-node', 'in.line', 'for:x'];
  const uri = 'urn:a&b(:c';
  const dtd = `<!ELEMENT r ANY>${names.map((name) => `<!ELEMENT ${name} ANY><!ATTLIST ${name} ${name} CDATA #IMPLIED>`).join('')}`;
  const rules = names.map((name) => `annotate r insertInto[${name}] = [not(${name}/@${name} = $名)]`);
  const cases = names.flatMap((name) => {
    const holding = `<r><${name}${name.includes(':') ? ` xmlns:for="${escapeXml(uri)}"` : ''} ${name}="x"/></r>`;
    const common = { operation: `insert <${name} ${name}="{$名}"/> into /r`, context: { 名: 'x' } };
    return [
      { ...common, document: '<r/>', expect: { document: holding } },
      { ...common, document: holding, expect: { unchanged: true } },
    ];
  });
  const policy = [`dtd "p.dtd" root r namespace for = "${uri}" param $名`, ...rules].join('\n');
  return compileSuite({ name: 'names', file: folder({ 'p.dtd': dtd })('p.pol'), policy, cases });
}
