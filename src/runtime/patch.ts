/** Applies pending updates to a document's text, so that every byte that they do not concern stays. */
import { present } from '../base/collections.js';
import { fail } from '../base/diagnostic.js';
import { declaredPrefix, escapeAttribute, escapeCharacter, escapeText } from '../base/xml.js';
import type { LoadedDocument } from './document.js';
import type { PendingUpdate, QualifiedName } from './engine.js';
import { attributesOfTag, type WrittenAttribute } from './markup.js';
import { ATTRIBUTE, COMMENT, type Extent, INSTRUCTION, type XmlNode } from './node.js';
import { type NamespaceScope, serialize, TagNamespaces } from './serialize.js';

/** Text to put in place of a stretch of the file. */
export interface Splice {
  start: number;
  end: number;
  text: string;
}

export interface Layout {
  /** Element content follows its siblings' indentation and line ends. */
  indent?: boolean;
}

const insertion = (at: number, text: string): Splice => ({ start: at, end: at, text });

class Patcher {
  private readonly text: string;
  private readonly lineEnd: string;

  constructor(
    private readonly document: LoadedDocument,
    private readonly layout: Layout,
  ) {
    this.text = document.source.text;
    this.lineEnd = /\r\n?|\n/.exec(this.text)?.[0] ?? '\n';
  }

  splices(update: PendingUpdate): Splice[] {
    return this.plan(update).map((splice) => ({
      ...splice,
      text: this.encodable(splice.text).replaceAll('\n', this.lineEnd),
    }));
  }

  private plan(update: PendingUpdate): Splice[] {
    const { type, target, content = update.replacement ?? [] } = update;
    for (const node of [...content, { nodeName: update.newName?.localName ?? '' }]) this.checkSpelling(node);
    if (target.nodeType === ATTRIBUTE) return [this.changeAttribute(target, update['string-value'])];
    const extent = this.extentOf(target);
    const markup = (parent: XmlNode | null): string =>
      content.map((node) => serialize(node, this.scopeAt(parent))).join('');
    switch (type) {
      case 'delete':
      case 'replaceNode':
        return [{ ...extent, text: markup(target.parent) }];
      case 'insertBefore':
        return [insertion(extent.start, markup(target.parent))];
      case 'insertAfter':
        return [insertion(extent.end, markup(target.parent))];
      case 'insertIntoAsFirst':
        return this.within(target, insertion(extent.contentStart, markup(target)));
      case 'insertIntoAsLast':
        return this.within(target, insertion(extent.contentEnd, markup(target)));
      case 'replaceElementContent':
        return this.within(target, {
          start: extent.contentStart,
          end: extent.contentEnd,
          text: escapeText(update.text?.value ?? ''),
        });
      case 'insertAttributes':
        return [this.addAttributes(target, content)];
      case 'rename':
        return this.rename(target, present(update.newName));
      default:
        throw new Error(`generated code made an update of type ${type}`);
    }
  }

  private extentOf({ origin }: XmlNode): Extent {
    if (typeof origin !== 'string') return present(origin);
    const message = `The edit lies inside the expansion of the entity &${origin};.`;
    return fail(
      'edit-in-entity',
      { file: this.document.source.name },
      message,
      "Edit the entity's own text instead.",
    );
  }

  /** The attributes of an element's start tag, with their offsets in the file. */
  private written(element: XmlNode): WrittenAttribute[] {
    const { start: offset, contentStart } = this.extentOf(element);
    return attributesOfTag(this.text.slice(offset, contentStart)).map(
      ({ start, valueStart, end, ...rest }) => ({
        ...rest,
        start: start + offset,
        valueStart: valueStart + offset,
        end: end + offset,
      }),
    );
  }

  /** A prefix that only the DTD's defaults bind is declared again, for parsers that do not read the DTD. */
  private scopeAt(element: XmlNode | null): NamespaceScope {
    return (prefix) => {
      let owner = element;
      while (owner && !owner.declarations?.has(prefix)) owner = owner.parent;
      const isWritten =
        owner && (prefix === '' || this.written(owner).some(({ name }) => declaredPrefix(name) === prefix));
      return isWritten ? owner?.declarations?.get(prefix) : undefined;
    };
  }

  /** A change to an element's content. `<a/>` has to be opened first. */
  private within(element: XmlNode, splice: Splice): Splice[] {
    const { contentStart, end } = this.extentOf(element);
    if (contentStart < end) return [splice];
    return splice.text ? [{ start: end - 2, end, text: `>${splice.text}</${element.nodeName}>` }] : [];
  }

