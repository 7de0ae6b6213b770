/** A folder in which polc is installed as from its tarball, without asking a registry. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { folder, fromRoot, read, ROOT } from './files.js';

const MANIFEST = JSON.parse(read('package.json'));
let packed;

/** npm builds a package before it lists the files, which would disturb other tests. So it lists those of a copy. */
function packedFiles() {
  const at = folder({ 'package.json': JSON.stringify({ ...MANIFEST, scripts: {} }) });
  for (const name of MANIFEST.files) fs.cpSync(fromRoot(name), at(name), { recursive: true });
  const listing = execFileSync('npm', ['pack', '--dry-run', '--json', '--offline'], { cwd: at() });
  return JSON.parse(listing)[0].files.map((file) => file.path);
}

/** Besides polc, the folder has only polc's dependencies, and the commands of the checkout's packages. */
export function installed(files) {
  const at = folder({
    ...files,
    'bin/npx': '#!/bin/sh\nname=$1\nshift\nexec "node_modules/.bin/$name" "$@"\n',
  });
  const link = (target, name) => {
    fs.mkdirSync(path.dirname(at(name)), { recursive: true });
    fs.symlinkSync(target, at(name));
  };
  for (const file of (packed ??= packedFiles()))
    fs.cpSync(path.join(ROOT, file), at(`node_modules/polc/${file}`));
  for (const name of [...Object.keys(MANIFEST.dependencies), '.bin/prettier', '.bin/esbuild', '.bin/tsc'])
    link(fromRoot('node_modules', name), `node_modules/${name}`);
  link(at(`node_modules/polc/${MANIFEST.bin.polc}`), 'node_modules/.bin/polc');
  for (const command of ['bin/npx', 'node_modules/.bin/polc']) fs.chmodSync(at(command), 0o755);
  return at;
}
