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
import { walk } from './walk.js';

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
      and(kit.isBlank(text), exists(from(text, step('parent', ELEMENT, kit.hasElementContent(DOT))))),
    );
  }

  /** What a child element of a visible element puts in its place in the view: itself, or what moves up. */
  private inPlaceOf(node: Expr): Expr {
    const { elements, lifts } = this.read;
    if (!lifts) return filter(node, this.read.shown(DOT, undefined));
    const hidden = walk(this.read, { axis: 'child', prune: false }, node, { shown: FALSE });
    return elements.forAnyName(node, (name) =>
      ifElse(elements.sealsAt(name, node), EMPTY, ifElse(elements.opensAt(name, node, TRUE), node, hidden)),
    );
  }

  /** The real nodes that make up a visible element's content in the view. */
  content(node: Expr): Expr {
    const { kit, role, elements } = this.read;
    const summary = "The text and the visible elements that are a visible element's content in the view.";
    const spec = {
      stem: 'content',
      summary,
      parameters: [$.parent],
      returns: 'node()*',
      quotes: elements.quotes,
    };
    return kit.shared({ ...spec, role: role.name }, () => {
      const all = step('child', NODE);
      const withoutBlanks = step('child', NODE, or(isKind(DOT, ELEMENT), not(kit.isBlank(DOT))));
      const children = ifElse(
        kit.hasElementContent($.parent),
        from($.parent, withoutBlanks),
        from($.parent, all),
      );
      return forEach(
        $.node,
        children,
        byKind(
          $.node,
          [
            [TEXT, $.node],
            [ELEMENT, this.inPlaceOf($.node)],
          ],
          EMPTY,
        ),
      );
    })(node);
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
            [ELEMENT, exists(this.inPlaceOf($.node))],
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

  /** The text of the run that a text node starts. */
  runText(node: Expr): Expr {
    const summary = 'The text that runs from a text node to the next element of the view.';
    return this.helper('run', summary, 'xs:string', () => {
      const following = from($.node, step('following-sibling', NODE));
      const isEnd = and(isKind($.item, ELEMENT), this.leavesTrace($.item));
      const end = first(forEach($.item, following, ifElse(isEnd, $.position, EMPTY), $.position));
      const rest = bind(
        $.items,
        end,
        ifElse(exists($.items), call('subsequence', following, literal(1), $.items), following),
      );
      const texts = sequence($.node, filter(filter(rest, isKind(DOT, TEXT)), this.isKept(DOT)));
      return call('string-join', map(texts, call('string', DOT)), literal(''));
    })(node);
  }

  /** A visible element's string value in the view. */
  elementText(node: Expr): Expr {
    return this.helper('string', "A visible element's string value in the view.", 'xs:string', (self) => {
      const parts = map(this.content($.node), ifElse(isKind(DOT, TEXT), call('string', DOT), self(DOT)));
      return call('string-join', parts, literal(''));
    })(node);
  }
}
