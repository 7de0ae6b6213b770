import type * as Chevrotain from 'chevrotain';

// The package's entry point loads some 650 files, which takes longer than all the rest of `polc check`.
// The single-file build that it ships is the same code, but is missing from its export map.
const bundle = new URL('../chevrotain.mjs', import.meta.resolve('chevrotain'));

export const { createToken, CstParser, EOF, isRecognitionException, Lexer, tokenMatcher } = (await import(
  bundle.href
)) as typeof Chevrotain;
