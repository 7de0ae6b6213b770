/** The attributes of a complex type. */
import { remember } from '../../base/collections.js';
import type { AttributeList, AttributeUse } from '../grammar.js';
import { hasName, intersection, oneName, union, without } from '../name-class.js';
import { type SchemaNode, tokenOf } from '../schema-tree.js';
import { ANY_STRING, atomic, restricted, type SimpleType } from '../values/simple-type.js';
import { type Part, partsIn, type SchemaDocuments } from './documents.js';
import { valueIn } from './simple-types.js';
import { type Wildcard, wildcardOf } from './wildcards.js';

export interface Attributes {
  /** By key. One that is prohibited is undefined. */
  uses: Map<string, AttributeUse | undefined>;
  wildcard?: Wildcard;
}

/** Any element may have these. Its declaration says what the first two mean there. */
const OF_INSTANCES = Object.entries({
  type: ANY_STRING,
  nil: atomic('boolean'),
  schemaLocation: ANY_STRING,
  noNamespaceSchemaLocation: ANY_STRING,
}).map(([local, value]): [string, AttributeUse] => [
  `xsi:${local}`,
  { names: oneName(`xsi:${local}`), value, required: false },
]);

export function derivedAttributes(base: Attributes, own: Attributes, extends_: boolean): Attributes {
  const added = [...own.uses].filter(([, use]) => use !== undefined || !extends_);
  const [inherited, { wildcard }] = [extends_ ? base.wildcard : undefined, own];
  return {
    uses: new Map([...base.uses, ...added]),
    wildcard:
      wildcard && inherited
        ? { ...wildcard, names: union(wildcard.names, inherited.names) }
        : (wildcard ?? inherited),
  };
}

export class AttributeReader {
  private readonly groups = new Map<SchemaNode, Attributes>();

  /** @param valueOf the type that an `xs:attribute` names or holds */
  constructor(
    private readonly documents: SchemaDocuments,
    private readonly valueOf: (part: Part) => SimpleType,
  ) {}

  /** What a type, a derivation or a group lists itself. */
  read(holder: Part): Attributes {
    const groups = partsIn(holder, 'attributeGroup').map((part) => {
      const [, group] = this.documents.referenced(part, 'attributeGroup', tokenOf(part.node, 'ref') ?? '');
      return remember(this.groups, group.node, () => this.read(group));
    });
    const [first, ...others] = [
      ...partsIn(holder, 'anyAttribute').map((part) => wildcardOf(part, this.documents.namespaces)),
      ...groups.flatMap(({ wildcard }) => wildcard ?? []),
    ];
    return {
      uses: new Map([
        ...groups.flatMap(({ uses }) => [...uses].filter(([, use]) => use)),
        ...partsIn(holder, 'attribute').map((part) => this.local(part)),
      ]),
      wildcard: first && {
        ...first,
        names: others.map(({ names }) => names).reduce(intersection, first.names),
      },
    };
  }

  /** With a wildcard spelled out: the declared attributes that it checks, and the rest. */
  list({ uses, wildcard }: Attributes): AttributeList {
    const all = new Map(
      [...uses, ...OF_INSTANCES].flatMap(([key, use]) => (use ? [[key, use] as const] : [])),
    );
    if (!wildcard) return { uses: [...all.values()], choices: [] };
    for (const [key, part] of wildcard.mode === 'skip' ? [] : this.documents.named('attribute')) {
      if (hasName(wildcard.names, key) && !all.has(key))
        all.set(key, { ...this.use(key, part, part), default: undefined });
    }
    const names = without(wildcard.names, new Map([...all.keys()].map((key) => [key, true])));
    const rest = wildcard.mode === 'strict' ? [] : [{ names, value: ANY_STRING, required: false }];
    return { uses: [...all.values(), ...rest], choices: [] };
  }

  private local(part: Part): [string, AttributeUse | undefined] {
    const { node, document } = part;
    const reference = tokenOf(node, 'ref');
    const form = tokenOf(node, 'form') ?? tokenOf(document.root, 'attributeFormDefault');
    const [key, declaration] = reference
      ? this.documents.referenced(part, 'attribute', reference)
      : [
          this.documents.namespaces.keyOf(
            form === 'qualified' ? document.target : '',
            tokenOf(node, 'name') ?? '',
          ),
          part,
        ];
    return [key, tokenOf(node, 'use') === 'prohibited' ? undefined : this.use(key, part, declaration)];
  }

  private use(key: string, { node }: Part, declaration: Part): AttributeUse {
    const giver = [node, declaration.node].find(
      ({ attributes }) => attributes.has('fixed') || attributes.has('default'),
    );
    const [type, fixed] = [this.valueOf(declaration), giver?.attributes.get('fixed')];
    const required = tokenOf(node, 'use') === 'required';
    return {
      names: oneName(key),
      value: giver && fixed !== undefined ? restricted(type, { among: [valueIn(giver, type, fixed)] }) : type,
      required,
      default: required ? undefined : (fixed ?? giver?.attributes.get('default')),
    };
  }
}
