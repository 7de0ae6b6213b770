import fc from 'fast-check';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { ERROR_CODES, WARNING_CODES } from '../dist/src/base/codes.js';
import { folder, read } from './support/files.js';
import { diagnose, errorsOf, HOSPITAL, MANUAL } from './support/policies.js';

/** A statement with `»` at the place of its mistake, the code, and words of the message or the hint. */
const MISTAKES = [
  ['annotate »patiant delete[result] = Y', 'unknown-element', 'Did you mean patient?'],
  ['annotate patient delete[result] = [not(»catge)]', 'unknown-element', 'Did you mean categ?'],
  ['annotate patient delete[result] = [@»id]', 'unknown-attribute', 'no attribute id'],
  ['update u() = insert <»reslt/> into //treatment', 'unknown-element', 'Did you mean result?'],
  [
    'annotate dept update[patient] = Y annotate dept »delete[patient] = N',
    'duplicate-rule',
    'update[…] stands for',
  ],
  ['annotate result »delete[dept] = Y', 'impossible-rule', 'never allows dept under result'],
  ['annotate hospital »read[patient] = N', 'impossible-rule', 'on the parent, or on *'],
  ['annotate descp »insertBefore[pname] = Y', 'impossible-rule', 'beside or under'],
  ["annotate dept delete[result] = [not(»categ = 'A')]", 'impossible-step', 'dname, clinical and patients'],
  [
    'annotate dept delete[result] = [not(patients/»text())]',
    'impossible-step',
    'can never match from patients',
  ],
  ['annotate dept delete[result] = [patients[not(»dname)]]', 'impossible-step', 'from patients'],
  ['annotate patient »insertinto[treatment] = Y', 'bad-rule', 'Did you mean insertInto?'],
  ['annotate * »delete[result] = Y', 'bad-rule', 'Only a read rule'],
  ['annotate dept »replace[patient] = Y', 'bad-rule', 'two types'],
  ['annotate dept delete[patient] = »y', 'bad-value', 'Write Y.'],
  ['annotate dept delete[patient] = [dname = »“x”]', 'syntax', 'straight quotes: "x"'],
  ['annotate dept delete[patient] = [dname]»h', 'syntax', 'Write _h.'],
  ['annotate dept delete[patient] = [dname»\nparam $x', 'syntax', 'Expected "]"'],
  ['»anotate dept delete[patient] = Y', 'syntax', 'Did you mean annotate?'],
  ['»(: never closed', 'syntax', 'never closed'],
  ["annotate dept delete[patient] = [dname < »'a']", 'bad-comparison', 'compares numbers'],
  ['annotate dept delete[patient] = [»following::dept]', 'unsupported', 'axis following'],
  ['annotate dept delete[patient] = [»substring(dname, 1)]', 'unsupported', 'substring()'],
  ['annotate dept delete[patient] = [count(*) »+ 1 > 1]', 'unsupported', '"+"'],
  ['annotate dept delete[patient] = [»last()]', 'unsupported', 'no position'],
  ["query q() = »'text'", 'not-a-path', 'a path is needed'],
  ['query »view() = //dept', 'reserved-name', 'function view'],
  ['query q() = //dept[dname = »$who]', 'unknown-parameter', 'param $who'],
  ['update u($x) = insert »$x into //dept[dname = $x]', 'bad-parameter', 'both as nodes and as text'],
  ['update u() = insert <result>»{1}</result> into //treatment', 'bad-literal', '{{ and }}'],
  ['update u() = insert <result>»</descp> into //treatment', 'bad-literal', 'Write </result>'],
  ['role a extends »b {} role b extends a {}', 'role-cycle', 'a extends b extends a'],
  ['role nurse {} role b extends »nurs {}', 'unknown-role', 'Did you mean nurse?'],
  ['param $a »param $a', 'duplicate-declaration', 'already declared'],
  ['option on-deny = »eror', 'bad-option', 'Did you mean error?'],
  ['module »""', 'bad-uri', 'empty or reserved'],
  ['annotate »m:math read[*] = N', 'unbound-prefix', 'namespace m ='],
  ['annotate dept delete[patient] = [»new()/pname]', 'bad-rule', 'Write old().'],
  ['annotate dept insertInto[patient] = [»old()]', 'bad-rule', 'Write new().'],
  ['annotate dept update[patient] = [»old()]', 'bad-rule', 'Write changed()'],
  ['annotate * read[patient] = [»changed()]', 'bad-rule', 'in a read rule'],
  ['annotate pname update[text()] = [»new()]', 'bad-rule', 'in a rule on text'],
  ['annotate pname »delete[text()] = Y', 'bad-rule', 'update[text()]'],
  ['annotate dept delete[patient] = [not(old()/»dname)]', 'impossible-step', 'from patient'],
  ['annotate dept, * »delete[result] = Y', 'bad-rule', 'Only a read rule'],
  ['hide patient[»old()]', 'bad-rule', 'in a pattern'],
  ['hide pname/»patient', 'impossible-step', 'can never match from pname'],
  ['lock /»dept', 'impossible-step', 'reaches hospital'],
  ['lock patient[not(»dname)]', 'impossible-step', 'from patient'],
  ['hide patient/»..', 'bad-pattern', 'Put other axes in a condition'],
  ['hide »patient | dept', 'bad-pattern', 'commas'],
  ['lock pname/»text()', 'bad-pattern', 'update[text()] = N_h'],
  ['hide patient[»1]', 'unsupported', 'preceding-sibling'],
  ['update u() = delete //result», //descp', 'syntax', '(delete A, delete B)'],
  ['update u() = for $r in //result »delete $r', 'syntax', 'for $x in PATH return'],
  ['update u() = for $r in //result return insert »$r into //treatment', 'bad-parameter', 'only in a path'],
  ['update u() = for $r in //result return delete »$q', 'not-a-path', 'for $q in'],
  ['update u($e) = (»save $e over /hospital, delete //result)', 'unsupported', 'of its own'],
  ['import »"nowhere.pol"', 'unreadable-file', 'a path from the file'],
];

