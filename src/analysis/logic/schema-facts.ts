/** What the schema says of the children and attributes of an element in any valid document. */
import { closure, remember, unique } from '../../base/collections.js';
import type { Type } from '../../schema/grammar.js';
import { attributesOf, WILD_ATTRIBUTE } from '../../schema/schema.js';
import { builtinOf } from '../../schema/values/simple-type.js';
import type { Form, Forms } from '../forms.js';

const typesAmong = (forms: Form[]): Form[] => [...new Map(forms.map((form) => [form.type, form])).values()];

export class SchemaFacts {
  private readonly singles = new Map<Type, Map<string, boolean>>();
  private readonly parentLists = new Map<string, Form[] | undefined>();

  constructor(readonly forms: Forms) {}

  /** The forms that the parent of such an element can have. Absent if it can be the document node. */
  parents(of: Form[]): Form[] | undefined {
    const keys = unique(of.map(({ key }) => key));
    return remember(this.parentLists, keys.join(), () =>
      this.forms.roots.some(({ key }) => keys.includes(key))
        ? undefined
        : unique(keys.flatMap((key) => [...this.forms.parents(key)])).flatMap((key) => this.forms.named(key)),
    );
  }

  children(of: Form[], key: string): Form[] {
    return unique(of.flatMap((form) => form.childrenNamed(key)));
  }

  /** Whether none of these can have two children of one name. */
  hasAtMostOne(of: Form[], key: string): boolean {
    return of.every((form) =>
      remember(
        remember(this.singles, form.type, () => new Map<string, boolean>()),
        key,
        () => {
          const states = form.model.automaton;
          const letters = form.childrenNamed(key).map(({ letter }) => letter);
          const past = (state: number): number[] =>
            letters.flatMap((each) => states[state]?.next.get(each) ?? []);
          const later = closure(
            [...states.keys()].flatMap(past),
            (state) => states[state]?.next.values() ?? [],
          );
          return [...later].every((state) => past(state).length === 0);
        },
      ),
    );
  }

  /** The sets of these names that can be among the children together, each as bits. */
  childSets(of: Form[], keys: string[]): Set<number> {
    const sets = new Set(of.some(({ declaration }) => declaration.nil === 'any') ? [0] : []);
    const size = 2 ** keys.length;
    for (const form of typesAmong(of)) {
      const states = form.model.automaton;
      const bits = new Map<string, Set<number>>();
      for (const { letter, key } of form.children)
        remember(bits, letter, () => new Set()).add(keys.includes(key) ? 2 ** keys.indexOf(key) : 0);
      const reached = closure([0], (both) =>
        [...(states[Math.floor(both / size)]?.next ?? [])].flatMap(([letter, state]) =>
          [...(bits.get(letter) ?? [0])].map((bit) => state * size + ((both % size) | bit)),
        ),
      );
      for (const both of reached) if (states[Math.floor(both / size)]?.final) sets.add(both % size);
    }
    return sets;
  }

  /** Whether a condition finds an attribute there, if it always does or never does. */
  hasAttribute(of: Form[], key: string): boolean | undefined {
    const { schema } = this.forms;
    const isAlways = ({ attributes }: Form): boolean => {
      const use = attributes.get(key);
      return (
        use !== undefined &&
        (use.required || (use.default !== undefined && schema.grammar.language === 'DTD'))
      );
    };
    const isNever = (form: Form): boolean =>
      schema
        .typesOfName(form.key)
        .every((type) => !attributesOf(type).has(key) && !attributesOf(type).has(WILD_ATTRIBUTE));
    if (key.startsWith('@xsi:')) return undefined;
    return of.every(isAlways) ? true : of.every(isNever) ? false : undefined;
  }

  /** All that a condition can read in an attribute, if that is a list of words. */
  valuesOf(of: Form[], key: string): string[] | undefined {
    const types = unique(of.flatMap((form) => this.forms.schema.typesOfName(form.key)));
    if (key.startsWith('@xsi:') || types.some((type) => attributesOf(type).has(WILD_ATTRIBUTE)))
      return undefined;
    const uses = types.flatMap((type) => attributesOf(type).get(key) ?? []);
    if (!uses.every(({ value }) => value.among && builtinOf(value)?.primitive === 'string')) return undefined;
    const values = unique(uses.flatMap((use) => [use.value.among ?? [], use.default ?? []].flat()));
    return values.some((value) => /\s/.test(value)) ? undefined : values;
  }
}
