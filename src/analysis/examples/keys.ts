/** Gives a sample the values that identity constraints ask for: keys that differ, and references that find one. */
import { unique } from '../../base/collections.js';
import type { ConstraintPath, IdentityConstraint } from '../../schema/grammar.js';
import { hasName, oneName } from '../../schema/name-class.js';
import { samplesOf } from '../../schema/values/samples.js';
import type { SampleElement } from './sample-element.js';
import type { SampleMaker } from './sample-maker.js';

/** An element's text, or one of its attributes. */
interface Field {
  element: SampleElement;
  attribute?: string;
}

const passes = (step: string, key: string): boolean => hasName(oneName(step), key);

const valueOf = ({ element, attribute }: Field): string | undefined =>
  attribute === undefined ? element.text : element.attributes.get(attribute);

function setValue({ element, attribute }: Field, value: string): void {
  if (attribute === undefined) element.text = value;
  else element.attributes.set(attribute, value);
}

function choicesFor({ element: { form }, attribute }: Field): string[] {
  const type = attribute === undefined ? form.type.value : form.attributes.get(attribute)?.value;
  return type ? samplesOf(type) : [];
}

class Keys {
  /** @param coming gives the new elements that will be an element's children too */
  constructor(
    private readonly maker: SampleMaker,
    private readonly coming: (parent: SampleElement) => SampleElement[],
  ) {}

  settle(scope: SampleElement): void {
    const { constraints = [] } = scope.form.declaration;
    for (const constraint of constraints)
      if (constraint.refer) this.provide(scope, constraint, constraint.refer);
    for (const constraint of constraints) if (!constraint.refer) this.separate(scope, constraint);
    for (const constraint of constraints)
      if (constraint.refer) this.point(scope, constraint, constraint.refer);
  }

  under(element: SampleElement): SampleElement[] {
    return [element, ...[...element.elements, ...this.coming(element)].flatMap((child) => this.under(child))];
  }

  /** @param grows whether to add what is missing */
  private along(start: SampleElement, paths: ConstraintPath[], grows: boolean): Field[] {
    const reach = ({ deep, steps }: ConstraintPath, adds: boolean): Field[] =>
      steps.reduce<Field[]>(
        (fields, step) =>
          fields.flatMap(({ element }): Field[] => {
            if (step.startsWith('@'))
              return (adds ? element.form : element).attributes.has(step)
                ? [{ element, attribute: step }]
                : [];
            const found = [...element.elements, ...this.coming(element)].filter(({ type }) =>
              passes(step, type),
            );
            const forms = element.form.children.filter(({ key }) => passes(step, key));
            const added =
              found.length === 0 && adds && forms[0] ? this.maker.addChild(element, forms[0]) : undefined;
            return (added ? [added] : found).map((each) => ({ element: each }));
          }),
        (deep ? this.under(start) : [start]).map((element) => ({ element })),
      );
    const found = paths.flatMap((path) => reach(path, false));
    return found.length > 0 || !grows
      ? found
      : paths.slice(0, 1).flatMap((path) => reach(path, true).slice(0, 1));
  }

  /** The fields of each selected element that has them all. */
  private rows(
    scope: SampleElement,
    { selector, fields }: IdentityConstraint,
    completes: boolean,
    grows = false,
  ): Field[][] {
    return unique(this.along(scope, selector, grows).map(({ element }) => element))
      .map((element) => fields.flatMap((paths) => this.along(element, paths, completes).slice(0, 1)))
      .filter((row) => row.length === fields.length);
  }

  private provide(scope: SampleElement, reference: IdentityConstraint, key: IdentityConstraint): void {
    if (this.rows(scope, reference, false).length === 0) return;
    for (const field of this.rows(scope, key, true, true)[0] ?? [])
      setValue(field, valueOf(field) ?? choicesFor(field)[0] ?? '');
  }

  private separate(scope: SampleElement, constraint: IdentityConstraint): void {
    const taken = new Set<string | undefined>();
    for (const row of this.rows(scope, constraint, constraint.kind === 'key')) {
      row.forEach((field, i) => {
        const value = [valueOf(field), ...choicesFor(field)].find(
          (each) => each !== undefined && (i > 0 || !taken.has(each)),
        );
        if (value !== undefined) setValue(field, value);
        if (i === 0) taken.add(value);
      });
    }
  }

  private point(scope: SampleElement, reference: IdentityConstraint, key: IdentityConstraint): void {
    const [target = []] = this.rows(scope, key, false);
    for (const row of this.rows(scope, reference, false))
      row.forEach((field, i) => setValue(field, (target[i] && valueOf(target[i])) ?? ''));
  }
}

/** @param source a new element, with the one that is to hold it */
export function settleKeys(
  maker: SampleMaker,
  root: SampleElement,
  source?: [holder: SampleElement | null | undefined, SampleElement],
): void {
  const keys = new Keys(maker, (parent) => (source && source[0] === parent ? [source[1]] : []));
  for (const element of keys.under(root).reverse()) keys.settle(element);
}
