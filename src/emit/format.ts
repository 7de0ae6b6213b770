import { type Doc, flat } from '../xquery/layout.js';

export type Formatter = (declarations: Doc[]) => Promise<string>;

/** Leaves each expression on one line, for code that only an engine will read. */
export const unformatted: Formatter = (declarations) => Promise.resolve(declarations.map(flat).join('\n\n'));

export const formatted: Formatter = async (declarations) => {
  // Loaded here, so that commands which format nothing start faster.
  const { printer } = await import('prettier/doc');
  const options = { printWidth: 120, tabWidth: 2, useTabs: false };
  return declarations.map((each) => printer.printDocToString(each, options).formatted).join('\n\n');
};
