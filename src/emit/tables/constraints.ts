/** Identity constraints as rows for xquery/typed/keys.xq. */
import { remember, unique } from '../../base/collections.js';
import {
  childrenOf,
  type ConstraintPath,
  type Declaration,
  declarationsUnder,
  type IdentityConstraint,
  typesOf,
} from '../../schema/grammar.js';
import { stringLiteral } from '../../xquery/escape.js';
import { recordOf, Rows, stringsOf } from './rows.js';

const spelled = (paths: ConstraintPath[]): string =>
  paths.map(({ deep, steps }) => [...(deep ? ['//'] : []), ...steps].join(' ') || '.').join('|');

export class ConstraintRows {
  readonly rows = new Rows();
  /** The last steps of fields that are attributes. */
  readonly attributeFields: string[];
  private readonly numbers = new Map<IdentityConstraint, number>();

  /** @param defaulted the attributes that have a default somewhere */
  constructor(
    private readonly declarations: Declaration[],
    private readonly defaulted: Set<string>,
  ) {
    this.attributeFields = declarations
      .flatMap(({ constraints = [] }) => constraints.flatMap(({ fields }) => fields.flat()))
      .flatMap(({ steps }) => steps.filter((step) => step.startsWith('@')));
  }

  add(constraint: IdentityConstraint): number {
    return remember(this.numbers, constraint, () => {
      const { kind, name, selector, fields, refer } = constraint;
      const reads = unique([constraint, refer ?? []].flat().flatMap((each) => this.namesRead(each)));
      const scopes = this.declarations.filter(({ constraints }) => constraints?.includes(constraint));
      const inner = declarationsUnder(scopes.flatMap(typesOf).flatMap(childrenOf));
      const row = recordOf({
        name: stringLiteral(name),
        'is-key': kind === 'key' && 'true()',
        selector: stringLiteral(spelled(selector)),
        fields: stringsOf(fields.map(spelled)),
        refers: refer && this.add(refer),
        nests: scopes.some((scope) => inner.has(scope)) && 'true()',
        reads: !reads.some((each) => each.endsWith('*')) && stringsOf(reads),
      });
      return this.rows.add(`${this.numbers.size} ${row}`, () => row);
    });
  }

  /** An edit that involves none of these names leaves a constraint as it is. `*` is any name. */
  private namesRead({ kind, selector, fields }: IdentityConstraint): string[] {
    const ends = fields.flat().map(({ steps }) => steps.at(-1));
    const isByPresence = kind !== 'key' && ends.every((end) => end !== undefined && !this.defaulted.has(end));
    return [
      ...ends.filter((end) => end !== undefined),
      ...(isByPresence ? [] : selector.map(({ steps }) => steps.at(-1) ?? '*')),
    ];
  }
}
