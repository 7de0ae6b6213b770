/** `xs:any` and `xs:anyAttribute`. */
import { ANY_NAME, type NameClass, namespaceCell, without } from '../name-class.js';
import type { Namespaces } from '../names.js';
import { tokenOf } from '../schema-tree.js';
import type { Part } from './documents.js';

export interface Wildcard {
  names: NameClass;
  /** Whether what it admits must be declared, is checked if it is declared, or is not checked. */
  mode: 'strict' | 'lax' | 'skip';
}

export function wildcardOf({ node, document: { target } }: Part, namespaces: Namespaces): Wildcard {
  const inAny = (uris: string[]): NameClass =>
    new Map(uris.map((uri) => [namespaceCell(namespaces.prefixOf(uri)), true]));
  const written = tokenOf(node, 'namespace') ?? '##any';
  const listed = written
    .split(' ')
    .filter(Boolean)
    .map((each) => (each === '##targetNamespace' ? target : each === '##local' ? '' : each));
  return {
    names:
      written === '##any'
        ? ANY_NAME
        : written === '##other'
          ? without(ANY_NAME, inAny([target, '']))
          : inAny(listed),
    mode: (tokenOf(node, 'processContents') ?? 'strict') as Wildcard['mode'],
  };
}
