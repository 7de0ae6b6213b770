/**
 * Expanded names. Every namespace gets one prefix, so that a name has one spelling, its key: `title`,
 * `mml:math`, `@id`. Keys are what the compiler compares, and they are valid name tests in its output.
 */
import { splitName, XML_NAMESPACE, XSI_NAMESPACE } from '../base/xml.js';

export interface Name {
  key: string;
  uri: string;
  /** The name as it was written. */
  lexical: string;
}

/** Prefix to namespace; `''` is the default namespace. */
export type Bindings = ReadonlyMap<string, string>;

export const XSI_TYPE = '@xsi:type';

/** Prefixes that XQuery predeclares, or that generated code uses for itself. */
const TAKEN = ['xmlns', 'xs', 'xsi', 'fn', 'local', 'map', 'array', 'math', 'err', 'guard', 'polc', 'host'];

export function isAttributeKey(key: string): boolean {
  return key.startsWith('@');
}

export class Namespaces {
  /** The prefix of each namespace in use. */
  readonly prefixes = new Map<string, string>();

  /** Registers a namespace, under the given prefix if that is free. */
  add(uri: string, wanted: string): void {
    if (uri === '' || this.prefixes.has(uri)) return;
    const used = new Set([...TAKEN, ...this.prefixes.values()]);
    const stem = uri === XML_NAMESPACE ? 'xml' : wanted || 'ns';
    let prefix = stem;
    for (let n = 2; used.has(prefix); n++) prefix = `${stem}${n}`;
    this.prefixes.set(uri, uri === XSI_NAMESPACE ? 'xsi' : prefix);
  }

  /** The prefix of a namespace, which is registered if it is new. */
  prefixOf(uri: string, wanted = ''): string {
    this.add(uri, wanted);
    return this.prefixes.get(uri) ?? '';
  }

  /** The key of an element's name, or of an attribute's without its `@`. */
  keyOf(uri: string, local: string, wanted?: string): string {
    return uri === '' ? local : `${this.prefixOf(uri, wanted)}:${local}`;
  }

  uriOf(key: string): string {
    const { prefix } = splitName(key.replace(/^@/, ''));
    return [...this.prefixes].find(([, each]) => each === prefix)?.[0] ?? '';
  }

  /** A name in a namespace that is not registered gets a key that nothing declared has. */
  name(uri: string, lexical: string, attribute: boolean): Name {
    const prefix = uri === '' ? '' : `${this.prefixes.get(uri) ?? '?'}:`;
    return { key: `${attribute ? '@' : ''}${prefix}${splitName(lexical).local}`, uri, lexical };
  }
}
