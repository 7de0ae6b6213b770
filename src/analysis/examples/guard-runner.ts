/** Runs probes on a policy's generated module, and writes them down so that a user can run them too. */
import { present } from '../../base/collections.js';
import { PolcError, type Witness } from '../../base/diagnostic.js';
import type { Policy, Role } from '../../policy/model.js';
import type { LoadedModule } from '../../runtime/loaded-module.js';
import { DOCUMENT, TEXT, XmlNode } from '../../runtime/node.js';
import { serialize } from '../../runtime/serialize.js';
import type { Draft, Drafter } from './sample-element.js';
import { perform, type Probe } from './edits.js';

const POSITIONS = {
  'insert-into': 'into',
  'insert-first': 'as first into',
  'insert-last': 'as last into',
  'insert-before': 'before',
  'insert-after': 'after',
};

/** A target as a path in the view: the nth visible element of its type. */
export interface Address {
  type: string;
  position: number;
  alone: boolean;
}

/** One caller at work on a copy of a draft. */
export class Trial {
  readonly steps: Witness['steps'] = [];
  private readonly root: Draft;
  private readonly start: string;

  constructor(
    private readonly lab: Lab,
    private readonly role: Role,
    private readonly params: Record<string, string>,
    root: Draft,
  ) {
    this.root = root.copy();
    this.start = this.document;
  }

  get document(): string {
    return serialize(this.lab.drafter.toNode(this.root));
  }

  get witness(): Witness {
    return {
      ...(this.role.name === undefined ? {} : { role: this.role.name }),
      params: this.params,
      document: this.start,
      steps: this.steps,
    };
  }

  private ask<T>(body: string, variables: object): T[] {
    return this.lab.module.ask<T>(body, { role: this.role.name, params: this.params }, variables);
  }

  private build(): { top: XmlNode; drafts: Map<XmlNode, Draft> } {
    const [top, drafts] = [new XmlNode(DOCUMENT), new Map<XmlNode, Draft>()];
    this.lab.drafter.toNode(this.root, top, drafts);
    return { top, drafts };
  }

  isValid(): boolean {
    return this.ask('guard:validate($top)', { top: this.build().top }).length === 0;
  }

  view(): string {
    return this.ask<XmlNode>('guard:view($top, $context)', { top: this.build().top })
      .map((node) => serialize(node))
      .join();
  }

  private visible(type: string): Draft[] {
    const { drafts } = this.build();
    const nodes = [...drafts].filter(([, draft]) => draft.type === type).map(([node]) => node);
    return this.ask<XmlNode>('$nodes?*[guard:can-read(., $context)]', { nodes }).map((node) =>
      present(drafts.get(node)),
    );
  }

  /** For a hidden element, the position just past the visible ones, which selects nothing. */
  addressOf(id: number): Address {
    const { type } = present(this.root.find(id));
    const visible = this.visible(type);
    const index = visible.findIndex((draft) => draft.id === id);
    return {
      type,
      position: index < 0 ? visible.length + 1 : index + 1,
      alone: visible.length === Number(index >= 0),
    };
  }

  /** Runs a probe and notes it. The outcome is `permitted`, `denied`, `invalid`, `visible` or `hidden`. */
  run(probe: Probe, address?: Address): string {
    if (!address && !this.root.find(probe.target)) return 'gone';
    const { type, position, alone } = address ?? this.addressOf(probe.target);
    const operation = this.lab.describe(probe, { type, position, alone });
    const target = this.visible(type)[position - 1];
    const outcome = target ? this.attempt(probe, target) : 'hidden';
    this.steps.push({ operation, outcome });
    return outcome;
  }

  private attempt(probe: Probe, target: Draft): string {
    const { kind, attribute, onText, source, value = '' } = probe;
    const { drafter, module } = this.lab;
    const { drafts } = this.build();
    const element = present([...drafts].find(([, draft]) => draft === target))[0];
    const made = attribute === undefined ? undefined : drafter.attributeNode(attribute, value);
    const node =
      made && !kind.startsWith('insert')
        ? element.attributes.find(({ nodeName }) => nodeName === made.nodeName)
        : onText
          ? element.children.find(({ nodeType }) => nodeType === TEXT)
          : element;
    if (!node || !this.ask<boolean>('guard:can-read($node, $context)', { node })[0]) return 'hidden';
    if (kind === 'query') return 'visible';
    const given = kind === 'replace-value' ? value : (made ?? (source && drafter.toNode(source)) ?? '');
    try {
      const call = `guard:${kind}($node, ${kind === 'delete' ? '' : '$given, '}$context)`;
      const [update] = module.update(
        call,
        { role: this.role.name, params: this.params },
        { node, given },
      ).updates;
      if (!update) return 'denied';
      perform(probe, target, update.type === 'insertBefore' ? drafts.get(update.target) : undefined);
      return 'permitted';
    } catch (error) {
      if (error instanceof PolcError) return error.code.replace('polc:', '');
      throw error;
    }
  }
}

export class Lab {
  private constructor(
    private readonly policy: Policy,
    readonly drafter: Drafter,
    readonly module: LoadedModule,
  ) {}

  static async open(policy: Policy, drafter: Drafter): Promise<Lab> {
    // The engine is loaded only once there is something to try.
    const { LoadedModule } = await import('../../runtime/loaded-module.js');
    return new Lab(policy, drafter, await LoadedModule.of({ ...policy, operations: [] }));
  }

  /** The same module, for drafts made from another schema. */
  with(drafter: Drafter): Lab {
    return new Lab(this.policy, drafter, this.module);
  }

  /** Gives nothing if the draft is not valid. */
  trial(role: Role, { root, params }: { root: Draft; params: Record<string, string> }): Trial | undefined {
    const trial = new Trial(this, role, params, root);
    return trial.isValid() ? trial : undefined;
  }

  /** A probe in the language of `polc apply` and `polc query`. */
  describe(
    { kind, attribute, onText, source, value = '' }: Probe,
    { type, position, alone }: Address,
  ): string {
    const spell = (key: string): string => this.policy.scope.spell(key);
    const element = alone ? `//${spell(type)}` : `(//${spell(type)})[${position}]`;
    const path = onText
      ? `${element}/text()`
      : attribute === undefined
        ? element
        : `${element}/${spell(attribute)}`;
    const text = `'${value.replaceAll("'", "''")}'`;
    const literal = source && serialize(this.drafter.toNode(source)).replace(/[{}]/g, '$&$&');
    if (kind === 'query') return path;
    if (kind === 'delete') return `delete ${path}`;
    if (kind === 'replace') return `replace ${path} with ${literal}`;
    if (kind === 'replace-value') return `replace value of ${path} with ${text}`;
    return `insert ${literal ?? `attribute ${spell(attribute ?? '').slice(1)} {${text}}`} ${POSITIONS[kind]} ${element}`;
  }
}
