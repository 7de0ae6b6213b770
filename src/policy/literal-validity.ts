/** How far a DTD settles, before any request, whether the elements that an operation writes out are valid. */
import { present } from '../base/collections.js';
import { isBlank } from '../base/xml.js';
import { contentModelOf } from '../schema/content-model.js';
import type { DtdType } from '../schema/dtd/grammar.js';
import type { Schema } from '../schema/schema.js';
import type { TextValue } from '../syntax/ast.js';
import type { Content } from './content.js';

/** A flaw that holds for any parameters, or else a check that must wait for the request. */
type Finding = { flaw: string } | 'open';

type Element = Extract<Content, { kind: 'element' }>;

const fixedText = (parts: TextValue[]): string | undefined =>
  parts.every((part) => part.kind === 'string') ? parts.map((part) => part.value).join('') : undefined;

function* inAttributes({ name, content }: Element, type: DtdType): Generator<Finding, void, void> {
  const given = new Map(
    content.flatMap((each) => (each.kind === 'attribute' ? [[each.name.key, each]] : [])),
  );
  for (const [key, attribute] of given) {
    const [declared, value] = [type.attributes.get(key), fixedText(attribute.value)];
    const allowed = declared?.type === 'ENUMERATION' ? declared.choices : undefined;
    if (!declared) yield { flaw: `${name.lexical} has the undeclared attribute @${attribute.name.lexical}` };
    else if (declared.type === 'CDATA' && declared.use !== 'fixed') continue;
    else if (value === undefined || (declared.type !== 'CDATA' && !allowed)) yield 'open';
    else if (declared.use === 'fixed' ? value !== declared.value : !allowed?.includes(value))
      yield { flaw: `${name.lexical} has a wrong value for @${attribute.name.lexical}` };
  }
  for (const { key, lexical, use, type: kind, value } of type.attributes.values()) {
    if (given.has(key)) continue;
    if (use === 'required') yield { flaw: `${name.lexical} lacks the required attribute @${lexical}` };
    else if (kind.startsWith('IDREF') && value !== undefined) yield 'open';
  }
}

function* inContent(
  { name, content }: Element,
  type: DtdType,
  schema: Schema,
): Generator<Finding, void, void> {
  if (content.some((each) => each.kind === 'parameter')) return yield 'open';
  const wrong = { flaw: `${name.lexical} has content that its declaration does not allow` };
  const { automaton } = contentModelOf(present(schema.type(name.key).types[0]));
  let state = automaton[0];
  for (const each of content) {
    if (each.kind === 'element') {
      state = automaton[state?.next.get(each.name.key) ?? -1];
    } else if (each.kind === 'text' && !schema.allowsText(name.key)) {
      yield isBlank(fixedText(each.value) ?? '') ? 'open' : wrong;
    } else if (each.kind !== 'attribute' && type.content === 'empty') {
      yield wrong;
    }
  }
  if (!state?.final) yield wrong;
}

function* findingsIn(item: Content, schema: Schema): Generator<Finding, void, void> {
  const { dtd } = schema.grammar;
  if (item.kind !== 'element' || !dtd) return yield 'open';
  const type = dtd.types.get(item.name.key);
  if (!type || !schema.reachable.has(type.key))
    return yield { flaw: `${item.name.lexical} can be in no valid document` };
  yield* inAttributes(item, type);
  yield* inContent(item, type, schema);
  for (const child of item.content) if (child.kind === 'element') yield* findingsIn(child, schema);
}

/** Whether a source is elements that are valid in themselves, whatever the parameters and the document. */
export function isAlwaysValid(source: Content[], schema: Schema): boolean {
  return source.length > 0 && source.every((item) => findingsIn(item, schema).next().done);
}

/** What makes a source invalid, whatever the parameters and the document. */
export function certainFlaw(source: Content[], schema: Schema): string | undefined {
  return source.flatMap((item) => [...findingsIn(item, schema)]).find((each) => each !== 'open')?.flaw;
}
