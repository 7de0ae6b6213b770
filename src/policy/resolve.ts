/** Resolves the names in paths, conditions and operations. */
import type { Report } from '../base/diagnostic.js';
import type { Schema } from '../schema/schema.js';
import type * as ast from '../syntax/ast.js';
import { ContentResolver, type LookUp } from './content.js';
import type { Content, Expression, Part, Request, Step } from './model.js';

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
      case 'variable':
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

  /** @param paths resolves the request's paths, where they are to be read more strictly than its sources */
  request(request: ast.Request, paths: NameResolver = this): Request {
    if (request.kind === 'query') return { ...request, target: paths.expression(request.target) };
    if (request.kind !== 'save') return this.part(request, paths);
    const [source, from] = [this.sources(request.source), request.from && this.sources(request.from)];
    return { ...request, target: paths.expression(request.target), source, from };
  }

  private part(part: ast.Part, paths: NameResolver): Part {
    if (part.kind === 'list') return { ...part, parts: part.parts.map((each) => this.part(each, paths)) };
    const target = paths.expression(part.target);
    if (part.kind === 'for') return { ...part, target, body: this.part(part.body, paths) };
    if (part.kind === 'rename') return { ...part, target, name: this.lookUp(part.name, false) };
    return 'source' in part ? { ...part, target, source: this.sources(part.source) } : { ...part, target };
  }

  private sources(items: ast.SourceItem[]): Content[] {
    return items.map((item) => this.contents.source(item));
  }
}
