import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { folder, run } from './support/files.js';
import { validityErrors } from './support/xml.js';

const LEAVES = [...'abcd'].map((name) => `<!ELEMENT ${name} EMPTY>`).join('');

async function viewDtd(dtd, rules) {
  return (
    await run('view', [folder({ 'p.dtd': dtd + LEAVES, 'p.pol': `dtd "p.dtd" root r ${rules}` })('p.pol')])
  ).out;
}

const LIFT = 'annotate * read[h] = N annotate h read[*] = Y';

/** Each model, and the view's model as a regular expression over the letters of the children. */
const MODELS = [
  ['(a, h, d)', '(b, c?)', LIFT, /^abc?d$/],
  ['(a, h?, a)', '(b)', 'annotate r read[h] = N_h', /^aa$/],
  ['(a?, h, a, b)', '(c)', 'annotate r read[h] = N_h', /^aa?b$/],
  ['((a, b) | (h, c))', '(a)', LIFT, /^a[bc]$/],
  ['(h, a)+', '(a, b?)', LIFT, /^(ab?a)+$/],
  ['(a, b+, c)', '(d)', 'annotate r read[b] = [../a]', /^ab*c$/],
];

const words = (length) =>
  length === 0
    ? ['']
    : ['', ...words(length - 1).flatMap((word) => [...'abcd'].map((letter) => letter + word))];

for (const [outer, inner, rules, expected] of MODELS) {
  test(`the view of ${outer} is exactly ${expected}`, async () => {
    const dtd = await viewDtd(`<!ELEMENT r ${outer}><!ELEMENT h ${inner}>`, rules);
    const accepts = (word) => validityErrors(`<r>${word.replace(/./g, '<$&/>')}</r>`, dtd).length === 0;
    assert.equal(
      words(4).filter(accepts),
      words(4).filter((word) => expected.test(word)),
    );
  });
}

test('a model is widened where determinism or recursion forces it', async () => {
  assert.match(
    await viewDtd('<!ELEMENT r (c, (a | b)*, h)><!ELEMENT h (a, (a | b))>', LIFT),
    '<!ELEMENT r (c, (a | b)+)>',
  );
  assert.match(
    await viewDtd('<!ELEMENT r (c, h)><!ELEMENT h (a, h?, b)>', LIFT),
    '<!ELEMENT r (c, (a | b)*)>',
  );
});

test('what is always hidden is not named, and what may be hidden is not required', async () => {
  const dtd = await viewDtd(
    `<!ELEMENT r (a, secret)><!ELEMENT secret (b)><!ATTLIST secret id ID #REQUIRED>
     <!ATTLIST r salary CDATA #REQUIRED grade CDATA #REQUIRED to IDREF #REQUIRED>`,
    'annotate r read[secret], read[@salary] = N annotate r read[@grade] = [a]',
  );
  assert.is(
    dtd,
    '<!ELEMENT r (a)>\n<!ATTLIST r\n  grade CDATA #IMPLIED\n  to NMTOKEN #REQUIRED>\n<!ELEMENT a EMPTY>\n',
  );
});

test.run();
