/** The properties that the random tests check. Each takes dice, throws on a failure, and gives its cases. */
import { parseXmlDocument } from 'slimdom';
import { unformatted } from '../../dist/src/emit/format.js';
import { emitViewDtd } from '../../dist/src/emit/view-dtd.js';
import { loadPolicy } from '../../dist/src/policy/load.js';
import * as embedded from '../engines/embedded.js';
import * as fontoxpath from '../engines/fontoxpath.js';
import { runSuites } from '../engines/java.js';
import { rewrittenTargets } from '../engines/saxon-js.js';
import { Interpreter, show } from '../reference/interpreter.js';
import { isValid } from '../reference/validity.js';
import { compileSuite, mismatches } from '../support/suites.js';
import { canonical, validityErrors } from '../support/xml.js';
import { OperationMaker } from './operations.js';
import { TEXTS } from './schemas.js';
import { allNodes, queryFor, randomSuite, randomWorld, withReference } from './suites.js';

function expectNone(failures) {
  if (failures.length > 0)
    throw new Error(
      `${failures.length} failed, such as:\n${failures.sort((a, b) => a.length - b.length)[0]}`,
    );
}

const describe = ({ dtd, policy }, { document, operation, context }, ...more) =>
  [dtd, policy, document, operation, JSON.stringify(context), ...more].join('\n');

const casesOf = ({ policy }, cases) => cases.map((each) => ({ ...each, policy }));

/** The module does what the reference interpreter does, in fontoxpath or in the embedded engine. */
export async function agreesInProcess(roll, size) {
  const [engine, options] = roll.chance(50)
    ? [fontoxpath, roll.chance(75) ? { format: unformatted } : {}]
    : [embedded, embedded.FOR_ENGINE];
  // The embedded engine's parser normalises attributes, so its results would lack the padding.
  const suite = await compileSuite(randomSuite(roll, { ...size, padded: engine !== embedded }), options);
  expectNone(mismatches(suite, engine.runSuite(suite)));
  return casesOf(suite, suite.cases);
}

/** A module of one function does what the reference interpreter does, although it lacks all that others need. */
export async function agreesAlone(engine, roll, worlds, operations) {
  const suites = [];
  for (let i = 0; i < worlds; i++) {
    const suite = randomSuite(roll, { documents: 6, requests: 30 });
    const cases = suite.cases.filter((each) => !each.collection);
    const keyOf = ({ call, operation }) => /guard:[\w-]+/.exec(call ?? '')?.[0] ?? operation;
    const busy = cases.filter(({ expect }) => expect.document ?? expect.error === 'invalid');
    for (const key of new Set(
      roll.times(operations, operations, () =>
        keyOf(roll.pick(busy.length > 0 && roll.chance(80) ? busy : cases)),
      ),
    )) {
      const own = cases.filter((each) => keyOf(each) === key);
      suites.push(await compileSuite({ ...suite, cases: own }, { ...engine.options, calledOnly: true }));
    }
  }
  const results = await engine.run(suites);
  expectNone(suites.flatMap((suite, i) => mismatches(suite, results[i])));
  return suites.flatMap((suite) => casesOf(suite, suite.cases));
}

/** A whole module agrees too in a Java engine, whose optimiser rewrites the module before it runs. */
export async function agreesIn(engine, roll, count, size) {
  const suites = [];
  // The runner takes the first tree that the copy target returns for `$doc`, which a collection does not promise.
  const runs = (each) => !(engine.target === 'copy' && each.collection && each.updates && !each.expect.error);
  while (suites.length < count) {
    const suite = randomSuite(roll, { ...size, padded: true });
    const options = { target: engine.target, format: unformatted };
    suites.push(await compileSuite({ ...suite, cases: suite.cases.filter(runs) }, options));
  }
  const results = await runSuites(engine, suites);
  expectNone(suites.flatMap((suite, i) => mismatches(suite, results[i])));
  return suites.flatMap((suite) => casesOf(suite, suite.cases));
}

/** `--xpath` refuses a rule that steps up from `new()`. */
function unlessUnsupported(run) {
  try {
    return run();
  } catch (error) {
    if (error.message.includes("XPath can't step up from the new node")) return undefined;
    throw error;
  }
}

