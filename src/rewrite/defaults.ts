/**
 * Omitted attributes. In a condition they have their default, but they are no nodes, and XPath can't make
 * any. So each has a stand-in: just its value where nothing else is asked of it, or else a map that also
 * holds its owner and name.
 */
import {
  and,
  binary,
  call,
  DOT,
  ELEMENT,
  EMPTY,
  exists,
  filter,
  first,
  forEach,
  from,
  ifElse,
  isEmpty,
  isKind,
  literal,
  lookup,
  map,
  named,
  NODE,
  not,
  path,
  record,
  sequence,
  step,
} from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import type { ReadRules } from './read-rules.js';
import { onlyElements, type Shape } from './shape.js';
import type { Toolkit } from './toolkit.js';
import { defaultsFor } from './type-facts.js';

export const isNode = (item: Expr): Expr => ({ kind: 'instance', value: item, test: NODE });
export const ownerOf = (standIn: Expr): Expr => lookup(standIn, 'owner');
export const valueOf = (standIn: Expr): Expr => lookup(standIn, 'value');
/** A node itself, or a stand-in's owner. */
export const anchorOf = (item: Expr): Expr => ifElse(isNode(item), item, ownerOf(item));

/** The stand-ins for the context node's omitted attributes: those of one name, or all. */
export function omittedAttributes(
  read: ReadRules,
  owner: Shape,
  key: string | undefined,
  valuesOnly: boolean,
): Expr {
  const defaults = defaultsFor(read.kit, read.setting, owner.elements, key);
  const standIns = (at: Expr): Expr =>
    sequence(
      ...defaults.map((each) => {
        const { key: name, value } = each;
        const omitted = not(exists(from(at, step('attribute', named(name)))));
        const standIn = valuesOnly
          ? literal(value)
          : record([
              ['owner', at],
              ['name', literal(name)],
              ['value', literal(value)],
            ]);
        return ifElse(and(omitted, each.appliesTo(at), read.showsAttribute(at, name)), standIn, EMPTY);
      }),
    );
  const summary = `The schema's defaults for an element that omits ${key ?? 'attributes'}.`;
  const spec = { stem: `default-${key ?? 'attributes'}`, summary, parameters: [$.node], returns: 'item()*' };
  const found = read.kit.helpers.define(spec, () => standIns($.node))(DOT);
  return onlyElements(owner) || isEmpty(found) ? found : map(filter(DOT, isKind(DOT, ELEMENT)), found);
}

/** What `|` does for nodes alone: document order, and no repeats. A stand-in follows its owner. */
export function merged(kit: Toolkit, items: Expr): Expr {
  const summary = 'Nodes and stand-ins for omitted attributes, in document order and each once.';
  return kit.shared({ stem: 'merge', summary, parameters: [$.items], returns: 'item()*' }, () => {
    const anchors = path(map($.items, anchorOf(DOT)), step('self', NODE));
    const itself = first(filter(filter($.items, isNode(DOT)), binary(DOT, 'is', $.node)));
    const owned = filter(filter($.items, not(isNode(DOT))), binary(ownerOf(DOT), 'is', $.node));
    const names = call('distinct-values', map(owned, lookup(DOT, 'name')));
    const standIns = forEach($.key, names, first(filter(owned, binary(lookup(DOT, 'name'), '=', $.key))));
    return forEach($.node, anchors, sequence(itself, standIns));
  })(items);
}
