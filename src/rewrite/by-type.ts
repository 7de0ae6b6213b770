/** Facts about an element that depend on its type, where its name alone does not tell that. */
import { classesFor } from '../schema/contexts.js';
import type { Type } from '../schema/grammar.js';
import { XSI_TYPE } from '../schema/names.js';
import {
  and,
  binary,
  bind,
  call,
  DOT,
  ELEMENT,
  EMPTY,
  exists,
  filter,
  first,
  from,
  ifElse,
  literal,
  map,
  named,
  not,
  sequence,
  step,
  strings,
  TRUE,
} from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import type { Toolkit } from './toolkit.js';

/** The tree in which an element is typed. In a view, nothing hidden has a say. */
export interface Setting {
  /** Tells the functions of different settings apart. */
  role?: string;
  variant?: string;
  parentOf(element: Expr): Expr;
  showsAttribute(element: Expr, key: string): Expr;
}

export const REAL_DOCUMENT: Setting = {
  parentOf: (element) => from(element, step('parent', ELEMENT)),
  showsAttribute: () => TRUE,
};

/** The first of some keys that a table has, or else `otherwise`. */
function firstCell(entries: [string, number][], keys: Expr[], otherwise: Expr): Expr {
  if (entries.length === 0) return otherwise;
  const table = literal(` ${entries.map(([key, number]) => `${key}>${number} `).join('')}`);
  const cell = call(
    'substring-before',
    call('substring-after', table, call('concat', literal(' '), DOT, literal('>'))),
    literal(' '),
  );
  return first(sequence(filter(map(sequence(...keys), cell), binary(DOT, '!=', literal(''))), otherwise));
}

/**
 * Gives a function for an element's class, and the classes that have each outcome of a fact.
 * @param stem says what the fact is
 */
export function byType<Fact>(
  kit: Toolkit,
  setting: Setting,
  stem: string,
  factOf: (types: Type[]) => Fact,
): (element: Expr, fact: Fact) => Expr {
  const {
    facts,
    usual,
    exceptions,
    top,
    named: byName,
    unchecked,
  } = kit.remembered(`classes ${stem}`, () => classesFor(kit.policy.schema, factOf));
  const summary = `An element's class, which follows from its parent's and tells ${stem.replaceAll('-', ' ')}.`;
  const spec = {
    stem: `class-for-${stem}`,
    summary,
    parameters: [$.node],
    returns: 'xs:string',
    role: setting.role,
  };
  const classOf = kit.shared(
    spec,
    (self) => {
      const cells = exceptions.flatMap((table, i) =>
        [...table].map(([cell, number]): [string, number] => [`${i}/${cell}`, number]),
      );
      const under = (cell: Expr): Expr => call('concat', $.local, literal('/'), cell);
      const wildcards = cells.some(([cell]) => cell.endsWith('*'))
        ? [call('concat', call('substring-before', $.key, literal(':')), literal(':*')), literal('*')]
        : [];
      // Only the root element of a document is typed as a root. One that stands alone may be any of its name.
      const above = map(setting.parentOf($.node), self(DOT));
      const atTop = ifElse(
        exists(from($.node, step('parent', { kind: 'document-node' }))),
        literal(String(top)),
        EMPTY,
      );
      const byPlace = bind(
        $.key,
        kit.type($.node),
        bind(
          $.local,
          call('string', first(sequence(above, atTop))),
          firstCell([...cells, ...usual], [...[$.key, ...wildcards].map(under), $.key], literal('0')),
        ),
      );
      if (byName.size === 0) return byPlace;
      const given = from($.node, step('attribute', named(XSI_TYPE)));
      const isChecked =
        unchecked.length > 0 ? not(binary($.type, '=', strings(unchecked.map(String)))) : TRUE;
      const counts = and(exists(given), isChecked, setting.showsAttribute($.node, XSI_TYPE));
      return bind(
        $.type,
        byPlace,
        ifElse(counts, firstCell([...byName], [kit.localTypeName(given)], $.type), $.type),
      );
    },
    setting.variant,
  );
  return (element, fact) =>
    binary(classOf(element), '=', strings(facts.flatMap((each, i) => (each === fact ? [String(i)] : []))));
}
