/** An engine as the properties take it: the `options` of its modules, and how to `run` some suites. */
import { unformatted } from '../../dist/src/emit/format.js';
import * as embedded from '../engines/embedded.js';
import * as fontoxpath from '../engines/fontoxpath.js';
import { runSuites } from '../engines/java.js';

export const FONTOXPATH = { options: { format: unformatted }, run: (all) => all.map(fontoxpath.runSuite) };
export const EMBEDDED = {
  options: embedded.FOR_ENGINE,
  run: (all) => all.map(embedded.runSuite),
  keepsBytes: true,
};
export const inJava = (engine) => ({
  options: { target: engine.target, format: unformatted },
  run: (all) => runSuites(engine, all),
});
