/** The package as other projects use it. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { buildSync } from 'esbuild';
import iconv from 'iconv-lite';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { check, compile } from '../../dist/src/index.js';
import { folder, read } from '../support/files.js';
import { installed } from '../support/installed.js';

function node(at, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: at(), encoding: 'utf8' });
  assert.is(status, 0, stdout + stderr);
  return stdout;
}

const POLICY = `dtd "p.dtd" root r annotate r delete[*] = Y annotate a delete[b] = [. = 'é']`;
const FILES = { 'p.dtd': '<!ELEMENT r (a*)><!ELEMENT a (b*)><!ELEMENT b (#PCDATA)>', 'p.pol': POLICY };
const USE = `const [{ module }, found] = [await compile('p.pol'), await check('p.pol')];
  console.log(JSON.stringify([module, found.map(({ code }) => code)]));`;

async function expected() {
  const file = folder(FILES)('p.pol');
  const codes = (await check(file)).map(({ code }) => code);
  assert.ok(codes.includes('bypass-ancestor'));
  return [(await compile(file)).module, codes];
}

test('a bundle compiles and checks, far from any node_modules', async () => {
  const project = installed({ 'app.mjs': `import { check, compile } from 'polc'; ${USE}` });
  const [, banner] = /--banner:js="(.*)"/.exec(read('docs/build.md'));
  for (const [js, policy] of [
    ['', POLICY],
    [banner, iconv.encode(`# encoding: latin1\n${POLICY}`, 'latin1')],
  ]) {
    const at = folder({ ...FILES, 'p.pol': policy });
    const options = { bundle: true, platform: 'node', format: 'esm', banner: { js } };
    buildSync({ ...options, entryPoints: [project('app.mjs')], outfile: at('app.mjs') });
    assert.equal(JSON.parse(node(at, 'app.mjs')), await expected());
  }
});

test('CommonJS can import it', async () => {
  const at = installed({
    ...FILES,
    'app.cjs': `import('polc').then(async ({ check, compile }) => { ${USE} });`,
  });
  assert.equal(JSON.parse(node(at, 'app.cjs')), await expected());
});

test("its types hold without Node's", () => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    lib: ['es2022', 'dom'],
    types: [],
  };
  const at = installed({
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['app.mts'] }),
    'app.mts': `import { compile, PolcError } from 'polc';
      import plugin from 'polc/prettier';
      export const text: string = (await compile('p.pol', { catalogs: [] })).module;
      export const used = [new PolcError([]).diagnostics[0]?.line, plugin.parsers];
      // @ts-expect-error: there is no such target.
      await compile('p.pol', { target: 'other' });`,
  });
  assert.not.ok(fs.existsSync(at('node_modules/@types')));
  assert.not.match(node(at, 'node_modules/.bin/tsc', '--listFiles'), '@types/node');
});

test.run();
