/** The comparison with the reference interpreter, with each random DTD translated by trang. */
import path from 'node:path';
import { compileSuite, mismatches } from '../support/suites.js';
import { translated } from '../support/validators.js';
import { randomSuite } from './suites.js';

/** A suite whose module is compiled for a translation of its DTD. */
export const withTranslation = (roll, suite) => ({
  ...suite,
  translation: translated(
    path.join(path.dirname(suite.file), 'random.dtd'),
    roll.pick(['.xsd', '.rng', '.rnc']),
  ),
});

/** trang loosens `EMPTY` and `ANY`, and an element that no root leads to is none of a RELAX NG schema's. */
export function translatesExactly({ dtd, schema: { roots, types } }) {
  const reached = new Set(roots);
  for (const name of reached) for (const child of types.get(name).children) reached.add(child);
  return !/EMPTY|ANY/.test(dtd) && reached.size === types.size;
}

export async function agreesTranslated(engine, roll, count, size) {
  const suites = [];
  while (suites.length < count) {
    const suite = randomSuite(roll, size);
    // Only a DTD's guards promise anything in a document that is not valid.
    const cases = suite.cases.filter(
      ({ isStray, collection }) => !isStray && !(collection && engine.options.target),
    );
    if (translatesExactly(suite))
      suites.push(await compileSuite(withTranslation(roll, { ...suite, cases }), engine.options));
  }
  const results = await engine.run(suites);
  // A DTD refuses padding round a token, and the other languages do not.
  const isPadded = ({ expect }, { document = '' }) =>
    expect.error === 'invalid' && / (s|n|id|to|by)="( [^"]*|[^"]* )"/.test(document);
  // Nor do their tokens take characters past U+FFFF.
  const isWide = ({ expect: { document = '' } }, { error }) =>
    error === 'invalid' && / n="[^"]*𝒳/u.test(document);
  const failures = suites.flatMap((suite, i) => {
    const kept = suite.cases.flatMap((each, k) =>
      [isPadded, isWide].some((test) => test(each, results[i][k])) ? [] : [k],
    );
    const own = { ...suite, name: suite.translation, cases: kept.map((k) => suite.cases[k]) };
    return mismatches(
      own,
      kept.map((k) => results[i][k]),
    );
  });
  if (failures.length > 0)
    throw new Error(
      `${failures.length} failed, such as:\n${failures.sort((a, b) => a.length - b.length)[0]}`,
    );
  return suites.flatMap(({ policy, cases }) => cases.map((each) => ({ ...each, policy })));
}
