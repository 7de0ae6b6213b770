/** Writes the grammar as EBNF, from the parser itself. With --check, fails if the file is stale. */
import fs from 'node:fs';
import { PolicyParser } from '../dist/grammar/parser.js';

const FILE = 'grammar/policy.ebnf';
const HEAD = `/* Made from parser.ts by npm run generate. No word is reserved: Name also matches every quoted word.
   Name is an XML name, Variable is "$" and a name, String and Number are XPath's, Element is an XML element,
   and Relation is one of < <= > >=. Comments run from "#" to the end of the line, or from "(:" to ":)". */\n\n`;

const terminal = ({ LABEL, name }) => (LABEL.startsWith('"') ? LABEL : name);

function show(part) {
  if (part.terminalType) return terminal(part.terminalType);
  if (part.nonTerminalName) return part.nonTerminalName;
  const parts = part.definition.map(show);
  const grouped = parts.length > 1 ? `(${parts.join(' ')})` : parts[0];
  const list = part.separator && `${parts.join(' ')} (${terminal(part.separator)} ${parts.join(' ')})*`;
  return (
    {
      Alternation: `(${parts.join(' | ')})`,
      Option: `${grouped}?`,
      Repetition: `${grouped}*`,
      RepetitionWithSeparator: `(${list})?`,
      RepetitionMandatoryWithSeparator: list,
    }[part.constructor.name] ?? parts.join(' ')
  );
}

const rules = Object.values(new PolicyParser().getGAstProductions());
const text = HEAD + rules.map((rule) => `${rule.name} ::= ${show(rule)}\n`).join('');
if (!process.argv.includes('--check')) fs.writeFileSync(FILE, text);
else if (fs.readFileSync(FILE, 'utf8') !== text) throw new Error(`${FILE} is stale.`);
