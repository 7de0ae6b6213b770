import { spawnSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { folder, fromRoot, run, testWith } from '../support/files.js';
import { MANUAL } from '../support/policies.js';

const executablePath = spawnSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).stdout?.trim();
const CHROMIUM = { present: Boolean(executablePath), what: 'chromium' };

async function inBrowser(operands, flags, look) {
  const output = folder()('report.html');
  assert.is((await run('report', operands, { ...flags, output })).code, 0);
  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-background-networking', '--disable-component-update', '--disable-quic'],
  });
  try {
    const page = await browser.newPage({ viewport: { width: 1100, height: 1050 } });
    const requests = [];
    page.on('request', (request) => requests.push(request.url()));
    await page.goto(pathToFileURL(output).href);
    await look(page);
    assert.is(requests.length, 1, 'the page is self-contained');
  } finally {
    await browser.close();
  }
}

testWith(test, CHROMIUM, 'the report shows rights by type, and links each mark to its rule', () =>
  inBrowser(
    ['hospital.pol', 'hospital.xml'].map((name) => fromRoot('dsl-examples/hospital', name)),
    { param: [['ward', 'cardiology']] },
    async (page) => {
      // The README's picture: POLC_SCREENSHOT=docs/report.png npm run test:engines -- report
      if (process.env.POLC_SCREENSHOT) await page.screenshot({ path: process.env.POLC_SCREENSHOT });
      const [intern, doctor] = [page.locator('#role-0'), page.locator('#role-1')];
      assert.equal(await intern.locator('g.hidden text, g.editable text').allTextContents(), [
        'clinical',
        'result',
      ]);
      const cells = (role, type) =>
        role
          .locator('tr', { has: page.locator(`code:text-is("${type}")`) })
          .locator('td + td')
          .allTextContents();
      assert.equal(await cells(intern, 'result'), [
        'sometimes',
        'sometimes',
        'sometimes',
        'sometimes',
        'sometimes',
      ]);
      assert.equal(await cells(doctor, 'treatment'), ['sometimes', 'always', 'never', 'never', 'never']);
      const marks = (text) => intern.locator(`li:has(> .text:text-is("${text}")) > .mark`);
      assert.equal(await marks('benign').allTextContents(), ['visible']);
      assert.equal(await marks('responding').allTextContents(), [
        'visible',
        'editable: delete',
        'editable: replace',
        'editable: set value',
      ]);
      await marks('Henry').click();
      assert.is(await page.locator(':target').textContent(), 'annotate dept read[clinical] = N_h');
    },
  ),
);

testWith(
  test,
  CHROMIUM,
  'it shows hide, lock, text and conditions on the new node, in imported files too',
  () => {
    const at = folder({
      'p.pol': `${MANUAL.trim()}, sec
      import "house.pol"
      hide /sec[@status = 'final']
      annotate sec update[text()], delete[note] = Y
      annotate sec replaceValue[@owner] = [new() != 'nobody']`,
      'house.pol': '# <b>House</b> rules\nhide secret\nlock note//em',
      'd.xml': `<sec owner="me"><title>Head</title><note level="1"><para><em>Fixed</em><secret>Key</secret></para></note></sec>`,
    });
    return inBrowser([at('p.pol'), at('d.xml')], {}, async (page) => {
      const cells = (type) =>
        page
          .locator('tr', { has: page.locator(`code:text-is("${type}")`) })
          .locator('td + td')
          .allTextContents();
      assert.is(await page.locator('th').last().textContent(), 'edit text');
      assert.equal(await cells('secret'), Array(6).fill('never'));
      assert.equal(await cells('note'), ['sometimes', 'never', 'sometimes', 'never', 'never', 'never']);
      assert.equal(await cells('em'), ['sometimes', 'never', 'never', 'never', 'never', 'sometimes']);
      assert.equal(await cells('@owner'), ['sometimes', 'never', 'never', 'never', 'sometimes', 'never']);
      assert.equal([(await cells('manual'))[0], (await cells('sec'))[0]], ['always', 'sometimes']);
      assert.equal(await page.locator('g.hidden text').allTextContents(), ['secret']);
      for (const [text, label, statement] of [
        ['Key', 'hidden by hide', 'hide secret'],
        ['Fixed', 'locked', 'lock note//em'],
        ['Head', 'editable: text', 'update[text()]'],
        ['me', 'sometimes editable: set value', "new() != 'nobody'"],
      ]) {
        const mark = page.locator(`li:has(> .text:text-is("${text}")) > .mark`).last();
        assert.is(await mark.textContent(), label);
        await mark.click();
        assert.match(await page.locator(':target').textContent(), statement);
      }
      assert.is(await page.locator('summary .mark.locked').first().textContent(), 'holds what is locked');
      assert.is(await page.locator('b').count(), 0);
    });
  },
);

testWith(test, CHROMIUM, "a large DTD stays readable, and users' text stays text", async () => {
  const names = Array.from({ length: 500 }, (_, i) => `type-${i}`);
  const markup = '"><img src=x></pre><script>alert(1)</script>';
  const at = folder({
    'p.dtd': `<!ELEMENT constructor ANY>${names.map((name, i) => `<!ELEMENT ${name} (#PCDATA | ${names.slice(i, i + 9).join(' | ')})*>`).join('')}`,
    'p.pol': `dtd "p.dtd" root constructor annotate * read[type-1] = [. != '${markup}'] annotate type-400 update[*] = Y`,
    'd.xml': `<constructor><type-1><![CDATA[${markup}]]></type-1></constructor>`,
  });
  await inBrowser([at('p.pol'), at('d.xml')], {}, async (page) => {
    assert.is(await page.locator('img, script').count(), 0);
    assert.is(await page.locator('.text.is-hidden').textContent(), markup);
    assert.ok((await page.locator('svg g').count()) <= 50 && (await page.locator('tr').count()) <= 10);
    assert.is(await page.locator('td code').count(), 501);
  });
});

test.run();
