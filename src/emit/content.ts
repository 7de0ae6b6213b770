/** The nodes that an operation brings in, as constructors. */
import type { Content } from '../policy/content.js';
import type { TextValue } from '../syntax/ast.js';
import { call, literal, sequence } from '../xquery/build.js';
import type { Expr } from '../xquery/tree.js';

function holdsPlainName(content: Content): boolean {
  return content.kind === 'element' && (content.name.uri === '' || content.content.some(holdsPlainName));
}

/** Text with each run of strings as one. */
function joined(parts: TextValue[]): TextValue[] {
  const runs: TextValue[] = [];
  for (const part of parts) {
    const last = runs.at(-1);
    if (last?.kind === 'string' && part.kind === 'string') last.value += part.value;
    else runs.push({ ...part });
  }
  return runs;
}

export function buildContent(content: Content, parameter: (name: string) => Expr): Expr {
  const text = (parts: TextValue[]): Expr => {
    const pieces = joined(parts).map((part) =>
      part.kind === 'string' ? literal(part.value) : parameter(part.name),
    );
    return pieces.length > 1
      ? call('string-join', sequence(...pieces), literal(''))
      : (pieces[0] ?? literal(''));
  };
  const construct = { kind: 'construct', node: content.kind } as const;
  switch (content.kind) {
    case 'parameter':
      return parameter(content.name);
    case 'element': {
      const element: Expr = {
        ...construct,
        name: content.name,
        // BaseX would put an element that has no namespace into the default one of its new parent.
        declarations: content.declarations?.filter(([prefix]) => prefix !== '' || !holdsPlainName(content)),
        items: content.content.map((each) => buildContent(each, parameter)),
      };
      return (content.valuePrefixes ?? []).reduce<Expr>(
        (inner, [prefix, uri]) => call('_binding', inner, literal(prefix), literal(uri)),
        element,
      );
    }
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
