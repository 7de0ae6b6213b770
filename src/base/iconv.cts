/** Loads iconv-lite on demand, since nearly every file is UTF-8. A plain `require` is what bundlers follow. */
import type Iconv from 'iconv-lite';

// eslint-disable-next-line @typescript-eslint/no-require-imports
export = (): typeof Iconv => require('iconv-lite') as typeof Iconv;
