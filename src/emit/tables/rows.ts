/**
 * What the tables of all schemas are made of. A table of names is a string such as `" title>2 para>3 "`: for a
 * schema of 500 types, nested maps take an engine seconds to parse.
 */
import { remember } from '../../base/collections.js';
import { docComment, stringLiteral } from '../../xquery/escape.js';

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
  idle?: string[];
  /** Whether the library must be able to read shared sets. */
  features: { sets: boolean };
}

export function declareTable(name: string, { summary, type, value }: Table): string {
  return `${docComment([summary])}\ndeclare %private variable $${name} as ${type} := ${value()};`;
}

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

const WIDTH = 118;

/** Numbers distinct rows from 1. */
export class Rows {
  private readonly rows = new Map<string, { number: number; text: () => string }>();

  /** @param text how the row is written, where that depends on rows that are yet to come */
  add(row: string, text = () => row): number {
    return remember(this.rows, row, () => ({ number: this.rows.size + 1, text })).number;
  }

  get size(): number {
    return this.rows.size;
  }

  /** The rows, several to a line. Every tenth starts a line, under its number. */
  private lines(
    written: (row: string) => string,
    label: (number: number) => string,
    between: string,
  ): string[] {
    const lines: string[] = [];
    for (const { number, text } of this.rows.values()) {
      const [last = '', row] = [lines.at(-1), written(text())];
      if (number % 10 === 1) lines.push(`${number > 1 ? label(number) : ''}${row}`);
      else lines.push(last.length + row.length > WIDTH ? row : `${lines.pop()}${between}${row}`);
    }
    return lines;
  }

  table(summary: string): Table {
    const value = (): string => {
      const lines = this.lines(String, (number) => `(: ${number} :) `, ', ');
      return lines.length === 0 ? '[]' : `[\n${lines.join(',\n')}\n]`;
    };
    return { summary, type: 'array(*)', value };
  }

  /**
   * The same for rows that are plain text, as one string. An engine parses that several times as quickly as a
   * literal for each row. Line ends and the numbers in "[11]" are for people: they are no words of a row.
   */
  textTable(summary: string): Table {
    const written = (row: string): string => {
      if (row.includes(';')) throw new Error('a row of text holds the mark that ends one');
      return `${stringLiteral(row).slice(1, -1)};`;
    };
    const value = (): string => {
      const lines = this.lines(written, (number) => `[${number}]`, '');
      return `array { tokenize("\n${lines.join('\n')}", ";") }`;
    };
    return { summary, type: 'array(*)', value };
  }
}
