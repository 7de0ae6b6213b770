/**
 * The layout of `.pol` files, for Prettier. It prints the tokens and comments that it read, in their order, and
 * changes only the space between them. So it can lose no comment and alter no meaning.
 */
import type { CstNode, IToken } from 'chevrotain';
import type { Doc, Plugin } from 'prettier';
import { builders, utils } from 'prettier/doc';
import { endOf } from '../../grammar/tokens.js';
import { present } from '../base/collections.js';
import { Report } from '../base/diagnostic.js';
import { Source } from '../base/source.js';
import { parseConcrete, parsePolicy } from './parse.js';
import { isSpaced, isToken, type Piece, piecesOf } from './spacing.js';

const { breakParent, fill, group, hardline, indent, line, lineSuffix, softline } = builders;

interface Parsed {
  text: string;
  tree: CstNode;
  notes: IToken[];
}

/** A long statement breaks before these. */
const JOINTS = new Set(['disjunction', 'conjunction', 'union', 'insert', 'replace', 'rename', 'save']);

const subtrees = (node: CstNode): CstNode[] =>
  Object.values(node.children)
    .flat()
    .filter((part): part is CstNode => !isToken(part));
const firstPiece = (node: CstNode): Piece => present(piecesOf(node)[0]);
const ownPieces = (node: CstNode): Piece[] =>
  piecesOf(node).filter(({ token }) => Object.values(node.children).some((parts) => parts.includes(token)));

/** The list or the `for` that a statement or an operation comes to, if it is one. */
function compoundIn(node: CstNode): CstNode | undefined {
  if (node.name === 'list' || node.name === 'loop') return node;
  const inner = subtrees(node).find(({ name }) =>
    ['updateExpectation', 'operation', 'list', 'loop'].includes(name),
  );
  return inner && compoundIn(inner);
}

/** Without a semicolon, a `/` could take the next line's first word for a step, or its own step for a keyword. */
function needsSemicolon(pieces: Piece[]): boolean {
  const [previous, last] = [pieces.at(-2), present(pieces.at(-1))];
  const isRoot = (piece?: Piece): boolean => piece?.owner === 'path' && piece.token.image === '/';
  return isRoot(last) || (isRoot(previous) && last.token.tokenType.name.startsWith('word_'));
}

const verbatim = ({ image }: IToken): Doc =>
  utils.replaceEndOfLine(image.startsWith('#') ? image.trimEnd() : image);

class Layout {
  /** The comments that are not printed yet, last first. */
  private readonly notes: IToken[];
  private end = 0;

  constructor(private readonly parsed: Parsed) {
    this.notes = parsed.notes.toReversed();
  }

  private breaksBefore(offset: number): number {
    return this.parsed.text.slice(this.end, offset).split('\n').length - 1;
  }

  private take(token: IToken): Doc {
    this.end = endOf(token);
    return verbatim(token);
  }

  private noteBefore(offset: number): IToken | undefined {
    return (this.notes.at(-1)?.startOffset ?? Infinity) < offset ? this.notes.pop() : undefined;
  }

  /** Items and the comments among them, one to a line. A blank line between two is kept. */
  block(items: CstNode[], limit: number, opens: boolean): Doc[] {
    const docs: Doc[] = [];
    let isFirst = true;
    const startLine = (offset: number): void => {
      if (!isFirst || opens) docs.push(hardline);
      if (!isFirst && this.breaksBefore(offset) > 1) docs.push(hardline);
      isFirst = false;
    };
    for (const item of [...items, undefined]) {
      const start = item ? firstPiece(item).token.startOffset : limit;
      for (let note; (note = this.noteBefore(start));) {
        const trails = (opens || !isFirst) && this.breaksBefore(note.startOffset) === 0;
        if (!trails) startLine(note.startOffset);
        docs.push(trails ? lineSuffix([' ', this.take(note)]) : this.take(note));
      }
      if (item) {
        startLine(start);
        docs.push(this.item(item.name === 'statement' ? present(subtrees(item)[0]) : item));
      }
    }
    return docs;
  }

  private item(node: CstNode): Doc {
    if (node.name !== 'role' && node.name !== 'test')
      return [this.statement(node), needsSemicolon(piecesOf(node)) ? ';' : ''];
    const own = ownPieces(node).filter(({ token }) => token.image !== ';');
    const close = present(own.pop()).token;
    const head = this.run(own);
    const body = this.block(subtrees(node), close.startOffset, true);
    return [head, indent(body), body.length > 0 ? hardline : '', this.take(close)];
  }

  private statement(node: CstNode): Doc {
    const [inner = node] = node.name === 'roleLine' ? subtrees(node) : [];
    if (inner.name === 'restriction') return this.restriction(inner);
    const compound = compoundIn(node);
    return compound
      ? this.leadingTo(compound, node, node.name === 'update' ? line : ' ')
      : this.run(piecesOf(node));
  }

  /** The comments before a piece, then the separator. One that had a line to itself keeps it. */
  private gap({ token }: Piece, separator: Doc): Doc[] {
    const docs: Doc[] = [];
    let endsLine = false;
    for (let note; (note = this.noteBefore(token.startOffset)); endsLine = note.image.startsWith('#'))
      docs.push(this.breaksBefore(note.startOffset) > 0 ? hardline : ' ', this.take(note));
    return [docs, endsLine ? hardline : separator];
  }

