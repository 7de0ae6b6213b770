/** Times public functions, whole and as they were compiled, against XQuery written by hand. */
import fs from 'node:fs';
import { compile } from '../dist/src/index.js';
import { folder, fromRoot } from '../test/support/files.js';
import { database, time } from './basex.js';
import { BY_HAND } from './by-hand.js';
import { hospital, journal } from './data.js';

const [HOSPITAL, JOURNAL] = ['hospital', 'journal'].map((name) => fromRoot('bench', `${name}.pol`));
const PATIENT = 'patient-62';

/** Shows where the new element went, and takes it out again. Without one, it fails. */
const undo = (found) =>
  `let $new := exactly-one(${found}) return (update:output(concat(path($new), serialize($new))), delete node $new)`;

/** Wards of one patient each, all with different names. */
const smallHospitals = (count) =>
  Array.from(
    { length: count },
    (_, i) =>
      `<hospital><dept><dname>cardiology</dname><patients><patient><pname>patient-${i}</pname><categ>A</categ>` +
      `<medicalFolder><treatment><descp>rest</descp></treatment></medicalFolder></patient></patients></dept></hospital>`,
  );

function* cases(realFiles) {
  const records = () => [hospital(700_000).xml];
  const [slow, quick] = [
    { warmUps: 4, runs: 9 },
    { warmUps: 400, runs: 101 },
  ];
  const lookup = {
    policy: HOSPITAL,
    call: `find($doc, "${PATIENT}")`,
    byHand: BY_HAND.find(PATIENT),
    ...quick,
  };
  yield {
    name: 'A scan that returns names',
    ...{
      policy: HOSPITAL,
      documents: records,
      call: 'names($doc)',
      byHand: BY_HAND.names,
      warmUps: 40,
      runs: 21,
    },
  };
  yield {
    name: "A scan that returns a reviewer's paragraphs",
    ...{ policy: JOURNAL, documents: () => [journal(200_000).xml], byHand: BY_HAND.paragraphs, ...slow },
    call: 'paragraphs($doc, map { "role": "reviewer", "user": "reviewer-1" })',
  };
  yield {
    name: '`view` of 8 MB',
    ...{ policy: JOURNAL, documents: () => [journal(137_000).xml], byHand: BY_HAND.view, ...slow },
    call: 'view($doc, map { "role": "editor" })',
  };
  yield {
    name: 'A lookup by value, in a database that has had updates',
    ...{ ...lookup, documents: records },
    before: 'insert node <dept><dname>new</dname><patients/></dept> into $doc/hospital',
  };
  yield { name: 'That lookup over 5,000 documents', ...lookup, documents: () => smallHospitals(5000) };
  yield {
    name: 'An update found by value',
    ...{ policy: HOSPITAL, documents: records, byHand: BY_HAND.treat(PATIENT), warmUps: 150, runs: 51 },
    call: `treat($doc, "${PATIENT}", "added")`,
    after: undo('$doc//treatment[descp/text() = "added"]'),
  };
  const article = `${realFiles}/articles/journal.pone.0146913.xml`;
  if (!fs.existsSync(article)) return;
  const jats = `dtd "${realFiles}/jats-1.3/JATS-journalpublishing1-3-mathml3.dtd" root article module "urn:bench"
    annotate * read[contrib-group] = N_h
    annotate body insertInto[p] = [/article/@article-type = 'research-article']
    annotate body delete[p] = Y
    update note($text) = insert <p>{$text}</p> after /article/body/sec[1]/p[1]`;
  yield {
    name: 'An update of a JATS article',
    policy: folder({ 'jats.pol': jats })('jats.pol'),
    documents: () => [fs.readFileSync(article, 'utf8').replace(/<!DOCTYPE[^>]*>/, '')],
    ...{
      call: 'note($doc, "added")',
      byHand: BY_HAND.note,
      after: undo('$doc//p[text() = "added"]'),
      ...quick,
    },
  };
}

/** The run fails unless all three ways give the same answer, or make the same change. */
export async function* requests(version, realFiles) {
  for (const { name, policy, documents, call, byHand, before, after, warmUps, runs } of cases(realFiles)) {
    const modules = {
      'only.xqm': (await compile(policy, { only: [call.split('(')[0]] })).module,
      'whole.xqm': (await compile(policy)).module,
    };
    const at = folder({
      ...modules,
      ...Object.fromEntries(documents().map((xml, i) => [`data/${i}.xml`, xml])),
    });
    const query = (prolog, body) => `${prolog} let $doc := ${database(version)} return ${body}`;
    const ways = [
      query(...byHand),
      ...Object.keys(modules).map((file) =>
        query(`import module namespace guard = "urn:bench" at "${at(file)}";`, `guard:${call}`),
      ),
    ];
    const first = before
      ? [query('', `if ($doc/hospital/dept[last()]/dname = "new") then () else ${before}`)]
      : [];
    const turn = ways.flatMap((way) => (after ? [way, query('', after)] : way));
    const results = time(version, at, [...first, ...turn], warmUps, runs).slice(first.length);
    const [timed, answers] = [0, 1].map((offset) => results.filter((_, i) => !after || i % 2 === offset));
    if (answers[0].bytes === 0 || new Set(answers.map(({ hash }) => hash)).size > 1)
      throw new Error(`${name}: the answers are empty or differ: ${JSON.stringify(answers)}`);
    const [only, whole] = Object.values(modules).map((text, i) => ({
      ms: timed[i + 1].ms,
      bytes: Buffer.byteLength(text),
    }));
    yield { name, byHand: timed[0].ms, only, whole };
  }
}
