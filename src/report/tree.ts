/** A document's tree, with what one role may see and do at each node. */
import type { Judgement, Tracer } from '../policy/tracer.js';
import { groupBy, present, remember } from '../base/collections.js';
import { isAttributeKey } from '../schema/names.js';
import type { Change, Policy, Rule } from '../policy/model.js';
import { editsText, subjectsOf } from '../policy/rules.js';
import { ELEMENT, TEXT, type XmlNode } from '../runtime/node.js';
import { subjectsIn } from '../syntax/expressions.js';
import { type Html, markup } from './html.js';
import { anchorOf } from './sources.js';

/** A browser slows down on more. */
export const MOST_ELEMENTS = 5000;
const OPEN_ELEMENTS = 150;
const LONGEST_TEXT = 70;

const excerpt = (text: string): string =>
  text.length > LONGEST_TEXT ? `${[...text].slice(0, LONGEST_TEXT).join('')}…` : text;

/** Whether a permission depends on the new node, of which the page knows nothing. */
const isOpen = ({ reasons }: Judgement<XmlNode>): boolean =>
  reasons.some(
    ({ decisive, consulted }) =>
      decisive?.isOpen === true || consulted.some(({ rule }) => needsNewNode(rule)),
  );

const needsNewNode = ({ value, ...right }: Rule): boolean =>
  typeof value === 'object' &&
  subjectsOf(right).includes('new') &&
  subjectsIn(value).some(({ name }) => name !== 'old');

export class MarkedTree {
  private drawn = 0;
  private readonly coming = new Map<string, string[]>();

  constructor(
    private readonly policy: Policy,
    private readonly tracer: Tracer<XmlNode>,
    /** Hears how many elements are drawn. */
    private readonly onDrawn: (count: number) => void,
  ) {}

  private mark(kind: string, label: string, { reasons, match }: Judgement<XmlNode>): Html {
    const cause = match?.restriction ?? reasons[0]?.decisive?.rule.statement;
    if (!cause) return markup`<span class="mark ${kind}" title="No rule applies">${label}</span>`;
    return markup`<a class="mark ${kind}" href="#${anchorOf(this.policy, cause.span)}" title="${cause.text}">${label}</a>`;
  }

  /** What an element can hold. Of the names that no rule or pattern mentions, one stands for all. */
  private comingInto(key: string): string[] {
    const { schema } = this.policy;
    return remember(this.coming, key, () => {
      const { rules, restrictions } = this.tracer.role;
      const named = new Set([
        ...rules.flatMap(({ type, into }) => [type, into]),
        ...restrictions.map(({ attribute }) => attribute),
      ]);
      const all = [...schema.children(key), ...(schema.types.get(key)?.attributes.keys() ?? [])];
      return [...groupBy(all, (type) => (named.has(type) ? type : isAttributeKey(type))).values()].map(
        ([type]) => present(type),
      );
    });
  }

  private edits(node: XmlNode): [string, Judgement<XmlNode> | undefined][] {
    const { tracer, policy } = this;
    const key = tracer.keyOf(node);
    const deletion: [string, Judgement<XmlNode>] = ['delete', tracer.permission('delete', node, [])];
    const value: [string, Judgement<XmlNode>] = ['set value', tracer.permission('replace-value', node, [])];
    if (node.nodeType !== ELEMENT) return [deletion, value];
    const firstAllowed = (kinds: Change['kind'][], types: string[]): Judgement<XmlNode> | undefined => {
      for (const type of types) {
        const found = kinds
          .map((kind) => tracer.permission(kind, node, [{ type }]))
          .find(({ allowed }) => allowed);
        if (found) return found;
      }
      return undefined;
    };
    const within = this.comingInto(key);
    const beside = node.parent
      ? this.comingInto(tracer.keyOf(node.parent)).filter((type) => !isAttributeKey(type))
      : [];
    return [
      ['insert', firstAllowed(['insert-last', 'insert-first'], within)],
      deletion,
      ['replace', firstAllowed(['replace'], beside)],
      ...(policy.schema.allowsText(key) && node.elements.length === 0 ? [value] : []),
      ['text', policy.schema.allowsText(key) && editsText(policy) ? tracer.textPermission(node) : undefined],
    ];
  }

  private marks(node: XmlNode): { state: string; marks: Html[] } {
    const visibility = this.tracer.visibility(node);
    if (!visibility.allowed)
      return {
        state: 'hidden',
        marks: [this.mark('hidden', visibility.match ? 'hidden by hide' : 'hidden', visibility)],
      };
    const marks = [this.mark('visible', 'visible', visibility)];
    const removal = this.tracer.change('delete', node);
    if (removal.match) return { state: 'visible', marks: [...marks, this.mark('locked', 'locked', removal)] };
    for (const [label, judgement] of this.edits(node)) {
      if (judgement?.allowed) {
        const [kind, word] = isOpen(judgement)
          ? ['editable partly', 'sometimes editable']
          : ['editable', 'editable'];
        marks.push(this.mark(kind, `${word}: ${label}`, judgement));
      } else if (label === 'delete' && judgement?.match?.restriction.verb === 'lock') {
        marks.push(this.mark('locked', 'holds what is locked', judgement));
      }
    }
    return { state: 'visible', marks };
  }

  private element(node: XmlNode): Html {
    const isUnfolded = ++this.drawn <= OPEN_ELEMENTS;
    this.onDrawn(this.drawn);
    const { state, marks } = this.marks(node);
    const text = node.children
      .flatMap((child) => (child.nodeType === TEXT ? [child.value] : []))
      .join(' ')
      .replace(/\s+/g, ' ')
      .trim();
    const row = markup`<code class="is-${state}">${node.nodeName}</code> <span class="text is-${state}">${excerpt(text)}</span> ${marks}`;
    const attributes = node.attributes.map((attribute) => {
      const own = this.marks(attribute);
      return markup`<li><code class="is-${own.state}">@${attribute.nodeName}</code> <span class="text is-${own.state}">${excerpt(attribute.value)}</span> ${own.marks}</li>`;
    });
    const children = node.elements.flatMap((child) =>
      this.drawn < MOST_ELEMENTS ? [this.element(child)] : [],
    );
    const left = node.elements.length - children.length;
    if (attributes.length + node.elements.length === 0) return markup`<li>${row}</li>`;
    const rest =
      left > 0 && markup`<li class="note">${left} more, left out past ${MOST_ELEMENTS} elements</li>`;
    return markup`<li><details ${isUnfolded && 'open'}><summary>${row}</summary><ul>${attributes}${children}${rest}</ul></details></li>`;
  }

  draw(document: XmlNode): Html {
    return markup`<ul class="tree">${document.elements.map((root) => this.element(root))}</ul>`;
  }
}
