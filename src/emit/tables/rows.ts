/**
 * What the tables of all schemas are made of. A table of names is a string such as `" title>2 para>3 "`: for a
 * schema of 500 types, nested maps take an engine seconds to parse.
 */
import { groupBy, present, remember } from '../../base/collections.js';
import type { Automaton } from '../../schema/automaton.js';
import { commentText, docComment, stringLiteral } from '../../xquery/escape.js';

/** A variable of the module, which is written only if some function needs it. */
export interface Table {
  summary: string;
  type: string;
  value: () => string;
}

/** What a module needs of its schema. */
export interface Tables {
  /** By name. */
  variables: Map<string, Table>;
  /** The library's functions that find nothing under this schema, so that all that they call can be left out. */
  idle: string[];
}

export function declareTable(name: string, { summary, type, value }: Table): string {
  return `${docComment([summary])}\n(: prettier-ignore :)\ndeclare %private variable $${name} as ${type} := ${value()};`;
}

const LONGEST_NOTE = 70;

export const sequenceOf = (items: string[]): string =>
  items.length === 1 ? items.join() : `(${items.join(', ')})`;
export const stringsOf = (texts: string[]): string => sequenceOf(texts.map((text) => stringLiteral(text)));
export const spaced = (words: string[]): string => ` ${words.map((word) => `${word} `).join('')}`;
export const entriesOf = (entries: [string, number | string][]): string[] =>
  entries.map((entry) => entry.join('>'));
export const tableOf = (entries: [string, number | string][]): string =>
  stringLiteral(spaced(entriesOf(entries)));

/** A map of the fields that are there. Their values are XQuery already. */
export function recordOf(fields: Record<string, string | number | false | undefined>): string {
  const given = Object.entries(fields).filter(
    ([, value]) => value !== undefined && value !== false && value !== '()',
  );
  return `map {${given.map(([key, value]) => `"${key}": ${value}`).join(', ')}}`;
}

/** Numbers distinct rows from 1. */
export class Rows {
  private readonly rows = new Map<string, { number: number; note?: string; text: () => string }>();

  /** @param text how the row is written, where that depends on rows that are yet to come */
  add(row: string, note?: string, text = () => row): number {
    return remember(this.rows, row, () => ({ number: this.rows.size + 1, note, text })).number;
  }

  get size(): number {
    return this.rows.size;
  }

  table(summary: string): Table {
    const line = ({
      number,
      note = '',
      text,
    }: {
      number: number;
      note?: string;
      text: () => string;
    }): string => {
      const cut = note.length > LONGEST_NOTE ? `${[...note].slice(0, LONGEST_NOTE).join('')}...` : note;
      return cut ? `  (: ${number}. ${commentText(cut)} :)\n  ${text()}` : `  (: ${number} :) ${text()}`;
    };
    const value = (): string =>
      this.size === 0 ? '[]' : `[\n${[...this.rows.values()].map(line).join(',\n')}\n]`;
    return { summary, type: 'array(*)', value };
  }
}

/** A set of fewer words than this is not worth a reference. */
const FEWEST_SHARED = 6;

/** Sets of words that many rows repeat. Each is written once, and starts by naming the others that it holds. */
export class SharedSets {
  private readonly wanted = new Map<string, string[]>();
  private readonly rows = new Rows();
  private folded?: Map<string, string>;

  /** Gives how a set is written, which can be asked once all have been added. */
  add(words: string[]): () => string {
    if (words.length < FEWEST_SHARED) return () => spaced(words);
    const key = this.keyOf(words);
    return () => present(this.fold().get(key));
  }

  /** Gives the number of a set, in the same way; undefined for one that is too small. */
  numberOf(words: string[]): (() => number) | undefined {
    if (words.length < FEWEST_SHARED) return undefined;
    const text = this.add(words);
    return () => this.rows.add(stringLiteral(text()));
  }

  get isUsed(): boolean {
    return this.wanted.size > 0;
  }

  /** To be written after the tables that use it. */
  get table(): Table {
    return this.rows.table('Sets that tables share: other sets as "#3 #7;", if any, then the rest.');
  }

  private keyOf(words: string[]): string {
    const key = words.toSorted().join(' ');
    remember(this.wanted, key, () => words);
    return key;
  }

  /** Words that always occur together are a set too. Each set then takes the largest that it holds, in turn. */
  private fold(): Map<string, string> {
    if (this.folded) return this.folded;
    const holders = new Map<string, number[]>();
    [...this.wanted.values()].forEach((words, i) =>
      words.forEach((word) => remember(holders, word, () => []).push(i)),
    );
    for (const [signature, words] of groupBy(holders.keys(), (word) => holders.get(word)?.join()))
      if (signature?.includes(',') && words.length >= FEWEST_SHARED) this.keyOf(words);
    const folded = (this.folded = new Map<string, string>());
    const smaller: [string, string[]][] = [];
    for (const [key, words] of [...this.wanted].sort(([, a], [, b]) => a.length - b.length)) {
      const rest = new Set(words);
      const parts = smaller.flatMap(([other, members]) => {
        if (members.length > rest.size || !members.every((word) => rest.has(word))) return [];
        for (const word of members) rest.delete(word);
        return `#${this.rows.add(stringLiteral(present(folded.get(other))))}`;
      });
      folded.set(key, (parts.length > 0 ? `${parts.join(' ')};` : '') + spaced([...rest]));
      smaller.unshift([key, words]);
    }
    return folded;
  }
}

/** An automaton's final states, then each state as "child>next state", after any sets of children as "#set>next;". */
export function automatonRow(automaton: Automaton, sets: SharedSets): { key: string; texts: () => string[] } {
  const final = automaton.flatMap((state, i) => (state.final ? [i + 1] : [])).join(' ');
  const moves = automaton.map(({ next }) =>
    [...groupBy(next.keys(), (name) => present(next.get(name)) + 1)].map(([target, names]) => ({
      target,
      names,
      set: sets.numberOf(names),
    })),
  );
  const stateOf = (all: (typeof moves)[number]): string => {
    const shared = all.flatMap(({ set, target }) => (set ? [`#${set()}>${target}`] : []));
    const own = all.flatMap(({ set, target, names }) =>
      set ? [] : names.map((name) => `${name}>${target}`),
    );
    return (shared.length > 0 ? `${shared.join(' ')};` : '') + spaced(own);
  };
  return {
    key: `${final} ${JSON.stringify(moves)}`,
    texts: () => [final, ...moves.map(stateOf)].map((text) => stringLiteral(text)),
  };
}
