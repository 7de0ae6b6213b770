/** Imports, lists, collections and patterns, from the policy's files to what the commands print. */
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile, rewrite } from '../dist/src/index.js';
import { loadPolicy } from '../dist/src/policy/load.js';
import { runSuite } from './engines/fontoxpath.js';
import { rewrittenTargets } from './engines/saxon-js.js';
import { edgeSuites } from './support/edge-suites.js';
import { folder, run } from './support/files.js';
import { errorsOf, HOSPITAL, moduleOf, onFiles } from './support/policies.js';
import { assertAll, compileAll } from './support/suites.js';

const DTD = `<!ELEMENT r (a+, b*)> <!ELEMENT a (#PCDATA | b)*> <!ELEMENT b (#PCDATA)>
  <!ATTLIST a id ID #IMPLIED state CDATA "new">`;
const files = (policy, document, more) => ({ 'p.dtd': DTD, 'p.pol': policy, 'd.xml': document, ...more });
const errorsIn = (policies) => {
  const at = folder({ 'p.dtd': DTD, ...policies });
  return errorsOf(policies['p.pol'], at('p.pol')).map((each) => ({
    ...each,
    file: each.file.split('/').at(-1),
  }));
};

test('the edge cases pass in fontoxpath', async () => {
  assertAll(await compileAll({}, edgeSuites()), runSuite);
});

test('an import is read once, from the folder of the file that names it', async () => {
  const { out, err } = await onFiles(
    'apply',
    files('import "house/left.pol" import "house/right.pol"', '<r><a>1<b/></a><a id="k">2</a><a>3</a></r>', {
      'house/left.pol': 'import "base/all.pol" lock a[@id]',
      'house/right.pol': 'import "./base/../base/all.pol" hide b',
      'house/base/all.pol': 'dtd "../../p.dtd" annotate r delete[a] = [old() != "3"]',
    }),
    'delete //a',
  );
  assert.is(out, '<r><a id="k">2</a><a>3</a></r>');
  assert.match(err, '1 changed, 2 denied');
});

test('a fault in an imported file has its place there', () => {
  const [error] = errorsIn({ 'p.pol': 'import "q.pol"', 'q.pol': '\nhide c' });
  assert.equal([error.code, error.file, error.line, error.column], ['unknown-element', 'q.pol', 2, 6]);
});

test('imports that lead back are refused, and so are settings that disagree', () => {
  const cycles = [{ 'q.pol': 'import "p.pol"' }, { 'q.pol': 'import "r.pol"', 'r.pol': 'import "q.pol"' }];
  for (const others of cycles) {
    const [error] = errorsIn({ 'p.pol': 'import "q.pol"', ...others });
    assert.is(error.code, 'import-cycle');
    assert.match(error.message, /imports \S*[pq]\.pol/);
    assert.ok(error.hint);
  }
  const withOption = (value) =>
    errorsIn({
      'p.pol': `import "q.pol" option subtrees = ${value}`,
      'q.pol': 'option subtrees = protected',
    });
  assert.equal(withOption('protected'), []);
  assert.is(withOption('open')[0].code, 'duplicate-declaration');
});

test('an imported policy is never written over', async () => {
  const at = folder(files('import "q.pol"', '', { 'q.pol': 'hide b' }));
  assert.is((await run('compile', [at('p.pol')], { output: at('q.pol') })).code, 2);
  assert.is(fs.readFileSync(at('q.pol'), 'utf8'), 'hide b');
});

test('apply makes a list whole or not at all', async () => {
  const document = '<r>\n  <a id="k">1</a>\n  <a id="m" >2</a>\n</r>\n';
  const apply = (operation) =>
    onFiles('apply', files('annotate r update[a], update[@*] = Y lock a[@id = "m"]', document), operation);
  const moved = await apply('(delete //a[1], insert <a id="k">1</a> as last into /r)');
  assert.is(moved.out, '<r>\n  \n  <a id="m" >2</a>\n<a id="k">1</a></r>\n');
  const each = await apply("for $a in //a return insert attribute state {'old'} into $a");
  assert.is(each.out, document.replace('"k"', '"k" state="old"'));
  assert.match(each.err, '1 changed, 1 denied');
  for (const [operation, code] of [
    ['(delete //a[2], insert <a id="m"/> as first into /r)', 'denied'],
    ['(delete //a[1], insert <a/> after //a[3])', 'target'],
    ["(delete //a[1], replace value of //a[1]/@id with 'n')", 'conflict'],
    ['(insert <a id="n"/> into /r, insert <a id="n"/> as first into /r)', 'invalid'],
  ]) {
    const refused = await apply(operation);
    assert.equal([refused.code, refused.out], [1, ''], operation);
    assert.match(refused.err, `error[polc:${code}]`);
  }
});

test('a refusal is the same for a hidden type as for one that is not declared', async () => {
  const policy = 'hide b annotate r update[*] = Y';
  for (const operation of ["rename //a as 'X'", 'insert <X/> as first into /r', 'replace //a with <X/>']) {
    const [hidden, undeclared] = await Promise.all(
      ['b', 'c'].map((name) => onFiles('apply', files(policy, '<r><a/></r>'), operation.replace('X', name))),
    );
    assert.match(hidden.err, 'error[polc:invalid]');
    assert.is(hidden.err, undeclared.err);
  }
});

