/** The canonical spacing of tokens, shared by the formatter and by quotations of rules. */
import type { CstNode, IToken } from 'chevrotain';
import { normalizeLineEnds } from '../base/xml.js';

export type CstPart = CstNode | IToken;

export function isToken(part: CstPart): part is IToken {
  return 'image' in part;
}

/** A token with the production that it belongs to. */
export interface Piece {
  token: IToken;
  owner: string;
}

export function piecesOf(node: CstNode): Piece[] {
  const pieces: Piece[] = [];
  const visit = ({ name, children }: CstNode): void => {
    for (const part of Object.values(children).flat()) {
      if (isToken(part)) pieces.push({ token: part, owner: name });
      else visit(part);
    }
  };
  visit(node);
  return pieces.sort((a, b) => a.token.startOffset - b.token.startOffset);
}

const PATH_PARTS = new Set(['path', 'steps', 'step', 'nodeTest', 'type', 'predicate', 'primary']);

export function isSpaced(left: Piece, right: Piece): boolean {
  const [before, after] = [left.token.image, right.token.image];
  if (['(', '[', '@', '::'].includes(before) || [')', ']', ',', ';', '_h'].includes(after)) {
    return after === '_h' && right.owner !== 'rule' && !['(', '[', '@', '::', '/', '//'].includes(before);
  }
  if (before === ',') return left.owner !== 'right';
  if (left.owner === 'source' && before === '{') return false;
  if (right.owner === 'source' && after === '}') return false;
  if (right.owner === 'right') return after !== '[' && after !== '@';
  if (right.owner === 'signature' && after === '(') return false;
  return !(PATH_PARTS.has(left.owner) && PATH_PARTS.has(right.owner));
}

export function oneLine(node: CstNode): string {
  const pieces = piecesOf(node);
  return pieces
    .map((piece, i) => {
      const previous = pieces[i - 1];
      return (previous && isSpaced(previous, piece) ? ' ' : '') + normalizeLineEnds(piece.token.image);
    })
    .join('');
}
