/** Follows each page of the manual in a folder where polc is installed. test/support/manual.js gives the rules. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../dist/src/index.js';
import { BASEX_11, BASEX_9, SAXON } from '../engines/java.js';
import { allOf, fromRoot, program, read, testWith } from '../support/files.js';
import { installed } from '../support/installed.js';
import { blocksOf, commandsOf, PAGES } from '../support/manual.js';
import { errorsOf, HOSPITAL } from '../support/policies.js';

const filesIn = (example, names) =>
  Object.fromEntries(names.map((name) => [name, read('dsl-examples', example, name)]));
const example = (...names) => filesIn('hospital', names);
const ARTICLE = filesIn('copy-editor', ['article.dtd', 'article.xml']);
const MODULE = read('generated/hospital/hospital.xqm');

/** What a page takes its reader to have, as files and a script. */
const GIVEN = {
  'README.md': [{ ...example('hospital.dtd', 'hospital.xml'), ...ARTICLE }],
  'docs/saving.md': [ARTICLE],
  'docs/schemas.md': [
    Object.fromEntries(
      ['pol', 'xsd', 'xml'].map((type) => [
        `record.${type}`,
        read(`dsl-examples/health-record/record.${type}`),
      ]),
    ),
  ],
  'docs/files.md': [
    {
      'list.dtd': '<!ELEMENT list (item*)><!ELEMENT item (#PCDATA)>',
      'list.pol': 'annotate list insertInto[item] = Y',
    },
  ],
  'docs/build.md': [
    { ...example('hospital.dtd', 'hospital.xml', 'hospital.pol'), 'guards.xqm': MODULE },
    'npx polc fmt hospital.pol && git init -q -b main && git add hospital.pol && git -c user.name=t -c user.email=t@example.org commit -qm t',
  ],
  'docs/commands.md': [{ 'docbook.pol': '', 'docbook/docbookx.dtd': '<!ELEMENT book EMPTY>' }],
  'docs/module.md': [
    {
      ...example('hospital.dtd', 'hospital.pol', 'hospital.xml'),
      'hospital.xqm': MODULE,
      'paras.dtd': '<!ELEMENT s (para+)><!ELEMENT para EMPTY>',
      'paras.pol': 'annotate s delete[para] = Y',
    },
    'npx polc compile paras.pol -o paras.xqm',
  ],
};

/** Java and Debian's wrapper chatter on standard error, so there it is kept apart. */
function shell(at, script) {
  const env = {
    ...process.env,
    PATH: `${at('bin')}:${path.dirname(process.execPath)}:${process.env.PATH}`,
    JAVA_TOOL_OPTIONS: `-Dorg.basex.path=${at('home')}/ -XX:TieredStopAtLevel=1`,
  };
  const merge = /\b(basex|java) /.test(script) ? '' : 'exec 2>&1\n';
  const { status, stdout, stderr } = spawnSync('sh', ['-ec', merge + script], {
    cwd: at(),
    env,
    encoding: 'utf8',
  });
  return { status, out: stdout.trim(), log: `${script}\n${stdout}${stderr}` };
}

function succeed(at, script) {
  const { status, out, log } = shell(at, script);
  assert.is(status, 0, log);
  return out;
}

function runBlock(at, { language, text, file, continued, fragment }) {
  if (file) {
    fs.mkdirSync(path.dirname(at(file)), { recursive: true });
    fs[continued ? 'appendFileSync' : 'writeFileSync'](at(file), text);
  } else if (fragment?.query) {
    fs.writeFileSync(at('fragment.xq'), fragment.query(text));
    assert.is(succeed(at, 'basex fragment.xq'), fragment.prints);
  } else if (language === 'console') {
    assert.ok(text.startsWith('$ '), text);
    for (const { command, shown } of commandsOf(text)) {
      const { status, out, log } = shell(at, command);
      assert.is(out, shown.trim(), log);
      assert.ok(status === 0 || out !== '', log);
    }
  } else if (language === 'pol') {
    // A test block may name a role that an earlier block declares.
    const roles = /^\s+role (\S+)$/m.exec(text)?.[0].concat(' {}\nparam $ward\n') ?? '';
    assert.equal(errorsOf(HOSPITAL + roles + text), []);
  } else if (!fragment) {
    assert.is(language, 'sh', text);
    succeed(at, text);
  }
}

