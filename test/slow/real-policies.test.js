/** The policies of dsl-examples/, restated for JATS and DITA. Each test skips where its files are absent. */
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { folder, fromRoot, read, run, testWith } from '../support/files.js';

const REAL = process.env.POLC_REAL_FILES ?? fromRoot('../shared/real');
const JATS = `${REAL}/jats-1.3/JATS-journalpublishing1-3-mathml3.dtd`;
const DITA = '/usr/share/dita-ot/dtd/technicalContent/dtd/topic.dtd';

const TOPIC = `<topic id="t">
  <title>Resetting the <keyword translate="no">Router</keyword></title>
  <prolog><author>First Author</author></prolog>
  <body>
    <p id="a">Hold the buton<draft-comment>Which?</draft-comment> down, as in <xref href="b.dita">Buttons</xref>.</p>
    <p audience="admin internal">Three seconds will do.</p>
    <ul>
      <li id="x" outputclass="user-1" status="new">Unplug it.</li>
      <li id="y" outputclass="user-2" status="new">Wait.</li>
      <li id="z" outputclass="user-1" status="new">Plug it in.</li>
    </ul>
  </body>
</topic>
`;

/**
 * A policy, and what must be so under it: `unseen` is in the document and not in the view, `saved` and `refused`
 * are replacements in the view, `applied` an update with what it leaves, and `denied` an update that is refused.
 */
const JATS_CASES = {
  'copy editor': {
    rules: 'hide contrib-group, author-notes, ack lock xref annotate body update[text()], update[italic] = Y',
    unseen: '<contrib-group',
    saved: ['<title>Introduction<', '<title>Background<'],
    refused: [/(<xref ref-type="bibr"[^>]*>)[^<]+/, '$1none'],
    applied: ['insert <italic>sic</italic> into (//body//p)[1]', '<italic>sic</italic>'],
    denied: "replace value of (//body//xref)[1]/text() with '0'",
    marks: ['hidden by hide', 'locked', 'editable: text'],
  },
  translator: {
    rules: "lock *[@specific-use = 'no-translation'], ref-list, xref annotate article update[text()] = Y",
    saved: ['<title>Introduction<', '<title>Einleitung<'],
    refused: ['<title>References<', '<title>Literatur<'],
    applied: ["replace value of //article-meta//article-title/text()[1] with 'Titel'", '>Titel<'],
    denied: "replace value of //ref-list/title/text() with 'Literatur'",
    marks: ['locked', 'editable: text'],
  },
  'audience filter': {
    rules: "import 'house.pol' hide *[contains-token(@sec-type, 'intro')]",
    house: 'hide author-notes, @corresp',
    unseen: '<title>Introduction<',
    refused: ['<title>References<', '<title>Literatur<'],
    denied: 'delete (//sec)[1]',
    marks: ['hidden by hide'],
  },
  'own records': {
    rules: `param $user annotate ref-list update[ref] = [starts-with(changed()/@id, $user)]
      annotate sec replaceValue[@sec-type] = [old() = 'intro' and new() = 'background']`,
    saved: ['sec-type="intro"', 'sec-type="background"'],
    refused: ['sec-type="intro"', 'sec-type="methods"'],
    applied: [
      'insert <ref id="user-1-a"><mixed-citation>A</mixed-citation></ref> into //ref-list',
      'user-1-a',
    ],
    denied: 'delete (//ref)[1]',
    marks: ['sometimes editable: insert'],
  },
};

