/** Reads a RELAX NG file in the compact syntax. */
import type { CstNode, IToken } from 'chevrotain';
import { CompactParser } from '../../../grammar/relaxng-parser.js';
import { ESCAPED_BREAKS, tokenize, unescaped } from '../../../grammar/relaxng-tokens.js';
import { present } from '../../base/collections.js';
import { fail } from '../../base/diagnostic.js';
import { displayPath } from '../../base/files.js';
import { LIMITS } from '../../base/limits.js';
import { Source, type Span } from '../../base/source.js';
import { normalizeLineEnds, splitName, XML_NAMESPACE } from '../../base/xml.js';
import { ANY_NAME, type NameClass, namespaceCell, oneName, union, without } from '../name-class.js';
import { SCHEMATRON_NAMESPACES } from '../schema-tree.js';
import {
  ANNOTATIONS_NAMESPACE,
  type Component,
  type FileContext,
  type ParsedFile,
  type Pattern,
  START,
  XSD_DATATYPES,
} from './pattern.js';

const nodesIn = (node: CstNode | undefined, rule: string): CstNode[] =>
  (node?.children[rule] ?? []) as CstNode[];
const nodeIn = (node: CstNode | undefined, rule: string): CstNode | undefined => nodesIn(node, rule)[0];
const tokensIn = (node: CstNode | undefined, type: string): IToken[] =>
  (node?.children[type] ?? []) as IToken[];
const tokenIn = (node: CstNode, ...types: string[]): IToken | undefined =>
  types.flatMap((type) => tokensIn(node, type))[0];
const keywordIn = <T extends string>(node: CstNode, ...words: T[]): T | undefined =>
  words.find((word) => `keyword_${word}` in node.children);
const nameOf = ({ image }: IToken): string => image.replace(/^\\/, '');