  /** As many patterns to a line as fit. A pattern is broken only if it is too long for a line of its own. */
  private restriction(node: CstNode): Doc {
    const [verb, ...commas] = ownPieces(node);
    const parts: Doc[] = [];
    for (const [i, pattern] of subtrees(node).entries()) {
      const lead = i === 0 ? [this.take(present(verb).token), this.gap(firstPiece(pattern), ' ')] : [];
      const [comma, next] = [commas[i], subtrees(node)[i + 1]];
      const own = [
        lead,
        this.run(piecesOf(pattern)),
        comma ? [this.gap(comma, ''), this.take(comma.token)] : '',
      ];
      parts.push(own, ...(next ? [this.gap(firstPiece(next), line)] : []));
    }
    return indent(fill(parts));
  }

  /** A node that ends in an operation. The parenthesis of a list stays on the line before. */
  private leadingTo(operation: CstNode, node: CstNode, separator: Doc): Doc {
    const first = firstPiece(operation);
    const head = this.run(piecesOf(node).filter(({ token }) => token.startOffset < first.token.startOffset));
    const hugs = separator === ' ' || compoundIn(operation)?.name === 'list';
    const docs = [this.gap(first, hugs ? ' ' : separator), this.operation(operation)];
    return [head, hugs ? [indent(present(docs[0])), present(docs[1])] : group(indent(docs))];
  }

  private operation(node: CstNode): Doc {
    const compound = compoundIn(node);
    if (!compound) return this.run(piecesOf(node));
    if (compound.name === 'list') return this.list(compound);
    return this.leadingTo(
      present(subtrees(compound).find(({ name }) => name === 'operation')),
      compound,
      line,
    );
  }

  /** On one line, or else one part to a line. */
  private list(node: CstNode): Doc {
    const [open, ...commas] = ownPieces(node);
    const close = present(commas.pop());
    const start = this.take(present(open).token);
    const parts = subtrees(node).map((part, i) => {
      const comma = commas[i - 1];
      const lead = comma ? [this.gap(comma, ''), this.take(comma.token)] : '';
      return [lead, this.gap(firstPiece(part), comma ? line : softline), this.operation(part)];
    });
    const [notes = '', end = ''] = this.gap(close, softline);
    return group([start, indent([parts, notes]), end, this.take(close.token)]);
  }

  /** Pieces that fill their lines. */
  private run(pieces: Piece[]): Doc {
    const halves: Doc[][] = [[[]]];
    const append = (doc: Doc): number => (present(halves.at(-1)).at(-1) as Doc[]).push(doc);
    const separate = (separator: Doc): number => present(halves.at(-1)).push(separator, []);
    pieces.forEach((piece, i) => {
      const previous = pieces[i - 1];
      let separator: Doc = previous && isSpaced(previous, piece) ? ' ' : '';
      for (let note; (note = this.noteBefore(piece.token.startOffset));) {
        if (separator === hardline) separate(hardline);
        append([
          separator === hardline ? '' : ' ',
          this.take(note),
          note.image.startsWith('#') ? breakParent : '',
        ]);
        separator = note.image.startsWith('#') ? hardline : ' ';
      }
      const followsEquals =
        previous?.token.image === '=' && (previous.owner === 'rule' || previous.owner === 'signature');
      const isJoint =
        previous &&
        JOINTS.has(piece.owner) &&
        previous.owner !== piece.owner &&
        previous.owner !== 'updateExpectation';
      if (separator === hardline) separate(hardline);
      else if (followsEquals) halves.push([[]]);
      else if (isJoint || (previous?.token.image === ',' && previous.owner !== 'right')) separate(line);
      else append(separator);
      append(this.take(piece.token));
    });
    const [head = [], tail] = halves;
    return [indent(fill(head)), tail ? group(indent([line, fill(tail)])) : ''];
  }
}

/** @param admit throws if a text may not be formatted */
export function layoutPlugin(admit?: (source: Source) => void): Plugin<Parsed> {
  const parse = (text: string, { filepath }: { filepath?: string }): Parsed => {
    const source = new Source(filepath ?? '<policy>', text);
    admit?.(source);
    const report = new Report();
    const concrete = parseConcrete(source, 'policy', report);
    parsePolicy(source, report, concrete);
    report.throwIfFailed();
    return { text, tree: present(concrete.tree), notes: concrete.comments };
  };
  return {
    languages: [{ name: 'polc', parsers: ['polc'], extensions: ['.pol'] }],
    parsers: { polc: { parse, astFormat: 'polc', locStart: () => 0, locEnd: ({ text }) => text.length } },
    printers: {
      polc: {
        // To Prettier the file is one node. It must not look for the cursor or a range among Chevrotain's.
        getVisitorKeys: () => [],
        print({ node }) {
          const docs = new Layout(node).block(subtrees(node.tree), Infinity, false);
          return docs.length > 0 ? [docs, hardline] : '';
        },
      },
    },
  };
}
