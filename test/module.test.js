/** The generated functions, where the conformance cases and the random runs do not reach. */
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../dist/src/index.js';
import { HOSPITAL, MANUAL, moduleOf } from './support/policies.js';
import { quote } from './support/suites.js';

const sec = (attributes, content = '<para>p</para>') => `<sec${attributes}><title>t</title>${content}</sec>`;
const manual = (...sections) => `<manual><title>t</title>${sections.join('')}</manual>`;
const TWO = manual(
  sec(' id="a" owner="ann"'),
  sec(' owner="bob"', '<para>p</para><para><ref to="a"/></para>'),
);

test('a call fails without its role or parameters, and never falls back', async () => {
  const call = await moduleOf(`${MANUAL} param $who param $word
    role owner { annotate sec delete[para] = [@owner = $who] }
    role finder { annotate * read[para] = [contains(., $word)] }
    role guest {}
    query mine() = //sec[@owner = $who]/title`);
  const can = (context) => call(`guard:can-delete(($doc//para)[1], map { ${context} })`, TWO);
  assert.is(can('"role": "owner", "who": "ann"'), 'true');
  assert.is(can('"role": "owner", "who": ("cy", "ann")'), 'true');
  assert.is(can('"role": "owner", "who": $doc//sec[1]/@owner'), 'true');
  assert.is(can('"role": "owner", "who": "bob"'), 'false');
  assert.is(can('"role": "guest"'), 'false');
  for (const context of [
    '',
    '"role": "root"',
    '"role": ("owner", "guest"), "who": "ann"',
    '"role": "owner"',
    '"role": "owner", "who": ()',
    '"role": "owner", "who": 1',
    '"role": "finder", "word": ("a", "b")',
  ]) {
    assert.is(can(context), 'error context', context);
  }
  assert.is(call('guard:can-read($doc)', TWO), 'error context');
  assert.is(call('!guard:delete(())', TWO), 'error context');
  assert.is(call('guard:mine($doc, map { "role": "guest" })', TWO), 'error context');
  assert.is(call('guard:mine($doc, map { "role": "guest", "who": "bob" })', TWO), '<title>t</title>');
});

test('errors come in order: document, context, source, target, denied', async () => {
  const call = await moduleOf(
    `${MANUAL} option on-deny = error annotate sec update[para] = [@owner = 'bob'] query all() = //sec`,
  );
  assert.is(call('!guard:insert-into(<sec/>, (), map { "role": "x" })', TWO), 'error document');
  assert.is(call('!guard:insert-into($doc, (), map { "role": "x" })', TWO), 'error context');
  for (const source of ['()', 'text { "x" }', '(<para/>, attribute id { "x" })', '$doc'])
    assert.is(call(`!guard:replace($doc, ${source})`, TWO), 'error source');
  assert.is(call('!guard:delete(($doc//para, $doc))', TWO), 'error target');
  assert.is(call('!guard:delete($doc//para)', TWO), 'error denied');
  assert.is(call('guard:all($doc//sec[1])', TWO), 'error document');
  assert.is(call('guard:can-read(guard:all($doc)[1])', TWO), 'error document');
});

test('results are copies, and a tree may lack its document node', async () => {
  const call =
    await moduleOf(`${MANUAL} annotate sec read[@owner] = N annotate sec delete[para] = [/manual/sec[2]]
    query first() = //*[1] query top() = / query parents() = //*/..
    query beside() = //*[../para]/self::title query roots() = //*[../manual] query mixed() = (/ | //sec)/manual
    query holders() = //para/.. | (/)/manual query owned() = //*[../@id]/self::title`);
  const bare = '(copy $root := $doc/* modify () return $root)';
  assert.is(call('count(guard:first($doc)/..)', TWO), '0');
  assert.is(call(`guard:first(${bare})`, TWO), call('guard:first($doc)', TWO));
  assert.is(call(`guard:top(${bare})`, TWO), call('guard:view($doc)', TWO));
  assert.is(call(`guard:can-delete((${bare}//para)[1])`, TWO), 'true');
  assert.is(call(`count((guard:beside(${bare}), guard:owned(${bare})))`, TWO), '3');
  assert.is(call(`count(guard:holders(${bare}))`, TWO), '3');
  for (const name of ['parents', 'roots', 'mixed'])
    assert.is(call(`guard:${name}(${bare})`, TWO), 'error document');
});

