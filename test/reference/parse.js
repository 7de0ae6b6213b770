/**
 * Reads the plain DTDs, policies and operations that the tests write: no entities, and one statement to a
 * line. Like the rest of this folder, it shares no code with the compiler.
 */

export function parseDtd(text) {
  const types = new Map();
  for (const [, name, model] of text.matchAll(/<!ELEMENT (\S+) ([^>]+)>/g)) {
    const elementContent = model.startsWith('(') && !model.includes('#PCDATA');
    types.set(name, { model, elementContent, defaults: [], tokenized: new Set() });
  }
  for (const [, name, list] of text.matchAll(/<!ATTLIST (\S+)([^>]+)>/g)) {
    for (const [, attribute, type, value] of list.matchAll(
      /(\S+) +(\([^)]*\)|[A-Z]+) +(?:#IMPLIED|#REQUIRED|(?:#FIXED +)?"([^"]*)")/g,
    )) {
      if (value !== undefined) types.get(name).defaults.push([attribute, value]);
      if (type !== 'CDATA') types.get(name).tokenized.add(attribute);
    }
  }
  return types;
}

/** Splits at the commas that are outside all strings and brackets. */
function splitList(text) {
  const items = [''];
  let depth = 0;
  for (const [token] of text.matchAll(/'[^']*'|"[^"]*"|./gs)) {
    if (token === '(' || token === '[') depth++;
    if (token === ')' || token === ']') depth--;
    if (token === ',' && depth === 0) items.push('');
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.trim());
}

function expand(right, b, c) {
  if (right !== 'update') return [{ right, b, c }];
  if (b === 'text()') return [{ right: 'replaceValue', b }];
  const common = ['insertInto', 'delete', 'replaceValue'].map((each) => ({ right: each, b }));
  return b.startsWith('@') ? common : [...common, { right: 'replace', b, c: b }];
}

function parseRules(types, rights, value) {
  const seals = value.endsWith('_h');
  const condition =
    { Y: 'true()', N: 'false()', N_h: 'false()' }[value] ?? value.slice(1, value.lastIndexOf(']'));
  return splitList(types).flatMap((on) =>
    [...rights.matchAll(/(\w+)\[([^\],]+)(?:,([^\]]+))?\]/g)]
      .flatMap(([, right, b, c]) => expand(right, b, c))
      .map((each) => ({ on, ...each, condition, seals })),
  );
}

/** Gives the path to the elements that a pattern concerns, and the attribute of theirs that it ends at, if any. */
function parsePattern(text) {
  const path = text.startsWith('/') ? text : `//${text}`;
  const [, owners, attribute] = /^(.*\/)(?:@|attribute::)([^\]/]+)$/s.exec(path) ?? [];
  return attribute ? { path: `${owners}self::*`, attribute } : { path };
}

export function parsePolicy(text) {
  const emptyBlock = () => ({ rules: [], hide: [], lock: [] });
  const policy = { ...emptyBlock(), roles: new Map(), options: {} };
  let block = policy;
  for (const line of text.split('\n').map((each) => each.trim())) {
    let match;
    if ((match = /^dtd \S+ root (.+)/.exec(line))) policy.roots = splitList(match[1]);
    else if ((match = /^option (\S+) = (\S+)/.exec(line))) policy.options[match[1]] = match[2];
    else if ((match = /^role (\S+)(?: extends (\S+))? \{/.exec(line)))
      policy.roles.set(match[1], (block = { parent: match[2], ...emptyBlock() }));
    else if ((match = /^annotate ([^[]+) (\w+\[[^=]+) = (.*)/.exec(line)))
      block.rules.push(...parseRules(...match.slice(1)));
    else if ((match = /^(hide|lock) (.*)/.exec(line)))
      block[match[1]].push(...splitList(match[2]).map(parsePattern));
    else if (line === '}') block = policy;
  }
  return policy;
}

const POSITIONS = {
  into: 'insertInto',
  'as first into': 'insertAsFirst',
  'as last into': 'insertAsLast',
  before: 'insertBefore',
  after: 'insertAfter',
};

function parseSource(text) {
  const attributes = [...text.matchAll(/attribute (\S+) \{'([^']*)'\}/g)].map(([, name, value]) => [
    name,
    value,
  ]);
  return attributes.length > 0
    ? { attributes }
    : { xml: text.replace(/^\((.*)\)$/s, '$1').replaceAll('>, <', '><') };
}

export function parseOperation(text) {
  let match;
  if (/^\([( ]*((insert|delete|replace|rename) |for \$)/.test(text))
    return { kind: 'list', parts: splitList(text.slice(1, -1)).map(parseOperation) };
  if ((match = /^for \$(\S+) in (.*?) return (.*)$/s.exec(text)))
    return { kind: 'for', variable: match[1], path: match[2], body: parseOperation(match[3]) };
  if ((match = /^insert nodes? (.*[>)}]) (into|as first into|as last into|before|after) (.*)$/s.exec(text))) {
    return { kind: POSITIONS[match[2]], path: match[3], source: parseSource(match[1]) };
  }
  if ((match = /^delete nodes? (.*)$/s.exec(text))) return { kind: 'delete', path: match[1] };
  if ((match = /^replace value of node (.*) with '(.*)'$/s.exec(text)))
    return { kind: 'replaceValue', path: match[1], value: match[2] };
  if ((match = /^replace node (.*) with (.*)$/s.exec(text)))
    return { kind: 'replace', path: match[1], source: parseSource(match[2]) };
  if ((match = /^rename node (.*) as '(.*)'$/s.exec(text)))
    return { kind: 'rename', path: match[1], name: match[2] };
  return { kind: 'query', path: text };
}
