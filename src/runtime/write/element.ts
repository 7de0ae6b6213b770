/** The changes at and under an element that is in the file. */
import { present } from '../../base/collections.js';
import { fail } from '../../base/diagnostic.js';
import { isBlank } from '../../base/xml.js';
import { ELEMENT, elementsFrom, type Extent, TEXT, XmlNode } from '../node.js';
import type { Edit } from './edits.js';
import { Indentation, keepsSpace, type Slot } from './indentation.js';
import { checkChildren, type Child, type Markup, writeNode } from './new-nodes.js';
import { extentOf, isShared, type Place, placesIn, type Stretch } from './places.js';
import { inEntity, invalid } from './refusals.js';
import { inOrder, insertion, patchText, type Splice } from './splice.js';
import { ELEMENT_MARK } from './spelling.js';
import { StartTag } from './start-tag.js';
import type { Tag } from './tag.js';
import { textSplices } from './text.js';
import type { Writing } from './writing.js';

const isText = (node: XmlNode): boolean => node.nodeType === TEXT;
const arrivals = ({
  before = [],
  instead = [],
  after = [],
  first = [],
  into = [],
  last = [],
}: Edit): XmlNode[][] => [before, instead, after, first, into, last];

const declaringAncestor = (node: XmlNode | null): XmlNode | null =>
  !node || node.declarations?.size ? node : declaringAncestor(node.parent);

/** Adds the splices for an element to `out`, and gives the name that it ends up with. */
export function writeChanges(
  writing: Writing,
  element: XmlNode,
  parent: Tag | undefined,
  out: Splice[],
): string {
  if (!writing.edits.reaches(element)) return element.nodeName;
  const startTag = new StartTag(writing, element, parent);
  new Content(writing, element, startTag.tag, out).write();
  for (const splice of startTag.finish()) out.push(splice);
  return startTag.tag.name;
}

class Content {
  private readonly extent: Extent;
  private readonly edit: Edit;
  private readonly isRenamed: boolean;
  /** Whether a new name forbids sections and references that the old one allowed. */
  private readonly mustBePlain: boolean;
  private readonly slots: Slot[] = [];
  private readonly children: Child[] = [];
  private indentation?: Indentation;

  constructor(
    private readonly writing: Writing,
    private readonly element: XmlNode,
    private readonly tag: Tag,
    private readonly out: Splice[],
  ) {
    const { document, edits } = writing;
    this.extent = extentOf(document, element);
    this.edit = edits.of(element);
    this.isRenamed = tag.name !== element.nodeName;
    this.mustBePlain =
      this.isRenamed &&
      (tag.content === 'elements' || tag.content === 'empty') &&
      tag.content !== document.type.elements.get(element.nodeName)?.content;
  }

  write(): void {
    const { writing, element, tag, edit, out } = this;
    const movesChildren = (child: XmlNode): boolean => {
      const { before, after, instead, value } = writing.edits.of(child);
      return Boolean(before ?? after ?? instead) || (isText(child) && value !== undefined);
    };
    // As in XQuery Update, a new value overwrites whatever else the list does between the tags.
    if (edit.value !== undefined) this.emit(this.setValue(edit.value));
    else if (this.isRenamed || (edit.first ?? edit.into ?? edit.last) || element.children.some(movesChildren))
      this.emit(this.rearrange());
    else {
      for (const node of element.children) this.children.push({ node, name: this.descend(node, out) });
      if (this.children.every(({ node, name }) => name === undefined || name === node.nodeName)) return;
    }
    checkChildren(writing, tag, this.children);
  }

  private descend(node: XmlNode, out: Splice[]): string | undefined {
    return node.nodeType === ELEMENT ? writeChanges(this.writing, node, this.tag, out) : undefined;
  }

  /** `<a/>` has to be opened first. */
  private emit(splices: Splice[]): void {
    const { contentStart, end } = this.extent;
    if (contentStart < end) for (const splice of splices) this.out.push(splice);
    else {
      const text = splices.map((splice) => splice.text).join('');
      if (text !== '') this.out.push({ start: end - 2, end, text: `>${text}</${this.tag.name}>` });
    }
  }

  private setValue(value: string): Splice[] {
    const { writing, element, tag } = this;
    const { document, spelling } = writing;
    const { children, strays } = placesIn(document, element);
    if (value !== '') this.children.push({ node: new XmlNode(TEXT, '', null, value) });
    const isSame = element.children.every(isText) && value === (element.children[0]?.value ?? '');
    if (isSame && !this.isRenamed) return [];
    tag.admitText(value);
    document.subset?.checkRemoval(element.children.flatMap((child) => [...elementsFrom(child)]));
    const stretches = [...children.flatMap((place) => place.stretches), ...strays];
    const isSection =
      (tag.content === 'mixed' || tag.content === 'any') &&
      stretches.some(({ kind }) => kind === 'cdata') &&
      // A reference between sections stands for what a section can't hold.
      stretches.every(({ kind, value: part, entity }) =>
        kind === 'plain' ? isBlank(part) : entity === undefined,
      );
    const text = isSection ? spelling.cdata(value) || '<![CDATA[]]>' : spelling.text(value);
    return [{ start: this.extent.contentStart, end: this.extent.contentEnd, text }];
  }

  private rearrange(): Splice[] {
    const { writing, element, edit } = this;
    const { children: places, strays } = placesIn(writing.document, element);
    const indentation = (this.indentation = this.indentationOf(places));
    this.insert(edit.first, this.extent.contentStart, indentation?.first);
    element.children.forEach((child, i) => this.place(child, present(places[i])));
    this.insert(edit.into, this.extent.contentEnd, indentation?.last);
    this.insert(edit.last, this.extent.contentEnd, indentation?.last);
    if (this.mustBePlain) this.makePlain(strays);
    return (
      indentation?.arrange(this.slots) ?? this.slots.filter(({ role }) => role === 'new' || role === 'gone')
    );
  }

