/** Changes to the tags of an element that is in the file: its name, attributes and namespace declarations. */
import { present } from '../../base/collections.js';
import { fail } from '../../base/diagnostic.js';
import { declarationName, declaredPrefix, splitName } from '../../base/xml.js';
import type { QualifiedName } from '../engine.js';
import { attributesAt, type WrittenAttribute } from '../markup.js';
import type { Extent, XmlNode } from '../node.js';
import { extentOf } from './places.js';
import { invalid } from './refusals.js';
import { insertion, type Splice } from './splice.js';
import { Tag } from './tag.js';
import type { Writing } from './writing.js';

export class StartTag {
  readonly tag: Tag;
  private readonly extent: Extent;
  private readonly written: Map<string, WrittenAttribute>;
  private readonly splices: Splice[] = [];
  /** The attributes of the result, and those of them that are yet to be written. */
  private readonly values = new Map<string, string>();
  private readonly added: [name: string, value: string][] = [];

  constructor(
    private readonly writing: Writing,
    private readonly element: XmlNode,
    parent: Tag | undefined,
  ) {
    const { document, edits } = writing;
    this.extent = extentOf(document, element);
    this.written = new Map(attributesAt(document.source.text, this.extent).map((each) => [each.name, each]));
    const tag = new Tag(document.type, parent, (prefix) =>
      prefix === '' ? this.reliesOn('') : element.namespaceOf(prefix) !== undefined,
    );
    this.tag = tag;
    tag.call(element.nodeName);
    for (const [prefix, uri] of element.declarations ?? []) {
      if (!this.written.has(declarationName(prefix)) && tag.scope(prefix) === uri) continue;
      tag.declared.set(prefix, uri);
      tag.isLenient ||= !tag.allows(prefix, uri);
    }
    const { name } = edits.of(element);
    if (name) this.rename(name);
    this.changeAttributes(name !== undefined);
  }

  /** To be called after the content is written, which may need a declaration here. */
  finish(): Splice[] {
    const { element, tag, splices, written } = this;
    const { spelling, document } = this.writing;
    const { start, contentStart, contentEnd, end } = this.extent;
    for (const attribute of written.values()) {
      const prefix = declaredPrefix(attribute.name);
      const uri = prefix === undefined ? undefined : tag.declared.get(prefix);
      if (prefix !== undefined && prefix !== 'xml' && uri !== element.declarations?.get(prefix))
        this.set(attribute, uri);
    }
    const declarations = [...tag.declared]
      .map(([prefix, uri]): [string, string] => [declarationName(prefix), uri])
      .filter(([name]) => !written.has(name));
    const last = [...written.values()].at(-1);
    const nameEnd = start + 1 + element.nodeName.length;
    const isRenamed = tag.name !== element.nodeName;
    if (isRenamed) {
      const text = spelling.verbatim(tag.name);
      splices.push({ start: start + 1, end: nameEnd, text });
      if (contentStart < end)
        splices.push({ start: contentEnd + 2, end: contentEnd + 2 + element.nodeName.length, text });
    }
    const quote = last && document.source.text.charAt(last.end - 1);
    splices.push(
      insertion(isRenamed ? nameEnd : (last?.end ?? nameEnd), spelling.attributes(declarations)),
      insertion(last?.end ?? nameEnd, spelling.attributes(this.added, quote)),
    );
    return splices;
  }

  /** Whether a name that stays as it is in the element gets its namespace from this prefix here. */
  private reliesOn(prefix: string): boolean {
    const { type } = this.writing.document;
    const hasPrefix = (name: string): boolean => prefix !== '' && splitName(name).prefix === prefix;
    const inAttributes = (node: XmlNode): boolean =>
      node.attributes.some(({ nodeName }) => hasPrefix(nodeName));
    const inDefaults = ({ nodeName }: XmlNode): boolean =>
      [...(type.elements.get(nodeName)?.attributes.values() ?? [])].some(
        ({ name, value }) => value !== undefined && hasPrefix(name),
      );
    const within = (node: XmlNode): boolean =>
      !node.declarations?.has(prefix) &&
      ((node.prefix ?? '') === prefix ||
        inAttributes(node) ||
        inDefaults(node) ||
        node.elements.some(within));
    const { element, tag } = this;
    const keepsName = (name: string): boolean => tag.isLenient || tag.declares(name);
    return (
      element.attributes.some(({ nodeName }) => hasPrefix(nodeName) && keepsName(nodeName)) ||
      element.elements.some(within)
    );
  }

