/**
 * An attribute's value as conditions read it. XML trims and collapses the spaces in every type but CDATA, which
 * an engine's parser has done only if it read the DTD. XML Schema's types do the same, to tabs and line breaks too.
 */
import { groupBy } from '../base/collections.js';
import { WILD_ATTRIBUTE } from '../schema/schema.js';
import { ignoresPadding } from '../schema/values/simple-type.js';
import {
  and,
  binary,
  call,
  DOT,
  ELEMENT,
  filter,
  from,
  ifElse,
  literal,
  map,
  or,
  step,
  strings,
} from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { includes, type Names } from './shape.js';
import type { Toolkit } from './toolkit.js';

/** Of the attributes with these names: those that hold tokens wherever they are declared, and the owners of the others that do. */
function tokenAttributes(kit: Toolkit, names: Names): { always: string[]; owned: string[]; all: boolean } {
  const { schema } = kit.policy;
  return kit.remembered(`tokens ${String(names)}`, () => {
    const declared = [...schema.reachable].flatMap((owner) =>
      [...schema.type(owner).attributes]
        .filter(([key]) => includes(names, key) && key !== WILD_ATTRIBUTE)
        .map(([key, uses]) => ({ owner, key, isToken: uses.some(({ value }) => ignoresPadding(value)) })),
    );
    const groups = [...groupBy(declared, ({ key }) => key)];
    const always = groups.filter(([, all]) => all.every(({ isToken }) => isToken)).map(([key]) => key);
    const owned = declared.filter(({ key, isToken }) => isToken && !always.includes(key));
    return {
      always,
      owned: owned.map(({ owner, key }) => owner + key),
      all: names !== 'any' && always.length === names.length,
    };
  });
}

export function canHoldTokens(kit: Toolkit, names: Names): boolean {
  const { always, owned } = tokenAttributes(kit, names);
  return always.length + owned.length > 0;
}

/** The value of an attribute with one of these names, or the attribute itself where that can be no different. */
export function attributeValue(kit: Toolkit, attribute: Expr, names: Names, owner?: Expr): Expr {
  const { always, owned, all } = tokenAttributes(kit, names);
  if (always.length + owned.length === 0) return attribute;
  const spec = {
    stem: all ? 'tokens-of' : 'value-of-attribute',
    summary: `An attribute's value, with its spaces trimmed and collapsed${all ? '' : ' where its type says so'}.`,
    parameters: owned.length > 0 ? [$.node, $.found] : [$.node],
    returns: 'xs:string',
  };
  const build = (): Expr => {
    const text = call('string', $.node);
    const spaced = kit.policy.schema.grammar.dtd
      ? text
      : call('translate', text, literal('\t\n\r'), literal('   '));
    const isAmong = (values: string[], key: Expr): Expr[] =>
      values.length > 0 ? [binary(key, '=', strings(values))] : [];
    const holdsTokens = or(
      ...isAmong(always, kit.type($.node)),
      ...isAmong(owned, call('concat', map($.found, kit.type(DOT)), kit.type($.node))),
    );
    const tokens = filter(call('tokenize', spaced, literal(' ')), binary(DOT, '!=', literal('')));
    return ifElse(
      and(call('contains', spaced, literal(' ')), ...(all ? [] : [holdsTokens])),
      call('string-join', tokens, literal(' ')),
      text,
    );
  };
  return kit.helpers.define(spec, build)(
    attribute,
    ...(owned.length > 0 ? [owner ?? from(attribute, step('parent', ELEMENT))] : []),
  );
}