for (const [marked, code, words] of MISTAKES) {
  test(`${code}: ${marked}`, () => {
    const errors = errorsOf(HOSPITAL + marked.replace('»', ''));
    assert.equal(
      errors.map((each) => [each.code, each.line, each.column]),
      [[code, 2, marked.indexOf('»') + 1]],
    );
    const [{ message, hint, frame }] = errors;
    assert.match(`${message} ${hint}`, words);
    assert.ok(hint);
    assert.is(frame.split('\n')[1].indexOf('^'), '2 | '.length + marked.indexOf('»'));
  });
}

test('one run reports every mistake, inside roles too', () => {
  const lines = [
    'annotate dept delete[patient] = [dname =]',
    'annotate dept delete[pateint] = Y',
    'role a {',
    '  annotate dept delete = Y',
    '  annotate dept delete[dname] = maybe',
    '}',
    'update u() = insert <result/> into //treatment[',
    'query q() = //nope',
  ];
  assert.equal(
    errorsOf(HOSPITAL + lines.join('\n')).map(({ line }) => line - 1),
    [1, 2, 4, 5, 8],
  );
});

test('no word is reserved', () => {
  const words = [
    'update',
    'role',
    'text',
    'Y',
    'annotate',
    'and',
    'or',
    'node',
    'with',
    'into',
    'query',
    'test',
    '_h',
    'hide',
    'lock',
    'import',
    'for',
    'return',
    'save',
    'over',
    'old',
  ];
  const dtd = [
    `<!ELEMENT dtd (${words.join('|')})*>`,
    ...words.map((word) => `<!ELEMENT ${word} (#PCDATA|${words.join('|')})*>`),
  ];
  const statements = words.flatMap((w, i) => [
    `annotate ${w} delete[${w}] = [${w} and ${w} or ${w} <${w} or ${w}/text()]_h`,
    `update u${i}() = replace //${w} with <${w}/>`,
    `query q${i}() = /dtd/${w}`,
    `lock ${w}, ${w}/${w}`,
    `update f${i}() = for $${w} in /dtd/${w} return delete $${w}/${w}`,
  ]);
  assert.equal(errorsOf(statements.join(' '), folder({ 'p.dtd': dtd.join('') })('p.pol')), []);
});

test('the root is inferred only where one type fits', () => {
  const at = folder({ 'p.dtd': '<!ELEMENT a EMPTY><!ELEMENT b EMPTY>' });
  assert.match(errorsOf('', at('p.pol'))[0].message, 'it could be a or b');
  assert.equal(errorsOf('dtd "p.dtd" root b', at('p.pol')), []);
});

test("a path that can never match in any role's view is a warning", async () => {
  const policy = `${MANUAL} role a { annotate * read[secret] = N_h } query q() = //para/secret`;
  assert.equal(
    (await diagnose(policy)).map(({ code }) => code),
    ['empty-path'],
  );
  assert.equal(await diagnose(`${policy} role b {}`), []);
});

test('a named update that can only fail is a warning that says what to write', async () => {
  const update = "update u() = replace value of //para/text() with 'x'";
  const [{ code, hint }, ...others] = await diagnose(MANUAL + update);
  assert.equal([code, others], ['impossible-target', []]);
  assert.match(hint, 'update[text()]');
  assert.equal(await diagnose(`${MANUAL + update} annotate para update[text()] = Y`), []);
});

test('no input makes the parser throw, and each error has a place', () => {
  const example = read('dsl-examples/hospital/hospital.pol').replace(/^dtd .*/, '');
  const pieces = [
    ...'[](){}<>/@*|=,;:$#"\'&.',
    '(:',
    ':)',
    '::',
    '//',
    'annotate ',
    'role ',
    'update ',
    'hide ',
    'for $x in ',
    'old()',
    ' and ',
    '<a>',
    '\0',
    '\ud800',
    '\n',
  ];
  const edit = fc.tuple(
    fc.nat(example.length),
    fc.nat(12),
    fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: 'binary', maxLength: 3 })),
  );
  const edited = fc
    .array(edit, { minLength: 1, maxLength: 4 })
    .map((edits) =>
      edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), example),
    );
  const soup = fc.array(fc.constantFrom(...pieces), { maxLength: 30 }).map((parts) => parts.join(''));
  fc.assert(
    fc.property(fc.oneof(edited, soup), (text) =>
      errorsOf(HOSPITAL + text).every(({ line, column }) => line > 0 && column > 0),
    ),
    { seed: 1, numRuns: 600 },
  );
});

test('the manual explains every code', () => {
  const manual = read('docs/diagnostics.md');
  assert.equal(
    [...ERROR_CODES, ...WARNING_CODES].filter((code) => !manual.includes(`| \`${code}\` |`)),
    [],
  );
});

test.run();
