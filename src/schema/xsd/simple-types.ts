/** `xs:simpleType`, and the facets of a restriction. */
import { fail } from '../../base/diagnostic.js';
import { expandName, type SchemaNode } from '../schema-tree.js';
import type { Space } from '../values/builtin-types.js';
import { checkedPattern, rangeFacet } from '../values/facets.js';
import { builtinOf, type Facets, holdsQNames, restricted, type SimpleType } from '../values/simple-type.js';

/** A value that the schema gives. If it is a qualified name, its prefix means something only there. */
export function valueIn(node: SchemaNode, type: SimpleType, text: string): string {
  if (!holdsQNames(type)) return text;
  if (!builtinOf(type)) {
    const message = 'polc does not enforce given values of a list or a union of qualified names.';
    fail('unsupported', node.where, message, 'Give them to the type of the items or members.');
  }
  const { uri, local } = expandName(text, node);
  return `{${uri}}${local}`;
}

export function withFacets(base: SimpleType, restriction: SchemaNode): SimpleType {
  const facets: Facets = {};
  const patterns: string[] = [];
  for (const node of restriction.children) {
    const value = node.attributes.get('value') ?? '';
    if (node.name === 'pattern') patterns.push(checkedPattern(value, node.where));
    else if (node.name === 'enumeration') (facets.among ??= []).push(valueIn(node, base, value));
    else if (node.name === 'whiteSpace') facets.whiteSpace = value.trim() as Space;
    else Object.assign(facets, rangeFacet(node.name, value, node.where));
  }
  // The patterns of one restriction are alternatives.
  if (patterns.length > 0) facets.patterns = [patterns.join('|')];
  return Object.keys(facets).length > 0 ? restricted(base, facets) : base;
}
