/** Corners of the rewriter that random cases seldom reach, each judged by the reference interpreter. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { unformatted } from '../dist/src/emit/format.js';
import { runSuite } from './engines/fontoxpath.js';
import { rewrittenTargets } from './engines/saxon-js.js';
import { Interpreter } from './reference/interpreter.js';
import { folder } from './support/files.js';
import { compileSuite, mismatches } from './support/suites.js';

async function agree(dtd, rules, documents, operations) {
  const policy = [
    'dtd "p.dtd" root r',
    ...rules.map((rule) => (rule.startsWith('option') ? rule : `annotate ${rule}`)),
  ].join('\n');
  const cases = documents.flatMap((document) => {
    const reference = new Interpreter(dtd, policy, document);
    return operations.map((operation) => ({
      operation,
      document,
      expect: reference.run(operation),
      targets: reference.targets(operation),
    }));
  });
  const suite = await compileSuite(
    { dtd, policy, cases, file: folder({ 'p.dtd': dtd })('p.pol') },
    { format: unformatted },
  );
  assert.is(mismatches(suite, runSuite(suite)).join('\n'), '');
  for (const each of cases) assert.equal(rewrittenTargets(suite.loaded, each), each.targets, each.operation);
}

const NESTED = `<!ELEMENT r (s*)>
<!ELEMENT s (n, (s | h | x)*)>
<!ELEMENT h (s | n | x)*>
<!ELEMENT n (#PCDATA)>
<!ELEMENT x (#PCDATA | h)*>
<!ATTLIST s k CDATA "d" j CDATA #IMPLIED>
<!ATTLIST h k CDATA "e">`;
const TREE = `<r><s j="1"><n>a<!--c-->b</n><x>1<h><x>2</x></h>3</x><h><n>z</n><s k="v"><n>c</n><x>4</x></s><x>5</x></h></s>
  <s k="w"><n/><s j="2"><n>ab</n><x>6</x><x> </x><x><h><x>8</x></h>9</x></s><x>7</x></s></r>`;
const LOOKUPS = [
  "//s[n = 'ab']",
  "//s[n = 'z']",
  "//s[n = '']",
  "//s[n/text() = 'a']",
  "//s['c' = n and x]",
  "//s[s/n = 'ab']",
  "//n[. = 'ab']",
  "//s[@j = '2']",
  "//s[@k = 'd']",
  "//s[x = '13']",
  "//s[x = '123']",
  "//s[n != 'ab']",
  "//s[n = 'c' or x = '7']",
  "//r[s/n = 'ab']",
  "/r[s/n = 'no']",
  "//s[n = 'ab'][2]",
  "//s[n[2] = 'z']",
];
const DEFAULTS = [
  "//*[@k/.. = '7']",
  '//*[count(@k | @k | @j) = 2]',
  "//*[@k[. = 'd']/ancestor-or-self::s[2]]",
  "//*[(.//@k)[2] = 'd']",
  '//*[@k//parent::s]',
  "//*[@*[../n = 'c']]",
  '//*[@k/self::*]',
  "//*[@k[/r/s/n = 'ab']]",
  '//s/@k/..',
  '//s/@k/.',
  '//x[text()/@k]',
];
const VALUES = [
  '//x[. > 3 = true()]',
  '//x[h < true()]',
  "//s[contains(count(x), '1')]",
  "//s[starts-with(x = 7, 't')]",
  "//s[normalize-space(x[2]) = '']",
  '//x[text()[2]]',
  "//s[(n | x/text()) = '13']",
  "//s[(n | x/text()) = '7']",
  '//s/x[count(..)]',
  "//x['']",
  '//x[0]',
  '//x[1.5]',
  '//x[not(0)]',
  '//n[normalize-space()]',
  '//s[count(s) and n]',
  '//x/text()',
  '//x//.',
  '(/)[r]',
  '/descendant::text()[3]',
  '//*[last()]',
  '/descendant-or-self::*[2]',
  '//x/ancestor-or-self::*[2]',
  "/r[/ = 'x' or /r]",
];

for (const rules of [
  [],
  ['* read[h] = N_h'],
  ['* read[h] = N', 'h read[*] = Y', "s read[@k] = [n != 'c']"],
]) {
  test(`value tests, defaults and conversions under ${rules.length} read rules`, () =>
    agree(NESTED, rules, [TREE], [...LOOKUPS, ...DEFAULTS, ...VALUES]));
}

test('deletion is decided on the way down', async () => {
  const deletions = [
    'delete nodes //x',
    'delete nodes //s//x',
    'delete nodes /r/s[2]//x',
    "delete nodes //x[. = '6']",
    'delete nodes (//x)[2]',
    'delete nodes //x[1]',
    'delete nodes //r',
    'delete nodes //h',
  ];
  await agree(
    NESTED,
    ["r delete[*] = [s/n = 'ab']_h", 's delete[x] = [@j]', 'h delete[x] = N_h'],
    [TREE, '<r><s j="1"><n/><x/></s></r>'],
    deletions,
  );
  await agree(
    NESTED,
    ['option subtrees = protected', 'r delete[*] = [s/@j]', "s delete[x] = [@k != 'v']_h", 'x read[h] = N'],
    [TREE],
    deletions,
  );
});

test('a DTD too wide to spell out', () => {
  const names = Array.from({ length: 20 }, (_, i) => `e${i}`);
  const dtd = [
    `<!ELEMENT r (e0*)>`,
    ...names.map((name) => `<!ELEMENT ${name} (${names.join(' | ')})*>`),
  ].join('\n');
  const rules = names.flatMap((name, i) => [
    `* read[${name}] = ${['Y', 'N', '[*]', '[not(e1)]_h'][i % 4]}`,
    `${name} delete[*] = ${i % 3 ? 'Y' : '[e4]'}`,
  ]);
  const document =
    '<r><e0> <e1><e4><e8/></e4><e2/></e1> <e3><e1/><e8/></e3><e6><e7><e8/></e7></e6></e0><e0><e4/><e8/></e0></r>';
  return agree(
    dtd,
    rules,
    [document],
    [
      '/r',
      '//e8',
      '//e0/e4',
      '//e0/*[2]',
      '//e8/..',
      '//*[text()]',
      'delete nodes //e8',
      'delete nodes //e4 | //e7',
    ],
  );
});

test.run();
