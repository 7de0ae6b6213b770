/** Other people's DTDs and documents. None is in the repository, so each test skips where its files are absent. */
import fs from 'node:fs';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { unformatted } from '../../dist/src/emit/format.js';
import { emitViewDtd } from '../../dist/src/emit/view-dtd.js';
import { loadPolicy } from '../../dist/src/policy/load.js';
import { loadDocument } from '../../dist/src/runtime/document.js';
import { LoadedModule } from '../../dist/src/runtime/loaded-module.js';
import { patchText, splicesFor } from '../../dist/src/runtime/patch.js';
import { serialize } from '../../dist/src/runtime/serialize.js';
import { BASEX_9, runSuites } from '../engines/java.js';
import { forAll } from '../random/dice.js';
import { folder, run, testWith } from '../support/files.js';
import { REAL } from '../support/real-schemas.js';
import { compileSuite, mismatches } from '../support/suites.js';
import { validityErrors } from '../support/xml.js';

const JATS = `${REAL}/jats-1.3/JATS-journalpublishing1-3-mathml3.dtd`;
const debian = (name) => ({
  present: fs.existsSync(`/usr/share/doc/${name}`) || fs.existsSync(`/var/lib/dpkg/info/${name}.list`),
  what: `Debian's ${name}`,
});
const SHARED = { present: fs.existsSync(JATS), what: 'the real files in POLC_REAL_FILES', required: false };
const XHTML = '<html xmlns="http://www.w3.org/1999/xhtml"><head><title>t</title></head><body>*</body></html>';

/** A DTD, its root and count of types, a document with `*` for the place of an insertion, and what to insert. */
const DTDS = [
  [
    debian('docbook-xml'),
    'http://www.oasis-open.org/docbook/xml/4.5/docbookx.dtd',
    'article',
    406,
    '<article><title>t</title><para>p</para>*</article>',
    'article',
    'para',
  ],
  [SHARED, JATS, 'article', 498, '<article><front/><body>*</body></article>', 'body', 'p'],
  [debian('w3c-sgml-lib'), '-//W3C//DTD XHTML 1.0 Strict//EN', 'html', 77, XHTML, 'body', 'p'],
  [debian('w3c-sgml-lib'), '-//W3C//DTD XHTML 1.1//EN', 'html', 83, XHTML, 'body', 'p'],
  [
    debian('w3c-sgml-lib'),
    '-//W3C//DTD SVG 1.1//EN',
    'svg',
    80,
    '<svg xmlns="http://www.w3.org/2000/svg"><g>*</g></svg>',
    'g',
    'desc',
  ],
  [
    debian('dita-ot'),
    '/usr/share/dita-ot/dtd/technicalContent/dtd/topic.dtd',
    'topic',
    163,
    '<topic id="t"><title>t</title><body>*</body></topic>',
    'body',
    'p',
  ],
];

function suiteFor([, dtd, root, , template, parent, child]) {
  const document = template.replace('*', '');
  const inserted = template.replace('*', `<${child}>new</${child}>`);
  const cases = [
    {
      operation: `insert <${child}>new</${child}> into //${parent}`,
      document,
      expect: { document: inserted },
    },
    { operation: `delete (//${child})[last()]`, document: inserted, expect: { unchanged: true } },
    {
      operation: `insert <${child}><${root}/></${child}> into //${parent}`,
      document,
      expect: { error: 'invalid' },
    },
  ];
  return {
    name: dtd,
    file: 'real.pol',
    policy: `dtd "${dtd}" root ${root} annotate ${root} insertInto[${child}] = Y`,
    cases,
  };
}

for (const entry of DTDS) {
  const [needs, dtd, , count] = entry;
  testWith(test, needs, `${dtd} has ${count} types, and a policy over it runs`, async () => {
    const { policy, cases } = suiteFor(entry);
    assert.is(loadPolicy('real.pol', { source: policy }).policy.schema.types.size, count);
    const at = folder({ 'p.pol': policy, 'd.xml': cases[0].document });
    assert.is(
      (await run('apply', [at('p.pol'), at('d.xml'), cases[0].operation])).out,
      cases[0].expect.document,
    );
  });
}

testWith(test, BASEX_9, 'modules over the real DTDs run on BaseX', async () => {
  const suites = await Promise.all(
    DTDS.filter(([needs]) => needs.present).map((entry) =>
      compileSuite(suiteFor(entry), { format: unformatted }),
    ),
  );
  assert.ok(suites.length > 0);
  const results = await runSuites(BASEX_9, suites);
  assert.equal(
    suites.flatMap((suite, i) => mismatches(suite, results[i])),
    [],
  );
});

