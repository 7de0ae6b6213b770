/** npm run bench -- [basex] [basex11] [saves] [saves11] [commands] [analyses] [schemas] [documents]. It prints the tables of docs/performance.md. */
import fs from 'node:fs';
import os from 'node:os';
import { CDA, REAL, TEI } from '../test/support/real-schemas.js';
import { CLASS_PATHS } from './basex.js';
import { analyses, largeDocuments, largePolicies, largeSchemas, smallPolicy } from './commands.js';
import { requests } from './requests.js';
import { saves } from './saves.js';

const JATS = process.env.JATS_DTD ?? `${REAL}/jats-1.3/JATS-journalpublishing1-3-mathml3.dtd`;
const ARTICLE = `${REAL}/articles/journal.pone.0146913.xml`;
const DOCBOOK = '/usr/share/xml/docbook/schema/dtd/4.5/docbookx.dtd';
const parts =
  process.argv.length > 2
    ? process.argv.slice(2)
    : ['basex', 'basex11', 'saves', 'saves11', 'commands', 'analyses', 'schemas', 'documents'];

const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const header = (...cells) => [console.log(), row(...cells), row(...cells.map(() => '---'))];
const round = (value) => (value < 10 ? value.toFixed(1) : Math.round(value));

async function basex(version) {
  if (!fs.existsSync(CLASS_PATHS[version].replace('*', '')))
    return console.log(`\nSkipped: BaseX ${version} is not installed.`);
  header(`BaseX ${version}`, 'By hand, ms', 'With `--only`', 'Whole module', 'KB with `--only`', 'KB whole');
  for await (const { name, byHand, only, whole } of requests(version, REAL))
    row(
      name,
      ...[byHand, only.ms / byHand, whole.ms / byHand, only.bytes / 1000, whole.bytes / 1000].map(round),
    );
}

async function saving(version) {
  header(`BaseX ${version}`, 'KB', '`view`', '`save`', '`save` / `view`');
  for await (const { name, bytes, view, save } of saves(version, REAL))
    row(name, ...[bytes / 1000, view, save, save / view].map(round));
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
if (parts.includes('analyses')) commands(analyses({ docbook: DOCBOOK, jats: JATS, article: ARTICLE }));
if (parts.includes('schemas')) {
  const others = [CDA, TEI].map(({ name, schema, root }) => [name, schema, root]);
  commands(largeSchemas([['JATS', JATS, 'article'], ...others].filter(([, file]) => fs.existsSync(file))));
}
if (parts.includes('documents'))
  commands(largeDocuments(fs.existsSync(ARTICLE) && { dtd: JATS, article: ARTICLE }));
