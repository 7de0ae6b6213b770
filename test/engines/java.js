/** BaseX and Saxon-HE. `npm run engines` fetches the ones that are not on the PATH. */
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { promisify } from 'node:util';
import { folder, fromRoot, program } from '../support/files.js';
import { quote, shown } from '../support/suites.js';

async function execute(command, args, options = {}) {
  // BaseX keeps its settings and databases under this folder, and not in the user's home.
  const home = `-Dorg.basex.path=${options.home ?? folder()()}/`;
  const env = {
    ...process.env,
    JAVA_TOOL_OPTIONS: `${home} -Dfile.encoding=UTF-8 ${options.jvm ?? '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xshare:auto'}`,
  };
  return (await promisify(execFile)(command, args, { maxBuffer: 1 << 30, env, cwd: options.cwd })).stdout;
}

/** Runs a Java program from its source, which needs a JDK. */
export const runSource = (file, args, jars = '.') =>
  execute('java', [
    '-cp',
    jars.endsWith('.jar') ? jars : `${jars}/*`,
    fromRoot('test/engines', file),
    ...args,
  ]);

function fromMaven(name, main) {
  const jars = fromRoot('.engines', name);
  return {
    present: fs.existsSync(jars) && program('java').present,
    run: (args, options) => execute('java', ['-cp', `${jars}/*`, main, ...args], options),
  };
}

export const BASEX_9 = {
  what: "Debian's basex",
  open: 'db:open',
  present: program('basex').present,
  run: (args, options) => execute('basex', args, options),
};
export const BASEX_11 = {
  what: 'BaseX 11 from npm run engines',
  open: 'db:get',
  ...fromMaven('basex', 'org.basex.BaseX'),
};
export const SAXON = {
  what: 'Saxon-HE from npm run engines',
  target: 'copy',
  ...fromMaven('saxon', 'net.sf.saxon.Query'),
};

/** Each Java engine with each target that it runs. */
export const CLAIMS = [
  ...[BASEX_9, BASEX_11].flatMap((engine) => ['xquf', 'copy'].map((target) => [engine, target])),
  [SAXON, 'copy'],
];

const PROLOG = `declare namespace polc = "urn:polc:error";
declare namespace err = "http://www.w3.org/2005/xqt-errors";
declare namespace output = "http://www.w3.org/2010/xslt-xquery-serialization";
declare option output:method "text";
declare function local:xml($node) { serialize($node, map { "method": "xml", "indent": false(), "omit-xml-declaration": true() }) };`;

// In BaseX 9, parse-xml expands XInclude whatever the options say.
const PARSED = `json-doc("documents.json")?*
  ! (if (contains(., "2001/XInclude")) then parse-xml-fragment(.) else parse-xml(.))`;
const STORE = `for $document at $n in ${PARSED} return db:create("d" || $n, $document, "d.xml")`;

const caught = (query) => `try { ${query} }
    catch polc:* { map { "error": local-name-from-QName($err:code) } }
    catch * { map { "error": concat($err:code, " ", $err:description) } }`;

function caseQuery({ call, updates, source }, document, prefix, target) {
  const own = call.replaceAll('guard:', `${prefix}:`);
  const changed = target === 'copy' ? `(${own}, $doc)[1]` : `copy $doc := $doc modify ${own} return $doc`;
  const result = updates
    ? `map { "document": local:xml(${changed}) }`
    : `map { "nodes": array { (${shown(own)}) ! local:xml(.) } }`;
  const given = source ? `let $source := parse-xml-fragment(${quote(source)})/*` : '';
  return caught(`${given} let $doc := ${document} return ${result}`);
}

/** Runs all cases of some compiled suites in one process, and gives the results of each suite. */
export async function runSuites(engine, suites, target = engine.target) {
  if (engine.runSuites) return engine.runSuites(suites);
  const documents = [...new Set(suites.flatMap((suite) => suite.cases.map((each) => each.document)))];
  // BaseX gets stored databases, whose indexes and statistics let it rewrite much more.
  const documentAt = (n) => (engine.open ? `${engine.open}("d${n}")` : `$documents(${n})`);
  const results = suites.map(
    ({ cases }, i) =>
      `[${cases.map((each) => caseQuery(each, documentAt(documents.indexOf(each.document) + 1), `m${i}`, target)).join(',\n')}]`,
  );
  const at = folder({
    ...Object.fromEntries(suites.map(({ module }, i) => [`m${i}.xqm`, module])),
    'main.xq': [
      ...suites.map(({ uri }, i) => `import module namespace m${i} = "${uri}" at "m${i}.xqm";`),
      PROLOG,
      ...(engine.open ? [] : [`declare variable $documents := array { ${PARSED} };`]),
      `serialize([${results.join(',\n')}], map { "method": "json" })`,
    ].join('\n'),
    'store.xq': STORE,
    'documents.json': JSON.stringify(documents),
  });
  return JSON.parse(await engine.run([...(engine.open ? [at('store.xq')] : []), at('main.xq')]));
}

const OUTCOME = `if ($job?updates) then map { "document": local:xml($result) }
  else map { "nodes": array { (${shown('$result')}) ! local:xml(.) } }`;

/** Runs standalone queries in one process. A job has a `query`, its `document`, and whether it `updates`. */
export async function runQueries(engine, jobs, target) {
  if (engine.runQueries) return engine.runQueries(jobs);
  const documents = [...new Set(jobs.map(({ document }) => document))];
  const at = folder({
    ...Object.fromEntries(jobs.map(({ query }, i) => [`q${i}.xq`, query])),
    'documents.json': JSON.stringify(documents),
    'store.xq': STORE,
    'jobs.xq': 'json-doc("jobs.json")?*',
    'show.xq': `${PROLOG} declare variable $job external; declare variable $result external; declare variable $error external;
      serialize(if ($error) then map { "error": $error } else ${OUTCOME}, map { "method": "json" })`,
    'main.xq': `${PROLOG} serialize(array { for $job in json-doc("jobs.json")?* return ${caught(`
      let $doc := ${engine.open}($job?database)
      let $query := unparsed-text($job?file)
      let $result := if ($job?updates and ${target === 'xquf'}())
        then copy $copy := $doc modify xquery:eval-update($query, map { "": $copy }) return $copy
        else xquery:eval($query, map { "": $doc })
      return ${OUTCOME}`)} }, map { "method": "json" })`,
  });
  const listed = jobs.map(({ document, updates }, i) => ({
    file: at(`q${i}.xq`),
    database: `d${documents.indexOf(document) + 1}`,
    document,
    updates,
  }));
  fs.writeFileSync(at('jobs.json'), JSON.stringify(listed));
  if (engine.open) return JSON.parse(await engine.run([at('store.xq'), at('main.xq')]));
  const lines = await runSource(
    'RunOnSaxon.java',
    [at('jobs.xq'), at('show.xq')],
    fromRoot('.engines/saxon'),
  );
  return lines
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
}
