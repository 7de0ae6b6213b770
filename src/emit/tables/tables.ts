/** What the library needs of a schema: its tables, and some functions that are made for it. */
import { unique } from '../../base/collections.js';
import type { Toolkit } from '../../rewrite/toolkit.js';
import { XSI_TYPE } from '../../schema/names.js';
import { type Schema, WILD_ATTRIBUTE } from '../../schema/schema.js';
import {
  and,
  binary,
  DOT,
  ELEMENT,
  exists,
  filter,
  from,
  map,
  named,
  or,
  sequence,
  step,
  strings,
} from '../../xquery/build.js';
import type { Expr } from '../../xquery/tree.js';
import { $ } from '../../xquery/variables.js';
import { dtdTables } from './dtd.js';
import { linkAttributes, linkElements } from './links.js';
import type { Tables } from './rows.js';
import { typedTables } from './typed.js';

const known = new WeakMap<Schema, Tables>();

/**
 * @param withAttributes whether attributes are checked
 * @param types those whose content is checked
 */
export function tablesOf(schema: Schema, withAttributes: boolean, types: Set<string> | 'any'): Tables {
  const { dtd } = schema.grammar;
  if (dtd && !withAttributes) return dtdTables(schema, dtd, false, types);
  const tables = known.get(schema) ?? (dtd ? dtdTables(schema, dtd, true, 'any') : typedTables(schema));
  known.set(schema, tables);
  return tables;
}

export function provideForValidity(kit: Toolkit): void {
  const { schema } = kit.policy;
  const provide = (stem: string, what: string, found: () => Expr[]): void =>
    kit.provide(
      {
        stem,
        summary: `What can be ${what} in a subtree, by its name.`,
        parameters: [$.node],
        returns: 'node()*',
      },
      () => map(from($.node, step('descendant-or-self', ELEMENT)), sequence(...found())),
    );
  const attributes = (keys: string[]): Expr[] =>
    unique(keys).flatMap((key) => (key === WILD_ATTRIBUTE ? [] : step('attribute', named(key))));
  provide('id-attributes', 'an ID', () => attributes(linkAttributes(schema, 'ID')));
  provide('reference-attributes', 'a reference', () => attributes(linkAttributes(schema, 'IDREF')));
  provide('link-holders', 'an ID or a reference', () => {
    const { names, types } = linkElements(schema);
    const given = step('attribute', named(XSI_TYPE));
    const byType =
      types.length > 0 ? [and(exists(given), binary(kit.localTypeName(given), '=', strings(types)))] : [];
    const isNamed = kit.isAmong(
      DOT,
      names.filter((name) => !name.endsWith('*')),
    );
    return [...attributes(linkAttributes(schema)), filter(DOT, or(isNamed, ...byType))];
  });
  kit.provided.set('_type', () => kit.type($.node)).set('_key', () => kit.key($.uri, $.local));
}
