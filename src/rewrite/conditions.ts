/** XPath 1.0's conversions and comparisons, spelled out so that no data can make XPath 3.1 raise an error. */
import { present } from '../base/collections.js';
import type { Expression } from '../policy/model.js';
import { numberText, toNumber, typeOf } from '../syntax/expressions.js';
import {
  and,
  binary,
  call,
  DOT,
  exists,
  FALSE,
  first,
  isEmpty,
  literal,
  map,
  not,
  or,
} from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';
import type { Nodes } from './shape.js';
import type { Toolkit } from './toolkit.js';

/** What conditions need to know of paths. */
export interface PathSource {
  /** The nodes of a path whose values are all that is wanted. */
  nodes(expression: Expression, focus: Nodes): Nodes;
  /** The string value of each of those, or nodes that atomise to it. */
  values(nodes: Nodes): Expr;
  parameter(name: string): Expr;
}

export class Conditions {
  constructor(
    private readonly kit: Toolkit,
    private readonly paths: PathSource,
  ) {}

  /** A predicate: a number stands for a position. */
  predicate(expression: Expression, focus: Nodes): Expr {
    if (typeOf(expression) !== 'number') return this.boolean(expression, focus);
    const number = this.number(expression, focus);
    if (number.kind !== 'literal')
      return expression.kind === 'call' && expression.name === 'last'
        ? number
        : binary(call('position'), '=', number);
    return Number.isInteger(number.value) && Number(number.value) > 0 && Number(number.value) < 2 ** 31
      ? number
      : FALSE;
  }

  boolean(expression: Expression, focus: Nodes): Expr {
    const operands = (): Expr[] =>
      'operands' in expression ? expression.operands.map((each) => this.boolean(each, focus)) : [];
    switch (expression.kind) {
      case 'string':
      case 'number':
        return literal(Boolean(expression.value));
      case 'and':
        return and(...operands());
      case 'or':
        return or(...operands());
      case 'compare':
        return this.compare(expression, focus);
      case 'call':
        if (expression.name === 'true' || expression.name === 'false')
          return literal(expression.name === 'true');
        if (expression.name === 'not') return not(present(operands()[0]));
        if (expression.name === 'contains-token') return this.containsToken(expression.operands, focus);
        if (typeOf(expression) === 'boolean')
          return call(expression.name, ...expression.operands.map((each) => this.string(each, focus)));
        break;
      default:
    }
    const type = typeOf(expression);
    if (type === 'nodes') return exists(this.paths.nodes(expression, focus).expr);
    return type === 'number'
      ? binary(this.number(expression, focus), '!=', literal(0))
      : binary(this.string(expression, focus), '!=', literal(''));
  }

  string(expression: Expression, focus: Nodes): Expr {
    if (expression.kind === 'string') return literal(expression.value);
    if (expression.kind === 'number') return literal(numberText(expression.value));
    if (expression.kind === 'parameter') return this.paths.parameter(expression.name);
    if (expression.kind === 'call' && expression.name === 'normalize-space')
      return this.kit.normalizeSpace(this.argument(expression.operands, focus));
    if (expression.kind === 'call' && expression.name === 'concat')
      return call('concat', ...expression.operands.map((each) => this.string(each, focus)));
    const type = typeOf(expression);
    if (type === 'nodes') return this.firstValue(this.paths.nodes(expression, focus));
    return call(
      'string',
      type === 'number' ? this.number(expression, focus) : this.boolean(expression, focus),
    );
  }

  private firstValue(nodes: Nodes): Expr {
    if (isEmpty(nodes.expr)) return literal('');
    return call(
      'string',
      this.paths.values({ ...nodes, expr: nodes.single ? nodes.expr : first(nodes.expr) }),
    );
  }

  /** The string of a function that takes the context node's when it is given none. */
  private argument([operand]: Expression[], focus: Nodes): Expr {
    return operand ? this.string(operand, focus) : this.firstValue(focus);
  }

  /** As in XPath 3.1, any of several nodes may hold the token. */
  private containsToken([text, token]: Expression[], focus: Nodes): Expr {
    const tokens = map(this.strings(present(text), focus), this.kit.words(call('string', DOT)));
    const wanted = this.string(present(token), focus);
    const isTrim = wanted.kind === 'literal' && !/[ \t\r\n]/.test(String(wanted.value));
    return isEmpty(tokens) ? FALSE : binary(tokens, '=', isTrim ? wanted : this.kit.normalizeSpace(wanted));
  }

  /** A number, or for nodes and parameters one for each. */
  private number(expression: Expression, focus: Nodes): Expr {
    if (expression.kind === 'number') return literal(expression.value);
    if (expression.kind === 'string') return literal(toNumber(expression.value));
    const type = typeOf(expression);
    if (expression.kind === 'call' && expression.name === 'string-length')
      return call('string-length', this.argument(expression.operands, focus));
    if (expression.kind === 'call' && type === 'number') {
      return call(expression.name, ...expression.operands.map((each) => this.paths.nodes(each, focus).expr));
    }
    if (type === 'boolean') return this.bit(expression, focus);
    return map(this.strings(expression, focus), this.kit.number(call('string', DOT)));
  }

  private bit(expression: Expression, focus: Nodes): Expr {
    return call('number', this.boolean(expression, focus));
  }

  private strings(expression: Expression, focus: Nodes): Expr {
    return typeOf(expression) === 'nodes'
      ? this.paths.values(this.paths.nodes(expression, focus))
      : this.string(expression, focus);
  }

  private compare({ operator, operands }: Extract<Expression, { kind: 'compare' }>, focus: Nodes): Expr {
    const types = operands.map(typeOf);
    const isEquality = operator === '=' || operator === '!=';
    const convert = (side: Expression): Expr => {
      if (types.includes('boolean') && isEquality) return this.boolean(side, focus);
      if (types.includes('boolean') && typeOf(side) === 'nodes') return this.bit(side, focus);
      return isEquality && !types.includes('number') ? this.strings(side, focus) : this.number(side, focus);
    };
    const [left, right] = [convert(operands[0]), convert(operands[1])];
    // BaseX 9.7 turns `[position() < last()][2]` into `[2]` unless it is kept from recognising the first.
    const opaque = (side: Expr): Expr =>
      side.kind === 'call' && side.name === 'last' ? call('number', side) : side;
    return isEmpty(left) || isEmpty(right) ? FALSE : binary(opaque(left), operator, opaque(right));
  }
}