/** libxml2's own flattening of a DTD, since its validator here takes one text. */
async function flattened(file) {
  const { EntityLoader, HEADROOM } = await import('../../dist/src/schema/dtd/entity-loader.js');
  const { Resolver } = await import('../../dist/src/schema/resolver.js');
  const loader = new EntityLoader(new Resolver(), { code: 'bad-dtd', what: 'the DTD', limit: Infinity });
  const text = loader.expand(
    `<!DOCTYPE x [${HEADROOM}<!ENTITY % d SYSTEM "${loader.ticket({ systemId: file, base: file })}">%d;]><x/>`,
    () => undefined,
  );
  return text
    .replace(/<!--[^]*?-->|<!ENTITY (?:"[^"]*"|'[^']*'|[^>])*>/g, '')
    .match(/<!(?:ELEMENT|ATTLIST|NOTATION) (?:"[^"]*"|[^>])*>/g)
    .join('\n');
}

const elementsOf = (node) => node.elements.flatMap((child) => [child, ...elementsOf(child)]);

for (const article of ['journal.pone.0146913.xml', 'journal.pone.0117014.xml']) {
  testWith(test, SHARED, `the validity check agrees with libxml2 on random edits of ${article}`, async () => {
    const { policy } = loadPolicy('real.pol', {
      source: `dtd "${JATS}" root article annotate article update[*], update[@*] = Y`,
    });
    const valid = fs
      .readFileSync(`${REAL}/articles/${article}`, 'utf8')
      .replace(/ dtd-version="[^"]*"|<!DOCTYPE[^>]*>/g, '');
    const document = loadDocument(folder({ 'd.xml': valid })('d.xml'), policy.schema);
    const [module, dtd, elements] = [
      await LoadedModule.of(policy),
      await flattened(JATS),
      elementsOf(document.tree).slice(1),
    ];
    const verdicts = new Set();
    await forAll(1, Number(process.env.POLC_REAL_EDITS ?? 15), (roll) => {
      const [node, other] = [roll.pick(elements), roll.pick(elements.filter((each) => !each.prefix))];
      const [attribute, sibling] = [roll.pick(node.attributes), roll.pick(node.parent.elements)];
      const [call, update] = roll.pick([
        ['delete($node', { type: 'delete', target: node }],
        ['insert-after($node, $sibling', { type: 'insertAfter', target: node, content: [sibling] }],
        ['insert-first($node, $other', { type: 'insertIntoAsFirst', target: node, content: [other] }],
        ['replace($node, $other', { type: 'replaceNode', target: node, replacement: [other] }],
        ...(attribute
          ? [
              ['delete($attribute', { type: 'delete', target: attribute }],
              ['replace-value($attribute, "x y"', { target: attribute, 'string-value': 'x y' }],
            ]
          : []),
      ]);
      const expected = validityErrors(patchText(valid, splicesFor(document, [update])), dtd).length === 0;
      let accepted = true;
      try {
        module.update(`guard:${call}, $context)`, {}, { node, other, sibling, attribute: attribute ?? node });
      } catch (error) {
        if (error.code !== 'polc:invalid') throw error;
        accepted = false;
      }
      assert.is(accepted, expected, `${call} at ${serialize(node).slice(0, 200)}`);
      verdicts.add(accepted);
    });
    assert.is(verdicts.size, 2);
  });
}

testWith(test, SHARED, "a real article's view is valid against the view's DTD", async () => {
  const source = `dtd "${JATS}" root article annotate * read[contrib-group], read[@dtd-version] = N_h annotate * read[sec] = [@id = 'sec001'] annotate * read[title] = Y`;
  const { out } = await run('view', [
    folder({ 'p.pol': source })('p.pol'),
    `${REAL}/articles/journal.pone.0117014.xml`,
  ]);
  const { policy } = loadPolicy('real.pol', { source });
  assert.not.match(out, 'contrib-group');
  assert.equal(validityErrors(out, emitViewDtd(policy, policy.roles[0])), []);
});

testWith(test, SHARED, 'a DocBook page that is not valid can be edited, and keeps its entities', async () => {
  const [page, at] = [
    `${REAL}/docbook/chage.1.xml`,
    folder({ 'p.pol': `dtd "${DTDS[0][1]}" root refentry annotate refentry update[*] = Y` }),
  ];
  const { out } = await run('apply', [at('p.pol'), page, "replace value of //refname with 'new'"]);
  assert.is(out, fs.readFileSync(page, 'utf8').replace('<refname>chage', '<refname>new'));
});

test.run();
