/**
 * Suites of cases, as in conformance/, made ready for any engine. Each operation becomes a named operation of
 * the policy, and each case a call of the module. A case may instead bring its own `call`, on `$doc`.
 */
import * as assert from 'uvu/assert';
import { emitModule } from '../../dist/src/emit/module.js';
import { emitQuery } from '../../dist/src/emit/standalone.js';
import { loadPolicy } from '../../dist/src/policy/load.js';
import { loadRequest } from '../../dist/src/policy/request.js';
import { fromRoot, read } from './files.js';
import { canonical } from './xml.js';

export const CONFORMANCE = ['updates', 'views', 'edits', 'owners', 'saves'].flatMap((name) =>
  JSON.parse(read(`test/conformance/${name}.json`)).map((suite) => ({
    ...suite,
    file: fromRoot('test/conformance/policy.pol'),
    dtd: read('test/conformance', /dtd "(.*)"/.exec(suite.policy)[1]),
    cases: suite.cases.map((each) => ({ document: suite.document, ...each })),
  })),
);

export const quote = (text) =>
  `"${text.replace(/[&"\r\n\t]/g, (character) => `&#${character.charCodeAt(0)};`)}"`;
export const isUpdate = (operation) =>
  /^\(*((insert|delete|replace|rename|save) [^|]|for \$)/.test(operation);

export function contextLiteral(context = {}) {
  const entries = Object.entries(context).map(
    ([key, value]) => `${quote(key)}: (${[value].flat().map(quote).join(', ')})`,
  );
  return `map { ${entries.join(', ')} }`;
}

let modules = 0;

/** @param options as `emitModule` takes them. With `calledOnly`, the module has just what the cases call. */
export async function compileSuite(suite, options) {
  const operations = [...new Set(suite.cases.filter((each) => !each.call).map((each) => each.operation))];
  const declarations = operations.map(
    (each, i) => `${isUpdate(each) ? 'update' : 'query'} case-${i}() = ${each};`,
  );
  const uri = `urn:test:${++modules}`;
  const { policy } = loadPolicy(suite.file, {
    schema: suite.translation,
    source: [suite.policy, `module "${uri}"`, ...declarations].join('\n'),
  });
  const cases = suite.cases.map((each) => ({
    updates: isUpdate(each.operation),
    call: `guard:case-${operations.indexOf(each.operation)}($doc, ${contextLiteral(each.context)})`,
    ...each,
  }));
  const called = cases.flatMap(({ call }) => [...call.matchAll(/guard:([\w-]+)\(/g)].map(([, name]) => name));
  const module = await emitModule(policy, { ...options, only: options?.calledOnly ? called : undefined });
  return { ...suite, uri, cases, loaded: policy, module };
}

/** XQuery that shows each item of a result as an element. */
export const shown = (call) =>
  `for $item in ${call} return if ($item instance of element()) then $item else element _ { $item }`;

function normal({ document, unchanged, nodes, error }, original) {
  if (error) return `error ${error}`;
  return (nodes ?? [unchanged ? original : document]).map(canonical).join('\n');
}

/** Describes each case whose result is not the expected one. */
export function mismatches(suite, results) {
  if (results.length !== suite.cases.length)
    return [`${suite.name}: ${results.length} results for ${suite.cases.length} cases`];
  return suite.cases.flatMap(({ operation, call = '', context, document, expect }, i) => {
    const [wanted, got] = [normal(expect, document), normal(results[i], document)];
    if (wanted === got) return [];
    return [
      [
        suite.name,
        suite.dtd,
        suite.policy,
        document,
        operation,
        call,
        JSON.stringify(context),
        `wanted ${wanted}`,
        `got ${got}`,
      ].join('\n'),
    ];
  });
}

export const compileAll = (options, suites = CONFORMANCE) =>
  Promise.all(suites.map((suite) => compileSuite(suite, options)));

/** Suites with each case's own standalone `query`, or else the result of `rewrite` having `refused` to make one. */
export async function rewriteAll(target, suites = CONFORMANCE) {
  const rewritten = [];
  for (const suite of suites) {
    const { policy } = loadPolicy(suite.file, { source: suite.policy });
    const cases = [];
    for (const each of suite.cases.filter(({ call }) => !call)) {
      const { operation, context: { role, ...params } = {} } = each;
      try {
        const request = loadRequest(policy, operation);
        const query = await emitQuery(policy, request, { role, params }, { target });
        cases.push({ ...each, query, updates: request.kind !== 'query' });
      } catch (error) {
        if (!error.code?.startsWith('polc:')) throw error;
        cases.push({ ...each, refused: { error: error.code.slice('polc:'.length) } });
      }
    }
    rewritten.push({ ...suite, cases });
  }
  return rewritten;
}

export function assertAll(suites, resultsOf) {
  const wrong = suites.flatMap((suite, i) => mismatches(suite, resultsOf(suite, i)));
  assert.is(wrong.length, 0, `${wrong.length} cases failed, among them:\n${wrong.slice(0, 2).join('\n\n')}`);
}
