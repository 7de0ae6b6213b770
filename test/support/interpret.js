import { Interpreter } from '../reference/interpreter.js';

/** Asks the reference interpreter about one case of a suite. */
export function interpret({ dtd, policy }, { document, context }, ask) {
  const interpreter = new Interpreter(dtd, policy, document, context);
  try {
    return ask(interpreter);
  } finally {
    interpreter.dispose();
  }
}
