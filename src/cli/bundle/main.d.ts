/** ../main.ts and all that it loads, as scripts/bundle.js joins them. */
export {};
