/** Changes to a file's text, and how they are joined. */

/** Text to put in place of a stretch of the file. */
export interface Splice {
  start: number;
  end: number;
  text: string;
}

export const insertion = (at: number, text: string): Splice => ({ start: at, end: at, text });

/** Insertions at one place keep their order, and come before a stretch that is replaced there. */
export function inOrder(splices: Splice[]): Splice[] {
  return splices
    .filter(({ start, end, text }) => start < end || text !== '')
    .sort((a, b) => a.start - b.start || a.end - b.end);
}

/** A line feed after a carriage return would make one line end of two. */
export function afterLineEnd(before: string, text: string): string {
  return before.endsWith('\r') && text.startsWith('\n') ? `\r${text}` : text;
}

/** A piece of the result, changed only if it would otherwise join its left neighbour into something else. */
function keptApart(tail: string, piece: string): string {
  const closing = (tail + piece.slice(0, 2)).indexOf(']]>');
  if (closing < 0) return afterLineEnd(tail, piece);
  const at = closing + 2 - tail.length;
  return `${piece.slice(0, at)}&gt;${piece.slice(at + 1)}`;
}

/** A text, or its part from `start` to `end`, with splices that are in order. */
export function patchText(text: string, splices: Splice[], start = 0, end = text.length): string {
  const out: string[] = [];
  let [copied, tail] = [start, ''];
  for (const splice of [...splices, insertion(end, '')]) {
    if (splice.start < copied) throw new Error('two changes to the text overlap');
    for (const part of [text.slice(copied, splice.start), splice.text]) {
      const piece = keptApart(tail, part);
      out.push(piece);
      tail = (tail + piece.slice(-2)).slice(-2);
    }
    copied = splice.end;
  }
  return out.join('');
}
