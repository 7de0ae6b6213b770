/** What scripts/embed.js copies into the build, so that a bundle of polc needs no file beside it. */
export declare const version: string;

/** The text of each file in xquery/, by its name without `.xq`, in the order of the names. */
export declare const xquery: Record<string, string>;
