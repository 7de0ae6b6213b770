/** Runs calls on samples through a policy's generated code, and writes them down so that a user can run them too. */
import { present } from '../../base/collections.js';
import { PolcError, type Witness } from '../../base/diagnostic.js';
import { splitName } from '../../base/xml.js';
import { emitQuery } from '../../emit/standalone.js';
import { type Context, type Params, type Policy, type Request, TEXT_TYPE } from '../../policy/model.js';
import { evaluate, evaluateUpdate, type UpdateResult } from '../../runtime/engine.js';
import { LoadedModule } from '../../runtime/loaded-module.js';
import { addressOf, ATTRIBUTE, DOCUMENT, ELEMENT, TEXT, XmlNode } from '../../runtime/node.js';
import { FOR_ENGINE } from '../../runtime/host.js';
import { serialize } from '../../runtime/serialize.js';
import type { Grammar } from '../../schema/grammar.js';
import { XSI_TYPE } from '../../schema/names.js';
import { addsAttribute, applied, type Call, type Edit } from './edits.js';
import type { SampleElement } from './sample-element.js';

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
  /** Whether the document has no other. */
  alone: boolean;
}

const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;

function refusalIn(error: unknown): string {
  if (error instanceof PolcError) return error.code.replace('polc:', '');
  throw error;
}

const selection = (nodes: XmlNode[]): string =>
  nodes.length > 0 ? `gives ${nodes.map((node) => serialize(node)).join(' ')}` : 'gives nothing';

function effect({ updates }: UpdateResult): string {
  const parts = updates.map((update) => {
    const { type, target, content = [], replacement = [], text, newName } = update;
    const brought = [...content, ...replacement, ...(text ? [text] : [])]
      .map((node) => serialize(node))
      .join('');
    return [type, addressOf(target), brought || (update['string-value'] ?? newName?.localName ?? [])]
      .flat()
      .join(' ');
  });
  return parts.length > 0 ? `changes (${parts.join('; ')})` : 'no change';
}

function attributeNode(grammar: Grammar, key: string, value: string): XmlNode {
  const { lexical, uri } = grammar.nameOf(key);
  return new XmlNode(ATTRIBUTE, lexical, uri || null, value);
}

/** A sample as a node of the engine. `made` learns the node of each element in it. */
function nodeOf(
  grammar: Grammar,
  element: SampleElement,
  parent = new XmlNode(DOCUMENT),
  made?: Map<SampleElement, XmlNode>,
): XmlNode {
  const { lexical, uri } = grammar.nameOf(element.type);
  const node = parent.append(new XmlNode(ELEMENT, lexical, uri || null));
  made?.set(element, node);
  const { prefix } = splitName(element.attributes.get(XSI_TYPE) ?? lexical);
  if (prefix !== (node.prefix ?? '')) node.bindForValue(prefix, grammar.bindings.get(prefix) ?? '');
  for (const [key, value] of element.attributes) node.append(attributeNode(grammar, key, value));
  if (element.text) node.append(new XmlNode(TEXT, '', null, element.text));
  for (const child of element.elements) nodeOf(grammar, child, node, made);
  return node;
}

/** One caller at work on a sample. */
export class Run {
  readonly witness: Witness;
  /** The document as it now is. */
  top = new XmlNode(DOCUMENT);
  private nodes = new Map<SampleElement, XmlNode>();

  constructor(
    private readonly runner: GuardRunner,
    private readonly grammar: Grammar,
    private readonly context: Context & { params: Params },
    private root: SampleElement,
  ) {
    this.moveTo(root);
    const { role, params } = context as Pick<Witness, 'role' | 'params'>;
    this.witness = {
      ...(role === undefined ? {} : { role }),
      params: { ...params },
      document: serialize(present(this.nodes.get(root))),
      steps: [],
    };
  }

  private moveTo(root: SampleElement): void {
    [this.root, this.top, this.nodes] = [root, new XmlNode(DOCUMENT), new Map<SampleElement, XmlNode>()];
    nodeOf(this.grammar, root, this.top, this.nodes);
  }

  ask<T = XmlNode>(body: string, variables: object = {}): T[] {
    return this.runner.module.ask<T>(body, this.context, { top: this.top, ...variables });
  }

  view(): string {
    return this.ask('guard:view($top, $context)')
      .map((node) => serialize(node))
      .join();
  }

  private visible(type: string): XmlNode[] {
    const nodes = [...this.nodes].filter(([element]) => element.type === type).map(([, node]) => node);
    return this.ask('$nodes?*[guard:can-read(., $context)]', { nodes });
  }

  /** For a hidden element, the position just past the visible ones, which selects nothing. */
  addressOf({ target }: Edit): Address {
    const element = present(this.root.find(target));
    const [{ type }, visible] = [element, this.visible(element.type)];
    const index = visible.indexOf(present(this.nodes.get(element)));
    const alone = this.root.subtree.every((each) => each === element || each.type !== type);
    return { type, position: index < 0 ? visible.length + 1 : index + 1, alone };
  }

  lastVisible(type: string): Address {
    return { type, position: this.visible(type).length, alone: false };
  }

  /** Runs a call and notes it. The outcome is `permitted`, `visible`, `hidden`, or the code of a refusal. */
  async run(call: Call, addresses = call.map((edit) => this.addressOf(edit))): Promise<string> {
    const parts = call.map((edit, i) => this.describe(edit, present(addresses[i])));
    const operation = parts.length === 1 ? parts.join() : `(${parts.join(', ')})`;
    const outcome =
      parts.length === 1
        ? this.attempt(present(call[0]), present(addresses[0]))
        : await this.attemptList(operation);
    this.witness.steps.push({ operation, outcome });
    if (outcome === 'permitted') this.moveTo(applied(call, this.root) ?? this.root);
    return outcome;
  }