function textOf(tokens: IToken[]): string {
  const text = tokens
    .map(({ image }) => (/^("""|''')/.test(image) ? image.slice(3, -3) : image.slice(1, -1)))
    .join('');
  return [...ESCAPED_BREAKS].reduce((rest, [real, mark]) => rest.replaceAll(mark, real), text);
}

const literalIn = (node: CstNode): string => textOf(tokensIn(nodeIn(node, 'literal'), 'Literal'));

/** The first token of a part, its annotation aside. */
function firstToken(node: CstNode): IToken {
  const own = Object.entries(node.children).flatMap(([rule, parts]) =>
    rule === 'annotation' ? [] : parts.slice(0, 1),
  );
  const tokens = own.filter((part) => 'image' in part).sort((a, b) => a.startOffset - b.startOffset);
  return tokens[0] ?? firstToken(own[0] as CstNode);
}

const CONNECTORS = { ',': 'group', '|': 'choice', '&': 'interleave' } as const;
const REPEATERS = { '?': 'optional', '*': 'zeroOrMore', '+': 'oneOrMore' } as const;

class CompactReader {
  readonly prefixes = new Map([['xml', XML_NAMESPACE]]);
  private readonly libraries = new Map([['xsd', XSD_DATATYPES]]);
  private defaultNamespace: string;

  constructor(
    private readonly source: Source,
    private readonly context: FileContext,
  ) {
    this.defaultNamespace = context.inherited;
  }

  file(node: CstNode): Pattern {
    for (const declaration of nodesIn(node, 'declaration')) {
      const uri = keywordIn(declaration, 'inherit') ? this.context.inherited : literalIn(declaration);
      const prefix = tokenIn(declaration, 'AnyName');
      if (prefix)
        (keywordIn(declaration, 'datatypes') ? this.libraries : this.prefixes).set(nameOf(prefix), uri);
      if (keywordIn(declaration, 'default')) this.defaultNamespace = uri;
      else if (!prefix) this.malformed(firstToken(declaration), 'This declaration needs a prefix.');
    }
    const pattern = nodeIn(node, 'pattern');
    return pattern
      ? this.pattern(pattern)
      : { kind: 'grammar', where: this.source.span(0), components: this.components(node) };
  }

  spanOf({ startOffset, image }: IToken): Span {
    return this.source.span(startOffset, startOffset + image.length);
  }

  private malformed(token: IToken, message: string, hint = 'Mend the schema at this place.'): never {
    return fail('bad-schema', this.spanOf(token), message, hint);
  }

  private bound(token: IToken, prefix: string, bindings = this.prefixes): string {
    return (
      bindings.get(prefix) ??
      this.malformed(token, `The prefix ${prefix} is not declared.`, 'Declare it at the top.')
    );
  }

  private components(holder: CstNode | undefined): Component[] {
    return nodesIn(holder, 'component').flatMap((node): Component[] => {
      const [definition, reference] = [nodeIn(node, 'definition'), nodeIn(node, 'reference')];
      const [inner, where] = [this.components(nodeIn(node, 'block')), this.spanOf(firstToken(node))];
      if (reference)
        return [{ kind: 'include', where, included: this.followed(reference), overrides: inner }];
      if (!definition) return inner;
      const [name, sign] = [tokenIn(definition, 'Identifier'), tokenIn(definition, 'Combine')?.image];
      const combine = sign === undefined ? undefined : sign === '|=' ? 'choice' : 'interleave';
      const pattern = this.pattern(present(nodeIn(definition, 'pattern')));
      return [{ kind: 'define', where, name: name ? nameOf(name) : START, combine, pattern }];
    });
  }

  private followed(reference: CstNode): Pattern {
    const prefix = tokenIn(reference, 'AnyName');
    const inherited = prefix ? this.bound(prefix, nameOf(prefix)) : this.defaultNamespace;
    return this.context.follow(
      literalIn(reference),
      inherited,
      this.spanOf(firstToken(present(nodeIn(reference, 'literal')))),
    );
  }

  private pattern(node: CstNode): Pattern {
    const items = nodesIn(node, 'particle').map((particle): Pattern => {
      const [item, mark] = [
        this.primary(present(nodeIn(particle, 'primary'))),
        tokenIn(particle, 'Repeater'),
      ];
      return mark ? { kind: REPEATERS[mark.image as keyof typeof REPEATERS], where: item.where, item } : item;
    });
    const [first, ...others] = tokensIn(node, 'Connector');
    const stray = others.find(({ image }) => image !== first?.image);
    if (stray)
      this.malformed(stray, `"${first?.image}" and "${stray.image}" can't be mixed.`, 'Add parentheses.');
    return first
      ? { kind: CONNECTORS[first.image as keyof typeof CONNECTORS], where: present(items[0]).where, items }
      : present(items[0]);
  }

  private primary(node: CstNode): Pattern {
    const where = this.spanOf(firstToken(node));
    const inner = (): Pattern => this.pattern(present(nodeIn(nodeIn(node, 'braced') ?? node, 'pattern')));
    const [named, wrapping] = [keywordIn(node, 'element', 'attribute'), keywordIn(node, 'list', 'mixed')];
    const [bare, name] = [keywordIn(node, 'empty', 'text', 'notAllowed'), tokenIn(node, 'Identifier')];
    const [reference, datatype] = [nodeIn(node, 'reference'), nodeIn(node, 'datatype')];
    if (named) {
      const names = this.names(
        present(nodeIn(node, 'names')),
        named === 'element' ? this.defaultNamespace : '',
      );
      return {
        kind: named,
        where,
        names,
        item: inner(),
        default: this.defaultIn(nodeIn(node, 'annotation')),
      };
    }
    if (wrapping) return { kind: wrapping, where, item: inner() };
    if (bare) return { kind: bare, where };
    if (name) return { kind: keywordIn(node, 'parent') ? 'parentRef' : 'ref', where, name: nameOf(name) };
    if (reference) return this.followed(reference);
    if (keywordIn(node, 'grammar'))
      return { kind: 'grammar', where, components: this.components(nodeIn(node, 'block')) };
    return datatype || nodeIn(node, 'literal') ? this.data(datatype ?? node, where) : inner();
  }

  private data(node: CstNode, where: Span): Pattern {
    const prefixed = tokenIn(node, 'Prefixed');
    const { prefix, local } = splitName(prefixed?.image ?? keywordIn(node, 'string') ?? 'token');
    const type = { library: prefixed ? this.bound(prefixed, prefix, this.libraries) : '', name: local };
    if (nodeIn(node, 'literal')) {
      const bindings = new Map([...this.prefixes, ['', this.defaultNamespace]]);
      return { kind: 'value', where, type, value: literalIn(node), bindings };
    }
    const parameters = nodesIn(node, 'parameter').map((each) => ({
      name: nameOf(present(tokenIn(each, 'AnyName'))),
      value: literalIn(each),
    }));
    const except = nodeIn(node, 'primary');
    return { kind: 'data', where, type, parameters, except: except && this.primary(except) };
  }

  private defaultIn(annotation: CstNode | undefined): string | undefined {
    const tokens = tokensIn(annotation, 'Annotated');
    const at = tokens.findIndex(({ image }) => {
      const { prefix, local } = splitName(image);
      return local === 'defaultValue' && this.prefixes.get(prefix) === ANNOTATIONS_NAMESPACE;
    });
    if (at < 0 || tokens[at + 1]?.image !== '=') return undefined;
    const pieces = tokens.slice(at + 2).filter((_, i) => i % 2 === 0);
    const last = pieces.findIndex((_, i) => tokens[at + 3 + 2 * i]?.image !== '~');
    return textOf(pieces.slice(0, last + 1));
  }

  private names(node: CstNode, unprefixed: string): NameClass {
    return nodesIn(node, 'name')
      .map((each) => this.name(each, unprefixed))
      .reduce(union);
  }

  private name(node: CstNode, unprefixed: string): NameClass {
    const { namespaces } = this.context;
    const [inner, except] = [nodeIn(node, 'names'), nodeIn(node, 'name')];
    if (inner) return this.names(inner, unprefixed);
    const token = present(tokenIn(node, 'AnyName', 'Prefixed', 'NsName', 'Star'));
    const { prefix, local } = splitName(nameOf(token));
    const uri = prefix === '' ? unprefixed : this.bound(token, prefix);
    if (local !== '*') return oneName(namespaces.keyOf(uri, local, prefix));
    const all = prefix === '' ? ANY_NAME : oneName(namespaceCell(namespaces.prefixOf(uri, prefix)));
    return except ? without(all, this.name(except, unprefixed)) : all;
  }
}

let parser: CompactParser | undefined;

export function parseCompactSyntax(text: string, context: FileContext): ParsedFile {
  const source = new Source(displayPath(context.file), unescaped(normalizeLineEnds(text)));
  const reader = new CompactReader(source, context);
  const tokens = tokenize(source.text);
  let depth = 0;
  for (const token of tokens) {
    depth += Number('{(['.includes(token.image)) - Number('})]'.includes(token.image));
    if (depth > LIMITS.schemaDepth)
      fail('limit', reader.spanOf(token), `Patterns nest more than ${LIMITS.schemaDepth} deep.`);
  }
  parser ??= new CompactParser();
  parser.input = tokens;
  const tree = parser.file();
  const [{ token } = {}] = parser.errors;
  if (token) {
    const isEnd = Number.isNaN(token.startOffset) || token.image === '';
    const message = isEnd
      ? 'The schema ends too early.'
      : `${token.image.slice(0, 40)} is not expected here.`;
    fail(
      'bad-schema',
      isEnd ? source.span(source.text.trimEnd().length) : reader.spanOf(token),
      message,
      'Mend the schema at or before this place.',
    );
  }
  const pattern = reader.file(tree);
  const rule = tokens.find(
    ({ image }) =>
      image.endsWith(':rule') &&
      SCHEMATRON_NAMESPACES.includes(reader.prefixes.get(splitName(image).prefix) ?? ''),
  );
  return { pattern, prefixes: reader.prefixes, schematron: rule && reader.spanOf(rule) };
}
