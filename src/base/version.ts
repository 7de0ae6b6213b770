export { version } from './embedded.js';
