/**
 * Text in the view, read off the real document. Hiding an element can bring two text nodes together, and
 * the view then has one. Such a run is represented by its first real node.
 */
import {
  and,
  bind,
  call,
  DOT,
  ELEMENT,
  EMPTY,
  exists,
  FALSE,
  filter,
  first,
  forEach,
  from,
  ifElse,
  isKind,
  literal,
  map,
  NODE,
  not,
  or,
  sequence,
  step,
  TEXT,
  TRUE,
} from '../xquery/build.js';
import { byKind } from '../xquery/choose.js';
import type { Callable } from '../xquery/helpers.js';
import type { Expr } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import type { ReadRules } from './read-rules.js';
import { hasElementContent } from './type-facts.js';

export const holdsBlanks = (element: Expr): Expr =>
  exists(from(element, step('child', TEXT, not(call('boolean', call('normalize-space', DOT))))));

export class ViewText {
  constructor(private readonly read: ReadRules) {}

  private helper(stem: string, summary: string, returns: string, build: (self: Callable) => Expr): Callable {
    return this.read.kit.shared(
      { stem, summary, parameters: [$.node], returns, role: this.read.role.name },
      build,
    );
  }

  /** Whether a text node of a visible element is in the view. Indentation is not. */
  isKept(text: Expr): Expr {
    const { kit } = this.read;
    return not(
      and(kit.isBlank(text), exists(from(text, step('parent', ELEMENT, hasElementContent(kit, DOT))))),
    );
  }

  /**
   * The real nodes that make up a visible element's content in the view. As a function of its own, it is off
   * the stack while the caller recurses, which BaseX needs for a depth of 500.
   */
  content(parent: Expr): Expr {
    const { kit, role, elements } = this.read;
    const summary = "The text and the visible elements that are a visible element's content in the view.";
    const spec = {
      stem: 'content',
      summary,
      parameters: [$.parent],
      returns: 'node()*',
      quotes: elements.quotes,
    };
    return kit.shared({ ...spec, role: role.name }, () => this.mapContent($.parent, DOT))(parent);
  }

  /** That content, with something else for each element. It is an expression on the context node. */
  mapContent(parent: Expr, forElement: Expr): Expr {
    const { read } = this;
    const { kit } = read;
    const withoutBlanks = step('child', NODE, or(isKind(DOT, ELEMENT), not(kit.isBlank(DOT))));
    // Under a DTD the name tells at once. Elsewhere the type can take a search, which few elements need.
    const isIndented = and(
      kit.policy.schema.grammar.dtd ? TRUE : holdsBlanks(parent),
      hasElementContent(kit, parent),
    );
    const children = ifElse(isIndented, from(parent, withoutBlanks), from(parent, step('child', NODE)));
    const inPlace = read.lifts
      ? map(read.inPlaceOf(DOT, TRUE), forElement)
      : ifElse(read.isCutOff(DOT), EMPTY, forElement);
    return map(children, ifElse(isKind(DOT, ELEMENT), inPlace, step('self', TEXT)));
  }

  /** Whether a child node of a visible element leaves any trace in the view. */
  private leavesTrace(node: Expr): Expr {
    return this.helper(
      'leaves-trace',
      'Whether a child of a visible element leaves anything in the view.',
      'xs:boolean',
      () =>
        byKind(
          $.node,
          [
            [TEXT, this.isKept($.node)],
            [ELEMENT, exists(this.read.inPlaceOf($.node, TRUE))],
          ],
          FALSE,
        ),
    )(node);
  }

  /** A visible element's text nodes in the view: the first node of each run. */
  runs(node: Expr): Expr {
    const summary =
      "An element's text nodes in the view. Adjacent text is one node, for which the first stands.";
    return this.helper('texts', summary, 'text()*', () => {
      const trace = this.leavesTrace(DOT);
      const atStart = from($.node, step('child', NODE, trace, literal(1)));
      const afterElements = map(
        from($.node, step('child', ELEMENT, trace)),
        step('following-sibling', NODE, trace, literal(1)),
      );
      return filter(sequence(atStart, afterElements), isKind(DOT, TEXT));
    })(node);
  }

  /** Whether a text node of a visible element is the first of a run. */
  startsRun(node: Expr): Expr {
    return this.helper('starts-run', 'Whether a text node stands for one of the view.', 'xs:boolean', () => {
      const previous = step('preceding-sibling', NODE, this.leavesTrace(DOT), literal(1));
      return and(this.isKept($.node), not(exists(filter(from($.node, previous), isKind(DOT, TEXT)))));
    })(node);
  }

  /** The text of the run that a text node starts. */
  runText(node: Expr): Expr {
    return call('string-join', map(this.pieces(node), call('string', DOT)), literal(''));
  }

  /** The real text nodes of the run that a text node starts. */
  pieces(node: Expr): Expr {
    const summary = 'The text nodes from this one to the next element of the view.';
    return this.helper('run', summary, 'text()*', () => {
      const following = from($.node, step('following-sibling', NODE));
      const isEnd = and(isKind($.item, ELEMENT), this.leavesTrace($.item));
      const end = first(forEach($.item, following, ifElse(isEnd, $.position, EMPTY), $.position));
      const rest = bind(
        $.items,
        end,
        ifElse(exists($.items), call('subsequence', following, literal(1), $.items), following),
      );
      return sequence($.node, filter(filter(rest, isKind(DOT, TEXT)), this.isKept(DOT)));
    })(node);
  }

  /** A visible element's string value in the view. */
  elementText(node: Expr): Expr {
    return this.helper('string', "A visible element's string value in the view.", 'xs:string', (self) => {
      const parts = map(this.content($.node), ifElse(isKind(DOT, ELEMENT), self(DOT), call('string', DOT)));
      return call('string-join', parts, literal(''));
    })(node);
  }
}
