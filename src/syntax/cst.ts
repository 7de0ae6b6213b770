/** Typed access to Chevrotain's concrete syntax trees. */
import type { CstNode, IToken } from 'chevrotain';
import { endOf } from '../../grammar/tokens.js';
import { present } from '../base/collections.js';
import type { Source, Span } from '../base/source.js';
import { normalizeLineEnds } from '../base/xml.js';
import type { Word } from './ast.js';
import { type CstPart, isToken, oneLine, piecesOf } from './spacing.js';

function edge(part: CstPart, side: 'start' | 'end'): number {
  if (isToken(part)) return side === 'start' ? part.startOffset : endOf(part);
  const edges = Object.values(part.children).map((list) =>
    edge(present(list.at(side === 'start' ? 0 : -1)), side),
  );
  return side === 'start' ? Math.min(...edges) : Math.max(...edges);
}

export class Tree {
  constructor(
    private readonly node: CstNode,
    readonly source: Source,
    /** The variables of the `for`s around it. */
    readonly variables: string[] = [],
  ) {}

  within(variable: string): Tree {
    return new Tree(this.node, this.source, [...this.variables, variable]);
  }

  get name(): string {
    return this.node.name;
  }

  get span(): Span {
    return this.source.span(edge(this.node, 'start'), edge(this.node, 'end'));
  }

  get text(): string {
    return oneLine(this.node);
  }

  /** The number of tokens. */
  get size(): number {
    return piecesOf(this.node).length;
  }

  /** The subtrees made by one production, or by all. */
  trees(name?: string): Tree[] {
    const parts = name === undefined ? Object.values(this.node.children).flat() : this.node.children[name];
    return (parts ?? []).flatMap((part) =>
      isToken(part) ? [] : [new Tree(part, this.source, this.variables)],
    );
  }

  tree(name?: string): Tree {
    return present(this.trees(name)[0]);
  }

  /** The tokens of the given types, or of all types, in the order of the text. */
  tokens(...types: string[]): IToken[] {
    const { children } = this.node;
    return (types.length > 0 ? types : Object.keys(children))
      .flatMap((type) => children[type] ?? [])
      .filter(isToken)
      .sort((a, b) => a.startOffset - b.startOffset);
  }

  has(type: string): boolean {
    return type in this.node.children;
  }

  /** Tokens as words: a string without its quotes, a parameter without its `$`. */
  words(...types: string[]): Word[] {
    return this.tokens(...types).map((token) => ({
      text: textOf(token),
      span: this.source.span(token.startOffset, endOf(token)),
    }));
  }

  word(...types: string[]): Word {
    return present(this.words(...types)[0]);
  }
}

function textOf({ image, tokenType }: IToken): string {
  if (tokenType.name === 'Variable') return image.slice(1);
  if (tokenType.name !== 'String') return image;
  const quote = image.charAt(0);
  return normalizeLineEnds(image.slice(1, -1).replaceAll(quote + quote, quote));
}
