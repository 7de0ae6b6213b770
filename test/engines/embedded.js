/** Runs cases on polc's own tree and writes the result as `polc apply` does. The module is built with `FOR_ENGINE`. */
import { parseDocument } from '../../dist/src/runtime/document.js';
import { evaluate, evaluateUpdate, registerModule } from '../../dist/src/runtime/engine.js';
import { patchText, splicesFor } from '../../dist/src/runtime/patch.js';
import { serialize } from '../../dist/src/runtime/serialize.js';
import { shown } from '../support/suites.js';

export { FOR_ENGINE } from '../../dist/src/runtime/host.js';

export function runSuite({ module, uri, loaded, cases }) {
  registerModule(module);
  const documents = new Map();
  return cases.map(({ call, updates, source, document: xml }) => {
    if (!documents.has(xml)) documents.set(xml, parseDocument(Buffer.from(xml), 'case.xml', loaded.schema));
    const document = documents.get(xml);
    const given = source
      ? { source: parseDocument(Buffer.from(source), 'source.xml', loaded.schema).tree.elements[0] }
      : {};
    const options = { module: uri, variables: { doc: document.tree, ...given } };
    try {
      if (!updates)
        return { nodes: evaluate(shown(call), document.tree, options).map((node) => serialize(node)) };
      return {
        document: patchText(xml, splicesFor(document, evaluateUpdate(call, document.tree, options).updates)),
      };
    } catch (error) {
      return { error: error.code?.replace('polc:', '') ?? error.stack };
    }
  });
}
