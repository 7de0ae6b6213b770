/** A document's tree, with what one role may see and do at each node. */
import type { Judgement, Tracer } from '../author/tracer.js';
import type { Policy } from '../policy/model.js';
import { ELEMENT, TEXT, type XmlNode } from '../runtime/node.js';
import { type Html, markup } from './html.js';

/** A browser slows down on more. */
const MOST_ELEMENTS = 5000;
const OPEN_ELEMENTS = 150;
const LONGEST_TEXT = 70;

const excerpt = (text: string): string =>
  text.length > LONGEST_TEXT ? `${[...text].slice(0, LONGEST_TEXT).join('')}…` : text;

export class MarkedTree {
  private drawn = 0;

  constructor(
    private readonly policy: Policy,
    private readonly tracer: Tracer,
  ) {}

  private mark(kind: string, label: string, { reasons }: Judgement): Html {
    const rule = reasons[0]?.decisive?.rule;
    if (!rule) return markup`<span class="mark ${kind}" title="No rule applies">${label}</span>`;
    const { line } = this.policy.source.locate(rule.statement.span.start);
    return markup`<a class="mark ${kind}" href="#line-${line}" title="${rule.statement.text}">${label}</a>`;
  }

  private edits(node: XmlNode): [string, Judgement | undefined][] {
    const { tracer, policy } = this;
    const key = tracer.keyOf(node);
    const deletion: [string, Judgement] = ['delete', tracer.permission('delete', node, [])];
    const value: [string, Judgement] = ['set value', tracer.permission('replace-value', node, [])];
    if (node.nodeType !== ELEMENT) return [deletion, value];
    const firstAllowed = (
      kinds: Parameters<Tracer['permission']>[0][],
      types: Iterable<string>,
    ): Judgement | undefined => {
      for (const type of types) {
        const found = kinds
          .map((kind) => tracer.permission(kind, node, [{ type }]))
          .find(({ allowed }) => allowed);
        if (found) return found;
      }
      return undefined;
    };
    const within = [
      ...policy.schema.children(key),
      ...(policy.schema.types.get(key)?.attributes.keys() ?? []),
    ];
    const beside = node.parent ? policy.schema.children(tracer.keyOf(node.parent)) : [];
    return [
      ['insert', firstAllowed(['insert-last', 'insert-first'], within)],
      deletion,
      ['replace', firstAllowed(['replace'], beside)],
      ...(policy.schema.allowsText(key) && node.elements.length === 0 ? [value] : []),
    ];
  }

  private marks(node: XmlNode): { state: string; marks: Html[] } {
    const visibility = this.tracer.visibility(node);
    if (!visibility.allowed) return { state: 'hidden', marks: [this.mark('hidden', 'hidden', visibility)] };
    const edits = this.edits(node).flatMap(([label, judgement]) =>
      judgement?.allowed ? [this.mark('editable', `editable: ${label}`, judgement)] : [],
    );
    return { state: 'visible', marks: [this.mark('visible', 'visible', visibility), ...edits] };
  }

  private element(node: XmlNode): Html {
    const isOpen = ++this.drawn <= OPEN_ELEMENTS;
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
    return markup`<li><details ${isOpen && 'open'}><summary>${row}</summary><ul>${attributes}${children}${rest}</ul></details></li>`;
  }

  draw(document: XmlNode): Html {
    return markup`<ul class="tree">${document.elements.map((root) => this.element(root))}</ul>`;
  }
}
