/** Times whole runs of the command line. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { BIN, folder, fromRoot } from '../test/support/files.js';
import { hospital, journal } from './data.js';
import { largePolicy } from './policies.js';

const REPORT_MEMORY = `data:text/javascript,import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))`;

/** The median seconds, and the greatest resident memory in MB. */
function time(args, runs) {
  const samples = Array.from({ length: runs }, () => {
    const start = performance.now();
    const { status, stderr } = spawnSync(process.execPath, ['--import', REPORT_MEMORY, BIN, ...args], {
      stdio: ['ignore', 'ignore', 'pipe'],
      maxBuffer: 1 << 28,
    });
    if (status !== 0) throw new Error(`polc ${args.join(' ')} failed: ${stderr}`);
    return {
      seconds: (performance.now() - start) / 1000,
      mb: Number(/peak (\d+)/.exec(stderr)[1]) / 1024,
      log: String(stderr),
    };
  });
  const sorted = samples.toSorted((a, b) => a.seconds - b.seconds);
  return { ...sorted[runs >> 1], mb: Math.max(...samples.map(({ mb }) => mb)) };
}

export function* smallPolicy() {
  const policy = fromRoot('dsl-examples/hospital/hospital.pol');
  yield ['`check` of the hospital example', time(['check', policy], 7)];
  yield ['`compile` of the hospital example', time(['compile', policy], 7)];
}

export function* largePolicies(dtd) {
  const at = folder({
    '200.pol': largePolicy(dtd, 'article', 200),
    '2000.pol': largePolicy(dtd, 'article', 2000),
  });
  for (const count of [200, 2000]) {
    const result = time(['compile', at(`${count}.pol`), '-o', at('out.xqm')], 3);
    yield [
      `\`compile\` of ${count} rules over JATS, to ${Math.round(fs.statSync(at('out.xqm')).size / 1000)} KB`,
      result,
    ];
  }
  const result = time(['check', at('200.pol')], 1);
  yield [
    `\`check\` of 200 rules over JATS, with ${/\d+ warnings?/.exec(result.log)?.[0] ?? 'no warnings'}`,
    result,
  ];
}

/** @param schemas each a name, an entry file and a root */
export function* largeSchemas(schemas) {
  for (const [name, file, root] of schemas) {
    const at = folder({ 'p.pol': largePolicy(file, root, 20) });
    const result = time(['compile', at('p.pol'), '-o', at('out.xqm')], 5);
    yield [
      `\`compile\` of 20 rules over ${name}, to ${Math.round(fs.statSync(at('out.xqm')).size / 1000)} KB`,
      result,
    ];
  }
}

const DOCBOOK_RULES = `annotate book update[*], update[@*] = Y
  annotate chapter update[*] = [@status = 'draft']_h
  annotate * read[remark] = N
  annotate * read[section] = [not(@security = 'internal')]_h`;
const JATS_RULES = `annotate article update[*], update[@*], update[text()] = Y
  annotate front update[*] = N_h
  annotate * read[contrib-group] = N_h
  annotate sec update[*] = [not(@sec-type = 'methods')]`;

/** `check` and `report`, each after the `compile` of its policy. */
export function* analyses({ docbook, jats, article }) {
  const at = folder({
    'docbook.pol': `dtd "${docbook}" root book ${DOCBOOK_RULES}`,
    'jats.pol': `dtd "${jats}" root article ${JATS_RULES}`,
  });
  const runs = [
    [docbook, 'DocBook 4.5', at('docbook.pol'), '`check`', ['check', at('docbook.pol')]],
    [
      article,
      'JATS',
      at('jats.pol'),
      '`report` on an article of 100 KB',
      ['report', at('jats.pol'), article, '-o', at('r.html')],
    ],
  ];
  for (const [, schema, policy, name, args] of runs.filter(([file]) => fs.existsSync(file))) {
    yield [`\`compile\` of four rules over ${schema}`, time(['compile', policy, '-o', at('out.xqm')], 5)];
    const result = time(args, 5);
    yield [`${name}, with those${/, \d+ warnings?/.exec(result.log)?.[0] ?? ''}`, result];
  }
}

/** @param real the JATS DTD and an article, if they are at hand */
export function* largeDocuments(real) {
  const list = (count) =>
    `<list>${Array.from({ length: count }, (_, i) => `<item id="i${i}">x</item>`).join('\n')}<open>yes</open></list>`;
  const at = folder({
    'open.pol': `dtd "${fromRoot('dsl-examples/hospital/hospital.dtd')}" annotate hospital update[*] = Y annotate * read[diagnosis] = N`,
    'hospital.xml': hospital(360_000).xml,
    'journal.xml': journal(69_000).xml,
    'list.dtd':
      '<!ELEMENT list (item*, open)> <!ELEMENT item (#PCDATA)> <!ATTLIST item id ID #IMPLIED> <!ELEMENT open (#PCDATA)>',
    'list.pol': "annotate list read[item] = [../open = 'yes'] annotate list delete[item] = Y",
    ...Object.fromEntries([2000, 20_000].map((count) => [`${count}.xml`, list(count)])),
  });
  const [records, policy] = [at('hospital.xml'), fromRoot('bench/hospital.pol')];
  const insertion =
    "insert <treatment><descp>rest</descp></treatment> into //patient[pname = 'patient-62']/medicalFolder";
  const runs = [
    [
      '`view` of a journal of 4 MB',
      ['view', fromRoot('bench/journal.pol'), at('journal.xml'), '--role', 'editor'],
    ],
    ['10 MB: `view`, most of it hidden', ['view', policy, records]],
    ['10 MB: `view`, nearly all visible', ['view', at('open.pol'), records]],
    ['10 MB: `apply`, one insertion', ['apply', policy, records, insertion]],
    ['10 MB: `apply`, deleting every result', ['apply', at('open.pol'), records, 'delete //result']],
    ...[2000, 20_000].flatMap((count) => [
      [
        `\`view\` of ${count} items, by a condition on their parent`,
        ['view', at('list.pol'), at(`${count}.xml`)],
      ],
      [
        `\`apply\`, deleting ${count} items with IDs`,
        ['apply', at('list.pol'), at(`${count}.xml`), 'delete //item'],
      ],
    ]),
  ];
  if (real) {
    const copies = Array.from({ length: 50 }, (_, i) => `${i}.xml`);
    const own = folder({
      'p.pol': `dtd "${real.dtd}" root article hide contrib-group`,
      ...Object.fromEntries(copies.map((name) => [name, fs.readFileSync(real.article)])),
    });
    runs.push(
      ['`view` of a JATS article of 100 KB', ['view', own('p.pol'), real.article]],
      [
        '`view` of 50 such articles',
        ['view', own('p.pol'), ...copies.map((name) => own(name)), '--out-dir', own('views')],
      ],
    );
  }
  for (const [name, args] of runs) yield [name, time(args, 1)];
}
