/** Resolves the names in paths, conditions and operations. */
import type { Report } from '../base/diagnostic.js';
import type { Schema } from '../schema/schema.js';
import type * as ast from '../syntax/ast.js';
import { ContentResolver, type LookUp } from './content.js';
import type { Expression, Request, Step } from './model.js';

export class NameResolver {
  readonly contents: ContentResolver;

  constructor(
    schema: Schema,
    private readonly lookUp: LookUp,
    report: Report,
  ) {
    this.contents = new ContentResolver(schema, lookUp, report);
  }

  expression(expression: ast.Expression): Expression {
    const all = (list: ast.Expression[]): Expression[] => list.map((each) => this.expression(each));
    switch (expression.kind) {
      case 'string':
      case 'number':
      case 'parameter':
        return expression;
      case 'compare': {
        const [left, right] = expression.operands;
        return { ...expression, operands: [this.expression(left), this.expression(right)] };
      }
      case 'filter':
        return {
          ...expression,
          base: this.expression(expression.base),
          predicates: all(expression.predicates),
        };
      case 'path': {
        const start =
          typeof expression.start === 'string' ? expression.start : this.expression(expression.start);
        const steps = expression.steps.map(({ test, ...step }): Step => ({
          ...step,
          test:
            test.kind === 'name'
              ? { ...test, name: this.lookUp(test.name, step.axis === 'attribute') }
              : test,
          predicates: all(step.predicates),
        }));
        return { ...expression, start, steps };
      }
      default:
        return { ...expression, operands: all(expression.operands) };
    }
  }

  request(request: ast.Request): Request {
    const target = this.expression(request.target);
    if (request.kind === 'rename') return { ...request, target, name: this.lookUp(request.name, false) };
    if ('source' in request)
      return { ...request, target, source: request.source.map((item) => this.contents.source(item)) };
    return { ...request, target };
  }
}
