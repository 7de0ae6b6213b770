/** Independent judges of validity: libxml2 and the JDK for XML Schema, and Jing for RELAX NG. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { XmlDocument, XsdValidator } from 'libxml2-wasm';
import { xmlRegisterFsInputProviders } from 'libxml2-wasm/lib/nodejs.mjs';
import { runSource } from '../engines/java.js';
import { allOf, folder, program } from './files.js';
import { withDocument } from './xml.js';

const JING_JAR = '/usr/share/java/jing.jar';
export const JING = allOf(program('java'), { what: "Debian's jing", present: fs.existsSync(JING_JAR) });
export const TRANG = program('trang');

/** A schema in another syntax. Gives the new file, which lies beside the old one unless it is given. */
export function translated(file, ending, output = file.replace(/\.\w+$/, ending)) {
  execFileSync('trang', [file, output], {
    stdio: 'pipe',
    env: { ...process.env, JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1' },
  });
  return output;
}

/** For each job of a `schema` file and its `documents`: what is wrong with the schema, and with each document. */
export async function javaErrors(jobs) {
  const lines = jobs.flatMap(({ schema, documents }) => [
    `S${schema}`,
    ...documents.map((each) => `D${encodeURIComponent(each)}`),
  ]);
  const output = await runSource('Validate.java', [folder({ jobs: lines.join('\n') })('jobs')], JING_JAR);
  const all = output
    .trimEnd()
    .split('\n')
    .map((line) => line.slice(1).split('\t').filter(Boolean));
  return jobs.map(({ documents }) => ({ schema: all.shift(), documents: all.splice(0, documents.length) }));
}

function problemsOf(work) {
  try {
    work();
    return [];
  } catch (error) {
    if (!error.details) throw error;
    return [error.message];
  }
}

let readsFiles = false;

/** The same for one job, by libxml2. */
export function libxml2Errors({ schema, documents }) {
  const parsed = XmlDocument.fromBuffer(fs.readFileSync(schema), { url: schema });
  let validator;
  try {
    readsFiles ||= xmlRegisterFsInputProviders();
    const problems = problemsOf(() => (validator = XsdValidator.fromDoc(parsed)));
    const judge = (xml) => problemsOf(() => withDocument(xml, (document) => validator.validate(document)));
    return { schema: problems, documents: documents.map((xml) => (validator ? judge(xml) : problems)) };
  } finally {
    validator?.dispose();
    parsed.dispose();
  }
}

/** libxml2 follows no reference to an ID, and sees no ID in an element's text. */
const isOnIds = (message) => /^cvc-id\.[12]/.test(message);

/**
 * For each job: whether its schema is one, and a verdict on each document. That is `valid` or `invalid`, or for
 * XML Schema `disputed-valid` or `disputed-invalid` where libxml2 says so and the JDK does not.
 */
export async function verdictsOn(jobs) {
  const inJava = await javaErrors(jobs);
  return jobs.map((job, i) => {
    const second = inJava[i];
    const first = job.schema.endsWith('.xsd') ? libxml2Errors(job) : second;
    const verdicts = first.documents.map((own, k) => {
      const errors = [...own, ...second.documents[k].filter(isOnIds)];
      const isDisputed = errors.length > 0 !== second.documents[k].length > 0;
      const verdict = `${isDisputed ? 'disputed-' : ''}${errors.length > 0 ? 'invalid' : 'valid'}`;
      return { verdict, why: [...own, ...second.documents[k]].join('\n') };
    });
    return { faults: [...first.schema, ...second.schema], verdicts };
  });
}