const DITA_CASES = {
  'copy editor': {
    rules: 'hide author, draft-comment lock xref annotate body update[text()], update[i] = Y',
    unseen: 'Which?',
    saved: ['buton', 'button'],
    refused: ['>Buttons<', '>Keys<'],
    applied: ["insert <i>sic</i> into //p[@id = 'a']", '<i>sic</i>'],
    denied: "replace value of //xref/text() with 'Keys'",
    marks: ['hidden by hide', 'locked', 'editable: text'],
  },
  translator: {
    rules: "lock *[@translate = 'no'] annotate topic update[text()] = Y",
    saved: ['Unplug it.', 'Stecker ziehen.'],
    refused: ['>Router<', '>Routeur<'],
    applied: ["replace value of //li[@id = 'y']/text() with 'Warten.'", '>Warten.<'],
    denied: "replace value of //keyword/text() with 'Routeur'",
    marks: ['locked', 'editable: text'],
  },
  'audience filter': {
    rules: "import 'house.pol' hide *[contains-token(@audience, 'internal')]",
    house: 'hide draft-comment, @outputclass',
    unseen: 'Three seconds',
    refused: ['Wait.', 'Pause.'],
    denied: "delete //li[@id = 'x']",
    marks: ['hidden by hide'],
  },
  'own records': {
    rules: `param $user annotate ul, ol update[li] = [changed()/@outputclass = $user]
      annotate li replaceValue[@status] = [@outputclass = $user and old() = 'new' and new() = 'changed']`,
    saved: ['"user-1" status="new"', '"user-1" status="changed"'],
    refused: ['"user-2" status="new"', '"user-2" status="changed"'],
    applied: [
      "for $li in //li[@outputclass = $user] return replace value of $li/@status with 'changed'",
      'status="changed">Plug',
    ],
    denied: "delete //li[@id = 'y']",
    marks: ['sometimes editable: insert'],
  },
};

async function tryOut(head, text, { rules, house = '', unseen, saved, refused, applied, denied, marks }) {
  const at = folder({
    'p.pol': `${head} option on-deny = error\n${rules}`,
    'house.pol': house,
    'd.xml': text,
  });
  const flags = rules.includes('$user') ? { param: [['user', 'user-1']] } : {};
  const on = (command, ...more) => run(command, [at('p.pol'), at('d.xml'), ...more], flags);

  const checked = await run('check', [at('p.pol')]);
  assert.is(checked.code, 0, checked.err);
  assert.not.match(checked.err, /dead-rule|redundant-rule/);

  await run('report', [at('p.pol'), at('d.xml')], { ...flags, output: at('r.html') });
  for (const mark of marks) assert.ok(read(at('r.html')).includes(`>${mark}</a>`), mark);

  const { out: view } = await on('view');
  if (unseen) assert.equal([text.includes(unseen), view.includes(unseen)], [true, false]);
  const save = (change) => {
    assert.ok(view.replace(...change) !== view, `the view has ${change[0]}`);
    fs.writeFileSync(at('e.xml'), view.replace(...change));
    return on('save', at('e.xml'));
  };
  if (saved) {
    const { out, err } = await save(saved);
    assert.ok(out === text.replace(...saved), `only the edit changes: ${err}`);
  }
  assert.match((await save(refused)).err, 'polc:denied');
  if (applied) {
    const { out, err } = await on('apply', applied[0]);
    assert.ok(out.includes(applied[1]) && out.includes(unseen ?? ''), err);
  }
  assert.match((await on('apply', denied)).err, 'polc:denied');
}

const SHARED = { present: fs.existsSync(JATS), what: 'the real files in POLC_REAL_FILES', required: false };
for (const [name, each] of Object.entries(JATS_CASES)) {
  testWith(test, SHARED, `JATS: ${name}`, () => {
    const article = read(`${REAL}/articles/journal.pone.0117014.xml`).replace(/<!DOCTYPE[^>]*>/, '');
    return tryOut(`dtd "${JATS}" root article`, article, each);
  });
}

for (const [name, each] of Object.entries(DITA_CASES)) {
  testWith(test, { present: fs.existsSync(DITA), what: "Debian's dita-ot" }, `DITA: ${name}`, () =>
    tryOut(`dtd "${DITA}" root topic`, TOPIC, each),
  );
}

test.run();
