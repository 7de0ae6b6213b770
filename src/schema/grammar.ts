/**
 * The one model that every schema language is read into: a tree grammar, with types separate from names. A
 * parent's type and a child's name give the child's declarations, nearly always one. A DTD is the case of one
 * declaration, with one type, for each name.
 */
import { closure } from '../base/collections.js';
import type { Where } from '../base/diagnostic.js';
import type { DtdTypes } from './dtd/grammar.js';
import type { NameClass } from './name-class.js';
import type { Bindings, Name } from './names.js';
import { leaf, leavesOf, repeated, type Term } from './term.js';
import type { SimpleType } from './values/simple-type.js';

export type Language = 'DTD' | 'XML Schema' | 'RELAX NG';

/** Text that is not blank, as one of an element's children. */
export const TEXT = 'text';
export type Content = Term<Declaration | typeof TEXT>;
export const ANY_TEXT: Content = repeated(leaf(TEXT));

export interface AttributeUse {
  /** Keys without their `@`. */
  names: NameClass;
  value: SimpleType;
  required: boolean;
  default?: string;
  /** Whether it can be written in one way only. */
  isFixed?: boolean;
}

export interface AttributeList {
  uses: AttributeUse[];
  /** Of each choice, one alternative must hold. No two choices share a name, nor a choice and a use. */
  choices: AttributeList[][];
  /** Whether at least one attribute must be there. */
  needsOne?: boolean;
}

export interface Type {
  attributes: AttributeList;
  content: Content;
  /** Set where the content is a value. It then has no children. */
  value?: SimpleType;
  /** Whether not even blanks are allowed. */
  isEmpty?: boolean;
  where: Where;
}

/** A step of a selector or a field is a cell of a name class, with `@` for an attribute. */
export interface ConstraintPath {
  /** Whether it starts with `.//`. */
  deep: boolean;
  steps: string[];
}

export interface IdentityConstraint {
  kind: 'unique' | 'key' | 'keyref';
  name: string;
  selector: ConstraintPath[];
  fields: ConstraintPath[][];
  refer?: IdentityConstraint;
}

/** An element where it stands in content models. */
export interface Declaration {
  /** Stands for it in automata. */
  letter: string;
  names: NameClass;
  /** The element must have one of these. */
  types: Type[];
  /** The types that `xsi:type` can name instead, by key. Absent where that attribute means nothing. */
  substitutes?: ReadonlyMap<string, Type>;
  /** What `xsi:nil` may be. Absent where it means nothing. */
  nil?: 'absent' | 'false' | 'any';
  /** The value of an element that is empty, and whether it is the only one allowed. */
  default?: string;
  isFixed?: boolean;
  constraints?: IdentityConstraint[];
}

export interface Grammar {
  language: Language;
  /** The entry file, and every file read. */
  file: string;
  files: string[];
  /** Never empty. */
  roots: { key: string; declaration: Declaration }[];
  /** All, whether or not a root leads to them. */
  declarations: Declaration[];
  /** What a prefix means in the policy. */
  bindings: Bindings;
  /** A key with its namespace, and its spelling in a policy. */
  nameOf(key: string): Name;
  /** Where the first Schematron rule stands. */
  schematron?: Where;
  /** A DTD as it is written. */
  dtd?: DtdTypes;
}

export const childrenOf = ({ content }: Pick<Type, 'content'>): Declaration[] =>
  leavesOf(content).filter((each) => each !== TEXT);

export const holdsText = ({ content, value }: Type): boolean =>
  value !== undefined || leavesOf(content).includes(TEXT);

/** Every type that an element can have, by `xsi:type` too. */
export const typesOf = ({ types, substitutes }: Declaration): Type[] =>
  substitutes ? [...new Set([...types, ...substitutes.values()])] : types;

/** The uses in a list and in all its alternatives. */
export const usesOf = ({ uses, choices }: AttributeList): AttributeUse[] =>
  choices.length === 0 ? uses : [...uses, ...choices.flat().flatMap(usesOf)];

/** These declarations, and all that can stand under them. */
export function declarationsUnder(start: Declaration[]): Set<Declaration> {
  const seen = new Set<Content>();
  return closure(start, (declaration) =>
    typesOf(declaration)
      .filter(({ content }) => !seen.has(content) && seen.add(content))
      .flatMap(childrenOf),
  );
}
