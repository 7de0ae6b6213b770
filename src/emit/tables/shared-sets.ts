/** Sets of words that many rows repeat. Each is written once, and a row names it, as in `" #3 title "`. */
import { present, remember } from '../../base/collections.js';
import { Rows, spaced, type Table, type Tables } from './rows.js';

/** How many characters a set's own row must save to be worth the look-ups, and about how many a reference takes. */
const [ROW_COST, REFERENCE_COST] = [20, 4];

/** A set of fewer words than this is not worth a reference in a state. */
const FEWEST_SHARED = 4;

interface Group {
  words: Set<string>;
  parts: Group[];
}

const lengthOf = (words: Iterable<string>): number =>
  [...words].reduce((sum, word) => sum + word.length + 1, 0);

/** The words of one group that are most worth sharing with other groups, and those groups. */
function bestShare(
  group: Group,
  holders: Map<string, Set<Group>>,
): { words: string[]; users: Group[] } | undefined {
  let best;
  let [users, most] = [undefined as Group[] | undefined, 0];
  const holdersOf = (word: string): Set<Group> => present(holders.get(word));
  const rest = [...group.words].filter((word) => holdersOf(word).size > 1);
  const words: string[] = [];
  // Each turn takes the words that the most of the remaining groups hold, so that those narrow step by step.
  for (let left = rest; left.length > 0;) {
    const among = users;
    const counts = left.map(
      (word) => among?.filter((each) => each.words.has(word)).length ?? holdersOf(word).size,
    );
    const top = counts.reduce((a, b) => Math.max(a, b));
    if (top < 2) break;
    const leader = present(left[counts.indexOf(top)]);
    const narrowed = (users = (among ?? [...holdersOf(leader)]).filter((each) => each.words.has(leader)));
    const isTaken = left.map(
      (word, i) => counts[i] === top && narrowed.every((each) => each.words.has(word)),
    );
    words.push(...left.filter((_, i) => isTaken[i]));
    left = left.filter((_, i) => !isTaken[i] && present(counts[i]) > 1);
    const saving = (top - 1) * lengthOf(words) - top * REFERENCE_COST - ROW_COST;
    if (saving > most) [best, most] = [{ words: [...words], users: narrowed }, saving];
  }
  return best;
}

export class SharedSets {
  private readonly wanted = new Map<string, Group>();
  private readonly rows = new Rows();
  private hasNumbers = false;
  private isFolded = false;

  /** Gives how a set is written, which can be asked once all have been added. */
  add(words: string[]): () => string {
    const group = remember(this.wanted, words.toSorted().join(' '), () => ({
      words: new Set(words),
      parts: [],
    }));
    return () => {
      this.fold();
      return this.textOf(group);
    };
  }

  /** Gives the number of a set, in the same way; undefined for one that is too small. */
  numberOf(words: string[]): (() => number) | undefined {
    if (words.length < FEWEST_SHARED) return undefined;
    this.hasNumbers = true;
    const text = this.add(words);
    return () => Number(/^ #(\d+) $/.exec(text())?.[1] ?? this.rows.add(text()));
  }

  /** Ask once all have been added. */
  get features(): Tables['features'] {
    this.fold();
    const isShared = [...this.wanted.values()].some(({ parts }) => parts.length > 0);
    return { sets: this.hasNumbers || isShared };
  }

  /** To be written after the tables that use it. */
  get table(): Table {
    return this.rows.textTable('Sets that tables share, and name as in "#3".');
  }

  private textOf({ words, parts }: Group): string {
    return spaced([...parts.map((part) => `#${this.rows.add(this.textOf(part))}`), ...words]);
  }

  /** From the largest group down, moves words that others have too into a group of their own, while that saves. */
  private fold(): void {
    if (this.isFolded) return;
    this.isFolded = true;
    const holders = new Map<string, Set<Group>>();
    const enter = (group: Group): Group => {
      for (const word of group.words) remember(holders, word, () => new Set()).add(group);
      return group;
    };
    const groups = [...this.wanted.values()].map(enter).sort((a, b) => b.words.size - a.words.size);
    for (const group of groups) {
      for (let share; (share = bestShare(group, holders));) {
        const part = { words: new Set(share.words), parts: [] };
        for (const user of share.users) {
          user.parts.push(part);
          for (const word of share.words) if (user.words.delete(word)) holders.get(word)?.delete(user);
        }
        groups.push(enter(part));
      }
    }
  }
}
