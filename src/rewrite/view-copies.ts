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
  and,
  from,
  ifElse,
  isEmpty,
  isKind,
  literal,
  map,
  named,
  NODE,
  not,
  sequence,
  step,
  TEXT,
} from '../xquery/build.js';
import { byKind } from '../xquery/choose.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import type { ReadRules } from './read-rules.js';
import { onlyElements, type Shape } from './shape.js';
import type { ViewText } from './view-text.js';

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
    };
    return read.kit.shared(spec, (self) => {
      const attributes = step('attribute', ATTRIBUTE, read.attributeVisible(DOT));
      // Most elements hold only some text. Copying those on the spot saves the engine a call for each.
      const needsCare = exists(
        step('child', NODE, not(and(isKind(DOT, TEXT), call('boolean', call('normalize-space', DOT))))),
      );
      const simple = this.withPrefixes(
        construct('element', call('node-name', DOT), attributes, step('child', TEXT)),
        DOT,
      );
      const child = ifElse(needsCare, self(DOT), ifElse(isKind(DOT, ELEMENT), simple, DOT));
      const content = read.active ? map(text.content($.node), child) : from($.node, step('child', NODE));
      return this.withPrefixes(construct('element', NAME, from($.node, attributes), content), $.node);
    })(node);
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
    if (onlyElements(shape)) return this.element(node);
    const summary = 'A copy of a visible node as the view has it.';
    const spec = {
      stem: 'view-node',
      summary,
      parameters: [$.node],
      returns: 'node()',
      role: read.role.name,
    };
    return read.kit.shared(spec, () => {
      const instruction = construct('processing-instruction', call('local-name', $.node), VALUE);
      return byKind(
        $.node,
        [
          [ELEMENT, this.element($.node)],
          [DOCUMENT, this.element(from($.node, step('child', ELEMENT)))],
          [ATTRIBUTE, construct('attribute', NAME, VALUE)],
          [TEXT, construct('text', undefined, read.active ? text.runText($.node) : VALUE)],
        ],
        ifElse(exists(NAME), instruction, construct('comment', undefined, VALUE)),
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
