/** RELAX NG as both of its syntaxes give it: names expanded, and other files read. */
import type { Where } from '../../base/diagnostic.js';
import type { NameClass } from '../name-class.js';
import type { Bindings, Namespaces } from '../names.js';

export const RELAXNG_NAMESPACE = 'http://relaxng.org/ns/structure/1.0';
export const ANNOTATIONS_NAMESPACE = 'http://relaxng.org/ns/compatibility/annotations/1.0';
export const XSD_DATATYPES = 'http://www.w3.org/2001/XMLSchema-datatypes';

export interface Datatype {
  library: string;
  name: string;
}

export interface Parameter {
  name: string;
  value: string;
}

export type Pattern = { where: Where } & (
  | { kind: 'element' | 'attribute'; names: NameClass; item: Pattern; default?: string }
  | { kind: 'group' | 'interleave' | 'choice'; items: Pattern[] }
  | { kind: 'optional' | 'zeroOrMore' | 'oneOrMore' | 'list' | 'mixed'; item: Pattern }
  | { kind: 'ref' | 'parentRef'; name: string }
  | { kind: 'empty' | 'text' | 'notAllowed' }
  | { kind: 'value'; type: Datatype; value: string; bindings: Bindings }
  | { kind: 'data'; type: Datatype; parameters: Parameter[]; except?: Pattern }
  | { kind: 'grammar'; components: Component[] }
);

/** No definition can have this name. */
export const START = '#start';

export type Component = { where: Where } & (
  | { kind: 'define'; name: string; combine?: 'choice' | 'interleave'; pattern: Pattern }
  | { kind: 'include'; included: Pattern; overrides: Component[] }
);

export interface ParsedFile {
  pattern: Pattern;
  /** The prefixes that it binds at its top. */
  prefixes: Bindings;
  schematron?: Where;
}

/** What the reader of one file is given. */
export interface FileContext {
  file: string;
  namespaces: Namespaces;
  /** The namespace that it inherits. */
  inherited: string;
  /** Reads the file that a reference leads to. */
  follow: (reference: string, inherited: string, where: Where) => Pattern;
}
