/** `xs:unique`, `xs:key` and `xs:keyref`. */
import { remember } from '../../base/collections.js';
import type { ConstraintPath, IdentityConstraint } from '../grammar.js';
import { namespaceCell, OTHER_NAMES } from '../name-class.js';
import { expandName, type SchemaNode, tokenOf } from '../schema-tree.js';
import { type Part, partsIn, type SchemaDocuments } from './documents.js';

export class ConstraintReader {
  private readonly byKey = new Map<string, IdentityConstraint>();

  constructor(private readonly documents: SchemaDocuments) {}

  /** The constraints of an element. One that a `keyref` refers to may be read before it, or after. */
  on(element: Part): IdentityConstraint[] {
    return partsIn(element, 'unique', 'key', 'keyref').map((part) => {
      const [name = '', refer] = ['name', 'refer'].map((each) => tokenOf(part.node, each));
      const pathsOf = (child: string): ConstraintPath[][] =>
        partsIn(part, child).map(({ node }) => this.paths(node));
      return Object.assign(this.named(this.documents.namespaces.keyOf(part.document.target, name)), {
        kind: part.node.name,
        name,
        selector: pathsOf('selector').flat(),
        fields: pathsOf('field'),
        refer: refer && this.named(this.documents.keyIn(part, refer)),
      });
    });
  }

  private named(key: string): IdentityConstraint {
    return remember(this.byKey, key, () => ({ kind: 'key', name: key, selector: [], fields: [] }));
  }

  private paths(node: SchemaNode): ConstraintPath[] {
    const { namespaces } = this.documents;
    const cellOf = (test: string): string => {
      if (test === '*') return OTHER_NAMES;
      const { uri, local, prefix } = expandName(test, node, '');
      return local === '*'
        ? namespaceCell(namespaces.prefixOf(uri, prefix))
        : namespaces.keyOf(uri, local, prefix);
    };
    const written = (node.attributes.get('xpath') ?? '')
      .replace(/\s|child::/g, '')
      .replaceAll('attribute::', '@');
    return written.split('|').map((path) => ({
      deep: path.startsWith('.//'),
      steps: path
        .split('/')
        .filter((step) => step !== '' && step !== '.')
        .map((step) => (step.startsWith('@') ? `@${cellOf(step.slice(1))}` : cellOf(step))),
    }));
  }
}
