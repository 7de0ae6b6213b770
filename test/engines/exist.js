/** eXist-db, embedded, on stored documents. `npm run engines` fetches it. */
import fs from 'node:fs';
import { folder, fromRoot, program, read } from '../support/files.js';
import { quote, shown } from '../support/suites.js';
import { runSource } from './java.js';

const JARS = fromRoot('.engines/exist');

/**
 * Runs queries on a new database, and gives each one's result as a line.
 * @param steps each a query, or a list of those to run at the same time
 */
export async function onExist(steps, files = {}) {
  const named = steps.map((step, i) => [step].flat().map((query, k) => [`q${i}-${k}.xq`, query]));
  const at = folder({
    ...files,
    ...Object.fromEntries(named.flat()),
    'conf.xml': read('test/engines/exist-conf.xml'),
    'data/.keep': '',
    'steps.txt': named.map((step) => step.map(([name]) => name).join(' ')).join('\n'),
  });
  const output = await runSource('RunOnExist.java', [at()], JARS);
  fs.rmSync(at(), { recursive: true });
  return Array.from(output.matchAll(/^result (.*)/gm), ([, line]) => line);
}

export const stored = (name, xml) =>
  `doc(xmldb:store("/db", "${name}.xml", ${quote(xml)}, "application/xml"))`;

/** A result is a letter for its kind, then its strings as code points, which no serializer can alter. */
const FUNCTIONS = `
declare function local:text($text) { string-join(for $code in string-to-codepoints($text) return string($code), ",") };
declare function local:xml($node) { local:text(serialize($node, map { "method": "xml", "indent": false(), QName("http://exist.sourceforge.net/NS/exist", "expand-xincludes"): false() })) };
declare function local:error($code, $text) {
  "e " || local:text(if (namespace-uri-from-QName($code) = "urn:polc:error") then local-name-from-QName($code) else $code || " " || $text)
};
declare function local:stored($name) {
  if (some $text in doc($name)//text() satisfies ($text = "" or exists($text/following-sibling::node()[1][. instance of text()])))
  then "e " || local:text("text nodes are empty or adjacent") else "d " || local:xml(doc($name))
};`;

function resultOf(line) {
  if (line.startsWith('failed')) return { error: line };
  const [kind, ...parts] = line.split(' ');
  const texts = parts.map((part) => part.replace(/(\d+),?/g, (_, code) => String.fromCodePoint(code)));
  return kind === 'n' ? { nodes: texts } : kind === 'd' ? { document: texts[0] } : { error: texts[0] };
}

const nodesOf = (call) => `string-join(("n", for $node in (${shown(call)}) return local:xml($node)), " ")`;

/** A refusal must leave the document as it was, although nothing is rolled back. */
function caseQuery({ call: written, built = [], updates, source, document }, name) {
  const call = built.reduce((text, [literal], i) => text.replace(literal, `$$other${i}`), written);
  const others = built.map(([, xml], i) => `let $other${i} := ${stored(`other${i}`, xml)}`).join(' ');
  const given = source ? `let $source := parse-xml-fragment(${quote(source)})/*` : '';
  const result = updates ? `let $done := (${call}) return local:stored("/db/${name}.xml")` : nodesOf(call);
  return `let $doc := ${stored(name, document)} let $before := local:xml($doc) ${others} ${given} return try { ${result} } catch * {
    if (local:xml(doc("/db/${name}.xml")) = $before) then local:error($err:code, $err:description || " at line " || $err:line-number || ":" || $err:column-number)
    else "e " || local:text("changed, and then " || $err:description) }`;
}

async function runSuites(suites) {
  const queries = suites.map(({ uri, cases }, i) => {
    const calls = cases.map((each, k) => `(${caseQuery(each, `d${k}`)})`);
    return `import module namespace guard = "${uri}" at "m${i}.xqm"; ${FUNCTIONS} string-join((${calls.join(',\n')}), ";")`;
  });
  const lines = await onExist(
    queries,
    Object.fromEntries(suites.map(({ module }, i) => [`m${i}.xqm`, module])),
  );
  return suites.map(({ cases }, i) =>
    cases.map((_, k) => resultOf(lines[i].startsWith('failed') ? lines[i] : lines[i].split(';')[k])),
  );
}

/** Runs standalone queries. A job has a `query`, its `document`, and whether it `updates`. */
async function runQueries(jobs) {
  const call = (query) => `util:eval(${quote(query)}, false(), (xs:QName("doc"), $doc))`;
  const queries = jobs.map((job) => `${FUNCTIONS} ${caseQuery({ ...job, call: call(job.query) }, 'd')}`);
  return (await onExist(queries)).map(resultOf);
}

export const EXIST = {
  what: 'eXist-db from npm run engines',
  target: 'exist',
  present: fs.existsSync(JARS) && program('java').present,
  runSuites,
  runQueries,
};
