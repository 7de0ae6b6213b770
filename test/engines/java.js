/** BaseX and Saxon-HE. `npm run engines` fetches the ones that are not on the PATH. */
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { promisify } from 'node:util';
import { folder, fromRoot, program } from '../support/files.js';
import { shown } from '../support/suites.js';

async function execute(command, args, options = {}) {
  // BaseX keeps its settings and databases under this folder, and not in the user's home.
  const home = `-Dorg.basex.path=${options.home ?? folder()()}/`;
  const env = {
    ...process.env,
    JAVA_TOOL_OPTIONS: `${home} -Dfile.encoding=UTF-8 ${options.jvm ?? '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xshare:auto'}`,
  };
  return (await promisify(execFile)(command, args, { maxBuffer: 1 << 30, env, cwd: options.cwd })).stdout;
}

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

const PROLOG = `declare namespace polc = "urn:polc:error";
declare namespace output = "http://www.w3.org/2010/xslt-xquery-serialization";
declare option output:method "text";
declare function local:xml($node) { serialize($node, map { "method": "xml", "indent": false(), "omit-xml-declaration": true() }) };`;

const PARSED = 'json-doc("documents.json")?* ! parse-xml(.)';

function caseQuery({ call, updates }, document, prefix, target) {
  const own = call.replaceAll('guard:', `${prefix}:`);
  const changed = target === 'copy' ? `(${own}, $doc)[1]` : `copy $doc := $doc modify ${own} return $doc`;
  const result = updates
    ? `map { "document": local:xml(${changed}) }`
    : `map { "nodes": array { (${shown(own)}) ! local:xml(.) } }`;
  return `try { let $doc := ${document} return ${result} }
    catch polc:* { map { "error": local-name-from-QName($err:code) } }
    catch * { map { "error": concat($err:code, " ", $err:description) } }`;
}

/** Runs all cases of some compiled suites in one process, and gives the results of each suite. */
export async function runSuites(engine, suites, target = engine.target) {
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
      'declare namespace err = "http://www.w3.org/2005/xqt-errors";',
      PROLOG,
      ...(engine.open ? [] : [`declare variable $documents := array { ${PARSED} };`]),
      `serialize([${results.join(',\n')}], map { "method": "json" })`,
    ].join('\n'),
    'store.xq': `for $document at $n in ${PARSED} return db:create("d" || $n, $document, "d.xml")`,
    'documents.json': JSON.stringify(documents),
  });
  return JSON.parse(await engine.run([...(engine.open ? [at('store.xq')] : []), at('main.xq')]));
}