  private rename(name: QualifiedName): void {
    const { element, tag } = this;
    const { type, source } = this.writing.document;
    if (!name.namespaceURI && element.namespaceOf('') && this.reliesOn('')) {
      const message = "The new name is in no namespace, which can't be written within a default namespace.";
      fail('unsupported', { file: source.name }, message, 'Use replace instead of rename.');
    }
    // A document that does not use the DTD's prefixes keeps its own.
    if (!tag.content && element.prefix && name.namespaceURI === element.namespaceURI)
      tag.call(`${element.prefix}:${name.localName}`);
    else tag.callAsDeclared(name);
    for (const [prefix, uri] of tag.declared)
      if (!tag.isLenient && !tag.allows(prefix, uri)) tag.declared.delete(prefix);
    // The old type's defaults have gone and the new type's have come, and neither may change a name within.
    for (const prefix of new Set([
      ...(element.declarations?.keys() ?? []),
      ...type.namespaceAttributes.keys(),
    ])) {
      const uri = element.namespaceOf(prefix) ?? '';
      if ((tag.scope(prefix) ?? '') !== uri && this.reliesOn(prefix)) tag.keep(prefix, uri);
    }
    tag.bindName(name);
  }

  private changeAttributes(isRenamed: boolean): void {
    const { element, tag, values } = this;
    const { edits, document } = this.writing;
    const gone: string[] = [];
    const coming: XmlNode[] = [];
    for (const attribute of element.attributes) {
      const { instead, value } = edits.of(attribute);
      const written = this.written.get(attribute.nodeName);
      if (instead) {
        gone.push(attribute.nodeName);
        coming.push(...instead);
        if (written) this.set(written, undefined);
      } else if (written) this.keep(attribute, written, value, isRenamed);
      else if (value !== undefined) this.add(attribute.nodeName, value);
    }
    for (const attribute of [...coming, ...(edits.of(element).attributes ?? [])])
      this.add(tag.attributeName(attribute), attribute.value);
    for (const name of gone.filter((each) => !values.has(each))) {
      if (tag.defaultValue(name) !== undefined && document.type.isOffLimits(tag.name, name))
        invalid('standalone');
      document.subset?.checkAttribute(tag.name, name);
    }
    if (!isRenamed) return;
    for (const [name, value] of tag.complete((each) => values.has(each))) this.add(name, value);
    document.subset?.checkAttributes(tag.name, values);
    document.subset?.checkRemoval([element]);
  }

  private keep(
    attribute: XmlNode,
    written: WrittenAttribute,
    changed: string | undefined,
    isRenamed: boolean,
  ): void {
    const { element, tag } = this;
    const { document, spelling } = this.writing;
    const name =
      isRenamed && !tag.isLenient && !tag.declares(written.name)
        ? tag.attributeName(attribute)
        : written.name;
    if (name !== written.name) {
      const start = document.source.text.indexOf(written.name, written.start);
      this.splices.push({ start, end: start + written.name.length, text: spelling.verbatim(name) });
    }
    const value = tag.attributeValue(name, changed ?? attribute.value);
    this.values.set(name, value);
    // Padding that the old type stripped would count under a type that does not, or may not, strip it.
    const wasToken =
      (document.type.elements.get(element.nodeName)?.attributes.get(written.name)?.type ?? 'CDATA') !==
      'CDATA';
    const isExposed = tag.isToken(name) ? document.type.isOffLimits(tag.name, name) : wasToken;
    if (changed !== undefined || (isRenamed && isExposed && written.value !== value)) {
      this.set(written, value);
      document.subset?.checkAttribute(tag.name, name, value);
    }
  }

  private add(name: string, given: string): void {
    const value = this.tag.attributeValue(name, given);
    this.writing.document.subset?.checkAttribute(this.tag.name, name, value);
    this.values.set(name, value);
    this.added.push([name, value]);
  }

  /** With no value, the attribute goes. */
  private set({ start, valueStart, end }: WrittenAttribute, value: string | undefined): void {
    const { document, spelling } = this.writing;
    const quote = present(document.source.text[end - 1]);
    this.splices.push(
      value === undefined
        ? { start, end, text: '' }
        : { start: valueStart, end: end - 1, text: spelling.attribute(value, quote) },
    );
  }
}
