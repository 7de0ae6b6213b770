/** The nodes that an operation builds, with their names resolved. */
import type { LiteralContent, LiteralElement, LiteralText } from '../../grammar/literal.js';
import type { Report } from '../base/diagnostic.js';
import type { Source, Span } from '../base/source.js';
import { declaredPrefix, isBlank, XML_NAMESPACE, XMLNS_NAMESPACE } from '../base/xml.js';
import type { Bindings } from '../schema/bindings.js';
import type { Name } from '../schema/names.js';
import type { Schema } from '../schema/schema.js';
import type * as ast from '../syntax/ast.js';

export type LookUp = (word: ast.Word, attribute: boolean, local?: Bindings) => Name;

/** A node that an operation builds. Text is a run of strings and parameters. */
export type Content =
  | { kind: 'element'; name: Name; content: Content[] }
  | { kind: 'attribute'; name: Name; value: ast.TextValue[] }
  | { kind: 'text'; value: ast.TextValue[] }
  | { kind: 'comment'; value: string }
  | { kind: 'instruction'; target: string; value: string }
  | { kind: 'parameter'; name: string; span: Span };

export class ContentResolver {
  constructor(
    private readonly schema: Schema,
    private readonly lookUp: LookUp,
    private readonly report: Report,
  ) {}

  source(item: ast.SourceItem): Content {
    if (item.kind === 'parameter') return item;
    if (item.kind === 'element') return this.element(item.element, item.span.source);
    if (declaredPrefix(item.name.text) !== undefined) {
      const hint = 'Namespaces come with the names of nodes.';
      this.report.add('bad-literal', item.name.span, 'A namespace declaration is no attribute.', hint);
    }
    return { kind: 'attribute', name: this.lookUp(item.name, true), value: [item.value] };
  }

  element(element: LiteralElement, source: Source, outer: Bindings = new Map()): Content {
    const word = ({ name, start }: { name: string; start: number }): ast.Word => ({
      text: name,
      span: source.span(start, start + name.length),
    });
    const textOf = (parts: LiteralText[]): ast.TextValue[] =>
      parts.map((part) =>
        part.kind === 'text'
          ? { kind: 'string', value: part.value, span: word(element).span }
          : { kind: 'parameter', name: part.name, span: source.span(part.start, part.end) },
      );
    const local = new Map(outer);
    for (const attribute of element.attributes) {
      const prefix = declaredPrefix(attribute.name);
      if (prefix !== undefined) local.set(prefix, this.namespace(prefix, attribute.value, word(attribute)));
    }

    const name = this.lookUp(word(element), false, local);
    const content: Content[] = [];
    const seen = new Set<string>();
    for (const attribute of element.attributes.filter((each) => declaredPrefix(each.name) === undefined)) {
      const own = this.lookUp(word(attribute), true, local);
      if (seen.has(own.key)) {
        this.report.add(
          'bad-literal',
          word(attribute).span,
          `${attribute.name} is given twice.`,
          'Remove one.',
        );
      }
      seen.add(own.key);
      content.push({ kind: 'attribute', name: own, value: textOf(attribute.value) });
    }
    // Indentation is dropped, as in XQuery. Where the DTD allows text, a blank between two elements is text.
    const keepsBlanks = this.schema.allowsText(name.key);
    for (const run of runsOf(element.content)) {
      if (!Array.isArray(run)) content.push(run.kind === 'element' ? this.element(run, source, local) : run);
      else if (
        keepsBlanks ||
        !run.every((part) => part.kind === 'text' && part.plain && isBlank(part.value))
      ) {
        content.push({ kind: 'text', value: textOf(run) });
      }
    }
    return { kind: 'element', name, content };
  }

  private namespace(prefix: string, value: LiteralText[], { span }: ast.Word): string {
    const uri = value.map((part) => (part.kind === 'text' ? part.value : ' ')).join('');
    const reserved =
      prefix === 'xmlns' || uri === XMLNS_NAMESPACE || (prefix === 'xml') !== (uri === XML_NAMESPACE);
    if (reserved || /\s/.test(uri) || (prefix !== '' && uri === '')) {
      this.report.add(
        'bad-uri',
        span,
        'This namespace declaration is not allowed.',
        'Give a fixed URI without spaces.',
      );
    }
    return uri;
  }
}

/** Content with each stretch of text gathered into a list. */
function runsOf(content: LiteralContent[]): (LiteralText[] | Exclude<LiteralContent, LiteralText>)[] {
  const runs: ReturnType<typeof runsOf> = [];
  for (const part of content) {
    const last = runs.at(-1);
    if (part.kind !== 'text' && part.kind !== 'parameter') runs.push(part);
    else if (Array.isArray(last)) last.push(part);
    else runs.push([part]);
  }
  return runs;
}
