/** Times selections and updates on a stored BaseX database. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { emitModule } from '../dist/src/emit/module.js';
import { loadPolicy } from '../dist/src/policy/load.js';
import { folder, fromRoot } from '../test/support/files.js';
import { contextLiteral } from '../test/support/suites.js';

export const CLASS_PATHS = { 9: '/usr/share/java/basex.jar', 11: fromRoot('.engines/basex/*') };

export function time(version, at, queries, warmUps, runs) {
  const files = queries.map((query, i) => (fs.writeFileSync(at(`${i}.xq`), query), at(`${i}.xq`)));
  const args = [
    `-Dorg.basex.path=${at()}/`,
    '-cp',
    CLASS_PATHS[version],
    fromRoot('bench/Timer.java'),
    at('bench.xml'),
    warmUps,
    runs,
    ...files,
  ];
  const lines = execFileSync('java', args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] })
    .trim()
    .split('\n');
  return lines
    .map((line) => line.split('\t'))
    .map(([parsing, running, result]) => ({ parsing: Number(parsing), ms: Number(running), result }));
}

/**
 * The module with each named operation cut off after its selection, so that this can be timed and compared
 * alone. Its checks and its path stay as they were compiled.
 */
function selectingOnly(module) {
  const selecting = module
    .replace(/%updating (function guard:clear\b)/g, '$1')
    .replace(/(function guard:clear [^{]*\{\s*)guard:_apply\(/, '$1(')
    .replace(/guard:_checked\(\s*guard:_outermost\(/, '((')
    .replace(/guard:_edit\(\s*"delete",/, 'guard:_permitted(')
    .replace(/(function guard:(?:_finish-)?(?:names|find|paragraphs|titles) [^]*?\n\};)/g, (text) =>
      text.replace(/!\s*guard:_view-element[\w-]*\([^)]*\)/g, ''),
    );
  return `${selecting}\ndeclare %private function guard:_permitted($seen, $permitted, $with, $in-list) { $permitted };`;
}

export async function measure(workload, elements, version) {
  const { xml, elements: size } = workload.make(elements);
  const { policy } = loadPolicy(fromRoot('bench', `${workload.name}.pol`));
  const module = await emitModule(policy);
  const at = folder({ 'bench.xml': xml, 'whole.xqm': module, 'selecting.xqm': selectingOnly(module) });
  const { n, context, prolog, view, selections, update } = workload;
  const bindings = `let $doc := db:${version < 10 ? 'open' : 'get'}("bench"), $n := "${n}", $user := "${context.user}", $context := ${contextLiteral(context)}`;
  const query = (head, body) => `${head}\n${bindings}\n${body}`;
  const imports = (file) => `import module namespace guard = "urn:bench" at "${at(file)}";`;
  const digest = (nodes, pre = 'db:node-pre(.)') =>
    `let $pre := (${nodes}) ! ${pre} return concat(count($pre), " nodes, sum ", sum($pre))`;
  const call = (operation) => `guard:${operation}($doc, ${operation === 'find' ? '$n, ' : ''}$context)`;

  const variants = ({ operation, a, b, c, d }) => ({
    polc: query(imports('selecting.xqm'), digest(call(operation))),
    a: query(prolog, digest(a)),
    b: query(prolog, digest(b)),
    c: query(prolog, digest(c)),
    d: query(prolog, `let $view := ${view} ${digest(d, 'xs:integer(@pre)')}`),
    ...(operation === 'find'
      ? { whole: query(imports('whole.xqm'), `return string-length(string-join(${call(operation)}))`) }
      : {}),
  });
  const all = selections.map(variants);
  const times = time(version, at, all.flatMap(Object.values), elements > 200_000 ? 6 : 30, 9);
  const rows = selections.map(({ operation }, i) => {
    const row = Object.fromEntries(Object.keys(all[i]).map((key) => [key, times.shift()]));
    const results = ['polc', 'a', 'b', 'd'].map((key) => row[key].result);
    if (new Set(results).size > 1 || results[0].startsWith('"0 '))
      throw new Error(`${operation}: results are empty or differ: ${results.join(' / ')}`);
    return {
      text: policy.operations.find(({ name }) => name === operation).text.replace(/.*? = /, ''),
      ...row,
    };
  });

  // Each turn inserts with the guard, inserts without it, and takes both out again, which also checks them.
  const { node, source } = update;
  const added = `$new := ${node}/*[deep-equal(., ${source})]`;
  const [guarded, unguarded] = time(
    version,
    at,
    [
      query(imports('whole.xqm'), `return guard:insert-into(${node}, ${source}, $context)`),
      query('', `return insert node ${source} into ${node}`),
      query(
        '',
        `let ${added} return if (count($new) = 2) then delete nodes $new else error((), "an insert was lost")`,
      ),
    ],
    200,
    51,
  );
  return { size, rows, guarded, unguarded };
}
