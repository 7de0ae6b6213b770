/** Runs a module as a user of fontoxpath would: on slimdom, with nothing of polc's runtime. */
import fontoxpath from 'fontoxpath';
import { Document, parseXmlDocument, serializeToWellFormedString } from 'slimdom';
import { shown } from '../support/suites.js';

const { evaluateXPath, evaluateUpdatingExpressionSync, executePendingUpdateList } = fontoxpath;

export function register(module) {
  // As if read from a file. A string fresh from the compiler takes fontoxpath ten times as long to parse.
  fontoxpath.registerXQueryModule(Buffer.from(module).toString());
  fontoxpath.finalizeModuleRegistration();
}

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
      executePendingUpdateList(
        evaluateUpdatingExpressionSync(call, doc, null, { doc }, options).pendingUpdateList,
      );
      return { document: serializeToWellFormedString(doc) };
    }
    const language = evaluateXPath.XQUERY_3_1_LANGUAGE;
    const nodes = evaluateXPath(shown(call), doc, null, { doc }, evaluateXPath.NODES_TYPE, {
      ...options,
      language,
    });
    return { nodes: nodes.map((node) => serializeToWellFormedString(node)) };
  } catch ({ message }) {
    return { error: /^([a-z]+): /.exec(message)?.[1] ?? message, message };
  }
}

export function runSuite(suite) {
  register(suite.module);
  return suite.cases.map((each) => runCall(suite.uri, each));
}
