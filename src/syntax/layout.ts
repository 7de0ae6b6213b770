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

const { breakParent, fill, group, hardline, indent, line, lineSuffix } = builders;

interface Parsed {
  text: string;
  tree: CstNode;
  notes: IToken[];
}

/** A long statement breaks before these. */
const JOINTS = new Set(['disjunction', 'conjunction', 'union', 'insert', 'replace', 'rename']);

const subtrees = (node: CstNode): CstNode[] =>
  Object.values(node.children)
    .flat()
    .filter((part): part is CstNode => !isToken(part));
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
      const start = item ? present(piecesOf(item)[0]).token.startOffset : limit;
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
    if (node.name !== 'role' && node.name !== 'test') return this.statement(piecesOf(node));
    const own = piecesOf(node).filter(({ token, owner }) => owner === node.name && token.image !== ';');
    const close = present(own.pop()).token;
    const head = this.statement(own);
    const body = this.block(subtrees(node), close.startOffset, true);
    return [head, indent(body), body.length > 0 ? hardline : '', this.take(close)];
  }

  private statement(pieces: Piece[]): Doc {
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
        JOINTS.has(piece.owner) && previous?.owner !== piece.owner && previous?.owner !== 'updateExpectation';
      if (separator === hardline) separate(hardline);
      else if (followsEquals) halves.push([[]]);
      else if (isJoint || (previous?.token.image === ',' && previous.owner !== 'right')) separate(line);
      else append(separator);
      append(this.take(piece.token));
    });
    // Without its semicolon, a lone `/` could take the next statement's first word for a step.
    if (pieces.at(-1)?.token.image === '/') append(';');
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
