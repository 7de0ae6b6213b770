/** XPath 1.0's tests of strings and numbers, for the analysis. The generated code has its own. */
import { collapseSpaces } from '../base/xml.js';
import type { Comparison } from '../syntax/ast.js';

/** The comparison with its sides exchanged. */
export const SWAPPED: Record<Comparison, Comparison> = {
  '=': '=',
  '!=': '!=',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

export function compareNumbers(a: number, operator: Comparison, b: number): boolean {
  return { '=': a === b, '!=': a !== b, '<': a < b, '<=': a <= b, '>': a > b, '>=': a >= b }[operator];
}

export const STRING_TESTS = {
  contains: (text: string, part: string): boolean => text.includes(part),
  'starts-with': (text: string, part: string): boolean => text.startsWith(part),
  'ends-with': (text: string, part: string): boolean => text.endsWith(part),
  'contains-token': (text: string, token: string): boolean =>
    text.split(/[ \t\r\n]+/).some((word) => word !== '' && word === collapseSpaces(token)),
};

export const isStringTest = (name: string): name is keyof typeof STRING_TESTS => name in STRING_TESTS;
