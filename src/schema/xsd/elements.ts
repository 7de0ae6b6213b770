/** Element declarations, and the model groups that hold them. */
import { closure, groupBy, present, remember } from '../../base/collections.js';
import { fail } from '../../base/diagnostic.js';
import { LIMITS } from '../../base/limits.js';
import { ANY_TEXT, type Content, type Declaration } from '../grammar.js';
import { ANY_NAME, hasName, type NameClass, oneName, without } from '../name-class.js';
import { type SchemaNode, tokenOf } from '../schema-tree.js';
import { counted, leaf, oneOf, repeated, together } from '../term.js';
import { ANY_STRING } from '../values/simple-type.js';
import { ConstraintReader } from './constraints.js';
import { type Part, partsIn, type SchemaDocuments } from './documents.js';
import { valueIn } from './simple-types.js';
import { blocksOf, type Definition, isTrue, type Particles, stepsBetween, TypeReader } from './types.js';
import { type Wildcard, wildcardOf } from './wildcards.js';

const PARTICLES = ['element', 'any', 'group', 'sequence', 'choice', 'all'];

/** Types can hold themselves, so content models first get bare declarations, which `finish` fills in. */
export class ElementReader implements Particles {
  /** The top-level elements that a content model names. */
  readonly held = new Set<Declaration>();
  private readonly types: TypeReader;
  private readonly constraints: ConstraintReader;
  private readonly known = new Map<SchemaNode | string, Declaration>();
  private readonly contents = new Map<SchemaNode | string, Content>();
  private readonly pending: (() => void)[] = [];
  /** The elements that name each one as the head of their substitution group. */
  private readonly members: Map<string | undefined, [string, Part][]>;
  private count = 0;
  private depth = 0;

  constructor(private readonly documents: SchemaDocuments) {
    this.types = new TypeReader(documents, this, (work) => this.pending.push(work));
    this.constraints = new ConstraintReader(documents);
    this.members = groupBy(documents.named('element'), ([, part]) => this.headOf(part)?.[0]);
  }

  /** The top-level elements that can be in a document. */
  get globals(): [Part, Declaration][] {
    return [...this.documents.named('element')]
      .filter(([, { node }]) => !isTrue(node, 'abstract'))
      .map(([key, part]) => [part, this.declared(key, part, part.node)]);
  }

  finish(): void {
    for (const fill of this.pending) fill();
  }

  contentOf(part: Part): Content {
    const [min = '1', max = '1'] = ['minOccurs', 'maxOccurs'].map((name) => tokenOf(part.node, name));
    if (++this.depth > LIMITS.schemaDepth)
      fail('limit', part.node.where, `Model groups nest more than ${LIMITS.schemaDepth} deep.`);
    const once = this.once(part);
    this.depth--;
    return counted(once, Number(min), max === 'unbounded' ? Infinity : Number(max));
  }

  admittedBy({ names, mode }: Wildcard): Content {
    return remember(this.contents, `${mode} ${[...names].join()}`, () => {
      if (mode === 'skip') return leaf(this.unchecked(names));
      const declared = this.globals.filter(([, each]) => hasName(names, [...each.names.keys()][0]));
      const checked = declared.map(([, declaration]) => leaf(declaration));
      if (mode === 'strict') return oneOf(checked);
      const rest = this.create(
        without(names, new Map([...this.documents.named('element').keys()].map((key) => [key, true]))),
        () => {
          const anyType = this.types.builtin('anyType');
          return { types: [anyType.type], substitutes: this.types.substitutesFor(anyType, []) };
        },
      );
      return oneOf([...checked, leaf(rest)]);
    });
  }

