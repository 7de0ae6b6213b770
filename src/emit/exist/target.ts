/** All that is special to eXist-db in the emitter. Its statements are in xquery/apply-exist.xq. */
import { bind, call } from '../../xquery/build.js';
import type { Expr, Variable } from '../../xquery/tree.js';
import type { TargetRules } from '../target-rules.js';
import { declarationsWithoutContext, expressionWithoutContext } from './without-context.js';

export const EXIST: TargetRules = {
  updateType: 'empty-sequence()',
  note: 'For eXist-db. Each update locks its documents, makes every check, and then changes them.',
  // Its `|` does not sort if one side is empty.
  sortsByCall: true,
  // A query that declares a function has no context item.
  takesDocumentByName: true,
  // It counts processing instructions in an element's string value.
  engine: { joinsTexts: true, finiteNumbers: true },
  /** A reader takes a lock too, or it could meet a document in the middle of an update. */
  guarded(body: Expr, nodes: Variable, sources: Variable[], updates: boolean): Expr {
    const plain = sources.reduce((inner, source) => bind(source, call('_plain', source), inner), body);
    return call(updates ? 'util:exclusive-lock' : 'util:shared-lock', call('_stored', nodes), plain);
  },
  needs: ['_content-of'],
  declarations: declarationsWithoutContext,
  expression: expressionWithoutContext,
};
