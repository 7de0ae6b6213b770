/** `xs:simpleType`, and the facets of a restriction. */
import { isQName } from '../../base/xml.js';
import { expandName, type SchemaNode } from '../schema-tree.js';
import { leavesOf } from '../term.js';
import type { Space } from '../values/builtin-types.js';
import { checkedPattern, rangeFacet } from '../values/facets.js';
import { seemsToFit } from '../values/samples.js';
import { type Facets, holdsQNames, restricted, type SimpleType, unionOf } from '../values/simple-type.js';

/** A value that the schema gives. If it is a qualified name, its prefix means something only there. */
export function valueIn(node: SchemaNode, type: SimpleType, text: string): string {
  if (!holdsQNames(type)) return text;
  if (type.variety === 'list') {
    const item = unionOf(leavesOf(type.items));
    return (text.match(/\S+/g) ?? []).map((word) => valueIn(node, item, word)).join(' ');
  }
  if (type.variety === 'union') {
    const fits = (member: SimpleType): boolean =>
      holdsQNames(member) ? (text.match(/\S+/g) ?? []).every(isQName) : seemsToFit(member, text);
    const member = type.members.find(fits);
    return member ? valueIn(node, member, text) : text;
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
