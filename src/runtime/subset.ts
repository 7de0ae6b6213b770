/**
 * An internal subset that departs from the policy's DTD. XML gives the subset precedence, but generated code
 * knows only the DTD. So a document is refused where a condition would read another value than XML gives, and
 * an edit where the checks against the DTD say nothing about its result.
 */
import { present, remember } from '../base/collections.js';
import { fail, PolcError } from '../base/diagnostic.js';
import { Source } from '../base/source.js';
import { declaredPrefix, escapeAttribute, normalizeTokens } from '../base/xml.js';
import { admits } from '../schema/dtd/attribute-values.js';
import { type Automaton, automatonOf } from '../schema/automaton.js';
import { DTD_MARKUP } from '../schema/dtd/declarations.js';
import type { Dtd, ElementDeclaration } from '../schema/dtd/dtd.js';
import { type AttributeDeclaration, isShallow, particleOf } from '../schema/dtd/printed.js';
import { show } from '../schema/particle.js';
import { accepts } from '../schema/words.js';
import type { DocumentType } from './document-type.js';
import { attributesAt } from './markup.js';
import { elementsFrom, type XmlNode } from './node.js';

interface Written {
  source: Source;
  text: string;
  /** The line on which the text starts. */
  line: number;
  /** The declarations that would hold with another subset. */
  read: (subset: string) => DocumentType;
}

/** An attribute that the document and the policy's DTD declare differently, or that only one declares. */
interface Difference {
  name: string;
  own?: AttributeDeclaration;
  policy?: AttributeDeclaration;
  /** Whether an element that omits it means something else than generated code takes it to. */
  changesDefault: boolean;
}

const HINT = "Make the internal subset and the policy's DTD agree.";

const describe = (element: string, attribute?: string): string =>
  attribute === undefined ? `the element ${element}` : `the attribute ${attribute} of ${element}`;
const isToken = (declaration?: AttributeDeclaration): boolean => (declaration?.type ?? 'CDATA') !== 'CDATA';
const isLink = (declaration?: AttributeDeclaration): boolean => declaration?.type.startsWith('ID') ?? false;
const summary = (each?: AttributeDeclaration): string =>
  JSON.stringify([each?.type, each?.use, each?.value, each?.choices]);

export class Subset {
  private readonly policy: Map<string, ElementDeclaration>;
  private readonly differences = new Map<string, Map<string, Difference>>();
  private readonly automata = new Map<string, Automaton | 'same'>();
  /** An attribute in use that is an ID or a reference for only one of the two. */
  private strayLink?: [element: string, attribute: string];
  /** Whether the document already has an element that a validating parser finds undeclared. */
  private hasUndeclared = false;

  constructor(
    private readonly dtd: Dtd,
    private readonly type: DocumentType,
    private readonly written: Written,
  ) {
    this.policy = new Map(dtd.elements.map((element) => [element.name, element]));
  }

  /** Generated code supplies no defaults to an element that its DTD lacks, so the tree must hold them. */
  get addedDefaults(): Map<string, { name: string; value: string }[]> {
    const added = [...this.type.elements.values()].filter(({ name }) => !this.policy.has(name));
    return new Map(
      added.map(({ name: element, attributes }) => [
        element,
        [...attributes.values()].flatMap(({ name, value }) =>
          value === undefined || declaredPrefix(name) !== undefined
            ? []
            : [{ name, value: escapeAttribute(value) }],
        ),
      ]),
    );
  }

  checkReading(tree: XmlNode): void {
    for (const element of elementsFrom(tree)) {
      this.hasUndeclared ||= this.type.lacks(element.nodeName);
      for (const { name, own, policy, changesDefault } of this.differencesOf(element.nodeName).values()) {
        const value = element.attributes.find(({ nodeName }) => nodeName === name)?.value;
        const isMisread =
          value === undefined
            ? changesDefault && !this.isWritten(element, name)
            : isToken(policy) && value !== normalizeTokens(value);
        if (isMisread) this.refuse(element.nodeName, name, 'That could change what the policy decides.');
        if (
          own?.type !== policy?.type &&
          (isLink(own) || isLink(policy)) &&
          (value ?? own?.value) !== undefined
        )
          this.strayLink ??= [element.nodeName, name];
      }
    }
  }

  /** Checks an element whose children have changed, or that has a new name. */
  checkContent(element: string, children: string[], holds: 'nothing' | 'blanks' | 'text'): void {
    this.requireDeclared(element);
    const model = remember(this.automata, element, () => this.automaton(element));
    if (model === 'same') return;
    const content = this.type.elements.get(element)?.content;
    const fits =
      content === 'empty'
        ? holds === 'nothing'
        : content === 'any' || (accepts(model, children) && (content === 'mixed' || holds !== 'text'));
    if (!fits) this.refuse(element);
  }

