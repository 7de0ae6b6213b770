/** Writes the module that src/base/embedded.d.ts describes. */
import fs from 'node:fs';

const { version } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
const xquery = Object.fromEntries(
  fs
    .readdirSync('xquery', { recursive: true })
    .map((file) => file.replaceAll('\\', '/'))
    .filter((file) => file.endsWith('.xq'))
    .sort()
    .map((file) => [
      file.slice(0, -'.xq'.length),
      fs.readFileSync(`xquery/${file}`, 'utf8').replaceAll('\r\n', '\n'),
    ]),
);
fs.writeFileSync(
  'dist/src/base/embedded.js',
  Object.entries({ version, xquery })
    .map(([name, value]) => `export const ${name} = ${JSON.stringify(value, null, 2)};\n`)
    .join(''),
);
