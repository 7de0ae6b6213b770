/**
 * A start tag of the result, and the namespaces in scope there. To a DTD a namespace declaration is an
 * attribute, which must be declared, and may be required, fixed or supplied by a default.
 */
import {
  declarationName,
  declaredPrefix,
  normalizeTokens,
  splitName,
  XML_NAMESPACE,
} from '../../base/xml.js';
import { admits } from '../../schema/dtd/attribute-values.js';
import type { DocumentType, ElementRules } from '../document-type.js';
import type { NamespaceScope } from '../serialize.js';
import { attributePrefix, elementPrefix, type Named } from './declared-names.js';
import { invalid } from './refusals.js';

const joined = (prefix: string, local: string): string => (prefix ? `${prefix}:${local}` : local);

export class Tag {
  name = '';
  /** The declarations that are written in the tag. Until its content is written too, more may come. */
  readonly declared = new Map<string, string>();
  /** Whether the file is not valid here anyway, or no file with namespaces could be. */
  isLenient: boolean;
  private rules?: ElementRules;
  private readonly used = new Set<string>();

  /** @param isTaken for an element that is there, whether binding a prefix anew would change something in it */
  constructor(
    private readonly type: DocumentType,
    private readonly parent: Tag | undefined,
    private readonly isTaken?: (prefix: string) => boolean,
  ) {
    this.isLenient = parent?.isLenient ?? type.namespaceAttributes.size === 0;
  }

  readonly scope: NamespaceScope = (prefix) =>
    this.declared.get(prefix) ?? this.defaultOf(prefix) ?? this.parent?.scope(prefix);

  get content(): ElementRules['content'] {
    const { prefix, local } = splitName(this.name);
    return (
      this.rules?.content ??
      (this.type.holdsOnlyElements(this.scope(prefix) ?? '', local) ? 'elements' : undefined)
    );
  }

  /** Takes a name as it is spelt. */
  call(name: string): void {
    this.name = name;
    this.rules = this.type.elements.get(name);
    this.isLenient ||= !this.rules?.content;
  }

  /** Takes a name as the DTD spells it. `bindName` must follow. */
  callAsDeclared(name: Named): void {
    const prefix = elementPrefix(this.type, this.scope, name) ?? this.unsure(name);
    this.call(joined(prefix, name.localName));
  }

  bindName({ namespaceURI, localName }: Named): void {
    const { prefix } = splitName(this.name);
    const bound = this.bindSome(prefix, namespaceURI ?? '');
    if (bound !== prefix) this.call(joined(bound, localName));
  }

  attributeName(name: Named): string {
    const { namespaceURI: uri, localName } = name;
    if (!uri) return localName;
    if (uri === XML_NAMESPACE) return `xml:${localName}`;
    const prefix = attributePrefix(this.type, this.scope, name, this.rules) ?? this.unsure(name);
    return joined(this.bindSome(prefix || 'ns', uri), localName);
  }

  /** A standalone document may not leave it to the DTD to normalise a value. */
  attributeValue(name: string, value: string): string {
    return this.isToken(name) && this.type.isOffLimits(this.name, name) ? normalizeTokens(value) : value;
  }

  declares(attribute: string): boolean {
    return this.rules?.attributes.has(attribute) ?? false;
  }

  isToken(attribute: string): boolean {
    return (this.rules?.attributes.get(attribute)?.type ?? 'CDATA') !== 'CDATA';
  }

  defaultValue(attribute: string): string | undefined {
    return this.rules?.attributes.get(attribute)?.value;
  }

  allows(prefix: string, uri: string): boolean {
    const name = declarationName(prefix);
    return admits(this.rules?.attributes.get(name), uri) && !this.type.lacks(this.name, name);
  }

  /** Keeps a prefix at the meaning that names in the element rely on. */
  keep(prefix: string, uri: string): void {
    this.used.add(prefix);
    if ((this.scope(prefix) ?? '') === uri) return;
    if (!this.allows(prefix, uri) && !this.isLenient) invalid('namespace');
    this.declared.set(prefix, uri);
  }