  /** Checks an attribute that is written, or with no value one that goes. */
  checkAttribute(element: string, attribute: string, value?: string): void {
    if (value !== undefined) this.requireDeclared(element, attribute);
    const difference = this.differencesOf(element).get(attribute);
    const own = this.type.elements.get(element)?.attributes.get(attribute);
    if (this.strayLink && isLink(own)) this.refuse(...this.strayLink);
    if (!difference) return;
    const { policy, changesDefault } = difference;
    const fits =
      value === undefined
        ? own?.use !== 'required' && !changesDefault && !(isLink(own) && own?.type !== policy?.type)
        : admits(own, value) &&
          (own?.type === policy?.type ||
            (!isLink(policy) && (own?.type === 'CDATA' || own?.choices) && value === normalizeTokens(value)));
    if (!fits) this.refuse(element, attribute);
  }

  /** Checks all attributes of an element that is new, or has a new name. */
  checkAttributes(element: string, values: Map<string, string>): void {
    for (const [name, value] of values) this.checkAttribute(element, name, value);
    for (const { name, own, changesDefault } of this.differencesOf(element).values()) {
      if ((changesDefault || own?.use === 'required') && !values.has(name)) this.refuse(element, name);
    }
  }

  /** Checks elements that go, or lose their names. */
  checkRemoval(elements: Iterable<XmlNode>): void {
    if (!this.strayLink) return;
    for (const { nodeName, attributes } of elements) {
      const declared = this.type.elements.get(nodeName)?.attributes;
      if (attributes.some((each) => declared?.get(each.nodeName)?.type === 'ID'))
        this.refuse(...this.strayLink);
    }
  }

  private differencesOf(element: string): Map<string, Difference> {
    return remember(this.differences, element, () => {
      const own = this.type.elements.get(element)?.attributes;
      const policy = new Map(this.policy.get(element)?.attributes.map((each) => [each.name, each]));
      const all = [...(own?.keys() ?? []), ...policy.keys()].map((name) => ({
        name,
        own: own?.get(name),
        policy: policy.get(name),
      }));
      return new Map(
        all
          .filter((each) => summary(each.own) !== summary(each.policy))
          .map((each) => [each.name, { ...each, changesDefault: this.changesDefault(each) }]),
      );
    });
  }

  private changesDefault({ name, own, policy }: Omit<Difference, 'changesDefault'>): boolean {
    if (own?.value === policy?.value) return false;
    if (declaredPrefix(name) === undefined || policy?.value !== undefined) return true;
    // To bind a prefix as the DTD does elsewhere, or one that it never binds, gives no name another meaning.
    const known = this.dtd.elements.flatMap(({ attributes }) =>
      attributes.flatMap((each) => (each.name === name ? (each.value ?? []) : [])),
    );
    return known.length > 0 ? known.some((uri) => uri !== own?.value) : name === 'xmlns' && own?.value !== '';
  }

  /** The tree does not tell a namespace declaration from its default, but the file does. */
  private isWritten({ origin }: XmlNode, attribute: string): boolean {
    const { text } = this.written.source;
    return typeof origin === 'object' && attributesAt(text, origin).some(({ name }) => name === attribute);
  }

  private automaton(element: string): Automaton | 'same' {
    const [{ content, model = '' } = {}, policy] = [
      this.type.elements.get(element),
      this.policy.get(element),
    ];
    if (!model.startsWith('(')) return content === policy?.content ? 'same' : [];
    if (!isShallow(model)) return [];
    const particle = particleOf(model);
    if (policy && content === policy.content && show(particle) === show(policy.particle)) return 'same';
    return automatonOf(particle) ?? [];
  }

  private requireDeclared(element: string, attribute?: string): void {
    if (this.hasUndeclared || !this.type.lacks(element, attribute)) return;
    const { source, line } = this.written;
    const message = `The internal subset is this document's whole DTD, and lacks ${describe(element, attribute)}.`;
    fail('conflicting-subset', { file: source.name, line }, message, HINT);
  }

  private refuse(
    element: string,
    attribute?: string,
    effect = 'The edit could make the document invalid.',
  ): never {
    const { source, text, line } = this.written;
    const { 0: markup, index } = this.culprit(element, attribute);
    const head = /^<!\w+\s+(?:%\s+)?[^\s>]+/.exec(markup)?.[0].replace(/\s+/g, ' ');
    return fail(
      'conflicting-subset',
      { file: source.name, line: line + new Source('', text).locate(index).line - 1 },
      `With ${head ? `${head} …>` : markup} in the internal subset, ${describe(element, attribute)} is not declared as in the policy's DTD. ${effect}`,
      HINT,
    );
  }

  /** The markup with which a declaration comes to be what it is. An entity acts from afar, so this tries. */
  private culprit(element: string, attribute?: string): RegExpExecArray {
    const { text, read } = this.written;
    const state = ({ elements }: DocumentType): string | undefined =>
      attribute === undefined
        ? elements.get(element)?.model
        : summary(elements.get(element)?.attributes.get(attribute));
    const markups = [...text.matchAll(DTD_MARKUP)];
    const settles = ({ 0: markup, index }: RegExpExecArray): boolean => {
      try {
        return state(read(text.slice(0, index + markup.length))) === state(this.type);
      } catch (error) {
        if (error instanceof PolcError) return false;
        throw error;
      }
    };
    let low = 0;
    for (let high = markups.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (settles(present(markups[middle]))) high = middle;
      else low = middle + 1;
    }
    return present(markups[low]);
  }
}
