/** The nodes that an operation builds, with their names resolved. */
import type { LiteralContent, LiteralElement, LiteralText } from '../../grammar/literal.js';
import { unique } from '../base/collections.js';
import { PolcError, type Report } from '../base/diagnostic.js';
import type { Source, Span } from '../base/source.js';
import {
  declarationName,
  declaredPrefix,
  isBlank,
  splitName,
  XML_NAMESPACE,
  XMLNS_NAMESPACE,
} from '../base/xml.js';
import { admits } from '../schema/dtd/attribute-values.js';
import { GeneralEntities } from '../schema/dtd/entities.js';
import type { Bindings, Name } from '../schema/names.js';
import { qualifiedValues } from '../schema/qualified-values.js';
import type { Schema } from '../schema/schema.js';
import type * as ast from '../syntax/ast.js';

export type LookUp = (word: ast.Word, attribute: boolean, local?: Bindings) => Name;

/** A node that an operation builds. Text is a run of strings and parameters. */
export type Content =
  | {
      kind: 'element';
      name: Name;
      content: Content[];
      /** The literal's own namespace declarations, as far as a DTD allows them there. */
      declarations?: [prefix: string, uri: string][];
      /** What the prefixes of the qualified names in its values stand for. */
      valuePrefixes?: [prefix: string, uri: string][];
    }
  | { kind: 'attribute'; name: Name; value: ast.TextValue[] }
  /** `cdata` says of each part whether it was written as a CDATA section. */
  | { kind: 'text'; value: ast.TextValue[]; cdata?: boolean[] }
  | { kind: 'comment'; value: string }
  | { kind: 'instruction'; target: string; value: string }
  | { kind: 'parameter'; name: string; span: Span };

/** Each fault costs a search for a suggestion, and a request may come from anyone. */
const MOST_ENTITY_FAULTS = 20;

export class ContentResolver {
  private readonly entities: GeneralEntities;
  private entityFaults = 0;

  constructor(
    private readonly schema: Schema,
    private readonly lookUp: LookUp,
    private readonly report: Report,
  ) {
    this.entities = new GeneralEntities(schema.grammar.dtd?.source);
  }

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
    const textOf = (parts: LiteralText[], inAttribute: boolean): ast.TextValue[] =>
      parts.map((part) => {
        if (part.kind === 'text') return { kind: 'string', value: part.value, span: word(element).span };
        const [name, span] = [part.name, source.span(part.start, part.end)];
        return part.kind === 'entity'
          ? { kind: 'string', value: this.entity(name, inAttribute, span), span }
          : { kind: 'parameter', name, span };
      });
    const written = new Map<string, string>();
    for (const attribute of element.attributes) {
      const prefix = declaredPrefix(attribute.name);
      if (prefix === undefined) continue;
      if (written.has(prefix)) this.repeated(word(attribute));
      written.set(prefix, this.namespace(prefix, textOf(attribute.value, true), word(attribute)));
    }
    const local = new Map([...outer, ...written]);

    const name = this.lookUp(word(element), false, local);
    const content: Content[] = [];
    const seen = new Set<string>();
    for (const attribute of element.attributes.filter((each) => declaredPrefix(each.name) === undefined)) {
      const own = this.lookUp(word(attribute), true, local);
      if (seen.has(own.key)) this.repeated(word(attribute));
      seen.add(own.key);
      content.push({ kind: 'attribute', name: own, value: textOf(attribute.value, true) });
    }
    // Indentation is dropped, as in XQuery. Where the schema allows text, a blank between two elements is text.
    const keepsBlanks = this.schema.allowsText(name.key);
    for (const run of runsOf(element.content)) {
      if (!Array.isArray(run)) content.push(run.kind === 'element' ? this.element(run, source, local) : run);
      else if (
        keepsBlanks ||
        !run.every((part) => part.kind === 'text' && part.plain && isBlank(part.value))
      ) {
        const cdata = run.map((part) => part.kind === 'text' && part.cdata === true);
        content.push({ kind: 'text', value: textOf(run, false), cdata });
      }
    }
    const { dtd } = this.schema.grammar;
    if (!dtd)
      return { kind: 'element', name, content, valuePrefixes: this.valuePrefixes(name, content, local) };
    const allowed = dtd.types.get(name.key)?.declaration.attributes;
    const declarations = [...written].filter(
      ([prefix, uri]) =>
        prefix !== 'xml' &&
        admits(
          allowed?.find((each) => each.name === declarationName(prefix)),
          uri,
        ),
    );
    return { kind: 'element', name, content, declarations };
  }

  /** The bindings that the qualified names in an element's values need, beyond those of its names. */
  private valuePrefixes(name: Name, content: Content[], local: Bindings): [string, string][] {
    const { attributes, inText } = qualifiedValues(this.schema);
    const values = content.flatMap((each) =>
      (each.kind === 'attribute' && attributes.includes(each.name.key)) ||
      (each.kind === 'text' && inText.includes(name.key))
        ? [each.value.map((part) => (part.kind === 'string' ? part.value : 'x')).join('')]
        : [],
    );
    const own = [
      name,
      ...content.flatMap((each) => (each.kind === 'attribute' && each.name.uri ? [each.name] : [])),
    ];
    const prefixes = unique(
      values.flatMap((value) => value.match(/\S+/g) ?? []).map((word) => splitName(word).prefix),
    );
    return prefixes
      .filter(
        (prefix) => prefix !== 'xml' && !own.some(({ lexical }) => splitName(lexical).prefix === prefix),
      )
      .flatMap((prefix): [string, string][] => {
        const uri = local.get(prefix) ?? this.schema.grammar.bindings.get(prefix);
        return uri ? [[prefix, uri]] : [];
      });
  }

  private repeated({ text, span }: ast.Word): void {
    this.report.add('bad-literal', span, `${text} is given twice.`, 'Remove one.');
  }

  private entity(name: string, inAttribute: boolean, where: Span): string {
    if (this.entityFaults >= MOST_ENTITY_FAULTS) return '';
    try {
      return this.entities.textOf({ name, inAttribute, where });
    } catch (error) {
      if (!(error instanceof PolcError)) throw error;
      this.report.include(error.diagnostics);
      this.entityFaults += error.code === 'bad-literal' ? 1 : MOST_ENTITY_FAULTS;
      return '';
    }
  }

  private namespace(prefix: string, value: ast.TextValue[], { span }: ast.Word): string {
    const uri = value.map((part) => (part.kind === 'string' ? part.value : ' ')).join('');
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
    if (part.kind === 'element' || part.kind === 'comment' || part.kind === 'instruction') runs.push(part);
    else if (Array.isArray(last)) last.push(part);
    else runs.push([part]);
  }
  return runs;
}
