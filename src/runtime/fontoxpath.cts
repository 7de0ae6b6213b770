/** Loads fontoxpath with `require`. For an `import`, Node would first scan all of its text for exports. */
import type Fontoxpath from 'fontoxpath';

// eslint-disable-next-line @typescript-eslint/no-require-imports
export = { fontoxpath: require('fontoxpath') as typeof Fontoxpath };
