/** Runs a policy's `test` blocks on its generated module. */
import { present, remember } from '../base/collections.js';
import { PolcError } from '../base/diagnostic.js';
import { buildContent } from '../emit/content.js';
import { emitMain } from '../emit/standalone.js';
import { fileNamedBy } from '../policy/imports.js';
import type { Expectation, Policy, Restriction, Rule } from '../policy/model.js';
import { Toolkit } from '../rewrite/toolkit.js';
import { loadDocument, parseDocument } from '../runtime/document.js';
import { evaluate } from '../runtime/engine.js';
import { LoadedModule } from '../runtime/loaded-module.js';
import type { XmlNode } from '../runtime/node.js';
import { FOR_ENGINE } from '../runtime/host.js';
import { serialize } from '../runtime/serialize.js';
import { EMPTY } from '../xquery/build.js';
import { explain, type Explanation } from './explain.js';

export interface TestResult {
  expectation: Expectation;
  /** What happened; the expectation is met if this is its outcome. */
  actual: string;
  explanations: Explanation[];
}

export interface TestRun {
  results: TestResult[];
  /** One rule for each written right that decided nothing in any test, and each such pattern. */
  unexercised: (Rule | Restriction)[];
}

async function load(policy: Policy, document: Expectation['document']): Promise<XmlNode> {
  const { source, schema } = policy;
  if (!('kind' in document)) return loadDocument(fileNamedBy(document), schema, document.span).tree;
  const [element] = evaluate(
    await emitMain(
      new Toolkit(policy),
      buildContent(document, () => EMPTY),
      FOR_ENGINE,
    ),
    null,
  );
  return parseDocument(Buffer.from(serialize(present(element))), source.name, schema).tree;
}

/** A path that selects nothing meets no expectation, so that a slip in it can't pass for `hidden` or `denied`. */
function outcomeOf({ request }: Expectation, acted: boolean, explanations: Explanation[]): string {
  const some = (verdict: string): boolean => explanations.some((each) => each.verdict === verdict);
  if (explanations.length === 0) return request.kind === 'save' ? 'no change' : 'nothing selected';
  if (request.kind === 'query') return !acted ? 'hidden' : some('hidden') ? 'partly hidden' : 'visible';
  return !acted ? 'denied' : some('denied') ? 'partly denied' : 'permitted';
}

export async function runExpectations(policy: Policy): Promise<TestRun> {
  const operations = policy.expectations.map(({ request, text }, i) => ({
    name: `expectation-${i}`,
    parameters: [],
    request,
    text,
  }));
  const module = await LoadedModule.of({ ...policy, operations });
  const documents = new Map<Expectation['document'], Promise<XmlNode>>();
  const results: TestResult[] = [];
  for (const [i, expectation] of policy.expectations.entries()) {
    const doc = await remember(documents, expectation.document, () => load(policy, expectation.document));
    const result: TestResult = { expectation, actual: '', explanations: [] };
    try {
      result.explanations = await explain(policy, doc, expectation.request, expectation);
      const call = `guard:expectation-${i}($doc, $context)`;
      const effects =
        expectation.request.kind === 'query'
          ? module.ask(call, expectation, { doc })
          : module.update(call, expectation, { doc }).updates;
      result.actual = outcomeOf(expectation, effects.length > 0, result.explanations);
    } catch (error) {
      if (!(error instanceof PolcError) || !error.code.startsWith('polc:')) throw error;
      result.actual =
        error.code === 'polc:denied' || error.code === 'polc:invalid'
          ? error.code.slice(5)
          : `${error.code} (${error.message})`;
    }
    results.push(result);
  }
  const consulted = results.flatMap(({ explanations }) =>
    explanations.flatMap(({ reasons }) => reasons.flatMap((each) => each.consulted)),
  );
  const exercised = new Set(consulted.map(({ rule }) => rule.written));
  const rights = new Map(policy.rules.map((rule) => [rule.written, rule]));
  const matched = new Set(
    results.flatMap(({ explanations }) => explanations.map(({ match }) => match?.restriction)),
  );
  return {
    results,
    unexercised: [
      ...[...rights.values()].filter((rule) => !exercised.has(rule.written)),
      ...policy.restrictions.filter((each) => !matched.has(each)),
    ],
  };
}
