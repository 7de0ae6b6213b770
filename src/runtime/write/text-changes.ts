/** The least that must change in a text, given that a reference can only stay whole or go whole. */
import { present } from '../../base/collections.js';
import { type Hunk, wordDiff } from './word-diff.js';

/** Where a reference's text lies in the old value. */
export interface Atom {
  start: number;
  end: number;
  entity?: string;
}

const WORD_THEN_OTHER = /[\p{L}\p{N}][^\p{L}\p{M}\p{N}]/u;
const OTHER_THEN_WORD = /[^\p{L}\p{M}\p{N}][\p{L}\p{N}]/u;
const isLowSurrogate = (text: string, at: number): boolean => (text.charCodeAt(at) & 0xfc00) === 0xdc00;

export class TextChanges {
  /** @param refuse called for a change to some words of an entity */
  constructor(
    private readonly old: string,
    private readonly fresh: string,
    private readonly atoms: Atom[],
    private readonly refuse: (entity: string) => never,
  ) {}

  find(): Hunk[] {
    return this.widened(wordDiff(this.old, this.fresh))
      .flatMap((hunk) => this.aroundKeptAtoms(hunk))
      .map((hunk) => this.trimmed(hunk))
      .filter(({ start, end, from, to }) => start < end || from < to);
  }

  /** The number of the first atom that ends after an offset. */
  private search(offset: number): number {
    let low = 0;
    for (let high = this.atoms.length; low < high;) {
      const middle = (low + high) >> 1;
      if (present(this.atoms[middle]).end > offset) high = middle;
      else low = middle + 1;
    }
    return low;
  }

  private cutAt(offset: number): Atom | undefined {
    const atom = this.atoms[this.search(offset)];
    return atom && atom.start < offset ? atom : undefined;
  }

  /** Where words repeat, the same change can be made further left, and may cut no atom there. */
  private slid(hunk: Hunk, limit: number): Hunk {
    const { start, end, from, to } = hunk;
    for (let by = 0; start - by >= limit; by++) {
      if (!this.cutAt(start - by) && !this.cutAt(end - by))
        return { start: start - by, end: end - by, from: from - by, to: to - by };
      if (this.old[end - by - 1] !== this.fresh[to - by - 1]) break;
    }
    return hunk;
  }

  /** Hunks that cut no atom. Those within one atom become one. */
  private widened(hunks: Hunk[]): Hunk[] {
    const merged: Hunk[] = [];
    for (const each of hunks) {
      const last = merged.at(-1);
      const { start, end, from, to } = this.slid(each, last?.end ?? 0);
      const by = start - (this.cutAt(start)?.start ?? start);
      if (last && start - by <= last.end) Object.assign(last, { end, to });
      else merged.push({ start: start - by, end, from: from - by, to });
    }
    return merged.map(({ end, to, ...rest }) => {
      const by = (this.cutAt(end)?.end ?? end) - end;
      return { ...rest, end: end + by, to: to + by };
    });
  }

  /** Splits a hunk at each atom whose text is still there. */
  private aroundKeptAtoms(hunk: Hunk): Hunk[] {
    const added = this.fresh.slice(hunk.from, hunk.to);
    const parts: Hunk[] = [];
    const missing = new Set<string>();
    let { start, from } = hunk;
    for (let i = this.search(start), atom; (atom = this.atoms[i]) && atom.end <= hunk.end; i++) {
      const text = this.old.slice(atom.start, atom.end);
      const at = missing.has(text) ? -1 : added.indexOf(text, from - hunk.from);
      if (at < 0) missing.add(text);
      else {
        parts.push({ start, end: atom.start, from, to: hunk.from + at });
        [start, from] = [atom.end, hunk.from + at + text.length];
      }
    }
    return [...parts, { ...hunk, start, from }];
  }

  /** Leaves out the characters that are equal at either end. */
  private trimmed({ start, end, from, to }: Hunk): Hunk {
    const { old, fresh } = this;
    const most = Math.min(end - start, to - from);
    let [head, tail] = [0, 0];
    while (head < most && old[start + head] === fresh[from + head]) head++;
    if (head > 0 && isLowSurrogate(old, start + head)) head--;
    const first = this.cutAt(start + head);
    if (first) {
      if (WORD_THEN_OTHER.test(old.slice(first.start, start + head + 1))) this.refuse(present(first.entity));
      head = first.start - start;
    }
    while (head + tail < most && old[end - tail - 1] === fresh[to - tail - 1]) tail++;
    if (tail > 0 && isLowSurrogate(old, end - tail)) tail--;
    const last = this.cutAt(end - tail);
    if (last) {
      if (OTHER_THEN_WORD.test(old.slice(end - tail - 1, last.end))) this.refuse(present(last.entity));
      tail = end - last.end;
    }
    return { start: start + head, end: end - tail, from: from + head, to: to - tail };
  }
}
