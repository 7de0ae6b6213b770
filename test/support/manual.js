/**
 * The code blocks of the manual, and how each is run.
 *
 * - A block whose first line is a comment with a file's name is saved, or added to that file if "continued".
 *   A later block must use the file.
 * - Each command of a `console` block must print what is shown, and a `sh` block must succeed.
 * - A `pol` block without a name must compile over the hospital's DTD.
 * - Any other block needs an entry in FRAGMENTS.
 */
import fs from 'node:fs';
import { fromRoot } from './files.js';

export const PAGES = [
  'README.md',
  ...fs
    .readdirSync(fromRoot('docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const hospital = (body) => `import module namespace guard = "urn:example:hospital" at "hospital.xqm";
  let $doc := doc("hospital.xml") return string-join((${body})/pname)`;
const sections = (body) => `import module namespace guard = "urn:polc:paras" at "paras.xqm";
  for $xml in ("<s><para/><para/></s>", "<s><para/><para/><para/></s>")
  return copy $doc := parse-xml($xml) modify (${body}) return count($doc//para)`;

/** Blocks that are no whole program. `query` makes one for BaseX, which `prints` something. */
const FRAGMENTS = [
  { page: 'docs/module.md', start: 'guard:find-patient(', query: hospital, prints: 'Margaret' },
  { page: 'docs/module.md', start: 'let $trial :=', query: sections, prints: '2\n1' },
  // test/slow/exist.test.js runs this one, and test/slow/service.test.js the next.
  { page: 'docs/engines.md', start: 'let $plainly' },
  { page: 'docs/service.md', start: 'sh dsl-examples/service/start.sh' },
  // .ci/run is this recipe, and test/examples.test.js runs its call of polc.
  { page: 'README.md', start: 'npm install && ' },
];

/** Files that a tool finds without being told their names. */
const FOUND = /^\.|\.dtd$/;

export function blocksOf(page, markdown) {
  return Array.from(
    markdown.matchAll(/^( *)(`{3,}|~{3,})(.*)\n([^]*?)^ *\2/gm),
    ([, indent, , language, body]) => {
      const text = body.replace(new RegExp(`^${indent}`, 'gm'), '');
      const [, file, continued] =
        /^(?:#|\(:|<!--|\/\/) ([\w/-]*\.\w+)(, continued)?(?:$|,| :\)| -->)/m.exec(text.split('\n')[0]) ?? [];
      const fragment = FRAGMENTS.find((each) => each.page === page && text.startsWith(each.start));
      return { language, text, file, continued, fragment };
    },
  );
}

export function unrunBlocks(page, markdown) {
  const blocks = blocksOf(page, markdown);
  const isRun = ({ language, file, fragment }, i) =>
    file
      ? FOUND.test(file) ||
        blocks.slice(i + 1).some((later) => later.file !== file && later.text.includes(file))
      : fragment || ['console', 'sh', 'pol'].includes(language);
  return blocks.filter((block, i) => !isRun(block, i)).map(({ text }) => `${page}: ${text.split('\n')[0]}`);
}

/** The commands of a `console` block, each with what it prints. */
export const commandsOf = (text) =>
  Array.from(text.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm), ([, command, shown]) => ({ command, shown }));
