/** The public functions that take nodes. Each is one call, which names the decision that it rests on. */
import type { Change } from '../policy/model.js';
import { OPERATION_KINDS } from '../policy/operations.js';
import { argumentFor } from '../rewrite/permissions.js';
import { ANY_NODE } from '../rewrite/shape.js';
import { call, EMPTY, FALSE, ifElse, isFalse, literal, reference } from '../xquery/build.js';
import type { Expr, Variable } from '../xquery/tree.js';
import { $ } from '../xquery/variables.js';
import type { Roles } from './by-role.js';
import { ACTION_OF, noteEdit } from './edit-needs.js';

export interface PublicFunction {
  name: string;
  doc: string[];
  parameters: Variable[];
  /** Absent for a function that changes the document. */
  returns?: string;
  /** Made only if the function is wanted, since making it adds to what the module needs. */
  body: () => Expr;
}

const NEVER = reference(call('_never', $.node, $.with, $.context));

/** The function that decides an operation for whoever calls, or false where no role is ever granted it. */
function decisionOf(roles: Roles, kind: Change['kind']): Expr {
  const decision = roles.choose(FALSE, ({ permissions }) =>
    permissions.decision(kind)($.node, argumentFor(kind)),
  );
  if (isFalse(decision)) return FALSE;
  const parameters = [$.node, argumentFor(kind), $.context];
  const summary = `Whether ${kind} is permitted on a visible node, by the rules of the caller's role.`;
  const spec = { stem: `may-${kind}`, summary, parameters, returns: 'xs:boolean', decides: true, kept: true };
  return reference(
    decision.kind === 'helper' ? decision : roles.kit.helpers.define(spec, () => decision)(...parameters),
  );
}

function provideForCalls(roles: Roles): void {
  const provide = (
    stem: string,
    summary: string,
    given: Variable,
    returns: string,
    build: () => Expr,
  ): void =>
    roles.kit.provide(
      { stem, summary, parameters: [given, $.context], returns, decides: returns === 'xs:boolean' },
      build,
    );
  provide('may-read', 'Whether the caller can see a node.', $.node, 'xs:boolean', () =>
    roles.choose(FALSE, (each) => each.canRead($.node)),
  );
  provide(
    'view-target',
    'A visible node, or the first piece of its text in the view.',
    $.node,
    'node()?',
    () => roles.choose(EMPTY, ({ copies }) => copies.representative($.node)),
  );
  provide('pieces', 'The real nodes that make up these nodes of the view.', $.targets, 'node()*', () =>
    roles.choose(EMPTY, (each) => each.piecesOf($.targets)),
  );
}

function updateAndQuestion(roles: Roles, kind: Change['kind']): PublicFunction[] {
  const decision = decisionOf(roles, kind);
  const given = kind === 'delete' ? [] : [argumentFor(kind)];
  const through = (name: string, nodes: Variable): Expr =>
    call(
      name,
      literal(ACTION_OF[kind]),
      isFalse(decision) ? NEVER : decision,
      nodes,
      given[0] ?? EMPTY,
      $.context,
    );
  const update = (): Expr => {
    if (!isFalse(decision)) noteEdit(roles.kit, kind, { expr: $.targets, shape: ANY_NODE });
    return through('_update', $.targets);
  };
  return [
    {
      name: kind,
      doc: [],
      parameters: [$.targets, ...given],
      body: update,
    },
    {
      name: `can-${kind}`,
      doc: [],
      parameters: [$.target, ...given],
      returns: 'xs:boolean',
      body: () => through('_can', $.target),
    },
  ];
}

export function nodeFunctions(roles: Roles): PublicFunction[] {
  provideForCalls(roles);
  // Like the decisions, this settles whether a rule needs the document node, whichever functions are wanted.
  roles.choose(FALSE, (each) => each.canRead($.node));
  const isVisible = call('_can', literal('read'), NEVER, $.target, EMPTY, $.context);
  const copy = (): Expr =>
    roles.choose(EMPTY, ({ copies }) => copies.of(copies.representative($.target), ANY_NODE));
  const node = { ...$.node, type: 'node()' };
  return [
    ...OPERATION_KINDS.flatMap((kind) => updateAndQuestion(roles, kind)),
    { name: 'can-read', doc: [], parameters: [$.target], returns: 'xs:boolean', body: () => isVisible },
    {
      name: 'view',
      doc: [],
      parameters: [$.target],
      returns: 'node()?',
      body: () => ifElse(isVisible, copy(), EMPTY),
    },
    {
      name: 'validate',
      doc: ['For trusted code only: it reads and names hidden nodes.'],
      parameters: [node],
      returns: 'xs:string*',
      body: () => {
        roles.kit.needs.addTypes('any');
        return call('_validate', node);
      },
    },
  ];
}
