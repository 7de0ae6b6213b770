import fs from 'node:fs';
import plugin from 'polc/prettier';
import { format, formatWithCursor } from 'prettier';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { tokenize } from '../dist/grammar/tokens.js';
import { meaningOf } from '../dist/src/analysis/logic/meaning.js';
import { Report } from '../dist/src/base/diagnostic.js';
import { Source } from '../dist/src/base/source.js';
import { parsePolicy } from '../dist/src/syntax/parse.js';
import { forAll } from './random/dice.js';
import { randomWorld } from './random/suites.js';
import { folder, read, run } from './support/files.js';

const formatted = (text, options) => format(text, { filepath: 'a.pol', plugins: [plugin], ...options });

function meaning(text) {
  const report = new Report();
  const { statements } = parsePolicy(new Source('a.pol', text), report);
  report.throwIfFailed();
  return meaningOf(statements);
}

test('it lays out statements, blocks and comments', async () => {
  const text = `\n\n# top\ndtd 'a.dtd'root a;param $x\n\n\n\nrole r{ # why\nannotate  *read[ b ],read[@c]=[ not( b/c [1]= $x )or d]_h # note\n\n(: two\n lines :) annotate a replace[ b , * ]=N}
    role s extends r{}update u( $a,$b )=insert nodes(<a  b="1"> x </a>,attribute c{ 'v' })as first into//a[b=$a and c=$b]|//b query q()=/`;
  assert.is(
    await formatted(text, { printWidth: 80 }),
    `# top
dtd 'a.dtd' root a
param $x

role r { # why
  annotate * read[b], read[@c] = [not(b/c[1] = $x) or d]_h # note

  (: two
 lines :)
  annotate a replace[b,*] = N
}
role s extends r {}
update u($a, $b) =
  insert nodes (<a  b="1"> x </a>, attribute c {'v'}) as first into //a[b = $a
  and c = $b] | //b
query q() = /;
`,
  );
});

test('it lays out patterns, lists, for and save', async () => {
  const text = `dtd "a.dtd" root a,b import"c.pol" hide a,@b,c//d[e='f'],*[contains-token(@audience,'internal') and g],/a/h,i
    role r{lock a, # why
    b annotate a,b update[ text( ) ]=Y}
    update short()=(delete//a,delete//b) update long($a)=(delete //first[@id=$a], # goes
    # comes
    insert $a as first into//second,for $x in//c return(delete $x/d,delete $x/e))
    update each()=for $s in //section[@status='new']return replace value of $s/@status with 'changed'
    update put($edited,$fetched)=save $edited over /article/body/section[@id='introduction'] from $fetched
    test "t"{permitted(delete //a-long-name-of-a-type, delete //another-long-name-of-a-type)}`;
  assert.is(
    await formatted(text, { printWidth: 60 }),
    `dtd "a.dtd" root a, b
import "c.pol"
hide a, @b, c//d[e = 'f'],
  *[contains-token(@audience, 'internal') and g], /a/h, i
role r {
  lock a, # why
    b
  annotate a, b update[text()] = Y
}
update short() = (delete //a, delete //b)
update long($a) = (
  delete //first[@id = $a], # goes
  # comes
  insert $a as first into //second,
  for $x in //c return (delete $x/d, delete $x/e)
)
update each() =
  for $s in //section[@status = 'new'] return
    replace value of $s/@status with 'changed'
update put($edited, $fetched) =
  save $edited
  over /article/body/section[@id = 'introduction']
  from $fetched
test "t" {
  permitted (
    delete //a-long-name-of-a-type,
    delete //another-long-name-of-a-type
  )
}
`,
  );
});

test('a path from the root keeps its meaning', async () => {
  const text = `update a() = for $x in / return (delete /, delete $x/b); update b($e) = save $e over / from $e;
    update c() = for $x in //a return delete /; hide a; test "t" { visible /role; hidden /; visible //a }`;
  for (const printWidth of [10, 80]) assert.is(meaning(await formatted(text, { printWidth })), meaning(text));
});

test('it keeps every token and comment, and is idempotent', () =>
  forAll(1, 60, async (roll) => {
    const world = randomWorld(roll);
    const policy = roll.chance(40)
      ? read(`dsl-examples/${roll.pick(['review/journal', 'own-records/claims', 'copy-editor/article'])}.pol`)
      : `${world.policy}\nupdate u() = for $x in //* return (${world.paths.operation()}, (delete $x));query q() = ${world.paths.query()}`;
    const gap = () =>
      roll.chance(90)
        ? roll.pick([' ', ' ', '  ', '\n'])
        : roll.pick([' # c\n', '\n\n# c \n', ' (: c\n (: d :) :) ', ' (: c :)\n', '\n(: c :) ', '\n\n\n']);
    const text = tokenize(policy)
      .tokens.map(({ image }) => image + gap())
      .join('');
    const options = { printWidth: roll.pick([30, 80]) };
    const once = await formatted(text, options);
    const images = (each) =>
      Object.values(tokenize(each)).map((tokens) =>
        tokens.map(({ image }) => image.trimEnd()).filter((image) => image !== ';'),
      );
    assert.equal(images(once), images(text));
    assert.is(await formatted(once, options), once);
  }));

test('the plugin refuses text that was decoded wrongly, and fmt formats that file', async () => {
  const save = (space) =>
    Buffer.from(`# encoding: windows-1252\nannotate${space}r read[a] = [. != 'pédiatrie']\n`, 'latin1');
  const error = await formatted(save('  ').toString()).catch((fault) => fault);
  assert.match(error.message, /a\.pol:2:\d+: .*not in UTF-8/);
  const at = folder({ 'a.pol': save('  '), 'b.pol': '#  \ufffd\nparam  $a' });
  assert.is((await run('fmt', [at('a.pol'), at('b.pol')])).code, 0);
  assert.equal([fs.readFileSync(at('a.pol')), read(at('b.pol'))], [save(' '), '#  \ufffd\nparam $a\n']);
});

test('the cursor keeps its place, and a range changes nothing', async () => {
  const text = 'param    $abc\nparam   $d\n';
  const options = { filepath: 'a.pol', plugins: [plugin] };
  const { formatted: result, cursorOffset } = await formatWithCursor(text, { ...options, cursorOffset: 11 });
  assert.is(`${result.slice(0, cursorOffset)}|${result.slice(cursorOffset)}`, 'param $a|bc\nparam $d\n');
  for (const range of [{ rangeStart: 14 }, { rangeEnd: 8 }, { rangeStart: 3, rangeEnd: 18, cursorOffset: 5 }])
    assert.is(await formatted(text, range), text);
});

test('fmt keeps the encoding and line ends, and leaves a file with a mistake alone', async () => {
  const save = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
  const at = folder({ 'a.pol': save('param  $é\r\nparam $b'), 'bad.pol': 'param  x' });
  assert.is((await run('fmt', [at('a.pol')], { check: true })).code, 1);
  assert.equal(fs.readFileSync(at('a.pol')), save('param  $é\r\nparam $b'));
  const { code, err } = await run('fmt', [at('bad.pol'), at('a.pol')]);
  assert.equal([code, read(at('bad.pol'))], [1, 'param  x']);
  assert.match(err, 'bad.pol:1:8: error[syntax]');
  assert.equal(fs.readFileSync(at('a.pol')), save('param $é\r\nparam $b\r\n'));
  assert.is((await run('fmt', [at('a.pol')], { check: true })).code, 0);
});

test.run();
