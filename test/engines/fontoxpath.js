/** Runs a module as a user of fontoxpath would: on slimdom, with nothing of polc's runtime. */
import fontoxpath from 'fontoxpath';
import { Document, parseXmlDocument, serializeToWellFormedString } from 'slimdom';
import { shown } from '../support/suites.js';

const { evaluateXPath, evaluateUpdatingExpressionSync, executePendingUpdateList } = fontoxpath;

export function register(module) {
  // As if read from a file. A string fresh from the compiler takes fontoxpath ten times as long to parse,
  // and so does one with a character past U+00FF, such as the one that random texts have.
  fontoxpath.registerXQueryModule(Buffer.from(module.replaceAll('𝒳', '&#x1D4B3;')).toString());
  fontoxpath.finalizeModuleRegistration();
}

/** fontoxpath renames an element by replacing it, and then loses the other updates of that element. */
function execute(updates) {
  executePendingUpdateList(updates.filter(({ type }) => type !== 'rename'));
  executePendingUpdateList(updates.filter(({ type }) => type === 'rename'));
}

const failure = ({ message }) => ({ error: /^([a-z]+): /.exec(message)?.[1] ?? message, message });

/** The result of one call, in the form of a case's `expect`, with the `message` of an error. */
export function runCall(uri, { call, updates, document }) {
  const doc = parseXmlDocument(document);
  const options = {
    moduleImports: { guard: uri },
    nodesFactory: new Document(),
    namespaceResolver: () => null,
    disableCache: true,
  };
  try {
    if (updates) {
      execute(evaluateUpdatingExpressionSync(call, doc, null, { doc }, options).pendingUpdateList);
      return { document: serializeToWellFormedString(doc) };
    }
    const language = evaluateXPath.XQUERY_3_1_LANGUAGE;
    const nodes = evaluateXPath(shown(call), doc, null, { doc }, evaluateXPath.NODES_TYPE, {
      ...options,
      language,
    });
    return { nodes: nodes.map((node) => serializeToWellFormedString(node)) };
  } catch (error) {
    return failure(error);
  }
}

/** Runs a standalone query, which is a main module and so can't be wrapped in another expression. */
export function runQuery({ query, updates, document }) {
  const doc = parseXmlDocument(document);
  const language = evaluateXPath.XQUERY_3_1_LANGUAGE;
  const options = { nodesFactory: new Document(), namespaceResolver: () => null, disableCache: true };
  const text = Buffer.from(query).toString();
  try {
    if (updates) {
      execute(evaluateUpdatingExpressionSync(text, doc, null, {}, options).pendingUpdateList);
      return { document: serializeToWellFormedString(doc) };
    }
    const items = evaluateXPath(text, doc, null, {}, evaluateXPath.ALL_RESULTS_TYPE, {
      ...options,
      language,
    });
    const nodes = items.map((item) =>
      evaluateXPath(shown('$given'), doc, null, { given: item }, evaluateXPath.FIRST_NODE_TYPE, {
        ...options,
        language,
      }),
    );
    return { nodes: nodes.map((node) => serializeToWellFormedString(node)) };
  } catch (error) {
    return failure(error);
  }
}

export function runSuite(suite) {
  register(suite.module);
  return suite.cases.map((each) => runCall(suite.uri, each));
}
