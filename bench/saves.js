/** Times whole requests that save an edited view, against one that fetches the view. */
import fs from 'node:fs';
import { compile } from '../dist/src/index.js';
import { folder, fromRoot, polc } from '../test/support/files.js';
import { database, time } from './basex.js';
import { generator } from './data.js';

const EDITS = 20;

/** An article with citations, italics and hidden notes, in which a fifth of the bytes are references. */
function article(sections, paragraphs, words) {
  const { below, times, tag } = generator(1);
  const text = (count) => times(count, () => `${(below(5000) + 400).toString(36)}e `);
  const references = 8 * sections;
  const inline = () =>
    [
      () => tag('cite', below(references), ` to="r${below(references)}"`),
      () => tag('italic', text(1)),
      () => tag('note', text(6)),
    ][(below(6) % 4) % 3]();
  const p = () => tag('p', times(words > 20 ? 4 : 0, () => text(words / 5) + inline()) + text(words / 5));
  const sec = (i) => tag('sec', tag('title', text(4)) + times(paragraphs, p), ` id="s${i}"`);
  const authors = () => times(4, () => tag('author', text(2)));
  const ref = (i) =>
    tag('ref', authors() + tag('title', text(12)) + tag('year', 1990 + below(30)), ` id="r${i}"`);
  return tag(
    'article',
    tag('title', text(8)) +
      tag('authors', authors()) +
      times(sections, sec) +
      tag('refs', times(references, ref)),
  );
}

/** Edits paragraphs all over the view: most get a typo, one a word in italics, and one a new neighbour. */
function edited(view) {
  const starts = [...view.matchAll(/<p>(\w+) /g)];
  const chosen = Array.from({ length: EDITS }, (_, i) => starts[Math.floor((i * starts.length) / EDITS)]);
  return chosen.reduceRight((text, { 0: start, 1: word, index }, i) => {
    const changed = [`<p><italic>${word}</italic> `, `<p>A new one.</p>${start}`][i] ?? `<p>${word}x `;
    return text.slice(0, index) + changed + text.slice(index + start.length);
  }, view);
}

function cases(realFiles) {
  const own = { policy: fromRoot('bench/article.pol') };
  const real = `${realFiles}/articles/journal.pone.0146913.xml`;
  const jats = folder({
    'p.pol': `dtd "${realFiles}/jats-1.3/JATS-journalpublishing1-3-mathml3.dtd" root article module "urn:bench"
      hide contrib-group lock xref, ref-list annotate article update[text()], update[p], update[italic] = Y
      update put($edited) = save $edited over /article`,
  })('p.pol');
  return [
    { ...own, name: 'An article', xml: article(16, 10, 130) },
    { ...own, name: 'Ten times the size', xml: article(160, 10, 130) },
    { ...own, name: '1,000 siblings', xml: article(1, 1000, 20) },
    { ...own, name: '10,000 siblings', xml: article(1, 10_000, 20) },
    ...(fs.existsSync(real)
      ? [
          {
            policy: jats,
            name: 'A real JATS article',
            xml: fs.readFileSync(real, 'utf8').replace(/<!DOCTYPE[^>]*>/, ''),
          },
        ]
      : []),
  ];
}

/** Each turn fetches the view, saves the edits and saves the first view again. A save that is lost fails the run. */
export async function* saves(version, realFiles) {
  for (const { name, policy, xml } of cases(realFiles)) {
    const at = folder({ 'data/bench.xml': xml, 'guards.xqm': (await compile(policy)).module });
    const view = polc(['view', policy, at('data/bench.xml')]).out;
    fs.writeFileSync(at('before.xml'), view);
    fs.writeFileSync(at('after.xml'), edited(view));
    const query = (
      body,
    ) => `declare base-uri "${at()}/"; import module namespace guard = "urn:bench" at "${at('guards.xqm')}";
      let $doc := ${database(version)} return ${body}`;
    const put = (file) => query(`guard:put($doc, parse-xml-fragment(unparsed-text("${at(file)}"))/*)`);
    const shows = (file) =>
      query(`deep-equal(guard:view($doc), parse-xml(unparsed-text("${at(file)}"))/*) or error()`);
    const queries = [query('guard:view($doc)'), put('after.xml'), shows('after.xml'), put('before.xml')];
    const [fetching, saving] = time(version, at, queries, xml.length > 250_000 ? 10 : 60, 11);
    yield {
      name,
      bytes: Buffer.byteLength(xml),
      view: fetching.ms,
      save: saving.ms,
    };
  }
}
