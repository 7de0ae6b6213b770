/** The Prettier plugin for `.pol` files. */
import type { Plugin } from 'prettier';
import { fail } from './base/diagnostic.js';
import { layoutPlugin } from './syntax/layout.js';

// Prettier reads every file as UTF-8, and would write back U+FFFD for each byte that is not.
const plugin: Plugin = layoutPlugin((source) => {
  const lost = source.text.indexOf('\uFFFD');
  if (lost < 0) return;
  const message =
    'The text holds U+FFFD, so the file is probably not in UTF-8. Save it as UTF-8, or use polc fmt.';
  fail('encoding', source.span(lost), message);
});

export default plugin;
