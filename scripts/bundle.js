/**
 * Joins the modules of the command line into a few files, since Node takes longer to load some 300 than most
 * commands take to run. Dependencies stay in node_modules, and the library stays as tsc wrote it.
 */
import fs from 'node:fs';
import { buildSync } from 'esbuild';

const outdir = 'dist/src/cli/bundle';
fs.rmSync(outdir, { recursive: true, force: true });
buildSync({
  entryPoints: ['dist/src/cli/main.js', 'dist/src/cli/thread.js'],
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  banner: {
    js: "import { createRequire } from 'node:module';\nconst require = createRequire(import.meta.url);",
  },
});
