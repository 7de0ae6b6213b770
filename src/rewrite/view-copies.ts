/** Builds the view of a node. Results are always copies, from which no axis leads back to hidden data. */
import { qualifiedValues } from '../schema/qualified-values.js';
import {
  ATTRIBUTE,
  bind,
  call,
  construct,
  DOCUMENT,
  DOT,
  ELEMENT,
  EMPTY,
  exists,
  FALSE,
  and,
  from,
  ifElse,
  isEmpty,
  isKind,
  literal,
  named,
  NODE,
  not,
  or,
  sequence,
  step,
  TEXT,
} from '../xquery/build.js';
import { byKind } from '../xquery/choose.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import { prunedCopy } from './pruned-copies.js';
import type { ReadRules } from './read-rules.js';
import { onlyElements, type Shape, soleElement } from './shape.js';
import { hasElementContent } from './type-facts.js';
import { holdsBlanks, type ViewText } from './view-text.js';

const NAME = call('node-name', $.node);
const VALUE = call('string', $.node);

export class ViewCopies {
  constructor(
    private readonly read: ReadRules,
    private readonly text: ViewText,
  ) {}

  private element(node: Expr): Expr {
    const { read, text } = this;
    const summary = 'A copy of a visible element as the view has it.';
    const spec = {
      stem: 'view-element',
      summary,
      parameters: [$.node],
      returns: 'element()',
      role: read.role.name,
      quotes: read.elements.quotes,
    };
    const { attributes: qualified, inText } = qualifiedValues(read.kit.policy.schema);
    if (read.kit.engine.embedded && read.active && qualified.length + inText.length === 0)
      return read.kit.shared(spec, () => prunedCopy(read, $.node))(node);
    return read.kit.shared(spec, (self) => {
      if (!read.active) return this.withContent(from($.node, step('child', NODE)));
      // With the recursion inside the constructor, BaseX's stack would barely last to a depth of 500.
      return bind($.seen, text.mapContent($.node, this.onTheSpot(self)), this.withContent($.seen));
    })(node);
  }

  private withContent(content: Expr): Expr {
    return this.withPrefixes(construct('element', NAME, from($.node, this.attributes), content), $.node);
  }

  private get attributes(): Expr {
    return step('attribute', ATTRIBUTE, this.read.attributeVisible(DOT));
  }

  /**
   * A copy of the context element. Most hold only some text, and copying those here saves a call for each.
   * @param name of the element, if that is known
   */
  private onTheSpot(otherwise: (element: Expr) => Expr, name?: string): Expr {
    const { kit } = this.read;
    const { schema } = kit.policy;
    const byName = (): Expr =>
      name !== undefined && schema.allowsText(name) ? FALSE : hasElementContent(kit, DOT);
    const canBeIndented = schema.grammar.dtd ? byName() : holdsBlanks(DOT);
    const simple = construct('element', call('node-name', DOT), this.attributes, step('child', TEXT));
    return ifElse(
      or(exists(step('child', ELEMENT)), canBeIndented),
      otherwise(DOT),
      this.withPrefixes(simple, DOT),
    );
  }

  /** A copy that keeps the prefixes of the qualified names in its visible values. */
  private withPrefixes(copy: Expr, real: Expr): Expr {
    const { read } = this;
    const { attributes, inText } = qualifiedValues(read.kit.policy.schema);
    const values = sequence(
      ...attributes.map((key) => from(real, step('attribute', named(key), read.attributeVisible(DOT)))),
      ...(inText.length > 0
        ? [ifElse(read.kit.isAmong(real, inText), from(real, step('child', TEXT)), EMPTY)]
        : []),
    );
    if (isEmpty(values)) return copy;
    return bind(
      $.items,
      values,
      bind($.item, copy, ifElse(exists($.items), call('_with-prefixes', $.item, real, $.items), $.item)),
    );
  }

  /** The view from a node that a rewritten path selected. */
  of(node: Expr, shape: Shape): Expr {
    const { read, text } = this;
    const name = soleElement(shape);
    if (node === DOT && read.active && name !== undefined && read.kit.policy.schema.children(name).size === 0)
      return this.onTheSpot((element) => this.element(element), name);
    if (onlyElements(shape)) return this.element(node);
    const summary = 'A copy of a visible node as the view has it.';
    const spec = {
      stem: 'view-node',
      summary,
      parameters: [$.node],
      returns: 'node()',
      role: read.role.name,
    };
    return read.kit.shared(spec, (self) => {
      const instruction = construct('processing-instruction', call('local-name', $.node), VALUE);
      return byKind(
        $.node,
        [
          [ELEMENT, read.active ? this.element($.node) : this.withContent(from($.node, step('child', NODE)))],
          [DOCUMENT, self(from($.node, step('child', ELEMENT)))],
          [ATTRIBUTE, construct('attribute', NAME, VALUE)],
          [TEXT, construct('text', undefined, read.active ? text.runText($.node) : VALUE)],
        ],
        ifElse(call('local-name', $.node), instruction, construct('comment', undefined, VALUE)),
      );
    })(node);
  }

  /** The node that a path would select for a visible node: for text, the first of its run. */
  representative(node: Expr): Expr {
    if (!this.read.active) return node;
    const start = from(node, step('preceding-sibling', TEXT, this.text.startsRun(DOT), literal(1)));
    return ifElse(and(isKind(node, TEXT), not(this.text.startsRun(node))), start, node);
  }
}
