/** What rewriting asks of an element's type. Each is decided by the element's name wherever that is enough. */
import { groupBy, unique } from '../base/collections.js';
import { holdsText, type Type } from '../schema/grammar.js';
import { attributesOf, type Schema, WILD } from '../schema/schema.js';
import { and, FALSE, or, TRUE } from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { byType, REAL_DOCUMENT, type Setting } from './by-type.js';
import { includes, type Names } from './shape.js';
import type { Toolkit } from './toolkit.js';

const declaredNames = (schema: Schema): string[] => [...schema.types.keys()].filter((key) => key !== WILD);

const holdsOnlyElements = (types: Type[]): boolean =>
  !types.some(holdsText) && types.some(({ isEmpty }) => !isEmpty);

/** Whether an element has element content, so that blanks in it are indentation. */
export function hasElementContent(kit: Toolkit, node: Expr): Expr {
  const summary = 'Whether an element may hold only elements, so that blanks in it are indentation.';
  const spec = { stem: 'holds-elements', summary, parameters: [$.node], returns: 'xs:boolean' };
  return kit.shared(spec, () => {
    const { schema } = kit.policy;
    const verdicts = groupBy(declaredNames(schema), (key) => {
      const types = schema.typesOfName(key);
      return holdsOnlyElements(types)
        ? 'yes'
        : types.some((type) => holdsOnlyElements([type]))
          ? 'maybe'
          : 'no';
    });
    const [yes = [], maybe = []] = [verdicts.get('yes'), verdicts.get('maybe')];
    const byItsType = (): Expr => byType(kit, REAL_DOCUMENT, 'content', holdsOnlyElements)($.node, true);
    return or(
      kit.isAmong($.node, yes),
      maybe.length > 0 ? and(kit.isAmong($.node, maybe), byItsType()) : FALSE,
    );
  })(node);
}

/** A default that some elements give an attribute. */
export interface Default {
  key: string;
  value: string;
  /** Whether an element is one of those. */
  appliesTo(element: Expr): Expr;
}

const defaultsOf = (types: Type[], key: string): (string | undefined)[] =>
  unique(
    types.map(
      (type) =>
        attributesOf(type)
          .get(key)
          ?.find((use) => use.default !== undefined)?.default,
    ),
  );

/** The defaults of the elements with some names: for one attribute, or for all. */
export function defaultsFor(kit: Toolkit, setting: Setting, owners: Names, wanted?: string): Default[] {
  const { schema } = kit.policy;
  const names = declaredNames(schema).filter((owner) => includes(owners, owner));
  const found = names.flatMap((owner) =>
    [...schema.type(owner).attributes]
      .filter(([key, uses]) => key === (wanted ?? key) && uses.some((use) => use.default !== undefined))
      .flatMap(([key]) => {
        const values = defaultsOf(schema.typesOfName(owner), key);
        return values.flatMap((value) =>
          value === undefined ? [] : [{ owner, key, value, isSure: values.length === 1 }],
        );
      }),
  );
  return [...groupBy(found, ({ key, value }) => `${key} ${value}`).values()].flatMap((group) =>
    group.slice(0, 1).map(({ key, value }) => ({
      key,
      value,
      appliesTo(element) {
        const isAmong = (isSure: boolean): Expr => {
          const keys = group.filter((each) => each.isSure === isSure).map(({ owner }) => owner);
          return owners !== 'any' && owners.length === keys.length
            ? TRUE
            : kit.byName(
                element,
                keys.map((each) => [each, TRUE]),
                FALSE,
              );
        };
        if (group.every(({ isSure }) => isSure)) return isAmong(true);
        const hasIt = byType(kit, setting, `default-of-${key.slice(1)}`, (types) =>
          agreedDefault(types, key),
        );
        return or(isAmong(true), and(isAmong(false), hasIt(element, value)));
      },
    })),
  );
}

/** Types that compete in one place never differ in a default, so these do only for an element that is out of place. */
function agreedDefault(types: Type[], key: string): string | undefined {
  const values = defaultsOf(types, key).filter((value) => value !== undefined);
  return values.length === 1 ? values[0] : undefined;
}