test('a value for an element with children is refused in words that are true', async () => {
  const policy = 'annotate r update[a] = Y';
  const { err } = await onFiles(
    'apply',
    files(policy, '<r><a><b/></a></r>'),
    "replace value of //a with 'x'",
  );
  assert.match(err, /error\[polc:invalid\].*child elements/);
  assert.not.match(err, 'would break');
});

test('a wrong root and a text target are each refused with what to write', async () => {
  const apply = async (document, operation) => (await onFiles('apply', files('', document), operation)).err;
  assert.match(await apply('<a/>', 'delete //b'), /polc:document.*must be r.*its root in the policy/);
  assert.match(await apply('<r><a>1</a></r>', 'delete //a/text()'), /polc:target.*update\[text\(\)\]/);
});

test('explain names the pattern that decides, and says why a result is invalid', async () => {
  const policy = 'annotate r update[*] = Y\nlock a[@id]\nhide a/b';
  const explain = async (document, request) =>
    (await onFiles('explain', files(policy, document), request)).out;
  assert.match(
    await explain('<r><a id="k"/></r>', 'delete //a'),
    /\/r\/a: denied\n.*p\.pol:2: lock a\[@id\]/,
  );
  assert.match(await explain('<r><a><b/></a></r>', '//b'), /\/r\/a\/b: hidden\n.*p\.pol:3: hide a\/b/);
  assert.not.match(await explain('<r><a/></r>', 'delete //a'), 'already');
  assert.match(await explain('<r><b/><a/></r>', 'replace //a with <a/>'), 'invalid already');
});

test('a test block judges a list by all of its parts', async () => {
  const at = folder(
    files(
      `annotate r update[a] = Y lock a[. = 'x']
      test "lists" {
        document <r><a>1</a><a>x</a></r>
        permitted (delete //a[1], insert <a/> into /r)
        denied (delete //a[2], insert <a/> into /r)
        invalid (insert <a id="k"/> into /r, insert <a id="k"/> into /r)
        permitted (delete //a, insert <a/> into /r)
        denied for $a in //a return delete $a
      }`,
      '',
    ),
  );
  const { code, out } = await run('test', [at('p.pol')]);
  assert.is(code, 1);
  assert.match(out, '3 passed, 2 failed');
});

test("the view's DTD drops what a pattern always hides, and loosens what it may hide", async () => {
  const at = folder(files("hide b, a[. = 'x'], a/@id", ''));
  const { out } = await run('view', [at('p.pol')]);
  assert.match(out, /<!ELEMENT r \(a\*?\)\*?>/);
  assert.not.match(out, /\bb\b|\bid\b/);
});

test('an update of several documents changes all of them, each valid, or none', async () => {
  const at = folder({ 'p.dtd': DTD });
  const call = await moduleOf(
    `annotate r update[a] = Y update drop() = delete //a[. = 'x']
     update mark() = for $r in /r return insert <a id="k"/> into $r`,
    at('p.pol'),
  );
  const onBoth = (name, ...documents) =>
    call(
      `copy $one := ${documents[0]}, $two := ${documents[1]}
       modify guard:${name}(($one, $two)) return ($one, $two)`,
      '<r/>',
    );
  assert.is(onBoth('drop', '<r><a>x</a><a/></r>', '<r><a/><a>x</a></r>'), '<r><a/></r><r><a/></r>');
  assert.is(onBoth('drop', '<r><a>x</a><a/></r>', '<r><a>x</a></r>'), 'error invalid');
  assert.is(onBoth('mark', '<r><a/></r>', '<r><a/></r>'), '<r><a/><a id="k"/></r>'.repeat(2));
});

test('a module holds nothing of lists, text or saving unless its policy uses them', async () => {
  const base = `${HOSPITAL}annotate patient update[treatment] = Y hide clinical`;
  const functionsOf = async (more) =>
    new Set(
      (await compile('p.pol', { source: `${base} ${more}` })).module.match(/(?<=function guard:)[\w-]+/g),
    );
  const plain = await functionsOf('');
  for (const [more, pattern] of [
    ['update u() = (delete //treatment, delete //result)', /contradict/],
    ['annotate descp update[text()] = Y', /on-pieces/],
    ['update u($e) = save $e over /hospital', /save/],
  ]) {
    assert.ok(
      [...(await functionsOf(more))].some((name) => pattern.test(name)),
      more,
    );
    assert.equal(
      [...plain].filter((name) => pattern.test(name)),
      [],
    );
  }
});

test('in Saxon-JS too, text that is no number differs from every number', () => {
  const { policy } = loadPolicy(folder({ 'p.dtd': DTD })('p.pol'), { source: 'hide a[b != 1]' });
  const document = '<r><a><b>x</b><b>1</b></a><a><b>1</b></a></r>';
  assert.equal(rewrittenTargets(policy, { operation: '//a', document }), ['/*[1]/*[2]']);
});

test('a request that nests past the limits is refused, and a long list is not', async () => {
  const at = folder(files('annotate r update[a] = Y', ''));
  const codeOf = (request) =>
    rewrite(at('p.pol'), request, {}).then(
      () => 'accepted',
      (error) => error.code,
    );
  for (const depth of [40, 400, 100000]) {
    assert.is(await codeOf(`${'for $a in //a return '.repeat(depth)}delete $a`), 'limit');
    assert.is(await codeOf(`${'('.repeat(depth)}delete //a${')'.repeat(depth)}`), 'limit');
  }
  assert.is(await codeOf(`(${Array(100).fill('delete //a').join(', ')})`), 'accepted');
});

test.run();
