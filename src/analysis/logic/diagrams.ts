/** Boolean formulas over numbered variables, as reduced, ordered decision diagrams. Equal formulas are one number. */
import { present, remember } from '../../base/collections.js';

export type Formula = number;
export const FALSE: Formula = 0;
export const TRUE: Formula = 1;

const MOST_STEPS = 2_000_000;

/** Thrown where a proof would take too long. Its question is then undecided. */
export class TooHard extends Error {}

type Node = [variable: number, low: Formula, high: Formula];

export class Diagrams {
  private readonly nodes: Node[] = [
    [Infinity, FALSE, FALSE],
    [Infinity, TRUE, TRUE],
  ];
  private readonly numbers = new Map<string, Formula>();
  private readonly choices = new Map<string, Formula>();
  private readonly supports = new Map<Formula, number[]>();

  private node(...node: Node): Formula {
    return node[1] === node[2]
      ? node[1]
      : remember(this.numbers, node.join(), () => this.nodes.push(node) - 1);
  }

  variable(index: number): Formula {
    return this.node(index, FALSE, TRUE);
  }

  ifElse(test: Formula, yes: Formula, no: Formula): Formula {
    if (test === TRUE || yes === no) return yes;
    if (test === FALSE) return no;
    if (yes === TRUE && no === FALSE) return test;
    return remember(this.choices, `${test} ${yes} ${no}`, () => {
      if (this.choices.size > MOST_STEPS) throw new TooHard();
      const parts = [test, yes, no];
      const top = Math.min(...parts.map((each) => present(this.nodes[each])[0]));
      const branch = (side: 1 | 2): Formula => {
        const [a = FALSE, b = FALSE, c = FALSE] = parts.map((each) => {
          const node = present(this.nodes[each]);
          return node[0] === top ? node[side] : each;
        });
        return this.ifElse(a, b, c);
      };
      return this.node(top, branch(1), branch(2));
    });
  }

  not(formula: Formula): Formula {
    return this.ifElse(formula, FALSE, TRUE);
  }

  and(...formulas: Formula[]): Formula {
    return formulas.reduceRight((rest, each) => this.ifElse(each, rest, FALSE), TRUE);
  }

  or(...formulas: Formula[]): Formula {
    return formulas.reduceRight((rest, each) => this.ifElse(each, TRUE, rest), FALSE);
  }

  implies(premise: Formula, conclusion: Formula): Formula {
    return this.ifElse(premise, conclusion, TRUE);
  }

  /** The formula, or its negation. */
  is(formula: Formula, holds: boolean): Formula {
    return holds ? formula : this.not(formula);
  }

  /** The variables that a formula depends on, in order. */
  variablesOf(formula: Formula): number[] {
    return remember(this.supports, formula, () => {
      const [variable, low, high] = present(this.nodes[formula]);
      if (variable === Infinity) return [];
      return [...new Set([variable, ...this.variablesOf(low), ...this.variablesOf(high)])].sort(
        (a, b) => a - b,
      );
    });
  }

  /** Replaces all variables at once. One that is given no replacement is forgotten: it may be anything. */
  substitute(formula: Formula, replacementFor: (variable: number) => Formula | undefined): Formula {
    const replacements = new Map(this.variablesOf(formula).map((each) => [each, replacementFor(each)]));
    const done = new Map<Formula, Formula>();
    const visit = (part: Formula): Formula =>
      part <= TRUE
        ? part
        : remember(done, part, () => {
            const [variable, low, high] = present(this.nodes[part]);
            const test = replacements.get(variable);
            return test === undefined
              ? this.or(visit(low), visit(high))
              : this.ifElse(test, visit(high), visit(low));
          });
    return visit(formula);
  }
}
