import { check } from '../../dist/src/index.js';
import { loadPolicy } from '../../dist/src/policy/load.js';
import { register, runCall } from '../engines/fontoxpath.js';
import { folder, fromRoot, run } from './files.js';
import { compileSuite } from './suites.js';

export const HOSPITAL = `dtd "${fromRoot('test/conformance/hospital.dtd')}" root hospital\n`;
export const MANUAL = `dtd "${fromRoot('test/conformance/manual.dtd')}" root manual\n`;

export const diagnose = (source, options) => check('test.pol', { source, ...options });

/** The errors of a policy, without the search for warnings. */
export function errorsOf(source, file = 'test.pol') {
  try {
    loadPolicy(file, { source });
    return [];
  } catch (error) {
    if (!error.diagnostics) throw error;
    return error.diagnostics;
  }
}

/** Compiles a policy, and gives a function that calls its module in fontoxpath. Calls of updates start with `!`. */
export async function moduleOf(policy, file = 'test.pol') {
  const { module, uri } = await compileSuite({ policy, file, cases: [] });
  register(module);
  return (call, document) => {
    const result = runCall(uri, { call: call.replace(/^!/, ''), updates: call.startsWith('!'), document });
    return result.error
      ? `error ${result.error}`
      : (result.document ?? result.nodes.join('').replace(/<\/?_>|<_\/>/g, ''));
  };
}

/** Runs `apply`, `query` or `view` on files made for the purpose: p.pol, p.dtd and d.xml. */
export async function onFiles(command, files, request, flags) {
  const at = folder(files);
  return {
    at,
    ...(await run(command, [at('p.pol'), at('d.xml'), ...(request === undefined ? [] : [request])], flags)),
  };
}

export const schemaOf = (dtd, root) =>
  loadPolicy(folder({ 'p.dtd': dtd })('p.pol'), { source: '', root }).policy.schema;
