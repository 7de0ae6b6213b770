/** Gives a draft the values that identity constraints ask for: keys that differ, and references that find one. */
import { unique } from '../../base/collections.js';
import type { ConstraintPath, IdentityConstraint } from '../../schema/grammar.js';
import { hasName, oneName } from '../../schema/name-class.js';
import { samplesOf } from '../../schema/values/samples.js';
import type { Draft, Drafter } from './sample-element.js';

/** An element's text, or one of its attributes. */
interface Field {
  draft: Draft;
  attribute?: string;
}

const passes = (step: string, key: string): boolean => hasName(oneName(step), key);

const valueOf = ({ draft, attribute }: Field): string | undefined =>
  attribute === undefined ? draft.text : draft.attributes.get(attribute);

function setValue({ draft, attribute }: Field, value: string): void {
  if (attribute === undefined) draft.text = value;
  else draft.attributes.set(attribute, value);
}

function choicesFor({ draft: { form }, attribute }: Field): string[] {
  const type = attribute === undefined ? form.type.value : form.attributes.get(attribute)?.value;
  return type ? samplesOf(type) : [];
}

class Keys {
  /** @param coming gives the new elements that will be an element's children too */
  constructor(
    private readonly drafter: Drafter,
    private readonly coming: (parent: Draft) => Draft[],
  ) {}

  settle(scope: Draft): void {
    const { constraints = [] } = scope.form.declaration;
    for (const constraint of constraints)
      if (constraint.refer) this.provide(scope, constraint, constraint.refer);
    for (const constraint of constraints) if (!constraint.refer) this.separate(scope, constraint);
    for (const constraint of constraints)
      if (constraint.refer) this.point(scope, constraint, constraint.refer);
  }

  under(draft: Draft): Draft[] {
    return [draft, ...[...draft.children, ...this.coming(draft)].flatMap((child) => this.under(child))];
  }

  /** @param grows whether to add what is missing */
  private along(start: Draft, paths: ConstraintPath[], grows: boolean): Field[] {
    const reach = ({ deep, steps }: ConstraintPath, adds: boolean): Field[] =>
      steps.reduce<Field[]>(
        (fields, step) =>
          fields.flatMap(({ draft }): Field[] => {
            if (step.startsWith('@'))
              return (adds ? draft.form : draft).attributes.has(step) ? [{ draft, attribute: step }] : [];
            const found = [...draft.children, ...this.coming(draft)].filter(({ type }) => passes(step, type));
            const forms = draft.form.children.filter(({ key }) => passes(step, key));
            const added = found.length === 0 && adds ? this.drafter.addChild(draft, forms) : undefined;
            return (added ? [added] : found).map((each) => ({ draft: each }));
          }),
        (deep ? this.under(start) : [start]).map((draft) => ({ draft })),
      );
    const found = paths.flatMap((path) => reach(path, false));
    return found.length > 0 || !grows
      ? found
      : paths.slice(0, 1).flatMap((path) => reach(path, true).slice(0, 1));
  }

  /** The fields of each selected element that has them all. */
  private rows(
    scope: Draft,
    { selector, fields }: IdentityConstraint,
    completes: boolean,
    grows = false,
  ): Field[][] {
    return unique(this.along(scope, selector, grows).map(({ draft }) => draft))
      .map((draft) => fields.flatMap((paths) => this.along(draft, paths, completes).slice(0, 1)))
      .filter((row) => row.length === fields.length);
  }

  private provide(scope: Draft, reference: IdentityConstraint, key: IdentityConstraint): void {
    if (this.rows(scope, reference, false).length === 0) return;
    for (const field of this.rows(scope, key, true, true)[0] ?? [])
      setValue(field, valueOf(field) ?? choicesFor(field)[0] ?? '');
  }

  private separate(scope: Draft, constraint: IdentityConstraint): void {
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

  private point(scope: Draft, reference: IdentityConstraint, key: IdentityConstraint): void {
    const [target = []] = this.rows(scope, key, false);
    for (const row of this.rows(scope, reference, false))
      row.forEach((field, i) => setValue(field, (target[i] && valueOf(target[i])) ?? ''));
  }
}

/** @param source a new element, with the one that is to hold it */
export function settleKeys(drafter: Drafter, root: Draft, source?: [holder: Draft | undefined, Draft]): void {
  const keys = new Keys(drafter, (parent) => (source && source[0] === parent ? [source[1]] : []));
  for (const draft of keys.under(root).reverse()) keys.settle(draft);
}