  private attempt(edit: Edit, { type, position }: Address): string {
    const { kind, leaf, source, value = '', form } = edit;
    const element = this.visible(type)[position - 1];
    const made =
      leaf === undefined || leaf === TEXT_TYPE ? undefined : attributeNode(this.grammar, leaf, value);
    const node =
      leaf === undefined || addsAttribute(edit)
        ? element
        : made
          ? element?.attributes.find(({ nodeName }) => nodeName === made.nodeName)
          : element?.children.find(({ nodeType }) => nodeType === TEXT);
    if (!node || !this.ask<boolean>('guard:can-read($node, $context)', { node })[0]) return 'hidden';
    if (kind === 'query') return 'visible';
    const { uri = '', lexical = '' } = form ? this.grammar.nameOf(form.key) : {};
    const given =
      kind === 'replace-value' ? value : (made ?? (source && nodeOf(this.grammar, source)) ?? lexical);
    const argument = kind === 'delete' ? '' : kind === 'rename' ? 'QName($uri, $given), ' : '$given, ';
    try {
      const call = `guard:${kind}($node, ${argument}$context)`;
      return this.runner.module.update(call, this.context, { node, given, uri }).updates.length > 0
        ? 'permitted'
        : 'denied';
    } catch (error) {
      return refusalIn(error);
    }
  }

  private async attemptList(operation: string): Promise<string> {
    const outcome = await this.request(operation);
    return outcome.startsWith('changes') ? 'permitted' : outcome;
  }

  /** What a request comes to, in words that differ where its effects do. */
  async request(text: string): Promise<string> {
    const { policy } = this.runner;
    const request = this.runner.readRequest(text);
    try {
      const query = await emitQuery(policy, request, this.context, FOR_ENGINE);
      return request.kind === 'query'
        ? selection(evaluate(query, this.top))
        : effect(evaluateUpdate(query, this.top));
    } catch (error) {
      return refusalIn(error);
    }
  }

  /** The same for a named operation. */
  callNamed(name: string, values: (string | SampleElement)[]): Witness['steps'][number] {
    const { module, policy } = this.runner;
    const given = values.map((value) => (typeof value === 'string' ? value : nodeOf(this.grammar, value)));
    const operation = `${name}(${given.map((each) => (typeof each === 'string' ? quoted(each) : serialize(each))).join(', ')})`;
    const call = `guard:${name}(${['$top', ...given.map((_, i) => `$given(${i + 1})`), '$context'].join(', ')})`;
    const isQuery = policy.operations.some((each) => each.name === name && each.request.kind === 'query');
    try {
      const variables = { top: this.top, given };
      return {
        operation,
        outcome: isQuery
          ? selection(this.ask(call, variables))
          : effect(module.update(call, this.context, variables)),
      };
    } catch (error) {
      return { operation, outcome: refusalIn(error) };
    }
  }

  /** Gives the root element a node that samples can't have. */
  addNode(nodeType: number, value: string): void {
    const root = present(this.top.elements[0]);
    root.append(new XmlNode(nodeType, '', null, value));
    this.witness.document = serialize(root);
  }

  setParameter(name: string, values: string[]): void {
    const others = Object.entries(this.witness.params).filter(([each]) => each !== name);
    this.context.params = { ...Object.fromEntries(others), [name]: values };
    this.witness.params = Object.fromEntries([
      ...others,
      ...(values.length > 0 ? [[name, values.join(', ')] as const] : []),
    ]);
  }

  /** An edit in the language of `polc apply` and `polc query`. */
  private describe(edit: Edit, { type, position, alone }: Address): string {
    const { kind, leaf, source, value = '', form } = edit;
    const spell = (key: string): string => this.runner.policy.scope.spell(key);
    const element = alone ? `//${spell(type)}` : `(//${spell(type)})[${position}]`;
    const path = leaf === undefined ? element : `${element}/${spell(leaf)}`;
    const literal = source && serialize(nodeOf(this.grammar, source)).replace(/[{}]/g, '$&$&');
    if (kind === 'query') return path;
    if (kind === 'delete') return `delete ${path}`;
    if (kind === 'replace') return `replace ${path} with ${literal}`;
    if (kind === 'rename') return `rename ${path} as ${quoted(spell(form?.key ?? ''))}`;
    if (kind === 'replace-value') return `replace value of ${path} with ${quoted(value)}`;
    return `insert ${literal ?? `attribute ${spell(leaf ?? '').slice(1)} {${quoted(value)}}`} ${POSITIONS[kind]} ${element}`;
  }
}

export class GuardRunner {
  private constructor(
    readonly policy: Policy,
    readonly module: LoadedModule,
    readonly readRequest: (text: string) => Request,
  ) {}

  /**
   * @param readRequest is passed in because it needs libxml2-wasm, which a module that is loaded on demand must
   * not import: in a bundle, that library's import cycles would then never settle.
   */
  static async open(policy: Policy, readRequest: (text: string) => Request): Promise<GuardRunner> {
    return new GuardRunner(policy, await LoadedModule.of(policy), readRequest);
  }

  /** Gives nothing if the sample is not valid. */
  start(
    role: string | undefined,
    { root, params }: { root: SampleElement; params: Witness['params'] },
  ): Run | undefined {
    const run = new Run(this, root.form.grammar, { role, params }, root);
    return run.ask('guard:validate($top)').length === 0 ? run : undefined;
  }
}
