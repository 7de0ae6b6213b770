/** What `new()` stands for: a copy with no parent, of what comes or of the target as it would be. */
import { ATTRIBUTE, call, construct, ELEMENT, from, NODE, step } from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { attributeValue } from './attribute-values.js';
import type { Toolkit } from './toolkit.js';

/** An element with the attributes of another, and its content unless that is given. */
export function newElement(
  like: Expr,
  name = call('node-name', like),
  content = from(like, step('child', NODE)),
): Expr {
  return call('_built', construct('element', name, from(like, step('attribute', ATTRIBUTE)), content));
}

/** An attribute with the name of another. Having no owner, it must hold its value as conditions would read it. */
export function newAttribute(
  kit: Toolkit,
  like: Expr,
  value: Expr,
  owner = from(like, step('parent', ELEMENT)),
): Expr {
  const attribute = (text: Expr): Expr => construct('attribute', call('node-name', like), text);
  const raw = attribute(value);
  const normalised = attributeValue(kit, raw, 'any', owner);
  return normalised === raw ? raw : attribute(normalised);
}