  private once(part: Part): Content {
    const { node, document } = part;
    const reference = tokenOf(node, 'ref');
    if (node.name === 'any') return this.admittedBy(wildcardOf(part, this.documents.namespaces));
    if (reference !== undefined) {
      const [key, target] = this.documents.referenced(
        part,
        node.name === 'group' ? 'group' : 'element',
        reference,
      );
      return remember(this.contents, target.node, () =>
        node.name === 'group'
          ? this.once(present(partsIn(target, ...PARTICLES)[0]))
          : this.substitutionGroup(key, target),
      );
    }
    if (node.name === 'element') {
      const form = tokenOf(node, 'form') ?? tokenOf(document.root, 'elementFormDefault');
      const key = this.documents.namespaces.keyOf(
        form === 'qualified' ? document.target : '',
        tokenOf(node, 'name') ?? '',
      );
      return leaf(this.declared(key, part, this.identityOf(key, part)));
    }
    const items = partsIn(part, ...PARTICLES).map((each) => this.contentOf(each));
    return node.name === 'choice'
      ? oneOf(items)
      : together(node.name === 'all' ? 'interleave' : 'sequence', items);
  }

  /** Local elements that say the same are one declaration, so that they do not compete. */
  private identityOf(key: string, part: Part): SchemaNode | string {
    const { node } = part;
    const [type, given] = [
      tokenOf(node, 'type'),
      ['default', 'fixed'].map((each) => node.attributes.get(each)),
    ];
    if (node.children.length > 0) return node;
    return JSON.stringify([
      key,
      type && this.documents.keyIn(part, type),
      isTrue(node, 'nillable'),
      blocksOf(part),
      given,
    ]);
  }

  private headOf(part: Part): [string, Part] | undefined {
    const head = tokenOf(part.node, 'substitutionGroup');
    return head === undefined ? undefined : this.documents.referenced(part, 'element', head);
  }

  private definitionOf(part: Part): Definition {
    const head = this.headOf(part);
    return (
      this.types.givenBy(part, 'type') ?? (head ? this.definitionOf(head[1]) : this.types.builtin('anyType'))
    );
  }

  /** An element, and those that can take its place. */
  private substitutionGroup(key: string, head: Part): Content {
    const blocks = blocksOf(head);
    const all = closure<[string, Part]>([[key, head]], ([each]) => this.members.get(each) ?? []);
    const isAllowed = (member: Part): boolean => {
      const [own, heads] = [this.definitionOf(member), this.definitionOf(head)];
      const steps = stepsBetween(own, heads) ?? [];
      const closed = [...blocks, ...heads.blocks, ...steps.slice(1).flatMap((step) => step.blocks)];
      return !blocks.includes('substitution') && steps.every(({ method }) => !closed.includes(method));
    };
    const members = [...all].filter(([, part]) => !isTrue(part.node, 'abstract'));
    for (const [name, part] of members) this.held.add(this.declared(name, part, part.node));
    return oneOf(
      members
        .filter(([, part]) => part === head || isAllowed(part))
        .map(([name, part]) => leaf(this.declared(name, part, part.node))),
    );
  }

  private create(names: NameClass, rest: () => Partial<Declaration>): Declaration {
    const declaration = { letter: String(++this.count), names, types: [] };
    this.pending.push(() => Object.assign(declaration, rest()));
    return declaration;
  }

  private declared(key: string, part: Part, identity: SchemaNode | string): Declaration {
    const { node } = part;
    return remember(this.known, identity, () =>
      this.create(oneName(key), () => {
        const definition = this.definitionOf(part);
        const isFixed = node.attributes.has('fixed');
        const given = node.attributes.get('fixed') ?? node.attributes.get('default');
        return {
          types: definition.isAbstract ? [] : [definition.type],
          substitutes: this.types.substitutesFor(definition, blocksOf(part)),
          nil: !isTrue(node, 'nillable') ? 'absent' : isFixed ? 'false' : 'any',
          default: given && valueIn(node, definition.type.value ?? ANY_STRING, given),
          isFixed,
          constraints: this.constraints.on(part),
        };
      }),
    );
  }

  /** An element under which nothing is checked. */
  private unchecked(names: NameClass): Declaration {
    return remember(this.known, `skip ${[...names].join()}`, () =>
      this.create(names, () => {
        const inner = this.admittedBy({ names: ANY_NAME, mode: 'skip' });
        const attributes = { uses: [{ names: ANY_NAME, value: ANY_STRING, required: false }], choices: [] };
        const content = together('interleave', [repeated(inner), ANY_TEXT]);
        return { types: [{ attributes, content, where: this.documents.entry.root.where }] };
      }),
    );
  }
}
