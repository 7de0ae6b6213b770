/**
 * Turns a path or condition into plain XPath 1.0 on one tree that holds all that it can reach:
 *
 *     <_none> <_doc>first document</_doc> <_doc>second document</_doc> <_none>new()</_none> </_none>
 *
 * A `_doc` stands for a document node, and a `_none` for no node at all.
 */
const DOCUMENTS = '/_none/_doc';
const TOKEN = /'[^']*'|"[^"]*"|-?\d+(?:\.\d+)?|\$?[\p{L}_][\p{L}\d_.-]*|\.\.|\/\/|::|[!<>]=|\S/gu;
const STEP_START = /^[\p{L}_*@.]/u;
const SCALAR = /^(['"\d-]|(concat|normalize-space|string-length|count|position|last|true|false)\()/;
const STEPS = new Map([
  ['*', '*[not(self::_doc or self::_none)]'],
  ['..', 'parent::*[not(self::_none)]'],
]);

function containsToken(a, b, size) {
  const token = `normalize-space(${b})`;
  const holds = (text) => `contains(concat(' ', normalize-space(${text}), ' '), concat(' ', ${token}, ' '))`;
  // A predicate would move the context of `b`, so unless that is a literal each node is asked for by number.
  const found = SCALAR.test(a)
    ? holds(a)
    : /^'[^']*'$/.test(b)
      ? `(${a})[${holds('.')}]`
      : Array.from({ length: size }, (_, i) => holds(`(${a})[${i + 1}]`)).join(' or ');
  return `(${token} != '' and not(contains(${token}, ' ')) and (${found}))`;
}

function call(name, [a, b, ...more], size) {
  if (name === 'contains-token') return containsToken(a, b, size);
  if (name === 'ends-with')
    return `(substring(${a}, string-length(${a}) - string-length(${b}) + 1) = string(${b}))`;
  return `${name}(${[a, b, ...more].filter(Boolean).join(', ')})`;
}

/**
 * @param bindings XPath for each `$name`, and for `old()`, `new()` and `changed()`
 * @param isCondition whether it has a context node; a path starts at every document
 * @param isForest whether there are several documents; in a predicate, `/` is that of the context node
 * @param size no node-set is larger
 */
export function translate(text, { bindings, isCondition, isForest, size }) {
  const tokens = text.match(TOKEN);

  /** Reads up to and including the bracket that closes a list. */
  function list(inPredicate) {
    const items = [expression(inPredicate)];
    while (tokens.shift() === ',') items.push(expression(inPredicate));
    return items;
  }

  function expression(inPredicate) {
    let out = '';
    // What came last: nothing of this `operand` yet, the first half of a `step`, or something `complete`.
    let state = 'operand';
    while (tokens.length > 0 && !')],'.includes(tokens[0])) {
      const token = tokens.shift();
      const before = state;
      state = 'complete';
      if (before === 'complete' && /^(and|or|[|=<>]|[!<>]=)$/.test(token)) {
        out += ` ${token} `;
        state = 'operand';
      } else if (token === '[') out += `[${list(true)}]`;
      else if (token === '(') out += `(${list(inPredicate)})`;
      else if (token.startsWith('$')) out += bindings[token];
      else if (token === '/' || token === '//') {
        if (before === 'operand') out += inPredicate && isForest ? 'ancestor-or-self::_doc' : DOCUMENTS;
        if (STEP_START.test(tokens[0] ?? '')) [out, state] = [out + token, 'step'];
      } else if (tokens[0] === '(' && token !== 'text') {
        tokens.shift();
        const items = list(inPredicate);
        out += bindings[`${token}()`] ?? call(token, items, size);
      } else {
        if (before === 'operand' && !inPredicate && STEP_START.test(token)) out += `${DOCUMENTS}/`;
        out += STEPS.get(token) ?? token;
        if (token === '@' || token === '::') state = 'step';
      }
    }
    return out;
  }

  return expression(isCondition);
}