test("an operation's parameters are data, and do not reach the rules", async () => {
  const call = await moduleOf(`${MANUAL} param $who annotate sec insertInto[*] = [@owner = $who]
    update note($who, $text) = insert <note level="{$text}"><para>{{{$text}}}</para></note> into //sec[@owner = $who]
    update put($doc, $context) = insert $doc into //sec[@owner = $context]`);
  const evil = '"] | //*["</para>{1}&amp;';
  const expected = TWO.replace(
    '</para></sec>',
    `</para><note level="${evil.replace(/[&"<>]/g, (c) => ({ '&': '&amp;', '"': '&quot;', '<': '&lt;', '>': '&gt;' })[c])}"><para>{"] | //*["&lt;/para&gt;{1}&amp;amp;}</para></note></sec>`,
  );
  assert.is(call(`!guard:note($doc, "ann", ${quote(evil)}, map { "who": "ann" })`, TWO), expected);
  assert.is(call('!guard:note($doc, "ann", "x", map { "who": "bob" })', TWO), TWO);
  assert.is(
    call('!guard:put($doc, <para/>, "ann", map { "who": "ann" })', TWO),
    TWO.replace('</para></sec>', '</para><para/></sec>'),
  );
});

test("numbers are XPath 1.0's, so no data raises an error", async () => {
  const call = await moduleOf(
    `${MANUAL} query high() = //note[@level > 1]/@level query odd() = //note[@level != 5]`,
  );
  const notes = ['2', ' 3.5 ', '1e3', '+4', 'INF', '0x10', 'high', ''].map(
    (level) => `<note level="${level}"><para/></note>`,
  );
  assert.is(call('string-join(guard:high($doc), "|")', manual(sec('', notes.join('')))), '2| 3.5 ');
  assert.is(call('count(guard:odd($doc))', manual(sec('', notes.join('')))), '8');
});

test('an attribute can only be inserted into an element', async () => {
  const call = await moduleOf(`${MANUAL} annotate manual update[*], update[@*] = Y`);
  const can = (name) => call(`guard:can-${name}($doc//sec[1], attribute status { "final" })`, TWO);
  assert.equal(['insert-last', 'insert-after', 'replace'].map(can), ['true', 'false', 'false']);
  assert.is(call('!guard:replace($doc//sec[1]/@owner, attribute owner { "cy" })', TWO), 'error target');
});

test('only what an update touches must be valid, and validate lists the rest', async () => {
  const call = await moduleOf(`${MANUAL} annotate manual update[*], update[@*] = Y`);
  const broken = manual(
    sec(' id="a" status="odd" extra="x"'),
    '<sec id="a"><note><para><ref to="b"/></para></note>text</sec>',
  );
  assert.is(call('!guard:replace-value(($doc//para)[1], "q")', broken), broken.replace('>p<', '>q<'));
  assert.is(call('!guard:insert-last($doc//sec[2], <para/>)', broken), 'error invalid');
  assert.is(call('!guard:insert-into($doc//sec[2], attribute status { " final " })', TWO), 'error invalid');
  assert.is(call('guard:validate($doc)', TWO), '');
  assert.equal(call('string-join(guard:validate($doc), "|")', broken).split('|').sort(), [
    '/manual[1]/sec[1] has a wrong value for @status',
    '/manual[1]/sec[1] has the undeclared attribute @extra',
    '/manual[1]/sec[1] shares the ID a',
    '/manual[1]/sec[2] has content that its declaration does not allow',
    '/manual[1]/sec[2] shares the ID a',
    '/manual[1]/sec[2]/note[1] lacks the required attribute @level',
    '/manual[1]/sec[2]/note[1]/para[1]/ref[1] refers to the missing ID b',
  ]);
});

test('the same policy gives the same bytes, however it is laid out', async () => {
  const one = await compile('a.pol', {
    source: `${HOSPITAL}annotate patient insertInto[treatment] = [categ='A']_h`,
  });
  const other = await compile('a.pol', {
    source: `${HOSPITAL}# note\r\nannotate  patient\r\n insertInto[ treatment ]=[categ = 'A']_h;`,
  });
  assert.is(one.module, other.module);
  assert.match(one.module, " : annotate patient insertInto[treatment] = [categ = 'A']_h\n");
});

test.run();