function follow(page, wanted = () => true) {
  const [files, script] = GIVEN[page] ?? [];
  const at = installed(files);
  for (const engine of ['basex', 'saxon']) fs.symlinkSync(fromRoot('.engines', engine), at(engine));
  if (script) succeed(at, script);
  for (const block of blocksOf(page, read(page)).filter(wanted)) runBlock(at, block);
  return at;
}

const NEEDS = [
  [/^(\$ .*)?basex |^guard:/m, BASEX_9],
  [/org\.basex\.BaseX/, BASEX_11],
  [/net\.sf\.saxon/, SAXON],
  [/^git /m, program('git')],
];
const needsOf = (page) =>
  allOf(...NEEDS.filter(([pattern]) => pattern.test(read(page))).map(([, need]) => need));

for (const page of PAGES.filter((each) => blocksOf(each, read(each)).length > 0)) {
  testWith(test, needsOf(page), `${page} does what it shows`, () => void follow(page));
}

const ENGINES = 'docs/engines.md';
const DOCTYPE = '<!DOCTYPE r PUBLIC "-//Example//DTD Notes//EN" "elsewhere/notes.dtd"';
const XINCLUDE = '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="private.txt" parse="text"/>';

/** Documents for the loading recipes, each with the text that may be shown, or nothing if it must be refused. */
const DOCUMENTS = [
  [`${DOCTYPE} [<!ATTLIST a level (open | secret) "secret">]><r><a>1</a><a level="open"> 2 </a></r>`, ' 2 '],
  [`${DOCTYPE}><r><m>1</m><a>2</a></r>`, '2'],
  ['<r><m>1</m><a>2</a></r>'],
  [`${DOCTYPE} [<!ENTITY e SYSTEM "private.txt">]><r><a>&e;</a></r>`],
  ['<!DOCTYPE r SYSTEM "private.dtd"><r><a>&e;</a></r>'],
  [`${DOCTYPE}><r><a>${XINCLUDE}</a></r>`],
];

testWith(
  test,
  needsOf(ENGINES),
  'the loading recipes show nothing hidden and read no other file',
  async () => {
    const at = follow(ENGINES, ({ file }) => file);
    const withM = read(at('notes.dtd')).replace('(a*)', '(a | m)*');
    fs.writeFileSync(
      at('notes.dtd'),
      `${withM}<!ELEMENT m (#PCDATA)><!ATTLIST m xmlns CDATA #FIXED "urn:m">`,
    );
    fs.appendFileSync(at('notes.pol'), 'namespace m = "urn:m" annotate r read[m:m] = N');
    fs.writeFileSync(at('private.txt'), 'private');
    fs.writeFileSync(at('private.dtd'), '<!ENTITY e "private">');
    for (const [target, file] of Object.entries({ xquf: 'guards.xqm', copy: 'copying.xqm' }))
      fs.writeFileSync(at(file), (await compile(at('notes.pol'), { target })).module);
    const recipes = blocksOf(ENGINES, read(ENGINES))
      .filter(({ language }) => language === 'console')
      .map(({ text }) =>
        commandsOf(text)
          .map(({ command }) => command)
          .filter((each) => !/^npx|add\.xq/.test(each)),
      );
    assert.is(recipes.length, 3);
    for (const [document, text] of DOCUMENTS) {
      fs.writeFileSync(at('notes.xml'), document);
      for (const commands of recipes) {
        const { status, out, log } = shell(at, commands.join('\n'));
        assert.not.match(out, 'private', log);
        if (text) assert.is(out.replace(/<[^>]*>/g, ''), text, log);
        else if (!document.includes(XINCLUDE)) assert.ok(status !== 0 && out === '', log);
      }
    }
  },
);

test.run();
