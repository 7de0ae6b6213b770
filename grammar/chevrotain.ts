import type * as Chevrotain from 'chevrotain';

// The package's entry point loads some 650 files, which takes longer than all the rest of `polc check`.
// The single-file build that it ships is the same code, but is missing from its export map, so a bundler
// can follow only the entry point. polc's own bundle leaves its dependencies where they are.
const isBundled = !/\/dist\/(grammar\/chevrotain|src\/cli\/bundle\/[\w-]+)\.js$/.test(import.meta.url);

export const { createToken, CstParser, EOF, isRecognitionException, Lexer, tokenMatcher } = isBundled
  ? await import('chevrotain')
  : ((await import(
      new URL('../chevrotain.mjs', import.meta.resolve('chevrotain')).href
    )) as typeof Chevrotain);