  /** Makes up for what a new or renamed element omits. Gives the attributes that must be written out. */
  complete(has: (attribute: string) => boolean): [name: string, value: string][] {
    const spelt: [string, string][] = [];
    for (const { name, use, value } of this.rules?.attributes.values() ?? []) {
      const prefix = declaredPrefix(name);
      const mustBeWritten = value !== undefined && this.type.isOffLimits(this.name, name);
      if (prefix !== undefined) {
        if (!this.declared.has(prefix) && (use === 'required' || mustBeWritten))
          this.declareAsInScope(prefix);
      } else if (value !== undefined && !has(name)) {
        this.bindDefaulted(splitName(name).prefix);
        if (mustBeWritten) spelt.push([name, value]);
      }
    }
    return spelt;
  }

  /** Checks text that the element is to hold. */
  admitText(value: string): void {
    if (this.content !== 'elements' || value === '') return;
    if (this.type.isOffLimits(this.name)) invalid('standalone');
    if (value.includes('\r')) invalid('blank');
  }

  /** Whether blanks may be added and removed for the sake of layout. */
  get mayBeIndented(): boolean {
    return this.content === 'elements' && !this.type.isOffLimits(this.name);
  }

  private defaultOf(prefix: string): string | undefined {
    return this.defaultValue(declarationName(prefix));
  }

  private unsure({ prefix }: Named): string {
    return this.isLenient ? (prefix ?? '') : invalid('namespace');
  }

  private declareAsInScope(prefix: string): void {
    const uri = this.scope(prefix) ?? (prefix === '' ? '' : undefined);
    if (uri !== undefined && this.allows(prefix, uri)) this.declared.set(prefix, uri);
    else if (!this.isLenient) invalid('namespace');
  }

  /** An attribute that comes from a default needs its prefix bound like any other. */
  private bindDefaulted(prefix: string): void {
    if (prefix === '' || prefix === 'xml' || this.scope(prefix) !== undefined) return;
    const uri = this.type.namespaceAttributes.get(prefix)?.find(({ value }) => value)?.value;
    if (uri === undefined || !this.bind(prefix, uri)) invalid('namespace');
  }

  /** Binds this prefix, or where validity is not at stake any other. */
  private bindSome(wanted: string, uri: string): string {
    let prefix = wanted;
    for (let n = 1; !this.bind(prefix, uri); n++) {
      if (!this.isLenient || uri === '') invalid('namespace');
      prefix = `${wanted || 'ns'}${n}`;
    }
    this.used.add(prefix);
    return prefix;
  }

  private bind(prefix: string, uri: string): boolean {
    if (prefix === 'xml') return true;
    if ((this.scope(prefix) ?? '') === uri) {
      this.showBinding(prefix, uri);
      return true;
    }
    if (this.used.has(prefix) || this.isTaken?.(prefix)) return false;
    const isUnbound = prefix !== '' && this.scope(prefix) === undefined;
    const holder =
      this.allows(prefix, uri) || this.isLenient ? this : isUnbound && this.newAncestorFor(prefix, uri);
    if (holder) holder.declared.set(prefix, uri);
    return Boolean(holder);
  }

  private newAncestorFor(prefix: string, uri: string): Tag | undefined {
    const { parent } = this;
    if (!parent || parent.isTaken) return undefined;
    return parent.allows(prefix, uri) ? parent : parent.newAncestorFor(prefix, uri);
  }

  /**
   * A prefix that only a default binds is declared again where the DTD allows, for parsers that do not read
   * the DTD. If the file does not even name the DTD, the default is written out where it applies.
   */
  private showBinding(prefix: string, uri: string): void {
    const owner = this.ownerOf(prefix);
    if (!owner || owner.declared.has(prefix) || this.writtenScope(prefix) === uri) return;
    if (prefix === '' && owner !== this && owner.isTaken) return;
    if (this.allows(prefix, uri)) this.declared.set(prefix, uri);
    else if (this.type.isAttached(owner.name, declarationName(prefix))) return;
    else if (owner.allows(prefix, uri)) owner.declared.set(prefix, uri);
    else invalid('namespace');
  }

  private ownerOf(prefix: string): Tag | undefined {
    return this.declared.has(prefix) || this.defaultOf(prefix) !== undefined
      ? this
      : this.parent?.ownerOf(prefix);
  }

  private writtenScope(prefix: string): string {
    return this.declared.get(prefix) ?? this.parent?.writtenScope(prefix) ?? '';
  }
}
