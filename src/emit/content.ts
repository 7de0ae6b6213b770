/** The nodes that an operation brings in, as constructors. */
import type { Content } from '../policy/content.js';
import type { TextValue } from '../syntax/ast.js';
import { call, literal, sequence } from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';

export function buildContent(content: Content, parameter: (name: string) => Expr): Expr {
  const text = (parts: TextValue[]): Expr => {
    const pieces = parts.map((part) => (part.kind === 'string' ? literal(part.value) : parameter(part.name)));
    return pieces.length > 1
      ? call('string-join', sequence(...pieces), literal(''))
      : (pieces[0] ?? literal(''));
  };
  const construct = { kind: 'construct', node: content.kind } as const;
  switch (content.kind) {
    case 'parameter':
      return parameter(content.name);
    case 'element':
      return {
        ...construct,
        name: content.name,
        declarations: content.declarations,
        items: content.content.map((each) => buildContent(each, parameter)),
      };
    case 'attribute':
      return { ...construct, name: content.name, items: [text(content.value)] };
    case 'text':
      return { ...construct, items: [text(content.value)] };
    case 'comment':
      return { ...construct, items: [literal(content.value)] };
    case 'instruction':
      return {
        ...construct,
        node: 'processing-instruction',
        name: literal(content.target),
        items: [literal(content.value)],
      };
  }
}