  private changeAttribute(attribute: XmlNode, value: string | undefined): Splice {
    const { start, valueStart, end } = present(
      this.written(present(attribute.parent)).find(({ name }) => name === attribute.nodeName),
    );
    if (value === undefined) return { start, end, text: '' };
    return { start: valueStart, end: end - 1, text: escapeAttribute(value, this.text.charAt(end - 1)) };
  }

  private addAttributes(element: XmlNode, attributes: XmlNode[]): Splice {
    const last = this.written(element).at(-1);
    const tag = new TagNamespaces(this.scopeAt(element));
    const text = attributes
      .map((each) => tag.attribute(each, false, last && this.text.charAt(last.end - 1)))
      .join('');
    return insertion(
      last?.end ?? this.extentOf(element).start + 1 + element.nodeName.length,
      tag.declarations + text,
    );
  }

  private rename(element: XmlNode, { namespaceURI, prefix, localName }: QualifiedName): Splice[] {
    const { start, contentStart, contentEnd, end } = this.extentOf(element);
    if (!namespaceURI && element.namespaceOf('')) {
      const message = "The new name is in no namespace, which can't be written within a default namespace.";
      fail('unsupported', { file: this.document.source.name }, message, 'Use replace instead of rename.');
    }
    const tag = new TagNamespaces(this.scopeAt(element));
    // Within one namespace the element keeps the prefix that the document gave it.
    const name = tag.qualify(
      namespaceURI ?? '',
      namespaceURI === element.namespaceURI ? (element.prefix ?? '') : prefix || '',
      localName,
      false,
    );
    const at = (offset: number, text: string): Splice => ({
      start: offset,
      end: offset + element.nodeName.length,
      text,
    });
    return [
      at(start + 1, name + tag.declarations),
      ...(contentStart < end ? [at(contentEnd + 2, name)] : []),
    ];
  }

  /** Writes characters that the file's encoding lacks as references. */
  private encodable(text: string): string {
    const { decoded } = this.document;
    return text.replace(/[^\p{ASCII}]/gu, (character) =>
      decoded.canEncode(character) ? character : escapeCharacter(character),
    );
  }

  /** Names, comments and instructions can't hold a reference. */
  private checkSpelling(node: Pick<XmlNode, 'nodeName'> & Partial<XmlNode>): void {
    const verbatim =
      node.nodeName + (node.nodeType === COMMENT || node.nodeType === INSTRUCTION ? node.value : '');
    if (!this.document.decoded.canEncode(verbatim)) {
      const message = "A new name or comment has a character that the document's encoding lacks.";
      fail('encoding', { file: this.document.source.name }, message, 'Save the document as UTF-8.');
    }
    for (const part of [...(node.attributes ?? []), ...(node.children ?? [])]) this.checkSpelling(part);
  }
}

/** The text between two edits, changed only if it would otherwise join its left neighbour into something else. */
function keptApart(before: string, kept: string): string {
  const closing = (before.slice(-2) + kept.slice(0, 2)).indexOf(']]>');
  const at = closing + 2 - before.slice(-2).length;
  if (closing >= 0 && at >= 0) return `${kept.slice(0, at)}&gt;${kept.slice(at + 1)}`;
  return before.endsWith('\r') && kept.startsWith('\n') ? `\r${kept}` : kept;
}

export function splicesFor(
  document: LoadedDocument,
  updates: PendingUpdate[],
  layout: Layout = {},
): Splice[] {
  const { decoded, bytes, source } = document;
  if (updates.length > 0 && !decoded.encode(decoded.text).equals(bytes)) {
    const message =
      "In this file's encoding, the bytes around an edit would not be written back as they are.";
    fail('encoding', { file: source.name }, message, 'Save the document as UTF-8.');
  }
  const patcher = new Patcher(document, layout);
  return updates.flatMap((update) => patcher.splices(update)).sort((a, b) => a.start - b.start);
}

export function patchText(text: string, splices: Splice[]): string {
  const out: string[] = [];
  let [copied, tail] = [0, ''];
  for (const splice of [...splices, insertion(text.length, '')]) {
    const piece = keptApart(tail, text.slice(copied, splice.start)) + splice.text;
    out.push(piece);
    [copied, tail] = [splice.end, (tail + piece.slice(-2)).slice(-2)];
  }
  return out.join('');
}