/** Rewritten targets are exact in a valid document, and in any other select nothing that they should not. */
export function selectsNoMore(roll) {
  const world = randomWorld(roll);
  const { policy } = loadPolicy(world.file, { source: world.policy });
  return [0, 10, 30].flatMap((strays) => {
    const cases = withReference(roll, world, { strays, padded: true }, (reference) =>
      roll
        .times(6, 6, () =>
          roll.oneOf(
            () => queryFor(roll, world, reference),
            () => new OperationMaker(world.paths, reference).any(),
            () => `delete nodes //${roll.pick([...world.schema.names, 'text()'])}`,
          ),
        )
        .map((operation) => ({ operation, wanted: reference.targets(operation) })),
    );
    expectNone(
      cases.flatMap((each) => {
        const got = unlessUnsupported(() => rewrittenTargets(policy, each)) ?? each.wanted;
        const allowed = strays > 0 ? each.wanted.filter((address) => got.includes(address)) : each.wanted;
        // The attributes of one element have no order.
        const owners = each.wanted
          .filter((address) => address.includes('@'))
          .map((address) => address.split('@')[0]);
        const isOrdered = strays === 0 && new Set(owners).size === owners.length;
        const inOrder = (addresses) => (isOrdered ? addresses : addresses.toSorted()).join();
        return inOrder(got) === inOrder(allowed)
          ? []
          : [describe(world, each, `wanted ${each.wanted}`, `got ${got}`)];
      }),
    );
    return casesOf(world, cases);
  });
}

/** The view as paths meet it, with the defaults that are visible. */
const viewOf = (reference) => reference.evaluator.copy.canonicalizeToString({ withComments: true });

/** Another valid document with the same view: hidden text and attributes are changed, and hidden nodes removed or repeated. */
function twinOf(roll, world, reference) {
  let twin = reference.xml;
  for (let tries = 0; tries < 8; tries++) {
    const current = new Interpreter(world.dtd, world.policy, twin, reference.context);
    const { documentElement: root } = current.document;
    const node = roll.pick(allNodes(root).filter((each) => each !== root && !current.model.visible(each)));
    if (node?.nodeType === 1 && roll.chance(50)) node.after(node.cloneNode(true));
    else if (node?.nodeType === 1 || (node?.parentNode && roll.chance(30))) node.remove();
    else if (node) node.textContent = `SECRET${roll.pick(TEXTS).replace(/\W/g, '')}`;
    const changed = new Interpreter(world.dtd, world.policy, show(root), reference.context);
    if (viewOf(changed) === viewOf(reference) && isValid(changed.document, world.dtd, changed.types))
      twin = changed.xml;
    [current, changed].forEach((each) => each.dispose());
  }
  return twin;
}

const textLength = (xml) => parseXmlDocument(xml).documentElement.textContent.length;

/**
 * What a result shows that must not depend on hidden data, if every update is permitted. Validity may, but it is
 * checked last. An edit of text must also add or take away as much in one document as in the other.
 */
function shownBy({ updates, onText }, result, document, bothApplied) {
  if (!updates) return result.error ?? result.nodes.map(canonical).join();
  if (result.error && result.error !== 'invalid') return result.error;
  return onText && bothApplied ? textLength(result.document) - textLength(document) : 'reached validation';
}

/**
 * Hidden data changes no query's result, nor an update's outcome where no permission depends on it, and no
 * message holds any. The reference only judges that views are equal.
 */
export async function revealsNothing(roll) {
  const blind = roll.chance(60);
  const world = randomWorld(roll, { blind });
  const pairs = roll
    .times(3, 3, () =>
      withReference(roll, world, {}, (reference) => {
        const twin = twinOf(roll, world, reference);
        if (twin === reference.xml) return [];
        const maker = new OperationMaker(world.paths, reference);
        return [
          ...roll.times(6, 6, () => ({ operation: queryFor(roll, world, reference) })),
          ...roll.times(3, 3, () => ({ operation: maker.any() })),
          { operation: maker.fruitful(() => maker.loop()) },
          { operation: maker.fruitful(() => maker.onText()), onText: true },
          { operation: maker.fruitful(() => maker.loopOnText()), onText: true },
        ].map((each) => ({ ...each, twin }));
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
      const bothApplied = !results[i].error && !other.error;
      const differs =
        (blind || !each.updates) &&
        shownBy(each, results[i], each.document, bothApplied) !==
          shownBy(each, other, each.twin, bothApplied);
      return differs || names.test(other.message ?? '')
        ? [describe(world, each, each.twin, JSON.stringify([results[i], other]))]
        : [];
    }),
  );
  return casesOf(
    world,
    pairs.map((each, i) => ({ ...each, expect: results[i] })),
  );
}

/** Every view is valid against the view's DTD. libxml2 also rejects a model that is not deterministic. */
export function viewsAreValid(roll) {
  const world = randomWorld(roll);
  const { policy } = loadPolicy(world.file, { source: world.policy });
  const cases = roll
    .times(8, 8, () =>
      withReference(roll, world, { size: 40 }, (reference) =>
        reference.view.documentElement ? [{ view: show(reference.view) }] : [],
      ),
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
  return casesOf(world, cases);
}
