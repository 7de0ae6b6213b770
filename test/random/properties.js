/** The properties that the random tests check. Each takes dice, throws on a failure, and gives its cases. */
import { unformatted } from '../../dist/src/emit/format.js';
import { emitViewDtd } from '../../dist/src/emit/view-dtd.js';
import { loadPolicy } from '../../dist/src/policy/load.js';
import * as embedded from '../engines/embedded.js';
import * as fontoxpath from '../engines/fontoxpath.js';
import { runSuites } from '../engines/java.js';
import { rewrittenTargets } from '../engines/saxon-js.js';
import { Interpreter, show } from '../reference/interpreter.js';
import { compileSuite, mismatches } from '../support/suites.js';
import { canonical, validityErrors } from '../support/xml.js';
import { TEXTS } from './schemas.js';
import { allNodes, randomSuite, randomWorld, withReference } from './suites.js';

function expectNone(failures) {
  if (failures.length > 0)
    throw new Error(
      `${failures.length} failed, such as:\n${failures.sort((a, b) => a.length - b.length)[0]}`,
    );
}

const describe = ({ dtd, policy }, { document, operation, context }, ...more) =>
  [dtd, policy, document, operation, JSON.stringify(context), ...more].join('\n');

/** The module does what the reference interpreter does, in fontoxpath or in the embedded engine. */
export async function agreesInProcess(roll, size) {
  const [engine, options] = roll.chance(50)
    ? [fontoxpath, roll.chance(75) ? { format: unformatted } : {}]
    : [embedded, embedded.FOR_ENGINE];
  const suite = await compileSuite(randomSuite(roll, size), options);
  expectNone(mismatches(suite, engine.runSuite(suite)));
  return suite.cases;
}

/** The same in a Java engine, whose optimiser rewrites the module before it runs. */
export async function agreesIn(engine, roll, count, size) {
  const suites = [];
  while (suites.length < count)
    suites.push(await compileSuite(randomSuite(roll, size), { target: engine.target, format: unformatted }));
  const results = await runSuites(engine, suites);
  expectNone(suites.flatMap((suite, i) => mismatches(suite, results[i])));
  return suites.flatMap((suite) => suite.cases);
}

/** Rewritten targets are exact in a valid document, and in any other select nothing that they should not. */
export function selectsNoMore(roll) {
  const world = randomWorld(roll);
  const { policy } = loadPolicy(world.file, { source: world.policy });
  const requests = roll.times(6, 6, () =>
    roll.oneOf(
      () => world.paths.query(),
      () => world.paths.operation(),
      () => `delete nodes //${roll.pick(world.schema.names)}`,
    ),
  );
  return [0, 10, 30].flatMap((strays) => {
    const cases = withReference(roll, world, { strays }, (reference) =>
      requests.map((operation) => ({ operation, wanted: reference.targets(operation) })),
    );
    expectNone(
      cases.flatMap((each) => {
        const got = rewrittenTargets(policy, each);
        const allowed = strays > 0 ? each.wanted.filter((address) => got.includes(address)) : each.wanted;
        const inOrder = (addresses) =>
          (strays > 0 || each.operation.includes('@*') ? addresses.toSorted() : addresses).join();
        return inOrder(got) === inOrder(allowed)
          ? []
          : [describe(world, each, `wanted ${each.wanted}`, `got ${got}`)];
      }),
    );
    return cases;
  });
}

/** Another valid document with the same view: hidden text and attributes are changed, and hidden elements removed. */
function twinOf(roll, world, reference) {
  const view = canonical(show(reference.view));
  let twin = reference.xml;
  for (let tries = 0; tries < 8; tries++) {
    const current = new Interpreter(world.dtd, world.policy, twin, reference.context);
    const node = roll.pick(allNodes(current.document).filter((each) => !current.model.visible(each)));
    if (node?.nodeType === 1 && roll.chance(50)) node.after(node.cloneNode(true));
    else if (node?.nodeType === 1) node.remove();
    else if (node) node.textContent = `SECRET${roll.pick(TEXTS).replace(/\W/g, '')}`;
    const changed = new Interpreter(world.dtd, world.policy, show(current.document), reference.context);
    if (canonical(show(changed.view)) === view && validityErrors(changed.xml, world.dtd).length === 0)
      twin = changed.xml;
    [current, changed].forEach((each) => each.dispose());
  }
  return twin;
}

/** Hidden data changes no query's result, and no message holds any. The reference only judges that views are equal. */
export async function revealsNothing(roll) {
  const world = randomWorld(roll);
  const queries = roll.times(10, 10, () => world.paths.query());
  const operations = roll.times(6, 6, () => world.paths.operation());
  const pairs = roll
    .times(3, 3, () =>
      withReference(roll, world, {}, (reference) => {
        const twin = twinOf(roll, world, reference);
        return twin === reference.xml
          ? []
          : [...queries, ...operations].map((operation) => ({ operation, twin }));
      }),
    )
    .flat();
  const suite = await compileSuite({ ...world, cases: pairs }, { format: unformatted });
  const results = fontoxpath.runSuite(suite);
  const names = new RegExp(
    `SECRET|(^|[\\s<@/"'])(${world.schema.names.filter((name) => !['a', 'text', 'update', 'for'].includes(name)).join('|') || 'SECRET'})($|[\\s>/"'.])`,
  );
  expectNone(
    suite.cases.flatMap((each, i) => {
      const other = fontoxpath.runCall(suite.uri, { ...each, document: each.twin });
      const differs =
        !each.updates && results[i].nodes.map(canonical).join() !== other.nodes.map(canonical).join();
      return differs || names.test(other.message ?? '')
        ? [describe(world, each, each.twin, JSON.stringify([results[i], other]))]
        : [];
    }),
  );
  return pairs;
}

/** Every view is valid against the view's DTD. libxml2 also rejects a model that is not deterministic. */
export function viewsAreValid(roll) {
  const world = randomWorld(roll);
  const { policy } = loadPolicy(world.file, { source: world.policy });
  const cases = roll
    .times(8, 8, () =>
      withReference(roll, world, { size: 40 }, (reference) => [{ view: show(reference.view) }]),
    )
    .flat();
  expectNone(
    cases.flatMap((each) => {
      const dtd = emitViewDtd(
        policy,
        policy.roles.find((role) => role.name === each.context.role),
      );
      const errors = validityErrors(each.view, dtd);
      return errors.length > 0 ? [describe(world, each, dtd, each.view, ...errors)] : [];
    }),
  );
  return cases;
}
