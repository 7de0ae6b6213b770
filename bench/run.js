/** npm run bench -- [basex] [basex11] [saves] [saves11] [commands] [schemas] [documents]. It prints the tables of docs/performance.md. */
import fs from 'node:fs';
import os from 'node:os';
import { CDA, REAL, TEI } from '../test/support/real-schemas.js';
import { CLASS_PATHS, measure } from './basex.js';
import { largeDocuments, largePolicies, largeSchemas, smallPolicy } from './commands.js';
import { saves } from './saves.js';
import { WORKLOADS } from './workloads.js';

const JATS = process.env.JATS_DTD ?? `${REAL}/jats-1.3/JATS-journalpublishing1-3-mathml3.dtd`;
const parts =
  process.argv.length > 2
    ? process.argv.slice(2)
    : ['basex', 'saves', 'saves11', 'commands', 'schemas', 'documents'];

const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const header = (...cells) => [console.log(), row(...cells), row(...cells.map(() => '---'))];
const round = (value) => (value < 10 ? value.toFixed(1) : Math.round(value));

async function basex(version) {
  if (!fs.existsSync(CLASS_PATHS[version].replace('*', '')))
    return console.log(`\nSkipped: BaseX ${version} is not installed.`);
  const results = [];
  for (const workload of WORKLOADS) {
    for (const elements of [700_000, 70_000])
      results.push({ name: workload.name, ...(await measure(workload, elements, version)) });
  }
  header(
    `BaseX ${version}`,
    'Elements',
    'polc',
    '(a) paper',
    '(b) by hand',
    '(c) no guard',
    '(d) view first',
    '(a) / polc',
    'polc / (b)',
  );
  for (const { name, size, rows } of results) {
    for (const { text, polc, whole = polc, a, b, c, d } of rows) {
      const ms = Math.max(polc.ms, whole.ms);
      row(`${name}: \`${text}\``, size, ...[ms, a.ms, b.ms, c.ms, d.ms, a.ms / ms, ms / b.ms].map(round));
    }
  }
  header('One insertion', 'Elements', 'polc', '(c) no guard', 'polc / (c)', 'Parsing the module');
  for (const { name, size, guarded, unguarded } of results) {
    row(name, size, ...[guarded.ms, unguarded.ms, guarded.ms / unguarded.ms, guarded.parsing].map(round));
  }
}

async function saving(version) {
  header(`BaseX ${version}`, 'KB', '`view`', '`save`', '`save` / `view`');
  for await (const { name, bytes, view, save } of saves(version, REAL))
    row(name, ...[bytes / 1024, view, save, save / view].map(round));
}

function commands(...groups) {
  header('Whole process', 'Seconds', 'MB');
  for (const group of groups)
    for (const [name, { seconds, mb }] of group) row(name, seconds.toFixed(2), Math.round(mb));
}

console.log(`${os.cpus().length} × ${os.cpus()[0].model}, Node ${process.version}`);
if (parts.includes('basex')) await basex(9);
if (parts.includes('basex11')) await basex(11);
if (parts.includes('saves')) await saving(9);
if (parts.includes('saves11')) await saving(11);
if (parts.includes('commands')) {
  if (!fs.existsSync(JATS)) console.log('\nSkipped: the runs over JATS. Set JATS_DTD to its entry file.');
  commands(smallPolicy(), fs.existsSync(JATS) ? largePolicies(JATS) : []);
}
if (parts.includes('schemas')) {
  const others = [CDA, TEI].map(({ name, schema, root }) => [name, schema, root]);
  commands(largeSchemas([['JATS', JATS, 'article'], ...others].filter(([, file]) => fs.existsSync(file))));
}
if (parts.includes('documents')) commands(largeDocuments());
