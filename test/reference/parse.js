/**
 * Reads the plain DTDs, policies and operations that the tests write: no entities, and one statement to a
 * line. Like the rest of this folder, it shares no code with the compiler.
 */

export function parseDtd(text) {
  const types = new Map();
  for (const [, name, model] of text.matchAll(/<!ELEMENT (\S+) ([^>]+)>/g)) {
    types.set(name, { elementContent: model.startsWith('(') && !model.includes('#PCDATA'), defaults: [] });
  }
  for (const [, name, list] of text.matchAll(/<!ATTLIST (\S+)([^>]+)>/g)) {
    for (const [, attribute, value] of list.matchAll(
      /(\S+) +(?:\([^)]*\)|[A-Z]+) +(?:#FIXED +)?"([^"]*)"/g,
    )) {
      types.get(name).defaults.push([attribute, value]);
    }
  }
  return types;
}

function parseRules(on, rights, value) {
  const seals = value.endsWith('_h');
  const condition =
    { Y: 'true()', N: 'false()', N_h: 'false()' }[value] ?? value.slice(1, value.lastIndexOf(']'));
  return [...rights.matchAll(/(\w+)\[([^\],]+)(?:,([^\]]+))?\]/g)].flatMap(([, right, b, c]) => {
    const all = [
      ['insertInto'],
      ['delete'],
      ['replaceValue'],
      ...(b.startsWith('@') ? [] : [['replace', b]]),
    ];
    return (right === 'update' ? all : [[right, c]]).map(([each, into]) => ({
      on,
      right: each,
      b,
      c: into,
      condition,
      seals,
    }));
  });
}

export function parsePolicy(text) {
  const policy = { rules: [], roles: new Map(), options: {} };
  let block = policy;
  for (const line of text.split('\n').map((each) => each.trim())) {
    let match;
    if ((match = /^dtd \S+ root (\S+)/.exec(line))) policy.root = match[1];
    else if ((match = /^option (\S+) = (\S+)/.exec(line))) policy.options[match[1]] = match[2];
    else if ((match = /^role (\S+)(?: extends (\S+))? \{/.exec(line)))
      policy.roles.set(match[1], (block = { parent: match[2], rules: [] }));
    else if ((match = /^annotate (\S+) ([^=]+) = (.*)/.exec(line)))
      block.rules.push(...parseRules(...match.slice(1)));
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
