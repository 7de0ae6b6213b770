/** Small faults to plant in compiled JavaScript. */
import ts from 'typescript';

const SWAPS = new Map(
  [
    ['===', '!=='],
    ['&&', '||'],
    ['>', '>='],
    ['true', 'false'],
    ['TRUE', 'FALSE'],
    ['and', 'or'],
    ['some', 'every'],
    ["'child'", "'descendant'"],
    ["'parent'", "'ancestor'"],
    ["'ancestor-or-self'", "'ancestor'"],
  ].flatMap(([a, b]) => [
    [a, b],
    [b, a],
  ]),
);

/** Each mutant is a stretch of the text and what to put there. */
export function mutantsOf(text) {
  const file = ts.createSourceFile('mutant.js', text, ts.ScriptTarget.Latest, true);
  const mutants = [];
  const add = (node, put) =>
    mutants.push({
      start: node.getStart(),
      end: node.getEnd(),
      put,
      line: file.getLineAndCharacterOfPosition(node.getStart()).line,
    });
  const visit = (node) => {
    if (ts.isImportDeclaration(node)) return;
    if (ts.isBinaryExpression(node) && SWAPS.has(node.operatorToken.getText()))
      add(node.operatorToken, SWAPS.get(node.operatorToken.getText()));
    else if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken)
      add(node, node.operand.getText());
    else if (ts.isCallExpression(node) && node.expression.getText() === 'not')
      add(node, node.arguments[0].getText());
    else if (ts.isIfStatement(node)) add(node.expression, 'false');
    else if (node.getChildCount() === 0 && SWAPS.has(node.getText()) && !ts.isBinaryExpression(node.parent)) {
      // A builder that the file does not import would only make it crash.
      const put = SWAPS.get(node.getText());
      if (
        !ts.isIdentifier(node) ||
        ts.isPropertyAccessExpression(node.parent) ||
        new RegExp(`\\b${put}\\b`).test(text)
      )
        add(node, put);
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return mutants;
}