  /** A list that brings or changes text among the children has seen to their layout itself. */
  private indentationOf(places: Place[]): Indentation | undefined {
    const { element, tag } = this;
    const { document, edits, layout, spelling } = this.writing;
    if (
      !layout.indent ||
      !tag.mayBeIndented ||
      this.mustBePlain ||
      keepsSpace(document.type, element, tag.name)
    )
      return undefined;
    const { first, into, last } = this.edit;
    const hasText = (edit: Edit): boolean => arrivals(edit).some((nodes) => nodes.some(isText));
    const touchesText = (child: XmlNode): boolean => {
      const { before, instead, after, value } = edits.of(child);
      return hasText({ before, instead, after }) || (isText(child) && (instead ?? value) !== undefined);
    };
    if (hasText({ first, into, last }) || element.children.some(touchesText)) return undefined;
    const starts = places.filter(({ stretches }) => stretches.length === 0).map(({ start }) => start);
    return new Indentation(document.source.text, spelling.lineEnd, element, this.extent, starts);
  }

  private place(node: XmlNode, place: Place): void {
    const { document, edits } = this.writing;
    const { name: file, text } = document.source;
    const { start, end, stretches } = place;
    const { before, after, instead, value } = edits.of(node);
    const goes = instead !== undefined || (isText(node) && value === '');
    const entity =
      (goes || before || after ? place.entity : undefined) ??
      stretches.find(
        (each, i) =>
          (goes && isShared(each)) ||
          (before && i === 0 && each.nodesBefore) ||
          (after && i === stretches.length - 1 && each.nodesAfter),
      )?.entity;
    if (entity !== undefined) inEntity(file, entity);

    const lead = isText(node) ? undefined : this.indentation?.leadAt(start);
    const beside = isText(node) ? this.indentation?.first : lead;
    this.insert(before, start, beside);
    if (instead?.some(isText) && stretches.length > 0) {
      this.splitText(instead, place);
    } else if (goes) {
      document.subset?.checkRemoval(elementsFrom(node));
      this.slots.push({ role: 'gone', start, end, text: '', lead });
      this.insert(instead, end, beside);
    } else {
      if (isText(node)) this.keepText(node, place, value);
      else this.children.push({ node, name: this.descend(node, this.out) });
      const isBlankText = this.indentation && isText(node) && isBlank(text.slice(start, end));
      this.slots.push({ role: isBlankText ? 'blank' : 'kept', start, end, text: '', lead });
    }
    this.insert(after, end, beside);
  }

  private keepText(node: XmlNode, { start, end, stretches }: Place, value: string | undefined): void {
    const { document, spelling } = this.writing;
    this.children.push({ node, value });
    if (value !== undefined || this.isRenamed) this.tag.admitText(value ?? node.value);
    if (value === undefined) {
      if (this.mustBePlain) this.makePlain(stretches);
      return;
    }
    if (this.mustBePlain && stretches.some(isShared)) invalid('blank');
    const splices = this.mustBePlain
      ? [{ start, end, text: spelling.text(value) }]
      : textSplices(document.source, spelling, stretches, value);
    for (const splice of splices) this.slots.push({ ...splice, role: 'new' });
  }

  /** Puts texts and elements in the place of a text, and keeps the spelling of the words that stay. */
  private splitText(nodes: XmlNode[], { stretches }: Place): void {
    const { document, spelling } = this.writing;
    const markups = nodes.map((node) => this.moved(node) ?? writeNode(this.writing, node, this.tag));
    const elements = markups.filter(({ node }) => !isText(node)).reverse();
    const value = nodes.map((node) => (isText(node) ? node.value : ELEMENT_MARK)).join('');
    for (const markup of markups) this.children.push(markup);
    for (const splice of textSplices(document.source, spelling, stretches, value)) {
      const text = splice.text.replaceAll(ELEMENT_MARK, () => present(elements.pop()).text);
      this.slots.push({ ...splice, text, role: 'new' });
    }
  }

  /** Element content may hold no section and no character reference, and an empty element no reference at all. */
  private makePlain(stretches: Stretch[]): void {
    const { document, spelling } = this.writing;
    for (const stretch of stretches) {
      const { kind, start, end, value, entity } = stretch;
      if (isShared(stretch) || (entity !== undefined && document.undeclared.has(entity))) invalid('blank');
      if (kind !== 'plain') this.out.push({ start, end, text: spelling.text(value) });
    }
  }

  private insert(nodes: XmlNode[] | undefined, at: number, lead: string | undefined): void {
    for (const node of nodes ?? []) {
      const markup =
        this.moved(node) ?? writeNode(this.writing, node, this.tag, this.indentation?.line(lead));
      this.children.push(markup);
      this.slots.push({ ...insertion(at, markup.text), role: 'new', lead });
    }
  }

  /** An element that goes at one place and comes at another keeps its bytes. Any other node is a copy. */
  private moved(node: XmlNode): Markup | undefined {
    const { document, edits } = this.writing;
    if (node.nodeType !== ELEMENT || !edits.of(node).instead) return undefined;
    if (declaringAncestor(node.parent) !== declaringAncestor(this.element)) {
      const message = 'An element would move to where other namespaces are declared.';
      fail('unsupported', { file: document.source.name }, message, 'Declare them on the root element.');
    }
    const { start, end } = extentOf(document, node);
    const splices: Splice[] = [];
    const name = this.descend(node, splices);
    return { node, name, text: patchText(document.source.text, inOrder(splices), start, end) };
  }
}
